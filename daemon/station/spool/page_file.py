"""A page in the spool: a PGM or PPM file that grows as scanlines arrive, and that others follow meanwhile.

The header has a fixed length, so the true height and the flag `whole` are written into it in place after the last
line. Any image viewer opens a finished page. Nothing here needs numpy, which the main process does without.
"""

import contextlib
import json
import os
import re
import threading
from pathlib import Path
from typing import NamedTuple, Self

from scanwright.daemon.errors import StationError
from scanwright.daemon.station.spool.durable import FIRST_VERSION, read_record, sync_folder
from scanwright.drivers.scanner import LengthLimit

FLUSH_SECONDS = 1.0  # flushing as we go leaves little to wait for after the last line, even on an SD card
_HEADER = re.compile(
    rb"P([56])\n# scanwright=\d+ dpi=(\d+\.\d+)x(\d+\.\d+) press=(\d+) feeder=([01]) whole=([01])\n"
    rb"(\d+) +(\d+)\n255\n"
)


class DamagedPageError(StationError):
    """The file does not begin as a page of the spool does."""


class PageHeader(NamedTuple):
    width: int
    height: int
    """Until the page is whole, this is what the scanner announced, or 0."""
    channels: int
    dpi: tuple[float, float]
    press: int
    """The pass of its job that scanned it, from 1. Going on after a jam continues a pass."""
    feeder: bool
    whole: bool = False

    @property
    def line_bytes(self) -> int:
        return self.width * self.channels

    def encode(self) -> bytes:
        return (
            f"P{5 if self.channels == 1 else 6}\n# scanwright={FIRST_VERSION} dpi={self.dpi[0]:.3f}x{self.dpi[1]:.3f} "
            f"press={self.press} feeder={self.feeder:d} whole={self.whole:d}\n{self.width} {self.height:10}\n255\n"
        ).encode()


class PageWriter:
    def __init__(self, path: Path, header: PageHeader) -> None:
        self._path, self._header = path, header
        draft = path.with_suffix(".new")
        self._file = draft.open("wb")
        self.add(header.encode())
        draft.rename(path)
        self._closing = threading.Event()
        self._flusher = threading.Thread(target=self._flush, daemon=True)
        self._flusher.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.set()
        self._flusher.join()
        self._file.close()

    def add(self, lines: bytes | memoryview) -> None:
        self._file.write(lines)
        self._file.flush()

    def finish(self) -> None:
        lines = (self._file.tell() - len(self._header.encode())) // self._header.line_bytes
        _seal(self._file.fileno(), self._header._replace(height=lines))
        sync_folder(self._path.parent)

    def _flush(self) -> None:
        # Through a descriptor of its own, or it would swallow the write errors that `finish` must see.
        with contextlib.suppress(OSError), self._path.open("rb") as file:
            sync_folder(self._path.parent)
            while not self._closing.wait(FLUSH_SECONDS):
                os.fdatasync(file.fileno())


class PageFile:
    """A page is opened for reading, whole or not. Opening raises `DamagedPageError` if the file is none."""

    def __init__(self, path: Path) -> None:
        self.file = path.open("rb", buffering=0)
        try:
            self.header = self._read_header()
        except DamagedPageError:
            self.file.close()
            raise
        self.offset = len(self.header.encode())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.file.close()

    def _read_header(self) -> PageHeader:
        match = _HEADER.match(os.pread(self.file.fileno(), 256, 0))
        kind, across, down, press, feeder, whole, width, height = map(float, match.groups()) if match else [0.0] * 8
        if not (width and across and down):
            raise DamagedPageError(f"{self.file.name} is not a page of the spool")
        return PageHeader(
            int(width), int(height), 1 if kind == 5 else 3, (across, down), int(press), feeder > 0, whole > 0
        )

    def is_whole(self) -> bool:
        """Ask this before `lines`, or the last of them may be missed."""
        return self._read_header().whole

    def is_abandoned(self) -> bool:
        return os.fstat(self.file.fileno()).st_nlink == 0

    def lines(self) -> int:
        return (os.fstat(self.file.fileno()).st_size - self.offset) // self.header.line_bytes

    def read(self, top: int, count: int) -> bytearray:
        lines = bytearray(count * self.header.line_bytes)
        os.preadv(self.file.fileno(), [lines], self.offset + top * self.header.line_bytes)
        return lines


def note_limit(page: Path, limit: LengthLimit | None) -> None:
    """Note the limit before its page begins. Syncing would hold up the feeder, and a power cut costs only a warning."""
    if limit:
        page.with_suffix(".limit").write_text(json.dumps({"version": FIRST_VERSION, **limit._asdict()}))
    else:  # an abandoned page of this number may have had one
        page.with_suffix(".limit").unlink(missing_ok=True)


def limit_of(page: Path) -> LengthLimit | None:
    try:
        fields = read_record(page.with_suffix(".limit"))
        return LengthLimit(**fields) if fields else None
    except (ValueError, TypeError):
        return None


def settle(path: Path) -> bool:
    """Decide about a page whose writer is gone: keep it if its last line is there, else remove it.

    Return whether it is kept. One with a damaged header is left as it is, and raises `DamagedPageError`.
    """
    try:
        with PageFile(path) as page:
            header, lines = page.header, page.lines()
    except FileNotFoundError:
        return False
    except DamagedPageError:
        if path.stat().st_size:
            raise
        path.unlink()  # the power failed before any of it reached the disk
        return False
    if lines == 0 or not (header.whole or 0 < header.height <= lines):
        path.unlink()
        return False
    if not header.whole or header.height != lines:
        with path.open("r+b") as file:
            _seal(file.fileno(), header._replace(height=lines))
    return True


def _seal(descriptor: int, header: PageHeader) -> None:
    # In two steps, so that whoever sees the flag also sees the height.
    os.pwrite(descriptor, header._replace(whole=False).encode(), 0)
    os.pwrite(descriptor, header._replace(whole=True).encode(), 0)
    os.fsync(descriptor)
