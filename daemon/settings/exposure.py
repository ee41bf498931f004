"""The rule that a web page which other machines can reach needs a token."""

import ipaddress

from scanwright.daemon.errors import SettingsError
from scanwright.daemon.settings.schema import WebSettings

SHORTEST_TOKEN = 16  # characters; even at a few guesses a minute, a word or a number is found in time


def as_address(name: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(name.strip("[]"))
    except ValueError:
        return None


def is_loopback(name: str) -> bool:
    address = as_address(name)
    return address.is_loopback if address else name.lower() == "localhost"


def check_exposure(settings: WebSettings) -> None:
    if settings.enabled and not settings.token and not is_loopback(settings.address):
        raise SettingsError(
            f"web.address `{settings.address}` can be reached from other machines, so it needs web.token; "
            "`openssl rand -hex 16` makes one"
        )


def has_weak_token(settings: WebSettings) -> bool:
    return settings.enabled and 0 < len(settings.token or "") < SHORTEST_TOKEN
