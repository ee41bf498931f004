"""What lies in the inbox: the files that may be converted, and those that will not be, with the reason."""

import os
import stat
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from scanwright.daemon.settings.schema import Settings
from scanwright.daemon.station.events.kinds import Event, Kind
from scanwright.daemon.station.events.wording import listed
from scanwright.daemon.station.spool.jobs import Original
from scanwright.drivers.images.kinds import natural_key

DONE, FAILED = "done", "failed"
_UNFINISHED = (".part", ".tmp", ".crdownload", ".partial", ".filepart", "~")
_LITTER = {"thumbs.db", "desktop.ini", "@eadir", "#recycle", "$recycle.bin", "lost+found"}
"""File managers and file servers put these everywhere."""

IN_SUBFOLDER = "sub-folders are not searched", "move their files up, or give a sub-folder the name of a profile"
NOT_A_FILE = "links and special files are not followed", "put the files themselves there"
EMPTY = "empty files hold no pages", "copy them again"
UNKNOWN_KIND = "only images and PDFs are converted", "save them as PDF, PNG, JPEG or TIFF, or take them away"
BEING_WRITTEN = "files that a program has open for writing may not be whole", "they are taken once it closes them"


@dataclass
class Listing:
    folders: dict[Path, str] = field(default_factory=dict)
    """The inbox and those of its sub-folders that are named like a profile, each with its profile."""
    files: list[Original] = field(default_factory=list)
    ignored: dict[tuple[str, str], list[Path]] = field(default_factory=lambda: defaultdict(list))
    """By reason and remedy."""

    def events(self, inbox: Path) -> Iterator[Event]:
        for (reason, remedy), paths in self.ignored.items():
            names = listed([path.relative_to(inbox) for path in paths])
            yield Event(Kind.INBOX_IGNORED, f"the inbox leaves {names} untouched, as {reason}", "", remedy, reason)


def list_inbox(inbox: Path, settings: Settings) -> Listing:
    inbox.mkdir(parents=True, exist_ok=True)
    listing = Listing({inbox: settings.inbox.profile})
    _list(inbox, {name.casefold(): name for name in settings.profile_names}, listing)
    return listing


def identify(path: Path) -> Original | None:
    """Return None for all but regular files. A link could lead to a file that only the station may read."""
    try:
        status = path.lstat()
    except FileNotFoundError:
        return None
    return Original(str(path), status.st_size, status.st_mtime_ns) if stat.S_ISREG(status.st_mode) else None


def _list(folder: Path, profiles: dict[str, str], listing: Listing) -> None:
    for path in sorted(filter(_is_meant, folder.iterdir()), key=lambda path: natural_key(path.name)):
        if original := identify(path):
            listing.files.append(original)
        elif path.name in (DONE, FAILED) or not os.path.lexists(path):
            continue
        elif path.is_symlink() or not path.is_dir():
            listing.ignored[NOT_A_FILE].append(path)
        elif not os.access(path, os.R_OK | os.X_OK):
            listing.ignored["the station's user may not look there", "change the permissions"].append(path)
        elif path.name.casefold() in profiles:
            listing.folders[path] = profiles[path.name.casefold()]
            _list(path, {}, listing)
        elif any(map(_is_meant, path.iterdir())):
            listing.ignored[IN_SUBFOLDER].append(path)


def _is_meant(path: Path) -> bool:
    name = path.name
    return not (name.startswith(".") or name.endswith(_UNFINISHED) or name.casefold() in _LITTER)
