"""A small picture of the page being scanned, made from its spool file only when somebody looks."""

import contextlib
import io
import math
import threading
from collections.abc import Collection
from pathlib import Path

from scanwright.daemon.station.spool.page_file import DamagedPageError, PageFile

WIDTH_PIXELS = 500
MOST_ASPECT = 8  # of an endless roll, the start is enough
ROWS_AT_ONCE = 32


class Preview:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._page: PageFile | None = None
        self._rows, self._profile = bytearray(), ""

    def show(self, path: Path | None, profile: str = "") -> None:
        """Show this page from now on. The file is kept open, since its job may leave the spool."""
        with self._lock:
            if self._page:
                self._page.file.close()
            self._page, self._rows, self._profile = None, bytearray(), profile
            with contextlib.suppress(OSError, DamagedPageError):
                self._page = PageFile(path) if path else None

    def jpeg(self, profiles: Collection[str] | None = None) -> bytes | None:
        """Return the picture, unless `profiles` are given and it was scanned with another."""
        from PIL import Image

        with self._lock:
            if not (page := self._page) or (profiles is not None and self._profile not in profiles):
                return None
            header, mode = page.header, "RGB" if page.header.channels == 3 else "L"
            factor = math.ceil(header.width / WIDTH_PIXELS)
            width = math.ceil(header.width / factor)
            whole, most = page.is_whole(), WIDTH_PIXELS * MOST_ASPECT
            height = min(page.lines() // factor, most)
            for top in range(len(self._rows) // (width * header.channels), height, ROWS_AT_ONCE):
                lines = min(ROWS_AT_ONCE, height - top) * factor
                band = Image.frombytes(mode, (header.width, lines), page.read(top * factor, lines))
                self._rows += band.reduce(factor).tobytes()
            picture = Image.new(
                mode, (width, max(1, height, 0 if whole else min(header.height // factor, most))), "grey"
            )
            picture.paste(Image.frombytes(mode, (width, height), self._rows))
        buffer = io.BytesIO()
        picture.save(buffer, "JPEG", quality=70)
        return buffer.getvalue()
