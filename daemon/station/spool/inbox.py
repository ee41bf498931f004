"""The thread that watches the inbox, by polling: shares send no notifications. It alone waits if the inbox hangs.

A file that has stopped growing is copied into the spool as a job. Its original moves to `done` or `failed` only when
the job has ended, and the job is removed only after that, so no crash converts a file twice or not at all.
"""

import itertools
import logging
import os
import shutil
import stat
import threading
import time
from collections.abc import Callable, Iterable
from pathlib import Path

from scanwright.daemon.errors import explain
from scanwright.daemon.settings.schema import Settings
from scanwright.daemon.station.oversight.health import Health
from scanwright.daemon.station.spool import durable
from scanwright.daemon.station.spool.jobs import Job, Original, Spool
from scanwright.drivers.images.kinds import is_meant_as_pages, natural_key

log = logging.getLogger(__name__)

POLL_SECONDS = 1.0
MOST_JOBS = 4  # in the spool at once: a thousand files dropped in must not fill its disk
_UNFINISHED = (".part", ".tmp", ".crdownload", ".partial", ".filepart", "~")


class Inbox:
    def __init__(
        self, settings: Settings, spool: Spool, jobs: Iterable[Job], health: Health, submit: Callable[[Job], None]
    ) -> None:
        self.settings = settings
        self._spool, self._health, self._submit = spool, health, submit
        self._jobs = {job.original: job for job in jobs if job.original}
        self._unchanged_since: dict[Original, float] = {}
        self._stopping = threading.Event()

    def stop(self) -> None:
        self._stopping.set()

    def run(self) -> None:
        while not self._stopping.wait(min(POLL_SECONDS, self.settings.inbox.settle)):
            if errors := self._look():
                self._health.report("inbox", f"the inbox: {explain(errors[0])[1]}")
            else:
                self._health.clear("inbox")

    def _look(self) -> list[OSError]:
        """One file that cannot be read or moved does not hold up the others."""
        errors: list[OSError] = []

        def attempt(action: Callable[..., None], *arguments: object) -> None:
            try:
                action(*arguments)
            except OSError as error:
                errors.append(error)

        for original, job in list(self._jobs.items()):
            if job.ended.exists():
                attempt(self._put_away, original, job)
        attempt(self._list, self.settings.inbox.folder)
        for original, since in self._unchanged_since.items():
            if time.monotonic() - since >= self.settings.inbox.settle and original not in self._jobs:
                attempt(self._take, original)
        return errors

    def _list(self, folder: Path | None) -> None:
        known, self._unchanged_since = self._unchanged_since, {}
        if folder is None:
            return
        folder.mkdir(parents=True, exist_ok=True)
        for path in sorted(folder.iterdir(), key=lambda path: natural_key(path.name)):
            if not path.name.startswith(".") and not path.name.endswith(_UNFINISHED) and (original := _identify(path)):
                self._unchanged_since[original] = known.get(original, time.monotonic())

    def _take(self, original: Original) -> None:
        path, inbox = Path(original.path), self.settings.inbox
        running = sum(not job.ended.exists() for job in self._jobs.values())
        if running >= MOST_JOBS or not original.size or not is_meant_as_pages(path):
            return
        job = self._spool.new_job(inbox.profile, self.settings.profile(inbox.profile), original, inbox.name, inbox.crop)
        try:
            with (
                os.fdopen(os.open(path, os.O_RDONLY | os.O_NOFOLLOW), "rb") as source,
                job.input.open("wb") as copy,
            ):
                shutil.copyfileobj(source, copy)
                copy.flush()
                os.fsync(copy.fileno())
            if _identify(path) == original:
                job.save()
                self._jobs[original] = job
                self._submit(job)
                log.info("converting %s as job %s", path, job.id)
        finally:
            if original not in self._jobs:
                durable.discard(job.folder)

    def _put_away(self, original: Original, job: Job) -> None:
        path = Path(original.path)
        if _identify(path) == original:
            folder = path.parent / ("done" if job.documents.exists() else "failed")
            folder.mkdir(exist_ok=True)
            names = itertools.chain([path.name], (f"{path.stem}-{n}{path.suffix}" for n in itertools.count(2)))
            durable.move(path, next(folder / name for name in names if not os.path.lexists(folder / name)))
        durable.discard(job.folder)
        del self._jobs[original]


def _identify(path: Path) -> Original | None:
    """None for all but regular files. A link could lead to a file that only the station may read."""
    try:
        status = path.lstat()
    except FileNotFoundError:
        return None
    return Original(str(path), status.st_size, status.st_mtime_ns) if stat.S_ISREG(status.st_mode) else None
