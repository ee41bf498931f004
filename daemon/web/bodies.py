"""The fields of a request, checked. Whatever is wrong with them is a 400 that says what is expected."""

import json
from typing import Any

from flask import abort, request

LARGEST_BODY = 1 << 14
"""Bytes, of every request but an upload."""
_NAMES = {str: "a text", int: "a whole number"}


def json_fields(**kinds: type) -> dict[str, Any]:
    """Return the request's JSON object, whatever content type it claims. Each field is optional, and so is the body."""
    try:
        body = json.loads(request.get_data() or b"{}")
        json.dumps(body, ensure_ascii=False).encode()  # half a surrogate pair is no text
    except (ValueError, RecursionError):
        body = None
    if not isinstance(body, dict) or any(type(value) is not kinds.get(name) for name, value in body.items()):
        expected = ", ".join(f"`{name}` ({_NAMES[kind]})" for name, kind in kinds.items())
        abort(400, f"The body must be a JSON object with nothing but {expected}.")
    return body


def flag(name: str) -> bool:
    """Return a parameter of the query that is `true` or `false`, and false if it is missing."""
    if (value := request.args.get(name, "false")) not in ("true", "false"):
        abort(400, f"`{name}` must be `true` or `false`.")
    return value == "true"
