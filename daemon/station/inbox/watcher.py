"""The thread that watches the inbox, by polling: shares send no notifications. It alone waits if the inbox hangs.

A file that has stopped growing, and that nobody has open for writing, is copied into the spool as a job. Its original
is put away only when the job has ended, and the job is removed only after that, so no crash converts a file twice or
not at all.
"""

import contextlib
import logging
import os
import shutil
import threading
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from scanwright.daemon.errors import explain
from scanwright.daemon.settings.schema import Settings
from scanwright.daemon.station.events.board import Events
from scanwright.daemon.station.events.kinds import Event, Kind
from scanwright.daemon.station.history.history import History, storable
from scanwright.daemon.station.inbox.listing import BEING_WRITTEN, EMPTY, UNKNOWN_KIND, Listing, identify, list_inbox
from scanwright.daemon.station.inbox.put_away import PutAway, failures_in
from scanwright.daemon.station.inbox.writers import Writers
from scanwright.daemon.station.spool import durable
from scanwright.daemon.station.spool.job_queue import JobQueue
from scanwright.daemon.station.spool.jobs import RESERVE_BYTES, FileOptions, Job, Original
from scanwright.daemon.station.spool.page_list import Input, PageList
from scanwright.drivers.images.kinds import is_meant_as_pages

log = logging.getLogger(__name__)

POLL_SECONDS = 1.0
RETRY_SECONDS = 60.0  # until a file whose copying failed is tried again
MOST_JOBS = 4  # in the spool at once: a thousand files dropped in must not fill its disk
_KINDS = (Kind.INBOX_BLOCKED, Kind.INBOX_FAILED, Kind.INBOX_IGNORED)
_STAYS = "it stays in the inbox"


class Inbox:
    def __init__(
        self, settings: Settings, queue: JobQueue, jobs: Iterable[Job], history: History, events: Events
    ) -> None:
        self.settings = settings
        self._queue, self._history, self._events = queue, history, events
        self._jobs = {job.original: job for job in jobs if job.original}
        self._writers, self._put_away = Writers(), PutAway(settings.state_dir, events)
        self._unchanged_since: dict[Original, float] = {}
        self._is_pages: dict[Original, bool] = {}
        self._failed: dict[Original, tuple[float, Event]] = {}
        """The files whose copying has failed, each with the time of its next try."""
        self._standing: list[Event] = []
        self._stopping = threading.Event()

    def retry(self) -> None:
        self._failed = {}

    def stop(self) -> None:
        self._stopping.set()

    def run(self) -> None:
        while not self._stopping.wait(min(POLL_SECONDS, self.settings.inbox.settle)):
            self.poll()

    def poll(self) -> None:
        """Go through the inbox once. One file that cannot be read or moved does not hold up the others."""
        self._standing = []
        for original, job in list(self._jobs.items()):
            with self._trying(f"{Path(original.path).name} cannot be moved out of the inbox"):
                self._follow(original, job)
        if inbox := self.settings.inbox.folder:
            with self._trying("a file that has grown cannot be taken back into the inbox"):
                self._put_away.take_back_grown()
            with self._trying("the inbox cannot be read"):
                self._search(inbox, self.settings)
        self._events.stand(_KINDS, self._standing)

    @contextlib.contextmanager
    def _trying(self, what: str) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            cause, remedy = f"{what}: {explain(error)[1]}", "check the folder, its share and its permissions"
            self._standing.append(Event(Kind.INBOX_BLOCKED, cause, "no file is lost", remedy, subject=what))

    def _follow(self, original: Original, job: Job) -> None:
        if job.ended.exists():
            self._put_away.put_away(job)
            durable.discard(job.folder)
            del self._jobs[original]
        elif identify(Path(original.path)) not in (None, original):
            with self._queue.lock:
                if (queued := self._queue.get(job.id)) and not job.documents.exists():
                    log.info("%s has changed, so job %s is given up and it is taken again", original.path, job.id)
                    self._queue.discard(queued)
                    del self._jobs[original]

    def _search(self, inbox: Path, settings: Settings) -> None:
        listing = list_inbox(inbox, settings)
        self._writers.follow(listing.folders)
        now, taken = time.monotonic(), {original.path for original in self._jobs}
        self._unchanged_since = {each: self._unchanged_since.get(each, now) for each in listing.files}
        self._is_pages = {each: known for each, known in self._is_pages.items() if each in self._unchanged_since}
        self._failed = {each: failure for each, failure in self._failed.items() if each in self._unchanged_since}
        settled = [
            original
            for original, since in self._unchanged_since.items()
            if now - since >= settings.inbox.settle and original.path not in taken
        ]
        if loop := self._loop_in(settings, settled):
            self._standing.append(loop)
            return
        candidates = [original for original in settled if self._is_candidate(original, listing)]
        has_room = self._running() < MOST_JOBS
        being_written = self._writers.among([Path(each.path) for each in candidates] if has_room else [])
        for original in candidates:
            if Path(original.path) in being_written:
                listing.ignored[BEING_WRITTEN].append(Path(original.path))
            elif self._running() < MOST_JOBS and (obstacle := self._try(original, listing)):
                self._standing.append(obstacle)
        self._standing += listing.events(inbox)
        for folder, profile in listing.folders.items():
            self._standing += (replace(event, profile=profile) for event in failures_in(folder))

    def _running(self) -> int:
        return sum(self._queue.get(job.id) is not None for job in self._jobs.values())

    def _loop_in(self, settings: Settings, settled: list[Original]) -> Event | None:
        """Find out whether the inbox is also a drop folder under another name. That is asked only when it matters."""
        for folder in {Path(original.path).parent for original in settled}:
            for drop in settings.drop_folders():
                if _is_same_file(folder, drop):
                    return _loop(f"the inbox {folder} is the drop folder {drop} under another name")
        return None

    def _is_candidate(self, original: Original, listing: Listing) -> bool:
        path = Path(original.path)
        if original not in self._is_pages:
            self._is_pages[original] = bool(original.size) and is_meant_as_pages(path)
        if not self._is_pages[original]:
            listing.ignored[UNKNOWN_KIND if original.size else EMPTY].append(path)
        return self._is_pages[original]

    def _try(self, original: Original, listing: Listing) -> Event | None:
        """Take a file, or return what stands in the way."""
        path = Path(original.path)
        if any(_is_same_file(path, Path(row.path)) for row in self._history.delivered_as(storable(path.name))):
            return _loop(f"documents are delivered into the inbox {path.parent}")
        free = shutil.disk_usage(self._queue.spool.folder).free
        # Its document needs room too, and presses must go on working.
        if free < 2 * (original.size + RESERVE_BYTES):
            what = f"{path.name} has {original.size / 1e6:,.0f} MB, too much for the free space on the station's disk"
            return Event(Kind.INBOX_BLOCKED, what, _STAYS, "make room there, or split the file", original.path)
        retry_at, failure = self._failed.get(original, (0.0, None))
        if retry_at > time.monotonic():
            return failure
        try:
            self._take(original, listing.folders[path.parent])
        except OSError as error:
            what = f"{path.name} cannot be taken from the inbox: {error.strerror or error}"
            failure = Event(Kind.INBOX_BLOCKED, what, _STAYS, "check its permissions and the disks", original.path)
            self._failed[original] = time.monotonic() + RETRY_SECONDS, failure
            return failure
        return None

    def _take(self, original: Original, profile_name: str) -> None:
        path, settings = Path(original.path), self.settings
        if profile_name not in settings.profile_names:  # they have just been reloaded
            return
        job = self._queue.spool.new_job(
            profile_name,
            settings.profile(profile_name),
            source="inbox",
            original=original,
            original_name=path.name,
            name=settings.inbox.name,
            file_options=FileOptions(settings.inbox.crop, settings.inbox.drop_blank, settings.inbox.split),
        )
        pages = PageList(stage="closed", unopened=(Input("input", path.name),))
        try:
            with (
                os.fdopen(os.open(path, os.O_RDONLY | os.O_NOFOLLOW), "rb") as source,
                (job.folder / "input").open("wb") as copy,
            ):
                shutil.copyfileobj(source, copy)
                copy.flush()
                os.fsync(copy.fileno())
            if identify(path) == original:
                pages.save(job.folder)
                job.save()
                self._jobs[original] = job
                self._queue.add(job, pages)
                log.info("converting %s as job %s", path, job.id)
        finally:
            if original not in self._jobs:
                durable.discard(job.folder)


def _loop(what: str) -> Event:
    safety = "its files are left alone, as they would be converted for ever"
    return Event(Kind.INBOX_BLOCKED, what, safety, "use two folders that lie apart", subject=what)


def _is_same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except OSError:
        return False
