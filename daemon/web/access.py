"""Who may use the web page. It shows people's post, so the defaults are closed. This imports no web library.

- Beyond loopback a token is required.
- A request must name this machine as its host, or a site could point its own name at us (DNS rebinding).
- A request that another site's page caused is refused, since a browser would send our cookie along.
"""

import hashlib
import hmac
import socket
from collections.abc import Mapping
from urllib.parse import urlsplit

from scanwright.daemon.settings.exposure import as_address, check_exposure, is_loopback, web_tokens
from scanwright.daemon.settings.schema import WebSettings
from scanwright.daemon.station.events.board import Events
from scanwright.daemon.station.events.kinds import Event, Kind
from scanwright.daemon.web.guessing import Guessing

COOKIE = "scanwright"


class NotAdmittedError(Exception):
    """The token is missing or wrong. With `wait_seconds` it has not been looked at, as too many were wrong."""

    def __init__(self, wait_seconds: float = 0.0) -> None:
        self.wait_seconds = wait_seconds


def _host_name(authority: str) -> str:
    try:
        return (urlsplit("//" + authority).hostname or "").rstrip(".") if "@" not in authority else ""
    except ValueError:
        return ""


class Access:
    def __init__(self, settings: WebSettings, events: Events) -> None:
        check_exposure(settings)
        self._events, self._guessing = events, Guessing()
        self.tokens = web_tokens(settings)
        """Each with the profiles that it is for, or None for all."""
        self._on_loopback = is_loopback(settings.address)
        self._proxied = {_host_name(host.rpartition("//")[2]) for host in settings.hosts} - {""}
        machine = socket.gethostname().lower()
        own_names = (machine, machine.partition(".")[0] + ".local", settings.address.lower())
        self._names = self._proxied | set(() if self._on_loopback else own_names)

    def knows_host(self, host: str) -> bool:
        name = _host_name(host)
        # A bare address cannot be rebound, and which ones lead here is not ours to know behind a router.
        return name in self._names or is_loopback(name) or (not self._on_loopback and as_address(name) is not None)

    def is_cross_site(self, headers: Mapping[str, str]) -> bool:
        """Tell by the headers. Browsers say so in Sec-Fetch-Site, but over plain HTTP often only in Origin."""
        if headers.get("Sec-Fetch-Site", "none") not in ("same-origin", "none"):
            return True
        origin = headers.get("Origin")
        if origin is None:
            return False
        authority = origin.partition("://")[2].lower()
        return authority != headers.get("Host", "").lower() and _host_name(authority) not in self._proxied

    def log_in(self, address: str, token: str) -> str:
        """Return what a browser keeps in place of the token. Changing the token ends every visit."""
        if self.tokens:
            self._token_among(address, token, "")
        return _cookie_of(token)

    def admit(self, address: str, authorization: str, cookie: str) -> tuple[str, ...] | None:
        """Return the profiles that a request with this header and cookie may use, or raise `NotAdmittedError`."""
        if not self.tokens:
            return None
        scheme, _, bearer = authorization.partition(" ")
        bearer = bearer.strip() if scheme.lower() == "bearer" else ""
        if not (bearer or cookie):
            raise NotAdmittedError
        return self.tokens[self._token_among(address, bearer, cookie)]

    def _token_among(self, address: str, offered: str, cookie: str) -> str:
        """Return the token that is offered, or else the one that the cookie stands for."""
        if wait := self._guessing.wait_seconds(address):
            raise NotAdmittedError(wait)
        by_token = [token for token in self.tokens if _is_same(offered, token)]
        for token in by_token or [token for token in self.tokens if _is_same(cookie, _cookie_of(token))]:
            return token
        if self._guessing.note(address, f"{offered}\n{cookie}"):
            what, remedy = f"a wrong token came from {address}", "if that was nobody of yours, see who reaches the port"
            self._events.tell(Event(Kind.WRONG_TOKEN, what, "it was refused", remedy))
        raise NotAdmittedError


def _cookie_of(token: str) -> str:
    return hmac.new(token.encode(), b"scanwright cookie", hashlib.sha256).hexdigest()


def _is_same(offered: str, secret: str) -> bool:
    return hmac.compare_digest(offered.encode(errors="replace"), secret.encode())
