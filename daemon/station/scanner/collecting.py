"""Decides which presses make one job: one each, two for manual duplex, or any number until "finish" or a timeout."""

import logging
import time
from collections.abc import Callable

from scanwright.daemon.settings.schema import Profile
from scanwright.daemon.station.scanner.link import Batch
from scanwright.daemon.station.spool.jobs import Job, Spool

log = logging.getLogger(__name__)


class Collector:
    def __init__(self, spool: Spool, opened: Callable[[Job], None], closed: Callable[[Job], None]) -> None:
        self._spool, self._opened, self._closed = spool, opened, closed
        self.job: Job | None = None
        self._presses = 0
        """Those that brought pages."""
        self._deadline = 0.0

    def job_for(self, name: str, profile: Profile) -> tuple[Job, int]:
        """The job that this press adds to, and the press's number in it."""
        if self.job and (self.job.profile_name, self.job.profile) != (name, profile):
            self.close()
        if self.job is None:
            job = self._spool.new_job(name, profile)
            job.save()
            self.job, self._presses = job, 0
            self._opened(job)
        return self.job, self._presses + 1

    def after_press(self, batch: Batch) -> None:
        if self.job is None:
            return
        wanted = self.job.profile.document
        self._presses += batch.pages > 0
        self._deadline = time.monotonic() + wanted.timeout
        # After a jam in either pass, nobody knows which fronts the backs belong to.
        broken = batch.failure and batch.pages
        awaits_backs = wanted.manual_duplex and self._presses % 2 == 1
        if self._presses == 0 or (wanted.manual_duplex and broken) or not (awaits_backs or wanted.collect):
            self.close()
        elif awaits_backs:
            log.info("turn the stack over and press again for the backs")
        else:
            log.info("collecting pages until Finish, or until %g s pass without a press", wanted.timeout)

    def close_if_due(self) -> None:
        if self.job and time.monotonic() > self._deadline:
            self.close()

    def close(self) -> None:
        if self.job:
            self._closed(self.job)
            self.job = None
