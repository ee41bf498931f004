"""Tells whether a program still has a file open for writing, where the system says so.

/proc shows the station's own user's programs, whenever they opened it. inotify shows everybody's on this machine, a
file server's too, from the moment that the folder is watched. Neither sees another machine write to a share.
"""

import contextlib
import os
import re
from collections import Counter
from collections.abc import Collection
from pathlib import Path

from inotify_simple import INotify, flags

_CLOSED = flags.CLOSE_WRITE | flags.CLOSE_NOWRITE
_GONE = flags.DELETE | flags.MOVED_FROM
_MASK = flags.OPEN | flags.MODIFY | flags.MOVED_TO | flags.EXCL_UNLINK | _CLOSED | _GONE


class Writers:
    def __init__(self) -> None:
        self._inotify: INotify | None = None
        self._folders: dict[int, Path] = {}
        self._openings: Counter[Path] = Counter()
        self._writing: set[Path] = set()

    def follow(self, folders: Collection[Path]) -> None:
        """Watch these folders from now on, and take in what has happened since the last call."""
        with contextlib.suppress(OSError):  # the user's watches are used up, or the file system has none
            if folders and self._inotify is None:
                self._inotify = INotify()
            if self._inotify:
                self._take_in(self._inotify)
                self._folders = {self._inotify.add_watch(folder, _MASK): folder for folder in folders}

    def among(self, paths: Collection[Path]) -> set[Path]:
        """Return those of the files that are open for writing."""
        return self._writing.intersection(paths) | _written_by_own_programs(paths)

    def _take_in(self, inotify: INotify) -> None:
        renamed_while_open = set()
        for event in inotify.read(timeout=0):
            if event.mask & flags.Q_OVERFLOW:  # a closing may have been missed
                self._openings.clear()
                self._writing.clear()
            if event.wd not in self._folders or not event.name or event.mask & flags.ISDIR:
                continue
            path = self._folders[event.wd] / event.name
            if event.mask & flags.OPEN:
                self._openings[path] += 1
            elif event.mask & flags.MODIFY:
                if self._openings[path]:  # else only its time or length was set, and no closing will follow
                    self._writing.add(path)
            elif event.mask & flags.CLOSE_NOWRITE and self._openings[path] > 1:
                self._openings[path] -= 1
            elif event.mask & flags.CLOSE_NOWRITE and path in self._writing:
                continue
            else:
                if event.mask & flags.MOVED_FROM and path in self._writing:
                    renamed_while_open.add(event.cookie)
                del self._openings[path]
                self._writing.discard(path)
                if event.mask & flags.MOVED_TO and event.cookie in renamed_while_open:
                    self._writing.add(path)


def _written_by_own_programs(paths: Collection[Path]) -> set[Path]:
    if not paths:
        return set()
    # By name, since asking for the identity of every open file could hang on somebody else's dead share.
    wanted = {os.path.realpath(path): path for path in paths}
    found = set()
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            for link in list(os.scandir(process / "fd")):
                with contextlib.suppress(OSError):
                    if (path := wanted.get(str(Path(link).readlink()))) and _is_for_writing(process, link.name):
                        found.add(path)
    return found


def _is_for_writing(process: Path, descriptor: str) -> bool:
    mode = re.search(r"flags:\s*([0-7]+)", (process / "fdinfo" / descriptor).read_text())
    return bool(mode and int(mode[1], 8) & os.O_ACCMODE != os.O_RDONLY)
