"""One press: the scanner scans a batch into the job that the desk chooses, and people are told how it went."""

import logging
from collections.abc import Callable
from pathlib import Path

from scanwright.daemon.errors import explain
from scanwright.daemon.settings.schema import Settings
from scanwright.daemon.station.drafts.desk import STOPPED, Desk, interruption_by
from scanwright.daemon.station.events.board import Events
from scanwright.daemon.station.events.kinds import Event, Kind
from scanwright.daemon.station.events.wording import counted
from scanwright.daemon.station.scanner.link import Batch, BatchObserver, ScannerLink
from scanwright.daemon.station.spool.job_queue import QueuedJob
from scanwright.daemon.station.spool.jobs import Job
from scanwright.drivers.errors import DriverError, ScanCancelledError

log = logging.getLogger(__name__)

_ABOUT_THE_LAST_SCAN = (
    *(Kind.SCAN_FAILED, Kind.SCAN_CANCELLED, Kind.KEY_REFUSED, Kind.CUT_SHORT, Kind.PAGE_LOST),
    *(Kind.DUPLEX_UNEQUAL, Kind.DUPLEX_PAIRED_IN_DOUBT),
)
"""Somebody who scans again has moved on. The documents keep their notes."""


class _Progress(BatchObserver):
    def __init__(
        self, desk: Desk, queued: QueuedJob, show: Callable[[Path, str], None], stop: Callable[[], bool]
    ) -> None:
        self._desk, self._queued, self._show, self._stop = desk, queued, show, stop

    def next_number(self, job: Job) -> int:
        return self._desk.reserve_number(self._queued)

    def page_begun(self, number: int) -> None:
        self._desk.page_begun(self._queued, number)
        self._show(self._queued.job.page(number), self._queued.job.profile_name)

    def page_ended(self, number: int, whole: bool) -> None:
        self._desk.page_ended(self._queued, number, whole)

    def should_stop(self) -> bool:
        return self._stop()


class Pressing:
    def __init__(
        self, link: ScannerLink, desk: Desk, events: Events, show: Callable[[Path, str], None], stop: Callable[[], bool]
    ) -> None:
        """`show` is given each page as it begins, with its profile, and `stop` is asked between sheets."""
        self._link, self._desk, self._events, self._show, self._stop = link, desk, events, show, stop

    def press(self, profile_name: str | None, settings: Settings) -> Batch:
        """Scan once. Reading follows the pages in the spool, and delivery follows reading."""
        self._events.clear(*_ABOUT_THE_LAST_SCAN)
        self._events.count("scans_total")
        try:
            queued = self._desk.begin_press(profile_name, settings)
            log.info("scanning with the profile %s", queued.job.profile_name)
            batch = self._scan(queued)
        except (DriverError, OSError) as error:
            batch = Batch(0, error)
        self._events.count("pages_scanned_total", batch.pages)
        if batch.failure:
            self._tell_failure(batch.failure, batch.pages)
        return batch

    def _scan(self, queued: QueuedJob) -> Batch:
        progress = _Progress(self._desk, queued, self._show, self._stop)
        try:
            batch = self._link.scan_batch(queued.job, queued.pages.press, progress)
        except OSError as error:
            batch = Batch(0, error)
        interruption = STOPPED if batch.stopped else interruption_by(batch.failure, batch.pages)
        self._desk.end_press(queued, interruption, batch.pages)
        return batch

    def _tell_failure(self, failure: Exception, pages_scanned: int) -> None:
        safety, remedy = "nothing was scanned", ""
        if queued := self._desk.open:
            safety = f"the open document is safe, with {counted(len(queued.pages.kept), 'page')}"
            remedy = "press Scan to go on in it"
        elif pages_scanned:
            safety = ""  # the document was finished or discarded during the scan
        if isinstance(failure, ScanCancelledError):
            self._events.tell(Event(Kind.SCAN_CANCELLED, str(failure), safety, remedy))
        else:
            self._events.count("scan_failures_total")
            self._events.tell(Event(Kind.SCAN_FAILED, f"the scan failed: {explain(failure)[1]}", safety, remedy))
