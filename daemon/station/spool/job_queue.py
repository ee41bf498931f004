"""The jobs that are in the spool now, as all the station's threads share them.

Changes go through `update`, under one lock. Looking needs none, since a list of pages is never changed in place.
"""

import contextlib
import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from scanwright.daemon.errors import ScanwrightError
from scanwright.daemon.pages.arranging import Role
from scanwright.daemon.station.events.board import Events
from scanwright.daemon.station.events.kinds import Event, Kind
from scanwright.daemon.station.spool import durable
from scanwright.daemon.station.spool.jobs import Job, Spool
from scanwright.daemon.station.spool.page_list import JobNote, PageList


class LostResultError(ScanwrightError):
    """A page's result has gone or is damaged, so the page must be read again."""


class Summary(NamedTuple):
    """What reading a page has shown. The whole result lies in a file beside the page."""

    roles: tuple[Role, ...]
    """One for each piece that the page was divided into."""
    recognised: bool
    rotation: int
    crop: tuple[int, int, int, int] | None


@dataclass(eq=False)
class QueuedJob:
    job: Job
    pages: PageList
    summaries: dict[int, Summary] = field(default_factory=dict)
    """The pages that have been read, by number."""
    scanning: int | None = None
    """The number of the page whose scanlines are still arriving."""


class JobQueue:
    def __init__(self, spool: Spool, events: Events) -> None:
        self.spool = spool
        self.lock = threading.RLock()
        self.changed = threading.Event()
        """This is set whenever there may be something new to read or write."""
        self._events = events
        self._jobs: dict[str, QueuedJob] = {}
        events.listen(self._note)

    def all(self) -> list[QueuedJob]:
        """Return the jobs, oldest first."""
        return list(self._jobs.copy().values())

    def get(self, job_id: str) -> QueuedJob | None:
        return self._jobs.get(job_id)

    def add(self, job: Job, pages: PageList) -> QueuedJob:
        """Take in a job that has been saved."""
        queued = self._jobs[job.id] = QueuedJob(job, pages)
        self.changed.set()
        return queued

    def update(self, queued: QueuedJob, change: Callable[[PageList], PageList], save: bool = True) -> None:
        """Change a job's list. If it cannot be saved, it stays as it was, and the `OSError` is raised."""
        with self.lock:
            pages = replace(change(queued.pages), revision=queued.pages.revision + 1)
            if save:
                pages.save(queued.job.folder)
            queued.pages = pages
        self.changed.set()

    def insist(self, queued: QueuedJob, change: Callable[[PageList], PageList]) -> None:
        """Make a change that must hold even if the disk is full. A restart finds the pages themselves in any case."""
        with self.lock:
            self.update(queued, change, save=False)
            with contextlib.suppress(OSError):
                queued.pages.save(queued.job.folder)

    def release(self, queued: QueuedJob) -> None:
        """Forget a job, and leave its folder."""
        with self.lock:
            self._jobs.pop(queued.job.id, None)
        self._events.clear(Kind.JOB_STUCK, Kind.AWAITS_REVIEW, subject=queued.job.id)
        self.changed.set()

    def discard(self, queued: QueuedJob) -> None:
        with self.lock:
            durable.discard(queued.job.folder)
            self.release(queued)

    def _note(self, event: Event) -> None:
        if event.kind.noted and (queued := self.get(event.document)):
            self.insist(queued, lambda pages: pages.noted(JobNote(event.note, event.page)))
