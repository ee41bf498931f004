"""Packs scattered parts of a page into one small image, which a PDF then paints through a window for each.

The parts are bands of the page, each cut to its own width and set under the one before.
"""

from typing import Literal, NamedTuple

import numpy as np

from scanwright.engine.compress.coded import Window
from scanwright.engine.compress.separation import BLOCK
from scanwright.engine.ink.cells import dilate
from scanwright.engine.records import Box, Bytes

MOST_WORK = 2
"""Times the pixels of the parts' common box that a viewer may have to decode, if it does so anew for each window."""


class Scan(NamedTuple):
    """Pixels as the compressor holds them: their brightness in full, and their colours in cells of `step` pixels."""

    grey: Bytes
    cells: Bytes
    step: int


class Atlas(NamedTuple):
    scan: Scan
    area: Bytes
    """1 for each of its blocks of cells that is shown."""
    windows: tuple[Window, ...]


def pack(scan: Scan, area: Bytes) -> Atlas:
    """Return an atlas of the blocks of cells that are 1 in `area`, of which there must be some."""
    padded = dilate(area, 1, 1)  # a viewer blends a window's rim with what lies beside it in the image
    edges = np.flatnonzero(np.diff(padded.any(axis=1), prepend=False, append=False)).tolist()
    bands = [_band(padded, top, bottom) for top, bottom in zip(edges[::2], edges[1::2], strict=True)]
    whole = _band(padded, edges[0], edges[-1])
    if len(bands) * _size(bands) > MOST_WORK * _size([whole]):
        bands = [whole]
    side, windows, filled = BLOCK * scan.step, [], 0
    for band in bands:
        shown = _rectangles(area[band.top : band.bottom], band.top, side)
        windows.append(Window(band.left * side, (band.top - filled) * side, shown))
        filled += band.bottom - band.top
    packed = Scan(_stacked(scan.grey, bands, side), _stacked(scan.cells, bands, BLOCK), scan.step)
    return Atlas(packed, _stacked(area, bands, 1, "constant"), tuple(windows))


def _band(area: Bytes, top: int, bottom: int) -> Box:
    columns = np.flatnonzero(area[top:bottom].any(axis=0))
    return Box(int(columns[0]), top, int(columns[-1]) + 1, bottom)


def _size(bands: list[Box]) -> int:
    return max(band.right - band.left for band in bands) * sum(band.bottom - band.top for band in bands)


def _stacked(image: Bytes, bands: list[Box], side: int, padding: Literal["edge", "constant"] = "edge") -> Bytes:
    """Return the bands of an image with `side` pixels to a block. Only the last can be cut short by the page's end."""
    parts = [image[top * side : bottom * side, left * side : right * side] for left, top, right, bottom in bands]
    width, channels = max(part.shape[1] for part in parts), [(0, 0)] * (image.ndim - 2)
    return np.concatenate([np.pad(part, [(0, 0), (0, width - part.shape[1]), *channels], padding) for part in parts])


def _rectangles(area: Bytes, first_row: int, side: int) -> tuple[Box, ...]:
    """Return the area as boxes that do not overlap: each row's runs, joined with equal runs below."""
    boxes, open_runs = [], dict[tuple[int, int], int]()
    for y, row in enumerate(np.diff(np.pad(area, ((0, 1), (1, 1))).view(np.int8), axis=1), first_row):
        edges = np.flatnonzero(row).tolist()
        runs = {run: open_runs.pop(run, y) for run in zip(edges[::2], edges[1::2], strict=True)}
        boxes += [Box(left * side, top * side, right * side, y * side) for (left, right), top in open_runs.items()]
        open_runs = runs
    return tuple(boxes)
