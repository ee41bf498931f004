"""Starts a scan and reads its bytes as they come.

python-sane returns only whole pages, and tells failures apart only by their message. So these calls go to libsane
through ctypes, on python-sane's own handle.
"""

import ctypes
import time
from collections.abc import Iterator
from typing import Any

from scanwright.drivers.errors import DeviceError, DriverError, NoPaperError, ScanCancelledError, ScanError

GOOD, CANCELLED, BUSY, INVALID, EOF, JAMMED, NO_DOCS, COVER_OPEN, IO_ERROR = 0, 2, 3, 4, 5, 6, 7, 8, 9
ACCESS_DENIED, WARMING_UP = 11, 12
READ_BYTES = 1 << 18
# A scanner is busy for a moment while its carriage returns; a lamp takes up to a minute.
PATIENCE_SECONDS = {BUSY: 3.0, WARMING_UP: 60.0}
RETRY_SECONDS = 0.5

_FAILURES: dict[int, tuple[type[DriverError], str]] = {
    CANCELLED: (ScanCancelledError, "the scan was cancelled at the scanner"),
    BUSY: (ScanError, "the scanner is busy; another program may be using it"),
    INVALID: (ScanError, "the scanner refused the scan settings as invalid"),
    JAMMED: (ScanError, "the paper is jammed; clear it and scan that sheet again"),
    NO_DOCS: (NoPaperError, "there is no paper in the feeder"),
    COVER_OPEN: (ScanError, "the scanner's cover is open; close it and scan again"),
    IO_ERROR: (DeviceError, "the scanner reported an I/O error; check its cable and power"),
    ACCESS_DENIED: (ScanError, "access to the scanner was denied; `scanwright doctor` checks the permissions"),
}


class Parameters(ctypes.Structure):
    """SANE_Parameters. `lines` is -1 where the length is unknown."""

    _fields_ = tuple(
        (name, ctypes.c_int) for name in ("format", "last_frame", "bytes_per_line", "pixels_per_line", "lines", "depth")
    )


def handle_of(device: Any) -> ctypes.c_void_p | None:
    """Return the SANE handle inside python-sane's device object, or None if it is not laid out as we know it."""
    header = object.__basicsize__
    if type(device).__basicsize__ != header + ctypes.sizeof(ctypes.c_void_p):
        return None
    return ctypes.c_void_p(ctypes.c_void_p.from_address(id(device) + header).value)


class FrameReader:
    def __init__(self, handle: ctypes.c_void_p, library: str) -> None:
        """`library` is python-sane's extension module: symbols looked up through it come from the libsane it uses."""
        self._handle = handle
        self._sane = ctypes.CDLL(library)
        self._sane.sane_strstatus.restype = ctypes.c_char_p

    def start(self) -> Parameters:
        """Start the next frame: a page, or one colour of a three-pass page."""
        began = time.monotonic()
        while (status := self._sane.sane_start(self._handle)) != GOOD:
            if time.monotonic() - began >= PATIENCE_SECONDS.get(status, 0):
                raise self._failure(status)
            time.sleep(RETRY_SECONDS)
        parameters = Parameters()
        if (status := self._sane.sane_get_parameters(self._handle, ctypes.byref(parameters))) != GOOD:
            raise self._failure(status)
        return parameters

    def chunks(self) -> Iterator[bytes]:
        """Yield the frame's bytes, cut anywhere."""
        buffer, length = ctypes.create_string_buffer(READ_BYTES), ctypes.c_int()
        while (status := self._sane.sane_read(self._handle, buffer, READ_BYTES, ctypes.byref(length))) == GOOD:
            if length.value > 0:
                yield ctypes.string_at(buffer, min(length.value, READ_BYTES))
            else:
                time.sleep(0.002)  # some backends return nothing instead of blocking
        if status != EOF:
            raise self._failure(status)

    def _failure(self, status: int) -> DriverError:
        words = self._sane.sane_strstatus(status).decode(errors="replace")
        kind, message = _FAILURES.get(status, (ScanError, f"the scan failed ({words})"))
        return kind(message)
