"""The thread that takes jobs through the reading process, a page at a time, and posts their documents.

Every attempt at a page is written down before it begins. A page that raises, overruns or keeps killing the process (or
the whole machine) is delivered as an image. A job that cannot even be written waits, and the others pass it.
"""

import contextlib
import logging
import shutil
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import replace
from typing import Any, NamedTuple

from scanwright.daemon.child_process import ChildError, ChildHungError, ChildLostError
from scanwright.daemon.errors import explain
from scanwright.daemon.settings.schema import Profile
from scanwright.daemon.station.events.board import Events
from scanwright.daemon.station.events.kinds import Event, Kind
from scanwright.daemon.station.reading.planning import plan_documents
from scanwright.daemon.station.spool import durable
from scanwright.daemon.station.spool.damage import page_lost, set_aside
from scanwright.daemon.station.spool.job_queue import JobQueue, LostResultError, QueuedJob
from scanwright.daemon.station.spool.page_file import DamagedPageError
from scanwright.daemon.station.spool.page_list import Entry, Input
from scanwright.daemon.station.supervision import Supervised
from scanwright.drivers.images.errors import ImageFileError

log = logging.getLogger(__name__)

# Beginning a step counts once, and a crash in it once more: two crashes, or four deaths of the whole station.
MOST_ATTEMPTS = 4
PATIENT_SECONDS = 600.0  # the limit for whatever is not recognition
RETRY_SECONDS = (2.0, 600.0)
WRITING = "writing"


class _Setback(NamedTuple):
    failures: int = 0
    retry_at: float = 0.0


class Reading:
    def __init__(self, queue: JobQueue, events: Events, posted: Callable[[], None]) -> None:
        self.keep_scans = False
        self._queue, self._events, self._posted = queue, events, posted
        self._setbacks: dict[str, _Setback] = {}
        self._preparations: list[tuple[Sequence[Profile], Future[None]]] = []
        self._profiles: Sequence[Profile] = ()
        self._child: Supervised | None = None
        self._cold = self._untidy = self._stopping = False

    def prepare(self, profiles: Sequence[Profile]) -> "Future[None]":
        """Warm the engine up for these profiles. The future fails if it cannot read with one of them."""
        future: Future[None] = Future()
        self._preparations.append((profiles, future))
        self._queue.changed.set()
        return future

    def waiting(self) -> int:
        return sum(queued.pages.stage == "closed" for queued in self._queue.all())

    def is_busy(self) -> bool:
        """Tell whether a closed job is on its way. One that has failed and waits for another try is not."""
        return any(each.pages.stage == "closed" and each.job.id not in self._setbacks for each in self._queue.all())

    def retry(self) -> None:
        self._setbacks = {job_id: each._replace(retry_at=0) for job_id, each in self._setbacks.copy().items()}
        self._queue.changed.set()

    def stop(self) -> None:
        """Stop at once. What is unfinished stays in the spool."""
        self._stopping = True
        self._queue.changed.set()
        if child := self._child:
            child.process.kill()

    def run(self) -> None:
        while not self._stopping:
            self._queue.changed.clear()
            # Someone is standing at the scanner; nobody waits for the inbox.
            jobs = sorted(self._queue.all(), key=lambda queued: queued.job.source == "inbox")
            due = (each for each in jobs if self._setbacks.get(each.job.id, _Setback()).retry_at <= time.monotonic())
            if self._preparations:
                self._prepare(*self._preparations.pop(0))
            elif any(self._advance(queued) for queued in due):
                self._untidy = True
            elif self._cold:
                self._prepare(self._profiles, Future())
            elif self._untidy:
                self._tidy()
            else:
                self._queue.changed.wait(1 if self._setbacks else None)
        if self._child:
            self._child.process.close()

    def _prepare(self, profiles: Sequence[Profile], future: "Future[None]") -> None:
        try:
            self._call_twice("prepare", profiles)
        except Exception as error:
            if isinstance(error, ChildError) and not self._stopping:
                what = f"the engine failed to start: {error}"
                safety = "pages are still delivered, but may have no text"
                self._events.tell(Event(Kind.READER_FAILED, what, safety, "run `scanwright doctor`"))
            future.set_exception(error)
        else:
            self._profiles = profiles
            self._events.clear(Kind.READER_FAILED)
            future.set_result(None)
        self._cold = False

    def _tidy(self) -> None:
        self._untidy = False
        self._setbacks = {job_id: each for job_id, each in self._setbacks.items() if self._queue.get(job_id)}
        if self._child:
            with contextlib.suppress(ChildError):
                self._call("tidy")

    def _advance(self, queued: QueuedJob) -> bool:
        """Take the job one step on. Return False if there is nothing to do for it now."""
        job, pages = queued.job, queued.pages
        unread = next((entry for entry in pages.kept if entry.number not in queued.summaries), None)
        try:
            if job.documents.exists():
                self._post(queued, [])
            elif pages.unopened:
                self._open(queued, pages.unopened[0])
            elif unread:
                self._read(queued, unread)
            elif pages.stage != "closed":
                return False
            elif pages.kept:
                self._write(queued)
            else:
                self._end(queued)
        except Exception as error:
            if not self._stopping and self._queue.get(job.id):  # else it has been discarded meanwhile
                self._set_back(queued, error)
        return True

    def _open(self, queued: QueuedJob, file: Input) -> None:
        try:
            count = self._call_twice("count_pages", queued.job.folder / file.file)
        except (ImageFileError, ChildError) as error:
            if self._stopping or queued.job.source == "inbox":
                raise
            count = 0
            self._tell_left_out(queued, file.name, error)
        self._queue.insist(queued, lambda pages: pages.with_file_opened(file, count))

    def _read(self, queued: QueuedJob, entry: Entry) -> None:
        job, step = queued.job, queued.job.page(entry.number).stem
        attempts = job.attempts(step)
        recognise = attempts < MOST_ATTEMPTS
        if job.result(entry.number).exists() and (summary := self._call_twice("recall", job, entry, not recognise)):
            queued.summaries[entry.number] = summary
            return
        job.set_attempts(step, attempts + 1)
        try:
            if recognise:
                outcome = self._call("read", job, entry, True, timeout=job.profile.document.reading_timeout)
            else:
                outcome = self._call_twice("read", job, entry, False)
        except Exception as error:
            job.set_attempts(step, attempts)
            self._failed_to_read(queued, entry, error, attempts)
            return
        job.set_attempts(step, 0 if recognise else attempts)
        if outcome is None:
            self._drop_if_lost(queued, entry)
            return
        queued.summaries[entry.number], early = outcome
        self._events.clear(Kind.JOB_STUCK, subject=job.id)
        self._events.count("pages_read_total" if recognise else "pages_unread_total")
        if recognise:
            text = "read page %d of job %s; %d blobs were classified before its last scanline"
            log.info(text, entry.number, job.id, early)

    def _failed_to_read(self, queued: QueuedJob, entry: Entry, error: Exception, attempts: int) -> None:
        """Count a failure against the page, or leave a damaged one out. Raise if the page is not to blame."""
        job = queued.job
        if self._stopping or not self._queue.get(job.id) or isinstance(error, OSError):
            raise error
        if isinstance(error, DamagedPageError):
            self._events.tell(set_aside(self._queue.spool, job, entry.number))
            self._queue.insist(queued, lambda pages: pages.without(entry.number))
        elif not isinstance(error, ImageFileError) and attempts < MOST_ATTEMPTS:
            log.warning("page %d of job %s could not be read: %s", entry.number, job.id, explain(error)[1])
            job.set_attempts(job.page(entry.number).stem, attempts + 2 if _may_be_chance(error) else MOST_ATTEMPTS)
        elif entry.file and job.source != "inbox":
            self._tell_left_out(queued, f"page {queued.pages.entries.index(entry) + 1}", error)
            self._queue.insist(queued, lambda pages: pages.without(entry.number))
        else:
            raise error

    def _drop_if_lost(self, queued: QueuedJob, entry: Entry) -> None:
        """Deal with a page whose file is not there. One that the scanner has given up leaves the list by itself."""
        if queued.scanning == entry.number:
            time.sleep(0.01)
        elif self._queue.get(queued.job.id) and any(each.number == entry.number for each in queued.pages.entries):
            self._events.tell(page_lost(queued.job, entry.number, "has gone from the station's disk"))
            self._queue.insist(queued, lambda pages: pages.without(entry.number))

    def _tell_left_out(self, queued: QueuedJob, what: str, error: Exception) -> None:
        event = Event(
            Kind.UPLOAD_FAILED,
            f"{what} could not be used: {_cause(error)}",
            "it is left out of the document",
            "keep the original, and send it again in another format",
            subject=f"{queued.job.id}/{what}",
            document=queued.job.id,
            profile=queued.job.profile_name,
        )
        self._events.tell(event)

    def _write(self, queued: QueuedJob) -> None:
        job = queued.job
        plans, dropped = plan_documents(queued.pages, queued.summaries)
        attempts = job.attempts(WRITING)
        shutil.rmtree(job.unfinished_documents, ignore_errors=True)
        try:
            told = self._call("write", job, plans, self.keep_scans)
        except Exception as error:
            shutil.rmtree(job.unfinished_documents, ignore_errors=True)
            if isinstance(error, LostResultError):
                queued.summaries.clear()  # the results that are sound are only looked up again
                raise
            if self._stopping or isinstance(error, OSError) or attempts >= MOST_ATTEMPTS:
                raise
            log.warning("job %s could not be written: %s", job.id, explain(error)[1])
            job.set_attempts(WRITING, attempts + 2 if _may_be_chance(error) else MOST_ATTEMPTS)
            if job.attempts(WRITING) >= MOST_ATTEMPTS:
                self._fall_back_on_images(queued)
            return
        if dropped:
            log.info("left out %d blank pages and separators of job %s", dropped, job.id)
            self._events.count("pages_dropped_total", dropped)
        self._post(queued, told)

    def _fall_back_on_images(self, queued: QueuedJob) -> None:
        for entry in queued.pages.entries:
            queued.job.set_attempts(queued.job.page(entry.number).stem, MOST_ATTEMPTS)
            queued.job.result(entry.number).unlink(missing_ok=True)
        queued.summaries.clear()

    def _post(self, queued: QueuedJob, told: list[Event]) -> None:
        with self._queue.lock:
            if not self._queue.get(queued.job.id):
                return
            self._queue.spool.post(queued.job)
        self._events.clear(Kind.PAGE_UNREAD, Kind.PAGE_UNDIVIDED)
        self._posted()
        for event in told:
            self._events.tell(replace(event, subject=event.what if event.kind is Kind.DOCUMENT_FLAWED else ""))
        self._end(queued)

    def _end(self, queued: QueuedJob) -> None:
        if queued.job.original:  # the inbox removes the job when it has put the original away
            durable.mark(queued.job.ended)
            self._queue.release(queued)
        else:
            self._queue.discard(queued)

    def _set_back(self, queued: QueuedJob, error: Exception) -> None:
        job = queued.job
        if job.original and not isinstance(error, OSError | LostResultError):
            with contextlib.suppress(OSError):
                job.refusal.write_text(_cause(error), encoding="utf-8", errors="replace")
                self._end(queued)
                return
        failures = self._setbacks.get(job.id, _Setback()).failures
        pause = min(RETRY_SECONDS[1], RETRY_SECONDS[0] * 2 ** min(failures, 20))
        self._setbacks[job.id] = _Setback(failures + 1, time.monotonic() + pause)
        remedy = "make room on the station's disk, or mend it" if isinstance(error, OSError) else ""
        safety = f"its pages are safe in {job.folder}, and will be tried again"
        what = f"the document cannot be made: {explain(error)[1]}"
        self._events.tell(
            Event(Kind.JOB_STUCK, what, safety, remedy, subject=job.id, title=job.title, profile=job.profile_name)
        )

    def _call_twice(self, method: str, *arguments: object) -> Any:
        """Make a call whose attempts are not counted on disk, and repeat it once if the process is killed meanwhile."""
        try:
            return self._call(method, *arguments)
        except ChildLostError as error:
            if self._stopping or not _may_be_chance(error):
                raise
        return self._call(method, *arguments)

    def _call(self, method: str, *arguments: object, timeout: float = PATIENT_SECONDS) -> Any:
        if self._child and self._child.process.has_exited():  # while it was idle, which is no fault of what comes next
            self._child.process.close()
            self._lose_child()
        if self._child is None:
            self._child = Supervised("scanwright.daemon.station.reading.process", "the reader")
        try:
            return self._child.call(method, *arguments, timeout=timeout)
        except ChildLostError:
            self._lose_child()
            raise

    def _lose_child(self) -> None:
        self._child, self._cold = None, True
        self._events.count("reader_restarts_total")


def _cause(error: Exception) -> str:
    return error.cause if isinstance(error, ImageFileError) else explain(error)[1]


def _may_be_chance(error: Exception) -> bool:
    """Tell whether the process may have been killed for no fault of its page. An exception or overrun would recur."""
    return isinstance(error, ChildLostError) and not isinstance(error, ChildHungError)


def await_engine(warm: "Future[None]") -> None:
    """Wait for the engine, and raise what the user must mend. If it is broken, pages can still go out as images."""
    with contextlib.suppress(ChildError):
        warm.result()
