"""The network's outputs for a whole page, worked out band by band.

Bands lie at fixed rows and each is computed alone, with a halo, so it makes no difference whether the rows arrive
all at once or while the scanner's head moves. The network's memory depends on the page's width only.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from scanwright.engine.detector.model import CELL, OUTPUTS
from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.records import Bytes

GRID = 4 * CELL
"""Pixels of the scaled page for each of the network's coarsest cells. The next two are multiples of it."""
BAND = 416
"""Rows of the scaled page. A4 at a megapixel makes three bands."""
HALO = 48
"""Rows that a band sees above and below: a few lines. The network could see further, but gains next to nothing."""

RunNetwork = Callable[[Bytes], Bytes]
"""`DetectorNetwork.run`, or something that caches it."""


class Maps(NamedTuple):
    outputs: Bytes
    """The network's outputs, by (cell row, cell column, output). They may reach a few cells beyond the page."""
    shrink: float
    """Pixels of the scan for each pixel of the scaled page."""
    shape: tuple[int, int]
    """The scan's rows and columns."""


class PageMapper:
    """The bands of one page at one scale."""

    def __init__(self, run: RunNetwork, shrink: float) -> None:
        self._run, self.shrink = run, float(shrink)
        self._bands: list[Bytes] = []

    def advance(self, grey: Bytes) -> None:
        """Compute the bands that are complete. `grey` is all the rows that have come so far."""
        while _source_row((len(self._bands) + 1) * BAND + HALO + CELL, self.shrink) + 2 <= len(grey):
            self._bands.append(self._band(grey))

    def finish(self, grey: Bytes) -> Maps:
        """Compute the remaining bands and return the maps. `grey` is the whole page."""
        rows, columns = grey.shape
        if grey.size == 0:
            return Maps(np.zeros((0, 0, OUTPUTS), np.uint8), self.shrink, (rows, columns))
        while len(self._bands) * BAND < self._scaled(rows):
            self._bands.append(self._band(grey))
        return Maps(np.concatenate(self._bands), self.shrink, (rows, columns))

    def _scaled(self, length: int) -> int:
        return math.ceil(length / self.shrink / GRID) * GRID

    def _band(self, grey: Bytes) -> Bytes:
        first = len(self._bands) * BAND
        top, bottom = max(first - HALO, 0), min(first + BAND + HALO, self._scaled(len(grey)))
        start = min(max(_source_row(top - CELL, self.shrink) - 2, 0), len(grey) - 1)
        source = np.ascontiguousarray(grey[start : _source_row(bottom + CELL, self.shrink) + 2])
        cells = np.empty(((bottom - top) // CELL + 2, self._scaled(grey.shape[1]) // CELL + 2, CELL * CELL), np.uint8)
        _shrink(source, (top - CELL) * self.shrink - start, self.shrink, cells)
        return self._run(cells)[(first - top) // CELL :][: BAND // CELL]


def maps_of(run: RunNetwork, grey: Bytes, shrink: float) -> Maps:
    """Map a whole page. `shrink` is best its usual ascent over `USUAL_ASCENT`; below 1, it enlarges."""
    return PageMapper(run, shrink).finish(grey)


def _source_row(row: int, shrink: float) -> int:
    return math.ceil(row * shrink)


@kernel
def _shrink(source: Bytes, top: float, shrink: float, cells: Bytes) -> None:
    """Average the source into cells, from its row `top` and one cell left of its edge. Edges are repeated."""
    span = max(shrink, 1.0)
    taps, width = int(np.ceil(span)) + 1, cells.shape[1] * CELL
    places, shares = np.empty((taps, width), np.uint32), np.empty((taps, width), np.float32)
    for column in range(width):
        left = (column - CELL + 0.5) * shrink - span / 2
        for tap in range(taps):
            x = np.floor(left) + tap
            places[tap, column] = min(max(int(x), 0), source.shape[1] - 1)
            shares[tap, column] = max(min(x + 1, left + span) - max(x, left), 0.0) / span

    flattened, narrowed = np.empty(source.shape[1], np.float32), np.empty(width, np.float32)
    for row in range(len(cells) * CELL):
        upper = top + (row + 0.5) * shrink - span / 2
        flattened[:] = 0.5
        for y in range(int(np.floor(upper)), int(np.ceil(upper + span))):
            share = np.float32((min(y + 1.0, upper + span) - max(float(y), upper)) / span)
            levels = source[min(max(y, 0), len(source) - 1)]
            for place in range(len(flattened)):
                flattened[place] += share * levels[place]
        narrowed[:] = 0
        for tap in range(taps):
            for column in range(width):
                narrowed[column] += shares[tap, column] * flattened[places[tap, column]]
        for cell in range(cells.shape[1]):
            for column in range(CELL):
                cells[row // CELL, cell, row % CELL * CELL + column] = np.uint8(narrowed[cell * CELL + column])
