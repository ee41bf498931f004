"""Decides which presses make one document, and when it is closed.

At most one job is open, and presses add to it: one press, two for a manual duplex, or any number until Finish or the
timeout. A pass that is interrupted keeps it open for the next press. With `document.review`, closing puts it aside for
a person to look at. All of this is in the job's stored list, and so outlasts a reload and a restart.
"""

import contextlib
import logging
import time
from dataclasses import replace
from pathlib import Path

from scanwright.daemon.errors import NotFoundError, RefusedError, explain
from scanwright.daemon.settings.schema import DEFAULT_PROFILE, Settings
from scanwright.daemon.station.drafts.duplex import Duplex
from scanwright.daemon.station.events.board import Events
from scanwright.daemon.station.events.kinds import Event, Kind
from scanwright.daemon.station.spool.job_queue import JobQueue, QueuedJob
from scanwright.daemon.station.spool.page_file import PageFile
from scanwright.daemon.station.spool.page_list import FILE_NAME, Entry, PageList, Stage
from scanwright.drivers.errors import NoPaperError, ScanCancelledError, ScanError

log = logging.getLogger(__name__)

REOPENED_SECONDS = 120.0  # at least, to fetch the paper for a document that has been opened again
STOPPED = "the station stopped"


class Desk:
    def __init__(self, queue: JobQueue, events: Events, state_dir: Path) -> None:
        self._queue, self._events = queue, events
        self._duplex = Duplex(queue, events, state_dir)
        self._deadline = 0.0
        self._after_press: str | None = None
        """What was asked for during the press: "finish" or "discard"."""

    def take_up(self) -> None:
        """Carry on with the drafts that an earlier run left. The time for which it was down does not count."""
        with self._queue.lock:
            for queued in self.drafts():
                if queued.pages.stage == "review":
                    self._await_review(queued)
                elif queued is not self.open:
                    self._close(queued, by_hand=False)
                elif queued.pages.in_press:
                    self.end_press(queued, "" if _was_one_page(queued) else STOPPED)
                else:
                    self._resume_waiting(queued)

    @property
    def open(self) -> QueuedJob | None:
        return next((queued for queued in reversed(self._queue.all()) if queued.pages.stage == "open"), None)

    def drafts(self) -> list[QueuedJob]:
        return [queued for queued in self._queue.all() if queued.pages.stage != "closed"]

    def draft(self, draft_id: str | None = None) -> QueuedJob:
        """Return that draft. Without an id, it is the open one, or else the latest that waits for review."""
        drafts = self.drafts()
        if draft_id is not None:
            if queued := next((each for each in drafts if each.job.id == draft_id), None):
                return queued
            raise NotFoundError("that document has been finished or discarded meanwhile")
        if not drafts:
            raise RefusedError("no document is open")
        return self.open or drafts[-1]

    def seconds_left(self) -> float:
        return max(0.0, self._deadline - time.monotonic())

    def extend(self, queued: QueuedJob) -> None:
        """Start the timeout afresh, since somebody is at work on the document."""
        if queued.pages.stage == "open":
            timeout = queued.job.profile.document.timeout
            self._deadline = time.monotonic() + (max(timeout, REOPENED_SECONDS) if queued.pages.untouched else timeout)

    def begin_press(self, profile_name: str | None, settings: Settings) -> QueuedJob:
        """Return the job that a press adds to. One that names no profile goes on with the open document."""
        with self._queue.lock:
            queued = self.open
            is_other = queued is None or profile_name not in (None, queued.job.profile_name)
            if is_other and profile_name not in (None, *settings.profile_names):
                raise ScanError(f"the profile `{profile_name}` has been taken out of the settings")
            if queued and is_other:
                self._close(queued, by_hand=False)
                queued = None
            if queued is None:
                name = DEFAULT_PROFILE if profile_name is None else profile_name
                job = self._queue.spool.new_job(name, settings.profile(name))
                job.save()
                queued = self._queue.add(job, PageList(in_press=True))
            self._queue.update(queued, lambda pages: replace(pages, in_press=True), save=False)
            self._after_press = None
            return queued

    def reserve_number(self, queued: QueuedJob) -> int:
        with self._queue.lock:
            self._queue.update(queued, lambda pages: replace(pages, last_number=pages.last_number + 1), save=False)
            return queued.pages.last_number

    def page_begun(self, queued: QueuedJob, number: int) -> None:
        queued.scanning = number
        self._queue.update(
            queued, lambda pages: replace(pages.added(Entry(number, pages.press)), untouched=False), save=False
        )

    def page_ended(self, queued: QueuedJob, number: int, whole: bool) -> None:

        def without_it(pages: PageList) -> PageList:
            # A number that no page ever had, as when the feeder was empty, can be used again.
            unused = queued.scanning is None and pages.last_number == number
            return replace(pages.without(number), last_number=number - 1 if unused else pages.last_number)

        if not whole:
            self._queue.update(queued, without_it, save=False)
        elif queued.scanning is None:  # its file was complete before anybody heard of it
            self.page_begun(queued, number)
        queued.scanning = None
        self._queue.changed.set()

    def end_press(self, queued: QueuedJob, interruption: str, pages_scanned: int = 1) -> None:
        """Decide what follows a press. `interruption` says why it stopped early, if it did."""
        with self._queue.lock:
            wanted, self._after_press = self._after_press, None
            if wanted == "discard" or not (queued.pages.entries or queued.pages.unopened):
                self._discard(queued)
                return
            if pages_scanned and queued.pages.interruption:
                self._note_continuation(queued)
            if interruption:
                self._queue.update(queued, lambda pages: replace(pages, interruption=interruption), save=False)
            elif pages_scanned:
                if queued.job.profile.document.manual_duplex:
                    self._duplex.end_pass(queued)
                self._queue.update(
                    queued, lambda pages: replace(pages, press=pages.press + 1, interruption=""), save=False
                )
            self._queue.update(queued, lambda pages: replace(pages, in_press=False), save=False)
            if wanted or not _expects_more(queued):
                self._close(queued, by_hand=bool(wanted))
            else:
                self._queue.insist(queued, lambda pages: pages)
                self.extend(queued)

    def close_if_due(self) -> None:
        with self._queue.lock:
            if (queued := self.open) and not queued.pages.in_press and not self.seconds_left():
                self._close(queued, by_hand=False)

    def finish(self, draft_id: str | None = None) -> None:
        """Close a draft. Whoever names one after its scan has seen its pages, so it does not wait for review."""
        with self._queue.lock:
            queued = self.draft(draft_id)
            if queued.pages.in_press:
                self._after_press = "finish"
            elif queued.pages.stage == "review":
                self._move_to(queued, "closed")
            elif has_unfinished_fronts(queued):  # it may have stopped after the last of them
                self.end_press(queued, "")
            else:
                self._close(queued, by_hand=True, approved=draft_id is not None)

    def discard(self, draft_id: str | None = None) -> bool:
        """Throw a draft away. Return True if it is being scanned: then it goes once that has been cancelled."""
        with self._queue.lock:
            queued = self.draft(draft_id)
            log.info("discarding job %s, as was asked", queued.job.id)
            if queued.pages.in_press:
                self._after_press = "discard"
                return True
            self._discard(queued)
            return False

    def reopen(self, queued: QueuedJob) -> None:
        """Make a draft the one that presses add to."""
        with self._queue.lock:
            self.require_free(queued)
            self._queue.update(queued, lambda pages: replace(pages, stage="open"))
            self._events.clear(Kind.AWAITS_REVIEW, subject=queued.job.id)
            self.extend(queued)
            if queued.pages.fronts:
                self._duplex.settled()

    def require_free(self, wanted: QueuedJob | None = None) -> None:
        if self.open not in (None, wanted):
            raise RefusedError("another document is open; finish or discard it first")

    def submit(self, queued: QueuedJob) -> None:
        """Announce a job that was stored whole, as an upload is."""
        if queued.pages.stage == "review":
            self._await_review(queued)

    def _resume_waiting(self, queued: QueuedJob) -> None:
        """Wait on after a restart. If it was down for longer than the timeout, the next stack may be another's."""
        with contextlib.suppress(OSError):
            idle = time.time() - (queued.job.folder / FILE_NAME).stat().st_mtime
            if queued.pages.fronts and idle > queued.job.profile.document.timeout:
                self._close(queued, by_hand=False)
                return
        self.extend(queued)

    def _close(self, queued: QueuedJob, by_hand: bool, approved: bool = False) -> None:
        pages, job = queued.pages, queued.job
        if not (pages.kept or pages.unopened) or (pages.untouched and not by_hand):
            log.info("job %s is closed with nothing to deliver", job.id)
            self._discard(queued)
            return
        self._duplex.close(queued, by_hand)
        if pages.interruption:
            self._events.clear(Kind.SCAN_FAILED, Kind.SCAN_CANCELLED)
            event = Event(
                Kind.CUT_SHORT,
                f"the scan stopped after page {len(pages.kept)} and was not continued ({_cause(pages)})",
                "the pages before that are safe, and make this document",
                "if sheets are missing, choose Add pages on it and scan them",
                document=job.id,
                page=pages.kept[-1].number if pages.kept else None,
                title=job.title,
                profile=job.profile_name,
            )
            self._events.tell(event)
            if by_hand:  # the note is enough for somebody who knows
                self._events.clear(Kind.CUT_SHORT)
        self._move_to(queued, "review" if job.profile.document.review and not approved else "closed")

    def _move_to(self, queued: QueuedJob, stage: Stage) -> None:
        def moved(pages: PageList) -> PageList:
            press = pages.press + 1 if pages.of_press(pages.press) else pages.press
            return replace(pages, stage=stage, press=press, interruption="", in_press=False)

        self._queue.insist(queued, moved)
        self._events.clear(Kind.AWAITS_REVIEW, subject=queued.job.id)
        self.submit(queued)

    def _await_review(self, queued: QueuedJob) -> None:
        job = queued.job
        remedy = "look at its pages on the web page, and finish it"
        self._events.tell(
            Event(
                Kind.AWAITS_REVIEW,
                "it waits for review",
                "its pages are safe",
                remedy,
                job.id,
                title=job.title,
                profile=job.profile_name,
            )
        )

    def _discard(self, queued: QueuedJob) -> None:
        if queued.pages.interruption:
            self._events.clear(Kind.SCAN_FAILED, Kind.SCAN_CANCELLED)
        if queued.pages.doubtful:
            self._events.clear(Kind.DUPLEX_DOUBTFUL)
        self._queue.discard(queued)

    def _note_continuation(self, queued: QueuedJob) -> None:
        event = Event(
            Kind.SCAN_CONTINUED,
            f"the scan was interrupted on the way ({_cause(queued.pages)})",
            remedy="check that no sheet is missing or there twice",
            document=queued.job.id,
            title=queued.job.title,
            profile=queued.job.profile_name,
        )
        self._events.tell(event)


def interruption_by(failure: BaseException | None, pages_scanned: int) -> str:
    """Say why a press stopped early. An empty feeder interrupts nothing, nor does cancelling before the first page."""
    if failure is None or isinstance(failure, NoPaperError):
        return ""
    if isinstance(failure, ScanCancelledError) and not pages_scanned:
        return ""
    return explain(failure)[1]


def has_unfinished_fronts(queued: QueuedJob) -> bool:
    """Tell whether the fronts of a manual duplex were interrupted. Finish then ends that pass, not the document."""
    pages = queued.pages
    is_duplex = queued.job.profile.document.manual_duplex
    return bool(is_duplex and pages.interruption and not pages.fronts and pages.of_press(pages.press))


def _expects_more(queued: QueuedJob) -> bool:
    pages = queued.pages
    return bool(
        pages.interruption or pages.fronts or queued.job.profile.document.collect or queued.job.source == "history"
    )


def _was_one_page(queued: QueuedJob) -> bool:
    """Tell whether the pass under way scanned the glass to its end, after which nothing more was to come."""
    entries = queued.pages.of_press(queued.pages.press)
    if not entries:
        return False
    with PageFile(queued.job.page(entries[-1].number)) as file:
        return not file.header.feeder


def _cause(pages: PageList) -> str:
    """Return the interruption without the advice that went with it at the time."""
    return pages.interruption.partition(";")[0]
