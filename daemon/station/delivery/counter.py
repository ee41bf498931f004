"""The running number of `{counter}`. A number is never used twice; a crash may skip one."""

import re
import threading
from collections.abc import Callable, Iterable
from pathlib import Path

from scanwright.daemon.station.events.board import Events
from scanwright.daemon.station.events.kinds import Event, Kind
from scanwright.daemon.station.spool import durable
from scanwright.daemon.station.spool.naming import document_name
from scanwright.daemon.station.spool.stored_document import StoredDocument

_STAND_IN = 918_273_645_546_372  # a number that no title holds, to find the counter's place in a name


class Counter:
    def __init__(self, state_dir: Path, known: Callable[[], Iterable[StoredDocument]], events: Events) -> None:
        """`known` gives the documents by whose names a damaged counter is set again."""
        self._path, self._known, self._events = state_dir / "counter.json", known, events
        self._lock = threading.Lock()

    def number_of(self, document: StoredDocument) -> int:
        """Return the document's number, which it keeps at every destination, or 0 if its name has none."""
        if "{counter}" not in document.record.name:
            return 0
        with self._lock:
            if (number := document.counter()) is None:
                number = self._last(document) + 1
                durable.write_record(self._path, {"last": number})
                document.set_counter(number)
        return number

    def _last(self, document: StoredDocument) -> int:
        try:
            record = durable.read_record(self._path)
            last = 0 if record is None else record.get("last")
        except ValueError:
            last = None
        if isinstance(last, int) and last >= 0:
            return last
        last = max(map(_number_in, self._known()), default=0)
        event = Event(
            Kind.COUNTER_DAMAGED,
            f"{self._path} was damaged, so the numbering goes on after {last}, the highest that the station remembers",
            "no file is overwritten",
            "if higher numbers have been used, write the highest after `last` in that file",
            document=document.id,
        )
        self._events.tell(event)
        return last


def _number_in(document: StoredDocument) -> int:
    """Return a document's number. Earlier releases kept it nowhere but in the file's name."""
    if (number := document.counter()) is not None:
        return number
    before, found, after = str(document_name(document, _STAND_IN)).partition(str(_STAND_IN))
    path = str(next(iter(document.targets().values()), ""))
    match = re.search(rf"/{re.escape(before)}(\d+){re.escape(after)}", path) if found else None
    return int(match[1]) if match else 0
