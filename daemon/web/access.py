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

from scanwright.daemon.settings.exposure import as_address, check_exposure, is_loopback
from scanwright.daemon.settings.schema import WebSettings


def _host_name(authority: str) -> str:
    try:
        return (urlsplit("//" + authority).hostname or "").rstrip(".") if "@" not in authority else ""
    except ValueError:
        return ""


class Access:
    def __init__(self, settings: WebSettings) -> None:
        check_exposure(settings)
        self._token = settings.token or ""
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
        """Browsers say so in Sec-Fetch-Site, but over plain HTTP to another machine only in Origin."""
        if headers.get("Sec-Fetch-Site", "none") not in ("same-origin", "none"):
            return True
        origin = headers.get("Origin")
        if origin is None:
            return False
        authority = origin.partition("://")[2].lower()
        return authority != headers.get("Host", "").lower() and _host_name(authority) not in self._proxied

    @property
    def cookie(self) -> str:
        """What a browser keeps in place of the token. Changing the token ends every visit."""
        return hmac.new(self._token.encode(), b"scanwright cookie", hashlib.sha256).hexdigest()

    def is_token(self, offered: str) -> bool:
        return hmac.compare_digest(offered.encode(errors="replace"), self._token.encode())

    def admits(self, authorization: str, cookie: str) -> bool:
        scheme, _, offered = authorization.partition(" ")
        by_token = scheme.lower() == "bearer" and self.is_token(offered.strip())
        return not self._token or by_token or hmac.compare_digest(cookie.encode(errors="replace"), self.cookie.encode())
