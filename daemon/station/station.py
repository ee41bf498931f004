"""Puts the station together. Each part is a thread, and pages pass between them only as files in the state folder.

scanning ─▶ spool ─▶ reading ─▶ outbox ─▶ delivery ─▶ drop folder ─▶ history
   inbox ─▶
"""

import contextlib
import fcntl
import logging
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future
from pathlib import Path
from typing import BinaryIO

from scanwright.daemon.errors import RefusedError, StationError
from scanwright.daemon.settings.schema import DEFAULT_PROFILE, FINISH, Settings
from scanwright.daemon.station.delivery.couriers import Delivery
from scanwright.daemon.station.delivery.history import History
from scanwright.daemon.station.oversight.health import Health
from scanwright.daemon.station.oversight.view import Delivered, Status
from scanwright.daemon.station.reading.attempts import Reading
from scanwright.daemon.station.scanner.collecting import Collector
from scanwright.daemon.station.scanner.scanning import Scanning
from scanwright.daemon.station.spool.inbox import Inbox
from scanwright.daemon.station.spool.jobs import Spool
from scanwright.daemon.station.spool.preview import Preview

log = logging.getLogger(__name__)

# Together well under the 90 s that systemd allows for stopping.
STOP_SCANNING_SECONDS = 45.0
STOP_DELIVERING_SECONDS = 10.0
CLOSE_SECONDS = 2.0  # for a part that has nothing to finish
LOCK_SECONDS = 2.0  # a station that has just been killed needs a moment to let go
_RELEASE = "release"


class Station:
    """It fulfils `StationView`."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.health = Health()
        try:
            self._lock = _lock_state_dir(settings.state_dir)
            spool = Spool(settings.state_dir)
            jobs = list(spool.recover(settings.profile()))
            self._history = History(settings.state_dir, settings.history)
        except OSError as error:
            raise StationError(f"cannot use {error.filename}: {error.strerror}; choose another `state_dir`") from None
        self._preview = Preview()
        self._delivery = Delivery(settings, spool.outbox, self._history, self.health)
        self._reading = Reading(spool, self.health, posted=self._delivery.collect)
        self._collector = Collector(spool, opened=self._reading.add, closed=self._reading.close)
        self._scanning = Scanning(settings, self._collector, self.health, self._page_begun)
        self._inbox = Inbox(settings, spool, jobs, self.health, lambda job: self._reading.add(job, closed=True))
        for job in jobs:
            if not job.ended.exists():
                log.info("carrying on with job %s", job.id)
                self._reading.add(job, closed=True)
        parts = self._scanning, self._reading, self._delivery, self._history, self._inbox
        self._threads = [threading.Thread(target=part.run, name=type(part).__name__, daemon=True) for part in parts]

    def start(self) -> "Future[None]":
        """Presses are taken at once. The future is done when the engine is warm."""
        warm = self.prepare(self.settings)
        for thread in self._threads:
            thread.start()
        return warm

    def has_looked_for_scanner(self) -> bool:
        return self._scanning.looked.is_set()

    def check_threads(self) -> None:
        for thread in self._threads:
            if not thread.is_alive():
                raise RuntimeError(f"the thread {thread.name} has died")

    def prepare(self, settings: Settings) -> "Future[None]":
        return self._reading.prepare([settings.profile(name) for name in settings.profile_names])

    def apply(self, settings: Settings) -> None:
        """A job that has begun keeps its profile."""
        self.settings = self._delivery.settings = self._inbox.settings = settings
        self._scanning.apply(settings)
        self._history.keep = settings.history

    def stop(self, hurry: Callable[[], bool]) -> None:
        """Finish the sheet at hand and deliver what can be, until `hurry`. The rest waits in the spool."""
        scanning, reading = self._threads[:2]
        self._inbox.stop()
        self._scanning.stop()
        log.info("stopping")
        scanning.join(CLOSE_SECONDS)
        _wait_while(lambda: scanning.is_alive() and not hurry(), STOP_SCANNING_SECONDS)
        self._scanning.kill()
        busy = self._reading, self._delivery, self._history
        _wait_while(lambda: any(part.is_busy() for part in busy) and not hurry(), STOP_DELIVERING_SECONDS)
        for part in busy:
            part.stop()
        reading.join(CLOSE_SECONDS)
        if waiting := self.status().waiting_documents:
            log.info("documents kept for the next start: %d", waiting)
        self._preview.show(None)
        self._lock.close()

    def _page_begun(self, page: Path) -> None:
        self._reading.wake()
        self._preview.show(page)

    @contextlib.contextmanager
    def lent(self) -> Iterator[None]:
        borrower = object()
        try:
            self._scanning.lend(borrower)
            yield
        finally:
            self._scanning.take_back(borrower)

    def status(self) -> Status:
        job = self._collector.job
        return Status(
            state=self._scanning.state,
            scanner=self._scanning.label,
            profiles=self.settings.profile_names,
            open_pages=len(job.page_numbers()) if job else 0,
            waiting_documents=self._reading.waiting() + self._delivery.waiting(),
            problems=self.health.problems(),
            notices=self.health.notices(),
        )

    def scan(self, profile: str = DEFAULT_PROFILE) -> None:
        if profile not in self.settings.profile_names:
            raise RefusedError(f"there is no profile `{profile}`")
        self._scanning.request(profile)

    def finish(self) -> None:
        self._scanning.request(FINISH)

    def release(self) -> None:
        self._scanning.lend(_RELEASE)

    def take_back(self) -> None:
        self._scanning.take_back(_RELEASE)

    def preview(self) -> bytes | None:
        return self._preview.jpeg()

    def documents(self, search: str = "", limit: int = 50) -> list[Delivered]:
        return self._history.documents(search, limit)

    def document(self, document_id: str) -> Delivered | None:
        return self._history.document(document_id)

    def text(self, document_id: str) -> str | None:
        return self._history.text(document_id)

    def thumbnail(self, document_id: str) -> bytes | None:
        return self._history.thumbnail(document_id)

    def counters(self) -> Mapping[str, float]:
        return self.health.counters()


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
