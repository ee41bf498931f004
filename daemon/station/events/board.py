"""The one place that events are told to. From here they reach the log, the status, /health, the metrics and the
listeners, which put them into documents' notes and send them on. An event that stands is logged only once.
"""

import hashlib
import logging
import math
import threading
import time
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass

from scanwright.daemon.station.events.kinds import Event, Kind

log = logging.getLogger(__name__)

COUNTERS = (
    "scans_total",
    "scan_failures_total",
    "pages_scanned_total",
    "pages_read_total",
    "pages_unread_total",
    "pages_dropped_total",
    "documents_delivered_total",
    "delivery_failures_total",
    "reader_restarts_total",
    "usb_resets_total",
    "last_wait_seconds",
)


@dataclass
class _Shown:
    event: Event
    message: str
    until: float
    dismissed: bool = False


def event_id(event: Event) -> str:
    """Return a name that events with the same words share."""
    return hashlib.sha256(event.message.encode(errors="replace")).hexdigest()[:16]


class Events:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._shown: dict[tuple[Kind, str], _Shown] = {}
        self._told: Counter[Kind] = Counter()
        self._counters = dict.fromkeys(COUNTERS, 0.0)
        self._listeners: list[Callable[[Event], None]] = []

    def listen(self, listener: Callable[[Event], None]) -> None:
        """Have each new event passed to `listener`, in the thread that tells it."""
        self._listeners.append(listener)

    def tell(self, event: Event) -> None:
        kind, message = event.kind, event.message
        with self._lock:
            before = self._shown.get((kind, event.subject))
            if kind.seconds == math.inf and before and before.event == event:
                return
            is_echo = kind.seconds == math.inf and any(each.message == message for each in self._shown.values())
            if kind.seconds:
                self._shown[kind, event.subject] = _Shown(event, message, time.monotonic() + kind.seconds)
            self._told[kind] += 1
        if is_echo:  # as when a folder is missing for many documents
            return
        log.log(logging.INFO if kind.level == "note" else logging.WARNING, "%s", message)
        for listener in self._listeners:
            listener(event)

    def stand(self, kinds: Collection[Kind], events: Iterable[Event]) -> None:
        """Make these the only events of those kinds: the others' causes have gone."""
        wanted = {(event.kind, event.subject): event for event in events}
        for event in wanted.values():
            self.tell(event)
        self._remove(lambda event: event.kind in kinds and (event.kind, event.subject) not in wanted)

    def clear(self, *kinds: Kind, subject: str | None = None) -> None:
        self._remove(lambda event: event.kind in kinds and subject in (None, event.subject))

    def clear_document(self, document_id: str) -> None:
        """Take down the passing events about a document or its job, as it has gone or is being made again."""
        self._remove(lambda event: event.kind.noted and bool(event.document) and document_id.startswith(event.document))

    def _remove(self, unwanted: Callable[[Event], bool]) -> None:
        with self._lock:
            self._shown = {key: shown for key, shown in self._shown.items() if not unwanted(shown.event)}

    def dismiss(self, wanted_id: str) -> bool:
        """Hide an event that a person has seen, and return whether there was one."""
        with self._lock:
            found = [
                shown
                for shown in self._shown.values()
                if can_dismiss(shown.event) and event_id(shown.event) == wanted_id
            ]
            for shown in found:
                shown.dismissed = True
        return bool(found)

    def current(self) -> list[Event]:
        """Return the events that are shown now, problems first."""
        now = time.monotonic()
        with self._lock:
            self._shown = {key: shown for key, shown in self._shown.items() if shown.until > now}
            events = [shown.event for shown in self._shown.values() if not shown.dismissed]
        return sorted(events, key=lambda event: event.kind.level != "problem")

    def count(self, name: str, amount: float = 1) -> None:
        with self._lock:
            self._counters[name] += amount

    def gauge(self, name: str, value: float) -> None:
        with self._lock:
            self._counters[name] = value

    def counters(self) -> dict[str, float]:
        shown = Counter(event.kind for event in self.current())
        with self._lock:
            counters = dict(self._counters)
            for kind in Kind:
                counters[f'events_total{{kind="{kind.code}"}}'] = self._told[kind]
                if kind.seconds:
                    counters[f'events_shown{{kind="{kind.code}"}}'] = shown[kind]
        return counters


def can_dismiss(event: Event) -> bool:
    """Tell whether a person may hide it. A problem that stands goes only with its cause."""
    return event.kind.level != "problem" or event.kind.seconds < math.inf
