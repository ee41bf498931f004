"""Puts a document's files into a folder on a server exactly once, in the way that `drop_folder.py` does it here.

The files go up under hidden names, then a marker, and then they are renamed. While the marker is there, a hidden file
that is gone has been renamed, even if somebody has taken it since. Each upload has hidden names of its own, since one
that we have given up may still be arriving.
"""

import itertools
import os
import tempfile
from collections.abc import Sequence
from contextlib import AbstractContextManager
from pathlib import Path, PurePosixPath
from typing import Protocol

from scanwright.daemon.station.delivery.destinations.destination import Shipment, UnavailableError
from scanwright.daemon.station.delivery.destinations.remote import Remote
from scanwright.daemon.station.spool.stored_document import file_ending

_MARKER = "staged"


class Files(Protocol):
    """The files of a server. No method takes "cannot tell" for "no"."""

    base: PurePosixPath
    """The folder that the settings name."""

    def size(self, path: PurePosixPath) -> int | None:
        """Return the size of a file, or None if there is none."""

    def has_folder(self, path: PurePosixPath) -> bool: ...

    def make_folders(self, path: PurePosixPath) -> None: ...

    def upload(self, source: Path, path: PurePosixPath) -> None:
        """Upload a file, and make sure that it has arrived whole."""

    def rename(self, source: PurePosixPath, target: PurePosixPath) -> bool:
        """Rename a file, or return False if the target exists. Raise `FileNotFoundError` if the source does not."""

    def delete(self, path: PurePosixPath) -> None:
        """Delete a file, if it is there."""


class RemoteFolder(Remote):
    def files(self, secret: str) -> AbstractContextManager[Files]:
        raise NotImplementedError

    def transfer(self, shipment: Shipment, secret: str) -> str:
        with self.files(secret) as files:
            return _Transfer(files, shipment).run()

    def probe(self, secret: str) -> str:
        with self.files(secret) as files:
            folder = next((path for path in (files.base, *files.base.parents) if files.has_folder(path)), None)
            if folder is None:
                raise UnavailableError("it has no such folder, nor any above it", "check the path")
            trial = folder / f".scanwright-{os.urandom(6).hex()}.tmp"
            _upload_marker(files, trial)
            files.delete(trial)
        return f"{files.base} is writable" if folder == files.base else f"{files.base} will be made"


class _Transfer:
    def __init__(self, files: Files, shipment: Shipment) -> None:
        self._files, self._shipment, self._progress = files, shipment, shipment.progress
        self._keys = shipment.document.record.formats

    def run(self) -> str:
        progress = self._progress
        if not progress.get("complete"):
            is_staged = "targets" in progress and self._files.size(self._hidden(_MARKER)) is not None
            if not is_staged:
                self._stage()
            # The main file last: whoever waits for it finds the others there.
            for key in reversed(self._keys):
                if not (is_staged and self._was_renamed(key)):
                    self._publish(key)
            self._shipment.remember(complete=True)
        self._files.delete(self._hidden(_MARKER))
        return progress["targets"][self._keys[0]]

    def _hidden(self, what: str) -> PurePosixPath:
        """Return a name that no consumer takes. Nextcloud refuses those that end in `.part`."""
        number = what if what == _MARKER else self._keys.index(what)
        return PurePosixPath(self._progress["stem"]).with_name(f".scanwright-{self._progress['upload']}-{number}.tmp")

    def _stage(self) -> None:
        if "upload" in self._progress:
            for what in (_MARKER, *self._keys):
                self._files.delete(self._hidden(what))
        stem = self._files.base / self._shipment.name()
        self._progress.pop("targets", None)
        self._shipment.remember(stem=str(stem), upload=os.urandom(6).hex(), renaming=None)
        self._files.make_folders(stem.parent)
        for key in self._keys:
            self._files.upload(self._shipment.document.file(key), self._hidden(key))
        _upload_marker(self._files, self._hidden(_MARKER))
        self._shipment.remember(targets=self._free_targets(self._keys))

    def _free_targets(self, keys: Sequence[str]) -> dict[str, str]:
        endings = itertools.chain([""], (f"-{number}" for number in itertools.count(2)))
        choices = ({key: f"{self._progress['stem']}{ending}{file_ending(key)}" for key in keys} for ending in endings)
        return next(
            targets
            for targets in choices
            if all(self._files.size(PurePosixPath(to)) is None for to in targets.values())
        )

    def _was_renamed(self, key: str) -> bool:
        hidden, target = self._hidden(key), self._progress["targets"][key]
        if (size := self._files.size(hidden)) is None:
            return True
        # An object store renames by copying and deleting, and may have been stopped in between.
        if self._progress["renaming"] == target and self._files.size(PurePosixPath(target)) == size:
            self._files.delete(hidden)
            return True
        return False

    def _publish(self, key: str) -> None:
        try:
            self._rename(key)
        except FileNotFoundError:  # somebody has removed it, which the next try must not take for a delivery
            self._progress.pop("targets")
            self._shipment.remember()
            raise UnavailableError("a file was removed there before it had its name") from None

    def _rename(self, key: str) -> None:
        target = self._progress["targets"][key]
        self._shipment.remember(renaming=target)
        while not self._files.rename(self._hidden(key), PurePosixPath(target)):
            target = self._free_targets([key])[key]
            if target == self._progress["renaming"]:
                raise UnavailableError(f"it refuses the name {target}, though no file has it", "check the server")
            self._shipment.remember(targets=self._progress["targets"] | {key: target}, renaming=target)


def _upload_marker(files: Files, path: PurePosixPath) -> None:
    with tempfile.NamedTemporaryFile(prefix="scanwright-", buffering=0) as marker:
        marker.write(b"\n")  # some servers store no empty file
        files.upload(Path(marker.name), path)
