"""Takes off the pure white with which some backends fill a sheet up to the length that was asked for.

Where the scanner shows paper as pure white too, nothing tells where the sheet ended. Such a page is cut to A4 if that
holds all of its ink, and is otherwise left alone.
"""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from scanwright.drivers.sane.frames import Band

A4_INCHES = 297 / 25.4
TONED_SHARE = 0.9  # of its scanlines must show the paper's tone, for a sheet's end to be trusted
SHORTEST_INCHES = 2.0  # a business card; less is the shadow of a white sheet's leading edge
BAND_LINES = 256


def without_padding(bands: Iterable[Band], dpi: float, heartbeat: Callable[[], None]) -> Iterator[Band]:
    """White scanlines are only counted until another kind follows them, so the rest still streams."""
    sent = held = toned = 0
    shape: tuple[int, ...] = ()
    for band in bands:
        shape, samples = band.shape[1:], band.reshape(len(band), -1)
        darker = np.count_nonzero(samples != 255, axis=1)
        toned += int(np.count_nonzero(darker > samples.shape[1] // 2))
        end = len(np.trim_zeros(darker, "b"))
        if end:
            yield from _white(held, shape)
            yield band[:end]
            sent, held = sent + held + end, 0
        held += len(band) - end
        heartbeat()
    if toned < max(TONED_SHARE * sent, SHORTEST_INCHES * dpi):
        missing = round(A4_INCHES * dpi) - sent
        yield from _white(min(held, missing) if missing >= 0 else held, shape)


def _white(lines: int, shape: tuple[int, ...]) -> Iterator[Band]:
    for top in range(0, lines, BAND_LINES):
        yield np.full((min(BAND_LINES, lines - top), *shape), 255, np.uint8)
