"""When to search for scanners again. A search is quick with one backend, and takes seconds with all of them."""

import math
import time
from collections.abc import Callable

SEARCH_SHARE = 0.004  # of a core
SEARCH_SECONDS = (1.0, 60.0)
HELD_SECONDS = 10.0  # at least, between tries at a scanner that another program holds
# udev has yet to set a new device's permissions, and a scanner may answer only some seconds after it has appeared.
AFTER_PLUGGING_SECONDS = (0.5, 3.0, 10.0)


class SearchSchedule:
    def __init__(self, has_arrivals: Callable[[], bool]) -> None:
        """`has_arrivals` tells whether anything has been plugged in since it was last asked."""
        self._has_arrivals = has_arrivals
        self._after_plugging: list[float] = []
        self._next = math.inf

    def searched(self, cpu_seconds: float, absent: bool = False, held: bool = False) -> None:
        """Plan the next search. A network scanner gives no sign when it comes, nor a program that lets one go."""
        now, pause, (shortest, longest) = time.monotonic(), cpu_seconds / SEARCH_SHARE, SEARCH_SECONDS
        self._after_plugging = [moment for moment in self._after_plugging if moment > now]
        if absent:
            self._next = now + min(max(pause, shortest), longest)
        else:
            self._next = now + max(pause, HELD_SECONDS) if held else math.inf

    def expect(self) -> None:
        self._after_plugging = [time.monotonic() + seconds for seconds in AFTER_PLUGGING_SECONDS]

    def settle(self) -> None:
        """Stop searching, as what was expected has come."""
        self._after_plugging = []

    def is_due(self) -> bool:
        if self._has_arrivals():
            self.expect()
        return time.monotonic() >= min([self._next, *self._after_plugging])
