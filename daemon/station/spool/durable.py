"""Changes to the state folder that are whole or absent after a power cut, and its versioned JSON records."""

import contextlib
import errno
import json
import os
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from scanwright.daemon.errors import StationError

FIRST_VERSION = 1
TRASH_SUFFIX = ".trash"


class LaterVersionError(StationError):
    """A later release wrote this. It is left untouched."""


def sync_folder(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.EBADF):  # some shares cannot sync a folder
            raise
    finally:
        os.close(descriptor)


def move(source: Path, target: Path) -> None:
    source.rename(target)
    sync_folder(target.parent)


def mark(path: Path) -> None:
    """Make an empty file, whose presence records a fact."""
    path.touch()
    sync_folder(path.parent)


def discard(folder: Path) -> None:
    """Remove a folder so that nobody can find half of it."""
    trash = folder.with_suffix(TRASH_SUFFIX)
    folder.rename(trash)
    shutil.rmtree(trash, ignore_errors=True)


@contextlib.contextmanager
def assembled(folder: Path) -> Iterator[Path]:
    """Yield a place to fill, which becomes `folder` afterwards. After a failure or a crash there is nothing."""
    draft = folder.with_suffix(TRASH_SUFFIX)
    draft.mkdir()
    try:
        yield draft
        sync_folder(draft)
        move(draft, folder)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def share(source: Path, target: Path) -> None:
    """Give a file that never changes a second name, or copy it where the file system has no links."""
    try:
        os.link(source, target)
    except OSError as error:
        if error.errno not in (errno.EPERM, errno.ENOTSUP, errno.EMLINK, errno.EXDEV):
            raise
        shutil.copy2(source, target)


def subfolders(folder: Path) -> list[Path]:
    """List them in order of name. The folder is made if need be, and what `discard` left in it is cleared away."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    for trash in folder.glob(f"*{TRASH_SUFFIX}"):
        shutil.rmtree(trash, ignore_errors=True)
    return sorted(path for path in folder.iterdir() if path.is_dir() and path.suffix != TRASH_SUFFIX)


def write_record(path: Path, fields: dict[str, Any], version: int = FIRST_VERSION, synced: bool = True) -> None:
    """Replace a record. One that is not `synced` is written sooner, and a power cut may damage it."""
    draft = path.with_name(f"{path.name}.new")
    with draft.open("w") as file:
        file.write(json.dumps({"version": version, **fields}, indent=1, default=str))
        file.flush()
        if synced:
            os.fsync(file.fileno())
    draft.rename(path)
    if synced:
        sync_folder(path.parent)


def read_record(path: Path, newest: int = FIRST_VERSION) -> dict[str, Any] | None:
    """Return a record of a version up to `newest`, or None if there is none. Raise `ValueError` if it is damaged."""
    try:
        fields = json.loads(path.read_bytes())
    except FileNotFoundError:
        return None
    if not isinstance(fields, dict) or not isinstance(version := fields.pop("version", None), int):
        raise ValueError("it has no version")
    if version > newest:
        raise LaterVersionError(f"{path} is of version {version}, from a later release; upgrade Scanwright")
    return fields
