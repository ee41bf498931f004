"""Puts the station together. Each part is a thread, and pages pass between them only as files in the state folder.

scanning ─▶
   inbox ─▶ spool ─▶ reading ─▶ outbox ─▶ delivery ─▶ destinations
 uploads ─▶   ▲                    └─▶ history
              └────── kept scans ───────┘
"""

import contextlib
import fcntl
import logging
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from pathlib import Path
from typing import BinaryIO

from scanwright.daemon.errors import StationError
from scanwright.daemon.settings.schema import Settings
from scanwright.daemon.station.delivery.worker import DeliveryWorker
from scanwright.daemon.station.drafts.desk import Desk
from scanwright.daemon.station.events.board import Events
from scanwright.daemon.station.history.history import History
from scanwright.daemon.station.inbox.watcher import Inbox
from scanwright.daemon.station.notifier import Notifier
from scanwright.daemon.station.reading.worker import Reading
from scanwright.daemon.station.scanner.scanning import Scanning
from scanwright.daemon.station.spool.damage import show_set_aside
from scanwright.daemon.station.spool.job_queue import JobQueue
from scanwright.daemon.station.spool.jobs import Spool
from scanwright.daemon.station.spool.preview import Preview
from scanwright.daemon.station.spool.recovery import recover
from scanwright.daemon.station.viewer.viewer import Viewer

log = logging.getLogger(__name__)

# Together well under the 90 s that systemd allows for stopping.
STOP_SCANNING_SECONDS = 45.0
STOP_DELIVERING_SECONDS = 10.0
CLOSE_SECONDS = 2.0  # for a part that has nothing to finish
LOCK_SECONDS = 2.0  # a station that has just been killed needs a moment to let go


class Station:
    """The parts, and their starting and stopping. People use them through `controls.py` and `archive.py`."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.events, self.preview, self.viewer = Events(), Preview(), Viewer()
        try:
            self._lock = _lock_state_dir(settings.state_dir)
            self.history = History(settings)
            self.events.listen(self.history.note)
            self.notifier = Notifier(settings.notify, self.events)
            self.queue = JobQueue(Spool(settings.state_dir), self.events)
            jobs = recover(self.queue, settings.profile(), self.events)
            self.desk = Desk(self.queue, self.events, settings.state_dir)
            self.desk.take_up()
            self.delivery = DeliveryWorker(settings, self.queue.spool.outbox, self.history, self.events)
            self.delivery.collect()
        except OSError as error:
            raise StationError(f"cannot use {error.filename}: {error.strerror}; choose another `state_dir`") from None
        self.reading = Reading(self.queue, self.events, posted=self.delivery.collect)
        self.reading.keep_scans = _keeps_scans(settings)
        self.scanning = Scanning(settings, self.desk, self.events, self.preview.show)
        self.inbox = Inbox(settings, self.queue, jobs, self.history, self.events)
        parts = self.scanning, self.reading, self.delivery, self.history, self.inbox
        self._threads = [threading.Thread(target=part.run, name=type(part).__name__, daemon=True) for part in parts]

    def start(self) -> "Future[None]":
        """Begin to take presses at once. The future is done when the engine is warm."""
        warm = self.prepare(self.settings)
        for thread in self._threads:
            thread.start()
        return warm

    def has_searched_for_scanner(self) -> bool:
        return self.scanning.searched.is_set()

    def tend(self) -> None:
        """Do the small chores that have no thread of their own, and raise if one of the threads has died."""
        for thread in self._threads:
            if not thread.is_alive():
                raise RuntimeError(f"the thread {thread.name} has died")
        self.viewer.close_if_idle()
        show_set_aside(self.queue.spool, self.events)

    def prepare(self, settings: Settings) -> "Future[None]":
        return self.reading.prepare([settings.profile(name) for name in settings.profile_names])

    def apply(self, settings: Settings) -> None:
        """Go on with new settings. A job that has begun keeps its profile."""
        self.settings = self.inbox.settings = self.history.settings = settings
        self.reading.keep_scans = _keeps_scans(settings)
        self.scanning.apply(settings)
        self.notifier.apply(settings.notify)
        self.delivery.apply(settings)
        self.history.prune()

    def retry(self) -> None:
        """Try at once all that has failed."""
        self.reading.retry()
        self.delivery.retry()
        self.inbox.retry()

    def stop(self, hurry: Callable[[], bool]) -> None:
        """Finish the sheet at hand and deliver what can be, until `hurry`. The rest waits in the spool."""
        scanning, reading = self._threads[:2]
        self.inbox.stop()
        self.scanning.stop()
        log.info("stopping")
        scanning.join(CLOSE_SECONDS)
        _wait_while(lambda: scanning.is_alive() and not hurry(), STOP_SCANNING_SECONDS)
        self.scanning.kill()
        busy = self.reading, self.delivery, self.notifier
        _wait_while(lambda: any(part.is_busy() for part in busy) and not hurry(), STOP_DELIVERING_SECONDS)
        for part in (self.reading, self.delivery, self.history):
            part.stop()
        reading.join(CLOSE_SECONDS)
        if waiting := len(self.queue.all()) + self.delivery.waiting():
            log.info("documents kept for the next start: %d", waiting)
        self.preview.show(None)
        self._lock.close()

    @contextlib.contextmanager
    def lent(self) -> Iterator[None]:
        borrower = object()
        try:
            self.scanning.lend(borrower)
            yield
        finally:
            self.scanning.take_back(borrower)


def _keeps_scans(settings: Settings) -> bool:
    return bool(settings.history and settings.keep.days and settings.keep.megabytes)


def _lock_state_dir(state_dir: Path) -> BinaryIO:
    state_dir.mkdir(mode=0o750, parents=True, exist_ok=True)
    file = (state_dir / "lock").open("ab")

    def is_taken() -> bool:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
        return False

    _wait_while(is_taken, LOCK_SECONDS)
    if is_taken():
        file.close()
        raise StationError(f"a station is already running with the state folder {state_dir}")
    return file


def _wait_while(condition: Callable[[], bool], seconds: float) -> None:
    deadline = time.monotonic() + seconds
    while condition() and time.monotonic() < deadline:
        time.sleep(0.02)
