"""Puts the documents that a worker has made in place, in the order and with the care of a local run."""

import contextlib
import os
from dataclasses import replace
from pathlib import Path

from scanwright.daemon.batch.cluster.messages import Made
from scanwright.daemon.batch.naming import Document, main_file, names_of
from scanwright.daemon.batch.provenance import record_source
from scanwright.engine.errors import OutputError
from scanwright.engine.formats.facts import Note
from scanwright.engine.formats.suffixes import page_files


def store(document: Document, made: list[Made]) -> list[Note]:
    """Write the documents and return their notes. The first of several comes last, and so does each one's PDF."""
    named = list(zip(made, names_of(document), strict=False))
    for (files, _), targets in named[1:] + named[:1]:
        for name in sorted(files, key=lambda name: name == "pdf"):
            paths = page_files(targets[name], len(files[name]))
            for path, content in zip(paths, files[name], strict=True):
                _write(path, content)
            record_source(document.files, paths)
    return [replace(note, source=note.source or main_file(targets)) for (_, notes), targets in named for note in notes]


def _write(target: Path, content: bytes) -> None:
    part = target.with_name(f".scanwright-{os.urandom(6).hex()}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with part.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        part.replace(target)
    except OSError as error:
        with contextlib.suppress(OSError):
            part.unlink()
        raise OutputError(f"cannot write {target}: {error.strerror}") from error
