"""Opens a document's file: the station's own copy, or else the one in the drop folder if that is still the same."""

import contextlib
import hashlib
import os
import stat
from io import BufferedReader
from pathlib import Path
from typing import BinaryIO

from scanwright.daemon.errors import GoneError, NotFoundError
from scanwright.daemon.station.history.history import History, storable
from scanwright.daemon.station.spool.stored_document import StoredDocument

_CLOCK_SLACK_SECONDS = 300  # between this machine and a file server
_GONE = "the file is no longer in the drop folder, and the station keeps no copy of it"


def open_file(history: History, document_id: str, key: str) -> BinaryIO:
    with history.lock:
        document = history.document(document_id)
        if key not in document.record.formats:
            raise NotFoundError("the document was not made in that format")
        with contextlib.suppress(FileNotFoundError):
            return document.file(key).open("rb")
    if (path := document.targets().get(key)) is None:
        raise GoneError(_GONE)
    file = _open_regular(path)
    try:
        if not _is_same(history, document, key, file):
            raise GoneError(_GONE)
    except BaseException:
        file.close()
        raise
    file.seek(0)
    return file


def _open_regular(path: Path) -> BufferedReader:
    """Open a plain file only. Others can write to the drop folder, and may have put a link or a pipe in its place."""
    try:
        descriptor = os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK)
    except OSError:
        raise GoneError(_GONE) from None
    if not stat.S_ISREG(os.fstat(descriptor).st_mode):
        os.close(descriptor)
        raise GoneError(_GONE)
    return os.fdopen(descriptor, "rb")


def _is_same(history: History, document: StoredDocument, key: str, file: BufferedReader) -> bool:
    """Tell whether the file is this document's, and not a later one's that has taken its name."""
    if digest := document.record.digests.get(key):
        return hashlib.file_digest(file, "sha256").hexdigest() == digest
    # Earlier releases stored no digest.
    main = document.targets()[document.record.formats[0]]
    if any(row.id > document.id and row.path == storable(main) for row in history.delivered_as(storable(main.name))):
        return False
    try:
        return os.fstat(file.fileno()).st_mtime <= document.in_drop_folder.stat().st_mtime + _CLOCK_SLACK_SECONDS
    except OSError:
        return False
