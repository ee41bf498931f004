"""Delivered documents: the record, text and thumbnail of the latest ones, and the command that follows each delivery.

The documents themselves are not kept. A command is noted as due before its parcel leaves the outbox, so a crash can
make it run twice but cannot skip it.
"""

import contextlib
import itertools
import logging
import os
import queue
import signal
import subprocess
import threading
from pathlib import Path

from scanwright.daemon.errors import StationError
from scanwright.daemon.station.oversight.view import Delivered
from scanwright.daemon.station.spool import durable
from scanwright.daemon.station.spool.parcel import Parcel
from scanwright.engine.language.folding import searchable
from scanwright.engine.line_breaks import joined_lines

log = logging.getLogger(__name__)

COMMAND_SECONDS = 600.0
EXCERPT_CHARACTERS = 200


class History:
    def __init__(self, state_dir: Path, keep: int) -> None:
        self.keep = keep
        self._folder = state_dir / "history"
        self._lock = threading.Lock()
        self._parcels: dict[str, Parcel] = {}
        self._commands: queue.Queue[Parcel | None] = queue.Queue()
        for folder in durable.subfolders(self._folder):
            with contextlib.suppress(StationError, OSError):
                self._take_in(Parcel.load(folder))

    def add(self, parcel: Parcel) -> None:
        """Move a delivered parcel here from the outbox."""
        if parcel.label.command:
            durable.mark(parcel.command_due)
        for name in parcel.label.formats:
            parcel.file(name).unlink(missing_ok=True)
        parcel.folder.rename(self._folder / parcel.id)
        self._take_in(Parcel(self._folder / parcel.id, parcel.label))

    def _take_in(self, parcel: Parcel) -> None:
        with self._lock:
            self._parcels[parcel.id] = parcel
        if parcel.command_due.exists():
            self._commands.put(parcel)
        self._prune()

    def _prune(self) -> None:
        with self._lock:
            for parcel in list(self._parcels.values())[: max(0, len(self._parcels) - self.keep)]:
                if not parcel.command_due.exists():
                    del self._parcels[parcel.id]
                    with contextlib.suppress(OSError):
                        durable.discard(parcel.folder)

    def documents(self, search: str, limit: int) -> list[Delivered]:
        with self._lock:
            parcels = sorted(self._parcels.values(), key=lambda parcel: parcel.id, reverse=True)
        found = (_described(parcel, searchable(search).split()) for parcel in parcels)
        return list(itertools.islice(filter(None, found), max(0, limit)))

    def document(self, document_id: str) -> Delivered | None:
        return _described(parcel, []) if (parcel := self._parcels.get(document_id)) else None

    def text(self, document_id: str) -> str | None:
        return _text(parcel.text) if (parcel := self._parcels.get(document_id)) else None

    def thumbnail(self, document_id: str) -> bytes | None:
        with contextlib.suppress(KeyError, OSError):
            return self._parcels[document_id].thumbnail.read_bytes()
        return None

    def is_busy(self) -> bool:
        return self._commands.unfinished_tasks > 0

    def stop(self) -> None:
        self._commands.put(None)

    def run(self) -> None:
        """Run the commands that are due, one after another."""
        while parcel := self._commands.get():
            try:
                _run_command([*parcel.label.command, str(parcel.targets()[parcel.label.formats[0]])])
            except (OSError, ValueError) as error:
                log.warning("the command `%s` could not be run: %s", parcel.label.command[0], error)
            with contextlib.suppress(OSError):
                parcel.command_due.unlink()
            self._prune()
            self._commands.task_done()


def _run_command(words: list[str]) -> None:
    process = subprocess.Popen(words, stdin=subprocess.DEVNULL, start_new_session=True)
    try:
        if code := process.wait(COMMAND_SECONDS):
            log.warning("the command `%s` failed for %s with exit code %d", words[0], words[-1], code)
    except subprocess.TimeoutExpired:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        log.warning("the command `%s` took over %g s for %s, and was stopped", words[0], COMMAND_SECONDS, words[-1])


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""


def _described(parcel: Parcel, words: list[str]) -> Delivered | None:
    """None unless it holds all the words."""
    try:
        files = parcel.targets()
    except (OSError, ValueError):
        return None
    lines, label = (" ".join(line.split()) for line in _text(parcel.text).splitlines()), parcel.label
    text = joined_lines(filter(None, lines))
    names = " ".join(path.name for path in files.values())
    searched = searchable(f"{text} {label.title} {names}")
    if not files or not all(word in searched for word in words):
        return None
    start = max(0, searchable(text).find(words[0]) - EXCERPT_CHARACTERS // 4) if words else 0
    title = label.title or files[label.formats[0]].stem
    excerpt, notes = text[start:][:EXCERPT_CHARACTERS], tuple(_text(parcel.notes).splitlines())
    return Delivered(parcel.id, parcel.created, label.profile, title, label.pages, files, excerpt, notes)
