"""Puts a document's files into the drop folder exactly once, although a consumer may take them away at any moment.

The files are copied under hidden names, and then an empty marker is made beside them. From then on, a hidden file that
is gone has been renamed, and so delivered. Without the marker nothing counts as delivered, so a share that is emptied
or swapped at the wrong moment can double a document but never lose one. Any call here may hang on a dead share.
"""

import contextlib
import ctypes
import errno
import itertools
import os
import shutil
from collections.abc import Callable, Sequence
from pathlib import Path, PurePath

from scanwright.daemon.station.spool import durable
from scanwright.daemon.station.spool.stored_document import StoredDocument, file_ending

_AT_FDCWD, _RENAME_NOREPLACE = -100, 1
_UNSUPPORTED = (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, errno.EPERM, errno.EMLINK)
_renameat2 = getattr(ctypes.CDLL(None, use_errno=True), "renameat2", None)


def deliver(document: StoredDocument, folder: Path, choose_name: Callable[[], PurePath]) -> dict[str, Path]:
    """Return the final paths by key. After a failure or a crash, calling it again carries on."""
    targets = document.targets()
    if not document.in_drop_folder.exists():
        if not (targets and _exists(_marker(document, targets))):
            targets = _stage(document, folder, folder / choose_name())
        # The main file last: whoever waits for it finds the others there.
        for name in reversed(document.record.formats):
            _publish(document, name, folder, targets)
        durable.sync_folder(_marker(document, targets).parent)
        durable.mark(document.in_drop_folder)
    if not _exists(_marker(document, targets)):
        folder.mkdir(parents=True, exist_ok=True)  # this raises if the folder is only away, with the marker in it
    _marker(document, targets).unlink(missing_ok=True)
    return targets


def _hidden(document: StoredDocument, folder: Path, what: object) -> Path:
    return folder / f".scanwright-{document.id}-{what}.part"


def _part(document: StoredDocument, folder: Path, name: str) -> Path:
    # By number, so that not even a careless pattern such as *pdf* matches.
    return _hidden(document, folder, document.record.formats.index(name))


def _marker(document: StoredDocument, targets: dict[str, Path]) -> Path:
    return _hidden(document, targets[document.record.formats[0]].parent, "staged")


def _exists(path: Path) -> bool:
    """Tell whether it exists. Unlike `Path.exists`, this never takes "cannot tell" for "no"."""
    try:
        path.lstat()
    except FileNotFoundError:
        return False
    return True


def _stage(document: StoredDocument, folder: Path, stem: Path) -> dict[str, Path]:
    stem.parent.mkdir(parents=True, exist_ok=True)
    parts = {name: _part(document, stem.parent, name) for name in document.record.formats}
    try:
        for name, part in parts.items():
            copy_durably(document.file(name), part, document.record.file_mode)
    except OSError:
        for part in parts.values():
            with contextlib.suppress(OSError):
                part.unlink()
        raise
    targets = _free_targets(stem, document.record.formats)
    document.set_targets(folder, targets)
    durable.mark(_marker(document, targets))
    return targets


def copy_durably(source: Path, part: Path, mode: int) -> None:
    part.unlink(missing_ok=True)
    with source.open("rb") as original, open(part, "xb", opener=lambda path, flags: os.open(path, flags, mode)) as copy:
        shutil.copyfileobj(original, copy)
        copy.flush()
        with contextlib.suppress(OSError):  # FAT and most SMB mounts have no modes
            os.fchmod(copy.fileno(), mode)
        os.fsync(copy.fileno())


def _free_targets(stem: Path, formats: Sequence[str]) -> dict[str, Path]:
    endings = itertools.chain([""], (f"-{number}" for number in itertools.count(2)))
    choices = ({name: Path(f"{stem}{ending}{file_ending(name)}") for name in formats} for ending in endings)
    return next(targets for targets in choices if not any(map(_exists, targets.values())))


def _publish(document: StoredDocument, name: str, folder: Path, targets: dict[str, Path]) -> None:
    part = _part(document, targets[name].parent, name)
    if not _exists(part):
        return
    if part.stat().st_nlink > 1:  # interrupted between `link` and `unlink`
        part.unlink()
        return
    while True:
        try:
            _rename_unless_taken(part, targets[name])
        except FileExistsError:
            targets |= _free_targets(Path(str(targets[name]).removesuffix(file_ending(name))), [name])
            document.set_targets(folder, targets)
        except FileNotFoundError:  # somebody has removed it, which the next try must not take for a delivery
            _marker(document, targets).unlink(missing_ok=True)
            raise
        else:
            return


def _rename_unless_taken(part: Path, target: Path) -> None:
    if _renameat2:
        if _renameat2(_AT_FDCWD, bytes(part), _AT_FDCWD, bytes(target), _RENAME_NOREPLACE) == 0:
            return
        if (code := ctypes.get_errno()) not in _UNSUPPORTED:
            raise OSError(code, os.strerror(code), str(target))
    try:
        os.link(part, target)  # NFS cannot refuse to replace in a rename
    except OSError as error:
        if error.errno not in _UNSUPPORTED:
            raise
        # Some FUSE file systems have neither. Looking first leaves a gap of an instant.
        if _exists(target):
            raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(target)) from None
        part.rename(target)
    else:
        part.unlink()
