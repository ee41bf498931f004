"""The main process's hold on the viewer, whose process exists only while somebody looks at pages."""

import threading
import time
from typing import Any

from scanwright.daemon.child_process import ChildError, ChildLostError
from scanwright.daemon.errors import GoneError, StationError, explain
from scanwright.daemon.station.spool.job_queue import QueuedJob
from scanwright.daemon.station.spool.page_list import Entry
from scanwright.daemon.station.spool.stored_document import StoredDocument
from scanwright.daemon.station.supervision import Supervised
from scanwright.drivers.images.errors import ImageFileError

SMALL_PIXELS, LARGE_PIXELS = 400, 1800
DRAW_SECONDS = 60.0
IDLE_SECONDS = 60.0


class Viewer:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._child: Supervised | None = None
        self._used_at = 0.0

    def draft_page(self, queued: QueuedJob, entry: Entry, rotation: int, large: bool) -> bytes:
        path, size = queued.job.image_of(entry), LARGE_PIXELS if large else SMALL_PIXELS
        if entry.file:
            return self._draw("file_page", path, entry.index, rotation, size)
        summary = queued.summaries.get(entry.number)
        return self._draw("scan", path, summary.crop if summary else None, rotation, size)

    def document_page(self, document: StoredDocument, index: int, large: bool) -> bytes:
        if not document.file("pdf").exists():
            raise GoneError("the station keeps no PDF of this document")
        return self._draw("pdf_page", document.file("pdf"), index, 0, LARGE_PIXELS if large else SMALL_PIXELS)

    def close_if_idle(self) -> None:
        if self._child and time.monotonic() - self._used_at > IDLE_SECONDS and self._lock.acquire(blocking=False):
            try:
                if self._child:
                    self._child.process.close()
                self._child = None
            finally:
                self._lock.release()

    def _draw(self, *arguments: Any) -> bytes:
        with self._lock:
            try:
                if self._child:
                    try:
                        return self._child.call(*arguments, timeout=DRAW_SECONDS)
                    except ChildLostError:  # it dies with the thread that started it, as when the web page restarts
                        pass
                self._child = Supervised("scanwright.daemon.station.viewer.process", "the viewer")
                return self._child.call(*arguments, timeout=DRAW_SECONDS)
            except (ChildError, StationError, ImageFileError, OSError) as error:
                if isinstance(error, ChildLostError):
                    self._child = None
                raise GoneError(f"the page cannot be shown: {explain(error)[1]}") from None
            finally:
                self._used_at = time.monotonic()
