"""What is wrong at present, and the counts of what has happened. A lasting problem is logged only once."""

import logging
import math
import threading
import time

log = logging.getLogger(__name__)

NOTICE_SECONDS = 86_400.0
COUNTERS = (
    "scans_total",
    "scan_failures_total",
    "pages_scanned_total",
    "pages_unread_total",
    "pages_dropped_total",
    "documents_delivered_total",
    "delivery_failures_total",
    "reader_restarts_total",
    "usb_resets_total",
    "last_wait_seconds",
)


class Health:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._problems: dict[str, tuple[str, float]] = {}
        self._notice = "", 0.0
        self._counters = dict.fromkeys(COUNTERS, 0.0)

    def report(self, subject: str, message: str, seconds: float = math.inf) -> None:
        """A problem that stands until it is cleared or, for a single event, for so many `seconds`."""
        with self._lock:
            known = self._problems.get(subject, ("", 0))[0] == message
            self._problems[subject] = message, time.monotonic() + seconds
        if not known or seconds < math.inf:
            log.warning("%s", message)

    def clear(self, subject: str) -> None:
        with self._lock:
            self._problems.pop(subject, None)

    def problems(self) -> tuple[str, ...]:
        with self._lock:
            return tuple(dict.fromkeys(text for text, until in self._problems.values() if until > time.monotonic()))

    def tell(self, message: str) -> None:
        """Something that the user should know, though nothing is wrong. It stands for a day, or until the next."""
        self._notice = message, time.monotonic() + NOTICE_SECONDS
        log.warning("%s", message)

    def notices(self) -> tuple[str, ...]:
        message, until = self._notice
        return (message,) if until > time.monotonic() else ()

    def count(self, name: str, amount: float = 1) -> None:
        with self._lock:
            self._counters[name] += amount

    def gauge(self, name: str, value: float) -> None:
        with self._lock:
            self._counters[name] = value

    def counters(self) -> dict[str, float]:
        with self._lock:
            return dict(self._counters)
