"""Changes to the state folder that are whole or absent after a power cut, and its versioned JSON records."""

import errno
import json
import os
import shutil
from pathlib import Path
from typing import Any

from scanwright.daemon.errors import StationError

STATE_VERSION = 1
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


def subfolders(folder: Path) -> list[Path]:
    """In order of name. The folder is made if need be, and what `discard` left in it is cleared away."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    for trash in folder.glob(f"*{TRASH_SUFFIX}"):
        shutil.rmtree(trash, ignore_errors=True)
    return sorted(path for path in folder.iterdir() if path.is_dir() and path.suffix != TRASH_SUFFIX)


def write_record(path: Path, fields: dict[str, Any]) -> None:
    draft = path.with_suffix(".new")
    with draft.open("w") as file:
        json.dump({"version": STATE_VERSION, **fields}, file, indent=1, default=str)
        file.flush()
        os.fsync(file.fileno())
    move(draft, path)


def read_record(path: Path) -> dict[str, Any] | None:
    """None if there is no such record. Raises `ValueError` if it is damaged."""
    try:
        fields = json.loads(path.read_bytes())
    except FileNotFoundError:
        return None
    if not isinstance(fields, dict) or not isinstance(version := fields.pop("version", None), int):
        raise ValueError("it has no version")
    if version > STATE_VERSION:
        raise LaterVersionError(f"{path} is of version {version}, from a later release; upgrade Scanwright")
    return fields
