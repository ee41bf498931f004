"""Originals that have been dealt with. They move to `done` or `failed`, and are watched there for a while.

A writer on another machine can pause for any time unseen, and then goes on writing to the file wherever it lies now.
"""

import contextlib
import hashlib
import itertools
import os
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from scanwright.daemon.station.events.board import Events
from scanwright.daemon.station.events.kinds import Event, Kind
from scanwright.daemon.station.inbox.listing import DONE, FAILED, identify
from scanwright.daemon.station.spool import durable
from scanwright.daemon.station.spool.jobs import Job, Original

REASON_SUFFIX = ".error.txt"
WATCH_SECONDS = 3600.0
MOST_WATCHED = 200
MOST_FAILURES_SHOWN = 5
_REASON_CHARACTERS = 500
_ADVICE = "The file is unchanged. Mend it or save it in another format, and put it into the inbox again."


class _Watched(NamedTuple):
    path: str
    size: int
    modified_ns: int
    digest: str
    job: str
    until: float


class PutAway:
    def __init__(self, state_dir: Path, events: Events) -> None:
        self._path, self._events = state_dir / "inbox.json", events
        self._watched: list[_Watched] = []
        with contextlib.suppress(OSError, ValueError, KeyError, TypeError, durable.LaterVersionError):
            self._watched = [_Watched(*each) for each in (durable.read_record(self._path) or {})["watched"]]

    def put_away(self, job: Job) -> None:
        """Move the original of a job that has ended. One that has changed meanwhile stays, and is taken again."""
        assert job.original is not None
        path, converted = Path(job.original.path), job.documents.exists()
        if not (now := identify(path)):
            return
        digest = _digest(job.folder / "input")
        if now != job.original and _digest(path) != digest:
            if converted:
                self._tell_grown(path, job.id)
            return
        folder = path.parent / (DONE if converted else FAILED)
        folder.mkdir(exist_ok=True)
        target = _free_name(folder, path)
        if not converted:
            cause = job.refusal.read_text(errors="replace") if job.refusal.exists() else "it has no pages"
            _write_reason(target, cause)
        watched = _Watched(str(target), now.size, now.modified_ns, digest, job.id, time.time() + WATCH_SECONDS)
        self._save([*self._watched, watched][-MOST_WATCHED:])
        durable.move(path, target)

    def take_back_grown(self) -> None:
        """Move each file that has changed since it was put away back into the inbox."""
        still = []
        for watched in self._watched:
            path = Path(watched.path)
            if watched.until < time.time() or not (now := identify(path)):
                continue
            if now == Original(*watched[:3]) or (now.size == watched.size and _digest(path) == watched.digest):
                still.append(watched._replace(modified_ns=now.modified_ns))
                continue
            durable.move(path, _free_name(path.parent.parent, path))
            _reason_of(path).unlink(missing_ok=True)
            if path.parent.name == DONE:
                self._tell_grown(path, watched.job)
        if still != self._watched:
            self._save(still)

    def _tell_grown(self, path: Path, job_id: str) -> None:
        event = Event(
            Kind.INBOX_FILE_GREW,
            f"{path.name} changed after it had been converted, so its first document may lack pages",
            "the whole file is converted again",
            "delete the first document",
            subject=job_id,
            document=job_id,
        )
        self._events.tell(event)

    def _save(self, watched: list[_Watched]) -> None:
        self._watched = watched
        with contextlib.suppress(OSError):
            durable.write_record(self._path, {"watched": watched})


def failures_in(inbox: Path) -> Iterator[Event]:
    """Yield an event for each of the latest files in `failed`. It stands until the file or its reason is taken away."""
    folder = inbox / FAILED
    reasons = [path for path in folder.glob(f"*{REASON_SUFFIX}") if identify(_file_of(path)) and identify(path)]
    reasons.sort(key=lambda path: path.lstat().st_mtime, reverse=True)
    for reason in reasons[:MOST_FAILURES_SHOWN]:
        with open(reason, errors="replace", opener=lambda path, flags: os.open(path, flags | os.O_NOFOLLOW)) as file:
            cause = file.readline(_REASON_CHARACTERS)
        what = f"{_file_of(reason).name} could not be converted: {cause}"
        remedy = "mend it or save it in another format, and put it into the inbox again"
        yield Event(Kind.INBOX_FAILED, what, f"it lies unchanged in {folder}", remedy, subject=str(reason))
    if (more := len(reasons) - MOST_FAILURES_SHOWN) > 0:
        what = f"{folder} holds {more} more that could not be converted"
        yield Event(Kind.INBOX_FAILED, what, "each is unchanged, with the reason beside it", subject=str(folder))


def _reason_of(file: Path) -> Path:
    return file.with_name(file.name + REASON_SUFFIX)


def _file_of(reason: Path) -> Path:
    return reason.with_name(reason.name.removesuffix(REASON_SUFFIX) or ".missing")


def _write_reason(file: Path, cause: str) -> None:
    _reason_of(file).unlink(missing_ok=True)  # never through a link that somebody has put there
    with _reason_of(file).open("x", encoding="utf-8", errors="replace") as reason:
        reason.write(f"{' '.join(cause.split())}\n\n{_ADVICE}\n")


def _free_name(folder: Path, path: Path) -> Path:
    """Return a name in the folder that is not taken, and leaves room for a number and the reason's suffix."""
    stem = os.fsencode(path.stem)[:220].decode(errors="ignore") if len(os.fsencode(path.name)) > 230 else path.stem
    endings = itertools.chain([""], (f"-{number}" for number in itertools.count(2)))
    names = (folder / f"{stem}{ending}{path.suffix[:12]}" for ending in endings)
    return next(name for name in names if not os.path.lexists(name))


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
