"""Slows down whoever guesses at the token. After a few wrong ones, an address must wait longer and longer."""

import hashlib
import threading
import time
from dataclasses import dataclass, field

FREE_GUESSES = 5
LONGEST_WAIT_SECONDS = 60.0
FORGET_SECONDS = 3600.0
MOST_ADDRESSES = 1000


@dataclass
class _Guesser:
    guesses: int = 0
    last_at: float = 0.0
    recent: list[bytes] = field(default_factory=list)
    """Digests of its last guesses. A page that keeps sending an outdated cookie is guessing nothing new."""


class Guessing:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._by_address: dict[str, _Guesser] = {}

    def wait_seconds(self, address: str) -> float:
        """Return for how long no token from this address is looked at."""
        guesser = self._by_address.get(address)
        if guesser is None or guesser.guesses <= FREE_GUESSES:
            return 0.0
        wait = min(LONGEST_WAIT_SECONDS, 2.0 ** min(guesser.guesses - FREE_GUESSES, 10))
        return max(0.0, guesser.last_at + wait - time.monotonic())

    def note(self, address: str, guess: str) -> bool:
        """Count a wrong token, and return whether it is a new one."""
        digest, now = hashlib.sha256(guess.encode(errors="replace")).digest(), time.monotonic()
        with self._lock:
            guesser = self._by_address.pop(address, _Guesser())
            if now - guesser.last_at > FORGET_SECONDS:
                guesser = _Guesser()
            self._by_address[address] = guesser
            if len(self._by_address) > MOST_ADDRESSES:
                del self._by_address[next(iter(self._by_address))]
            if digest in guesser.recent:
                return False
            guesser.guesses, guesser.last_at = guesser.guesses + 1, now
            guesser.recent = [*guesser.recent, digest][-FREE_GUESSES:]
            return True
