"""The thread that takes jobs through the reading process, a page at a time, and posts their documents.

Every attempt at a page is written down before it begins. A page that raises, overruns or keeps killing the process (or
the whole machine) is delivered as an image. A job that cannot even be written waits, and the others pass it.
"""

import contextlib
import logging
import shutil
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any

from scanwright.daemon.errors import explain
from scanwright.daemon.settings.schema import Profile
from scanwright.daemon.station.oversight.child import Child, ChildError, ChildHungError, ChildLostError
from scanwright.daemon.station.oversight.health import Health
from scanwright.daemon.station.spool import durable
from scanwright.daemon.station.spool.jobs import Job, Spool
from scanwright.drivers.images.errors import ImageFileError

log = logging.getLogger(__name__)

# Beginning a step is one strike, and a crash in it another: two crashes, or four deaths of the whole station.
STRIKES = 4
PATIENT_SECONDS = 600.0  # the limit for whatever is not recognition
RETRY_SECONDS = (2.0, 600.0)
WRITING = "writing"


@dataclass
class _Work:
    job: Job
    closed: bool
    read: set[int] = field(default_factory=set)
    """The pages that the present process holds."""
    input_pages: int | None = None
    failures: int = 0
    retry_at: float = 0.0


class Reading:
    def __init__(self, spool: Spool, health: Health, posted: Callable[[], None]) -> None:
        self._spool, self._health, self._posted = spool, health, posted
        self._work: dict[str, _Work] = {}
        self._preparations: list[tuple[Sequence[Profile], Future[None]]] = []
        self._profiles: Sequence[Profile] = ()
        self._child: Child | None = None
        self._cold = False
        self._wake = threading.Event()
        self._stopping = False

    def prepare(self, profiles: Sequence[Profile]) -> "Future[None]":
        """Warm the engine up for these profiles. The future fails if it cannot read with one of them."""
        future: Future[None] = Future()
        self._preparations.append((profiles, future))
        self.wake()
        return future

    def add(self, job: Job, closed: bool = False) -> None:
        self._work[job.id] = _Work(job, closed)
        self.wake()

    def close(self, job: Job) -> None:
        """No more pages will come."""
        self._work[job.id].closed = True
        self.wake()

    def wake(self) -> None:
        self._wake.set()

    def waiting(self) -> int:
        return sum(work.closed for work in list(self._work.values()))

    def is_busy(self) -> bool:
        """False when all that is left, if anything, has failed and waits for another try."""
        return any(not work.failures for work in list(self._work.values()))

    def stop(self) -> None:
        """At once. What is unfinished stays in the spool."""
        self._stopping = True
        self.wake()
        if child := self._child:
            child.kill()

    def run(self) -> None:
        while not self._stopping:
            self._wake.clear()
            # Someone is standing at the scanner; nobody waits for the inbox.
            queue = sorted(self._work.copy().values(), key=lambda work: work.job.original is not None)
            if self._preparations:
                self._prepare(*self._preparations.pop(0))
            elif any(self._advance(work) for work in queue if work.retry_at <= time.monotonic()):
                continue
            elif self._cold:
                self._prepare(self._profiles, Future())
            else:
                self._wake.wait(1 if queue else None)
        if self._child:
            self._child.close()

    def _prepare(self, profiles: Sequence[Profile], future: "Future[None]") -> None:
        try:
            self._call("prepare", profiles)
        except Exception as error:
            future.set_exception(error)
        else:
            self._profiles = profiles
            future.set_result(None)
        self._cold = False

    def _advance(self, work: _Work) -> bool:
        """Take the job one step on. False if there is nothing to do for it now."""
        job, closed = work.job, work.closed
        try:
            if job.documents.exists():
                self._post(work)
                return True
            numbers = self._page_numbers(work)
            if unread := [number for number in numbers if number not in work.read]:
                self._read(work, unread[0])
            elif closed and numbers:
                self._write(work, numbers)
            elif closed:
                self._end(work)
            return bool(unread) or closed
        except Exception as error:
            if not self._stopping:
                self._set_back(work, error)
            return True

    def _page_numbers(self, work: _Work) -> Sequence[int]:
        if not work.job.original:
            return work.job.page_numbers()
        if work.input_pages is None:
            work.input_pages = self._call("count_input", work.job)
        return range(1, work.input_pages + 1)

    def _read(self, work: _Work, number: int) -> None:
        job, step = work.job, work.job.page(number).stem
        strikes = job.strikes(step)
        if strikes >= STRIKES:
            if self._call("read", job, number, False) is not None:
                log.warning("page %d of job %s is delivered as an image, without text", number, job.id)
                self._health.count("pages_unread_total")
            work.read.add(number)
            return
        job.set_strikes(step, strikes + 1)
        try:
            early = self._call("read", job, number, True, timeout=job.profile.document.reading_timeout)
        except Exception as error:
            if self._stopping or isinstance(error, ImageFileError):
                job.set_strikes(step, strikes)
                raise
            log.warning("page %d of job %s could not be read: %s", number, job.id, explain(error)[1])
            job.set_strikes(step, strikes + 2 if _may_be_chance(error) else STRIKES)
            return
        job.set_strikes(step, 0)
        if early is not None:
            work.read.add(number)
            log.info("read page %d of job %s; %d blobs were classified before its last scanline", number, job.id, early)

    def _write(self, work: _Work, numbers: Sequence[int]) -> None:
        job = work.job
        shutil.rmtree(job.drafts, ignore_errors=True)
        try:
            dropped = self._call("write", job, numbers)
        except Exception as error:
            strikes = job.strikes(WRITING)
            if self._stopping or isinstance(error, OSError) or strikes >= STRIKES:
                shutil.rmtree(job.drafts, ignore_errors=True)
                raise
            log.warning("job %s could not be written: %s", job.id, explain(error)[1])
            job.set_strikes(WRITING, strikes := strikes + 2 if _may_be_chance(error) else STRIKES)
            if strikes >= STRIKES:
                work.read.clear()
                for number in numbers:
                    job.set_strikes(job.page(number).stem, STRIKES)
            return
        if dropped:
            log.info("left out %d blank pages and separators of job %s", dropped, job.id)
            self._health.count("pages_dropped_total", dropped)
        self._post(work)

    def _post(self, work: _Work) -> None:
        self._spool.post(work.job)
        self._posted()
        self._end(work)

    def _end(self, work: _Work) -> None:
        job = work.job
        if self._child:
            with contextlib.suppress(ChildLostError):
                self._call("forget", job)
        if job.original:  # the inbox removes the job when it has put the original away
            durable.mark(job.ended)
        else:
            durable.discard(job.folder)
        self._health.clear(job.id)
        del self._work[job.id]

    def _set_back(self, work: _Work, error: Exception) -> None:
        job = work.job
        if job.original and not isinstance(error, OSError):
            cause = error.cause if isinstance(error, ImageFileError) else explain(error)[1]
            log.warning("%s: %s", job.original.path, cause)
            with contextlib.suppress(OSError):
                self._end(work)
                return
        work.retry_at = time.monotonic() + min(RETRY_SECONDS[1], RETRY_SECONDS[0] * 2 ** min(work.failures, 20))
        self._health.report(job.id, f"the pages in {job.folder} are kept, and will be tried again: {explain(error)[1]}")
        work.failures += 1

    def _call(self, method: str, *arguments: object, timeout: float = PATIENT_SECONDS) -> Any:
        if self._child is None:
            self._child = Child("scanwright.daemon.station.reading.process", "the reader")
        try:
            return self._child.call(method, *arguments, timeout=timeout)
        except ChildLostError:
            self._child, self._cold = None, True
            self._health.count("reader_restarts_total")
            for work in list(self._work.values()):
                work.read.clear()
            raise


def _may_be_chance(error: Exception) -> bool:
    """A process may be killed for no fault of its page. An exception or an overrun would come again."""
    return isinstance(error, ChildLostError) and not isinstance(error, ChildHungError)


def await_engine(warm: "Future[None]") -> None:
    """Wrong settings are the user's to mend. An engine that is broken is not, and pages can still go out as images."""
    try:
        warm.result()
    except ChildError as error:
        log.error("the engine failed to start, so pages may be delivered without text: %s", error)
