"""The thread that empties the outbox. It never touches a destination itself.

Each place is served by one sending thread at a time, so one that is down or hangs holds up its own documents and no
others. A document's state at each destination is stored with it, and it leaves the outbox when all have it.
"""

import contextlib
import logging
import math
import threading
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path, PurePath
from typing import Any

from scanwright.daemon.errors import RefusedError, StationError, explain
from scanwright.daemon.settings.schema import FOLDER, Settings
from scanwright.daemon.station.delivery.counter import Counter
from scanwright.daemon.station.delivery.destinations.choosing import Destinations
from scanwright.daemon.station.delivery.destinations.destination import (
    Destination,
    NotYetError,
    RejectedError,
    SendError,
    Shipment,
)
from scanwright.daemon.station.delivery.tasks import Outage, Task, after_pause
from scanwright.daemon.station.events.board import Events
from scanwright.daemon.station.events.kinds import Event, Kind
from scanwright.daemon.station.events.wording import counted
from scanwright.daemon.station.history.describing import file_names
from scanwright.daemon.station.history.history import History, text_of
from scanwright.daemon.station.history.search_text import EXCERPT_CHARACTERS, running_text
from scanwright.daemon.station.spool import durable
from scanwright.daemon.station.spool.naming import document_name
from scanwright.daemon.station.spool.stored_document import Delivery, StoredDocument

log = logging.getLogger(__name__)

TICK_SECONDS = 0.5
_KINDS = (Kind.DELIVERY_DELAYED, Kind.DELIVERY_REFUSED, Kind.COMMAND_FAILED)


class DeliveryWorker:
    def __init__(self, settings: Settings, outbox: Path, history: History, events: Events) -> None:
        self._outbox, self._history, self._events = outbox, history, events
        self._destinations = Destinations(settings)
        self._counter = Counter(settings.state_dir, history.all, events)
        self._tasks: dict[str, list[Task]] = {}
        """By the document's id."""
        self._not_arrived: set[str] = set()
        self._sending: dict[str, Task] = {}
        """By place."""
        self._outages: dict[str, Outage] = {}
        """By place."""
        self._lock = threading.RLock()
        self._wake = threading.Event()
        self._stopping = False

    def collect(self) -> None:
        """Take up what is new in the outbox."""
        with self._lock:
            for folder in durable.subfolders(self._outbox):
                if folder.name not in self._tasks:
                    self._take_up(folder)
        self._wake.set()

    def apply(self, settings: Settings) -> None:
        with self._lock:
            self._destinations.apply(settings)
        self.retry()

    def retry(self) -> None:
        """Try at once all that waits or was refused."""
        with self._lock:
            self._outages.clear()
            for task in self._all_tasks():
                task.retry_at, task.failures = 0.0, 0
                if task.began_at is None:
                    task.place = None
        self._wake.set()

    def delete(self, document_id: str) -> None:
        """Remove a document from the station, and give up sending it."""
        with self._lock:
            if any(task.began_at is not None for task in self._tasks.get(document_id, ())):
                raise RefusedError("the document is being sent just now; try again in a moment")
            self._history.delete(document_id)
            self._tasks.pop(document_id, None)
            self._not_arrived.discard(document_id)
        self._events.clear_document(document_id)
        self._wake.set()

    def waiting(self) -> int:
        return len(self._not_arrived)

    def is_busy(self) -> bool:
        """Tell whether anything is on its way. What has failed and waits for another try is not."""
        with self._lock:
            return any(self._can_begin(task) and not self._trouble(task) for task in self._all_tasks())

    def stop(self) -> None:
        self._stopping = True
        self._wake.set()

    def run(self) -> None:
        while not self._stopping:
            self._wake.clear()
            with self._lock:
                for task in sorted(self._all_tasks(), key=lambda task: task.retry_at):
                    self._dispatch(task)
                self._archive_complete()
                self._events.stand(_KINDS, filter(None, map(self._trouble, self._all_tasks())))
            self._wake.wait(TICK_SECONDS if self._tasks else None)

    def _all_tasks(self) -> Iterator[Task]:
        return (task for tasks in self._tasks.values() for task in tasks)

    def _take_up(self, folder: Path) -> None:
        try:
            document = StoredDocument.load(folder)
            names = [name for name in document.record.destinations if document.delivery(name).state != "delivered"]
            self._history.add(document)
        except (StationError, OSError) as error:
            safety = f"the document is not delivered, and its files are safe in {folder}"
            self._events.tell(Event(Kind.RECORD_UNUSABLE, explain(error)[1], safety, subject=folder.name))
            return
        self._events.clear(Kind.RECORD_UNUSABLE, subject=folder.name)
        self._tasks[document.id] = [Task(document, name) for name in names]
        if not document.has_arrived():
            self._not_arrived.add(document.id)

    def _can_begin(self, task: Task) -> bool:
        if task.place is None and (destination := self._destinations[task.name]).can_begin(task.document):
            task.place = destination.place(task.document)
        return task.place is not None

    def _dispatch(self, task: Task) -> None:
        now = time.monotonic()
        if task.began_at is not None or not self._can_begin(task) or task.retry_at > now:
            return
        assert task.place is not None
        if task.place in self._sending or ((outage := self._outages.get(task.place)) and outage.holds_up(task)):
            return
        self._sending[task.place], task.began_at = task, now
        arguments = task, self._destinations[task.name], task.place
        threading.Thread(target=self._send, args=arguments, name="sender", daemon=True).start()

    def _send(self, task: Task, destination: Destination, place: str) -> None:
        document, progress = task.document, {}

        def remember(**fields: Any) -> None:
            progress.update(fields)
            document.set_delivery(task.name, Delivery(progress=progress))

        def name() -> PurePath:
            return document_name(document, self._counter.number_of(document))

        def warn(what: str) -> None:
            self._events.tell(replace(task.event(Kind.DELIVERY_FLAWED, what), subject=what))

        try:
            progress.update(document.delivery(task.name).progress)
            receipt = destination.send(Shipment(document, name, progress, remember, warn, task.failures))
            wait = time.time() - document.record.last_line_at
            document.set_delivery(task.name, Delivery("delivered", receipt))
        except NotYetError as later:
            with self._lock:
                task.retry_at, task.failures, task.trouble = time.monotonic() + later.seconds, 0, None
                self._end_outage(place)
        except Exception as error:
            self._failed(task, destination, place, error, progress)
        else:
            self._succeeded(task, place, receipt, wait)
        finally:
            with self._lock:
                del self._sending[place]
                task.began_at = task.place = None
            self._wake.set()

    def _succeeded(self, task: Task, place: str, receipt: str, wait: float) -> None:
        document = task.document
        with self._lock:
            self._history.add(document)
            self._events.clear(*_KINDS, subject=task.subject)
            self._tasks[document.id].remove(task)
            self._end_outage(place)
            is_first = document.id in self._not_arrived and document.has_arrived()
            delivered = _delivered(document, place, receipt, wait) if is_first else None
            self._archive_complete()
            if is_first:
                self._events.gauge("last_wait_seconds", wait)
                self._events.count("documents_delivered_total")
                self._not_arrived.remove(document.id)
        if delivered:
            self._events.tell(delivered)
        else:
            log.info("document %s has gone to %s too: %s", document.id, place, receipt)

    def _end_outage(self, place: str) -> None:
        if self._outages.pop(place, None):
            for task in self._all_tasks():
                if self._can_begin(task) and task.place == place and task.failures and task.retry_at < math.inf:
                    task.retry_at = 0.0

    def _failed(self, task: Task, destination: Destination, place: str, error: Exception, progress: Any) -> None:
        document, is_final = task.document, isinstance(error, RejectedError)
        what = destination.failure_text(document, explain(error)[1])
        with contextlib.suppress(OSError):
            wanted = Delivery("refused" if is_final else "waiting", what, progress)
            if wanted != document.delivery(task.name):
                document.set_delivery(task.name, wanted)
                self._history.touch()
        safety = "the document is safe on the station" + ("" if is_final else ", and is tried again")
        remedy = error.remedy if isinstance(error, SendError) else ""
        kind = destination.refused if is_final else destination.delayed
        self._events.count("delivery_failures_total")
        title = (document.record.title or document.record.original) if is_final else ""
        with self._lock:
            task.trouble = replace(task.event(kind, what, safety, remedy), title=title)
            task.retry_at = math.inf if is_final else after_pause(destination, task.failures)
            task.failures += 1
            if destination.has_outages and not is_final:
                self._outages.setdefault(place, Outage(task.trouble)).note(task, task.trouble, destination)

    def _trouble(self, task: Task) -> Event | None:
        """Return what keeps the document from its destination: its own last failure, or that of one before it."""
        destination, place = self._destinations[task.name], task.place or ""
        under_way = self._sending.get(place)
        if under_way and time.monotonic() - (under_way.began_at or math.inf) > destination.silence_seconds:
            safety = "its documents are safe on the station until it does"
            return task.event(destination.delayed, f"{place} does not answer", safety, "check it and the network")
        if task.trouble is None and (outage := self._outages.get(place)) and outage.holds_up(task):
            task.trouble = task.own(outage.trouble)
        return task.trouble

    def _archive_complete(self) -> None:
        for document_id in [each for each, tasks in self._tasks.items() if not tasks]:
            with contextlib.suppress(OSError):  # it is tried again at the next tick
                self._history.archive(document_id)
                del self._tasks[document_id]


def _delivered(document: StoredDocument, place: str, receipt: str, wait: float) -> Event:
    record, pages = document.record, counted(document.record.pages, "page")
    where = receipt if FOLDER in record.destinations else f"to {place}, {receipt}"
    name = file_names(document)[record.formats[0]]
    return Event(
        Kind.DELIVERED,
        f"delivered {where}: {pages}, {wait:.2f} s after the last scanline",
        document=document.id,
        summary="\n".join([f"{name}: {pages}", *document.notes()]),
        content=running_text(text_of(document, EXCERPT_CHARACTERS)),
    )
