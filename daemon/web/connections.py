"""What waitress lets a connection cost before the application sees its request.

waitress takes in a whole request first, and accepts nobody once it has enough connections. Here, only an upload with
the token may be large, and a new connection pushes out one that has shown no token, so slow ones shut nobody out.
"""

import contextlib
import copy
import json
import socket
from collections import Counter
from typing import Any

from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.utilities import Error, RequestEntityTooLarge
from werkzeug.http import parse_cookie

from scanwright.daemon.web.access import COOKIE, Access, NotAdmittedError
from scanwright.daemon.web.station_api import UPLOAD_PATH

MOST_CONNECTIONS = 100
_FORM_BYTES = 1 << 17  # for the names and boundaries of an upload's parts


class _JsonError(Error):
    def __init__(self, code: int, reason: str, message: str) -> None:
        super().__init__(message)
        self.code, self.reason = code, reason

    def to_response(self, ident: str | None = None) -> tuple[str, list[tuple[str, str]], bytes]:
        body = json.dumps({"error": self.body}).encode()
        return f"{self.code} {self.reason}", [("Content-Type", "application/json")], body


class _Parser(HTTPRequestParser):
    def __init__(self, adjustments: Any, channel: "_Channel") -> None:
        super().__init__(adjustments)
        self._channel, self._admitted = channel, False

    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        channel, cookie = self._channel, parse_cookie(self.headers.get("COOKIE", "")).get(COOKIE, "")
        if self.path == "/login":  # an outdated cookie is no guess
            return
        with contextlib.suppress(NotAdmittedError):
            channel.access.admit(channel.addr[0], self.headers.get("AUTHORIZATION", ""), cookie)
            channel.admitted = self._admitted = True
        if self._admitted and self.path == UPLOAD_PATH and channel.upload_bytes:
            self.adj: Any = copy.copy(self.adj)
            self.adj.max_request_body_size = channel.upload_bytes + _FORM_BYTES

    def received(self, data: bytes) -> int:
        consumed = super().received(data)
        if isinstance(self.error, RequestEntityTooLarge):  # type: ignore[has-type]
            self.error, self.expect_continue = self._too_large(), False
        return consumed

    def _too_large(self) -> _JsonError:
        if self.path != UPLOAD_PATH:
            return _JsonError(413, "Content Too Large", "The request is too large.")
        if not self._admitted:
            return _JsonError(401, "Unauthorized", "Send the station's token as `Authorization: Bearer TOKEN`.")
        limit = f"{self._channel.upload_bytes / 1e6:g} MB"
        return _JsonError(413, "Content Too Large", f"An upload can have at most {limit}; see `web.upload_megabytes`.")


class _Channel(HTTPChannel):
    access: Access
    upload_bytes: int
    admitted = False
    """True once a request on this connection has shown the token, or needed none."""

    def __init__(self, server: Any, *arguments: Any, **keywords: Any) -> None:
        _make_room([channel for channel in server.active_channels.values() if not channel.will_close])
        super().__init__(server, *arguments, **keywords)

    def parser_class(self, adjustments: Any) -> _Parser:
        return _Parser(adjustments, self)


def guarded_channel(access: Access, upload_bytes: int) -> type[HTTPChannel]:
    return type("Channel", (_Channel,), {"access": access, "upload_bytes": upload_bytes})


def _make_room(channels: list[_Channel]) -> None:
    """Close one connection if there are too many: a stranger's, of the address that has most, and the oldest."""
    if len(channels) < MOST_CONNECTIONS:
        return
    per_address = Counter(channel.addr[0] for channel in channels)
    victim = min(
        channels,
        key=lambda each: (each.admitted, bool(each.requests), -per_address[each.addr[0]], each.creation_time),
    )
    victim.will_close = True
    with contextlib.suppress(OSError):  # or one that reads nothing would never come up for closing
        victim.socket.shutdown(socket.SHUT_RDWR)
