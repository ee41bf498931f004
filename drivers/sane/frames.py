"""Turns SANE's frames into bands of 8-bit scanlines: any depth, padded lines, reads that end mid-line, three passes."""

from collections.abc import Callable, Iterable, Iterator
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from scanwright.drivers.errors import ScanError
from scanwright.drivers.sane.reading import Parameters

Band = NDArray[np.uint8]
GREY, RGB, RED, GREEN, BLUE = range(5)


class Frames(Protocol):
    def start(self) -> Parameters: ...

    def chunks(self) -> Iterable[bytes]: ...


def page_bands(frames: Frames, frame: Parameters, heartbeat: Callable[[], None]) -> Iterator[Band]:
    """Yield the page whose first frame has been started.

    A three-pass page only calls `heartbeat` until its last pass.
    """
    if frame.format in (GREY, RGB):
        yield from _bands(frames.chunks(), frame)
        return
    planes: dict[int, Band] = {}
    while not frame.last_frame and len(planes) < 2:
        bands = []
        for band in _bands(frames.chunks(), frame):
            bands.append(band)
            heartbeat()
        if not bands:
            return
        planes[frame.format] = np.concatenate(bands)
        frame = frames.start()
    if len(planes) == 0:  # one colour alone is as good as grey
        yield from _bands(frames.chunks(), frame)
        return
    top = 0
    for band in _bands(frames.chunks(), frame):
        # The passes may differ by a few lines. Where one is missing, the last stands in for it.
        merged = np.repeat(band[:, :, None], 3, axis=2)
        for colour, plane in planes.items():
            rows = plane[top : top + len(band), : band.shape[1]]
            merged[: rows.shape[0], : rows.shape[1], colour - RED] = rows
        top += len(band)
        yield merged


def _bands(chunks: Iterable[bytes], frame: Parameters) -> Iterator[Band]:
    _check(frame)
    pending = bytearray()
    for chunk in chunks:
        pending += chunk
        if whole := len(pending) - len(pending) % frame.bytes_per_line:
            yield _decode(np.frombuffer(pending[:whole], np.uint8).reshape(-1, frame.bytes_per_line), frame)
            del pending[:whole]


def _check(frame: Parameters) -> None:
    if not GREY <= frame.format <= BLUE:
        raise ScanError("the scanner sends compressed frames; switch its compression off under `scan.options`")
    samples = frame.pixels_per_line * (3 if frame.format == RGB else 1)
    if frame.depth not in (1, 8, 16) or not 0 < samples * frame.depth <= frame.bytes_per_line * 8:
        raise ScanError(
            f"the scanner describes its lines in a way that cannot be read: {frame.pixels_per_line} pixels "
            f"of depth {frame.depth} in {frame.bytes_per_line} bytes"
        )


def _decode(lines: Band, frame: Parameters) -> Band:
    width, channels = frame.pixels_per_line, 3 if frame.format == RGB else 1
    if frame.depth == 1:
        # Colour is interleaved by bytes, eight pixels at a time. A set bit is black in grey, but bright in colour.
        groups = lines[:, : lines.shape[1] // channels * channels].reshape(len(lines), -1, channels)
        bits = np.unpackbits(groups, axis=1, count=width)
        samples = (bits ^ 1 if frame.format == GREY else bits) * np.uint8(255)
    elif frame.depth == 16:
        samples = lines[:, int(np.little_endian) : 2 * width * channels : 2]
    else:
        samples = lines[:, : width * channels]
    return np.ascontiguousarray(samples).reshape((-1, width, 3) if channels == 3 else (-1, width))
