"""The rule that a web page which other machines can reach needs a token."""

import ipaddress

from scanwright.daemon.errors import SettingsError
from scanwright.daemon.settings.schema import WebSettings
from scanwright.daemon.settings.secrets import read_secret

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
    has_token = settings.token or settings.token_file or settings.users
    if settings.enabled and not has_token and not is_loopback(settings.address):
        raise SettingsError(
            f"web.address `{settings.address}` can be reached from other machines, so it needs web.token; "
            "`openssl rand -hex 16` makes one"
        )


def web_tokens(settings: WebSettings) -> dict[str, tuple[str, ...] | None]:
    """Return each token with the profiles that it is for. The one that sees all has None."""
    if not settings.enabled:
        return {}
    own = read_secret(settings.token_file) if settings.token_file else settings.token
    tokens: dict[str, tuple[str, ...] | None] = {own: None} if own else {}
    for name, user in settings.users.items():
        if (token := read_secret(user.token_file)) in tokens:
            raise SettingsError(f"the token of the user {name} is also somebody else's; give each their own")
        tokens[token] = user.profiles
    return tokens


def has_weak_token(settings: WebSettings) -> bool:
    return any(len(token) < SHORTEST_TOKEN for token in web_tokens(settings))
