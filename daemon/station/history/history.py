"""The finished documents, in the outbox and in the history folder, with their index and what is kept of them."""

import contextlib
import logging
import os
import re
import shutil
import sqlite3
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TypeVar

from scanwright.daemon.errors import NotFoundError, StationError
from scanwright.daemon.settings.schema import FOLDER, Settings
from scanwright.daemon.station.events.kinds import Event
from scanwright.daemon.station.history.index import Index, Query, Row
from scanwright.daemon.station.history.keeping import trimmed
from scanwright.daemon.station.history.search_text import fold, running_text
from scanwright.daemon.station.spool import durable
from scanwright.daemon.station.spool.stored_document import Delivery, StoredDocument, file_ending

log = logging.getLogger(__name__)

Answer = TypeVar("Answer")
PRUNE_SECONDS = 60.0
_ID = re.compile(r"[0-9A-Za-z-]{1,100}")


class History:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.lock = threading.RLock()
        """While this is held, no document is moved or loses a file."""
        self._folder, self._outbox = settings.state_dir / "history", settings.state_dir / "outbox"
        self._index_path = settings.state_dir / "history.sqlite"
        self._changes = time.time_ns()
        self._stopping = threading.Event()
        self._outbox.mkdir(mode=0o700, parents=True, exist_ok=True)
        for folder in durable.subfolders(self._folder):
            if (folder / "command-due").exists():
                self._return_to_outbox(folder)
        try:
            self._index = Index(self._index_path)
            self._catch_up()
        except (sqlite3.Error, OSError) as error:
            self._rebuild(error)
        self.prune()

    @property
    def revision(self) -> str:
        return str(self._changes)

    def touch(self) -> None:
        """Note that something about a document has changed."""
        self._changes += 1

    def run(self) -> None:
        while not self._stopping.wait(PRUNE_SECONDS):
            self.prune()

    def stop(self) -> None:
        self._stopping.set()

    def add(self, document: StoredDocument) -> None:
        """List a document that is in the outbox, or bring its entry up to date."""
        entry = _entry(document, archived=False)
        self._ask(lambda index: index.put([entry]))
        self.touch()

    def archive(self, document_id: str) -> None:
        """Move a document that every destination has from the outbox to the history."""
        with self.lock:
            with contextlib.suppress(FileNotFoundError):
                (self._outbox / document_id).rename(self._folder / document_id)
            sizes = _sizes(self._folder / document_id)
            self._ask(lambda index: index.set_kept(document_id, time.time(), *sizes))
            self.prune()
        self.touch()

    def delete(self, document_id: str) -> None:
        with self.lock:
            durable.discard(self.document(document_id).folder)
            self._ask(lambda index: index.remove([document_id]))
            self._ask(Index.purge)
        self.touch()

    def prune(self) -> None:
        """Forget the documents beyond `history`, and give up the files and scans that `keep` does not allow."""
        with self.lock, contextlib.suppress(OSError):
            if old := self._ask(lambda index: index.beyond(self.settings.history)):
                for document_id in old:
                    with contextlib.suppress(FileNotFoundError):
                        durable.discard(self._folder / document_id)
                self._ask(lambda index: index.remove(old))
                self._ask(Index.purge)
                self.touch()
            free = shutil.disk_usage(self._folder).free
            for row in trimmed(self._ask(Index.keeping), self.settings.keep, free, time.time()):
                self._give_up(row)

    def document(self, document_id: str) -> StoredDocument:
        if _ID.fullmatch(document_id):
            for folder in (self._outbox, self._folder):  # in the order in which it moves
                with contextlib.suppress(StationError, OSError):
                    return StoredDocument.load(folder / document_id)
        raise NotFoundError("there is no such document")

    def find(self, query: Query) -> list[StoredDocument]:
        return list(self._loaded(self._ask(lambda index: index.find(query))))

    def all(self) -> Iterator[StoredDocument]:
        return self._loaded(self._ask(Index.ids))

    def delivered_as(self, file_name: str) -> list[Row]:
        return self._ask(lambda index: index.named(file_name))

    def note(self, event: Event) -> None:
        """Add an event to the notes of the document that it concerns, or of all that its job has made."""
        if event.kind.noted and event.document:
            with self.lock, contextlib.suppress(OSError):
                for document in self._loaded(self._ask(lambda index: index.ids(event.document))):
                    document.add_notes([event.note])
                    self.touch()

    def _loaded(self, ids: Iterable[str]) -> Iterator[StoredDocument]:
        for document_id in ids:
            with contextlib.suppress(NotFoundError):
                yield self.document(document_id)

    def _give_up(self, row: Row) -> None:
        folder = self._folder / row.id
        if not row.scan_bytes and (folder / "scans").exists():
            durable.discard(folder / "scans")
        if not row.file_bytes:
            for file in folder.glob("document[.-]*"):
                file.unlink()
        self._ask(lambda index: index.set_kept(row.id, row.archived_at or 0, row.file_bytes, row.scan_bytes))
        self.touch()

    def _return_to_outbox(self, folder: Path) -> None:
        """Put back a document whose command an earlier release had yet to run."""
        with contextlib.suppress(StationError, OSError):
            StoredDocument.load(folder).set_delivery(FOLDER, Delivery("delivered"))
            durable.move(folder, self._outbox / folder.name)
            (self._outbox / folder.name / "command-due").unlink()

    def _ask(self, question: Callable[[Index], Answer]) -> Answer:
        """Use the index. No fault of it may hold up a document, so it is then made afresh."""
        with self.lock:
            try:
                return question(self._index)
            except sqlite3.Error as error:
                self._index.close()
                self._rebuild(error)
                return question(self._index)

    def _rebuild(self, error: Exception) -> None:
        log.warning("the search index is made afresh from the documents, as it failed: %s", error)
        try:
            for path in self._index_path.parent.glob(f"{self._index_path.name}*"):
                path.unlink()
            self._index = Index(self._index_path)
            self._catch_up()
        except (sqlite3.Error, OSError):  # the disk is full; the next start tries it again
            self._index = Index(None)
            self._catch_up()

    def _catch_up(self) -> None:
        """Make the index agree with the folders. Those in the outbox are always read afresh."""
        present = {path.name for path in self._folder.iterdir() if path.suffix != durable.TRASH_SUFFIX}
        known = self._index.archived_ids() & present
        self._index.remove(set(self._index.ids()) - known)
        new = sorted((present - known) | {path.name for path in self._outbox.iterdir()})
        self._index.put(_entry(each, archived=each.folder.parent == self._folder) for each in self._loaded(new))


def text_of(document: StoredDocument, most_characters: int = -1) -> str:
    try:
        with document.text.open(encoding="utf-8", errors="replace") as file:
            return file.read(most_characters)
    except OSError:
        return ""


def storable(path: object) -> str:
    """Return a path as SQLite can store it, which a name that is not UTF-8 is not."""
    return str(path).encode(errors="backslashreplace").decode()


def _entry(document: StoredDocument, archived: bool) -> tuple[Row, str]:
    main = document.record.formats[0]
    path = document.targets().get(main)
    stem = path.name.removesuffix(file_ending(main)) if path else document.record.original
    folded = "\n".join(fold(running_text(part)) for part in (text_of(document), document.record.title, stem))
    archived_at = (document.folder / "parcel.json").stat().st_mtime if archived else None
    names = (storable(path), storable(path.name)) if path else ("", "")
    sizes = _sizes(document.folder) if archived else (0, 0)
    return Row(
        document.id, storable(document.record.profile), document.has_arrived(), archived_at, *names, *sizes
    ), folded


def _sizes(folder: Path) -> tuple[int, int]:
    """Return the bytes of a document's files, and of its scans."""
    files = scans = 0
    with contextlib.suppress(OSError):
        files = sum(entry.stat().st_size for entry in os.scandir(folder) if entry.name.startswith("document"))
        scans = sum(entry.stat().st_size for entry in os.scandir(folder / "scans"))
    return files, scans
