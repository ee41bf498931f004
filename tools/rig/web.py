"""A client of the station's web API, on loopback."""

import json
from collections.abc import Sequence
from http.client import HTTPConnection, HTTPMessage
from typing import Any, NamedTuple

from urllib3 import encode_multipart_formdata


class Answer(NamedTuple):
    status: int
    headers: HTTPMessage
    body: bytes

    @property
    def json(self) -> Any:
        return json.loads(self.body)


class WebClient:
    def __init__(self, port: int) -> None:
        self.port, self.url = port, f"http://127.0.0.1:{port}/"

    def ask(self, path: str, method: str = "GET", body: str | bytes | None = None, **headers: str) -> Answer:
        """Send a request. A path that does not begin with a slash lies under /api/v1."""
        connection = HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            named = {name.replace("_", "-"): value for name, value in headers.items()}
            connection.request(method, path if path.startswith("/") else f"/api/v1/{path}", body, named)
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read())
        finally:
            connection.close()

    def post(self, path: str, **fields: object) -> Answer:
        return self.ask(path, "POST", json.dumps(fields))

    def upload(
        self, files: Sequence[tuple[str, bytes]], headers: dict[str, str] | None = None, **fields: str
    ) -> Answer:
        body, content_type = encode_multipart_formdata([*fields.items(), *(("file", file) for file in files)])
        return self.ask("upload", "POST", body, Content_Type=content_type, **headers or {})
