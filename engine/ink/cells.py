"""The page at a quarter of its resolution: the darkest, lightest and mean value of each cell of 4 by 4 pixels.

Everything that varies slowly (the paper's tint, the ink's strength) is worked out on these small maps, with the grey
morphology below. Windows are cut off at a map's edges.
"""

from typing import NamedTuple

import numpy as np

from scanwright.engine.kernel import kernel
from scanwright.engine.records import Bytes

CELL = 4  # pixels


class Cells(NamedTuple):
    darkest: Bytes
    lightest: Bytes
    mean: Bytes


@kernel
def measure_cells(grey: Bytes) -> Cells:
    """Cells that overhang the page repeat its last row and column."""
    height, width = grey.shape
    rows, columns = (height + CELL - 1) // CELL, (width + CELL - 1) // CELL
    shape = (rows, columns)
    cells = Cells(np.empty(shape, np.uint8), np.empty(shape, np.uint8), np.empty(shape, np.uint8))
    low, high = np.empty(CELL * columns, np.uint8), np.empty(CELL * columns, np.uint8)
    total = np.empty(CELL * columns, np.uint16)
    for row in range(rows):
        y, last = CELL * row, height - 1
        a, b, c, d = grey[y], grey[min(y + 1, last)], grey[min(y + 2, last)], grey[min(y + 3, last)]
        for x in range(width):
            low[x] = min(min(a[x], b[x]), min(c[x], d[x]))
        for x in range(width):
            high[x] = max(max(a[x], b[x]), max(c[x], d[x]))
        for x in range(width):
            total[x] = a[x] + b[x] + c[x] + d[x]
        for x in range(width, CELL * columns):
            low[x], high[x], total[x] = low[width - 1], high[width - 1], total[width - 1]
        darkest, lightest, mean = cells.darkest[row], cells.lightest[row], cells.mean[row]
        for x in range(columns):
            darkest[x] = min(min(low[4 * x], low[4 * x + 1]), min(low[4 * x + 2], low[4 * x + 3]))
        for x in range(columns):
            lightest[x] = max(max(high[4 * x], high[4 * x + 1]), max(high[4 * x + 2], high[4 * x + 3]))
        for x in range(columns):
            mean[x] = (total[4 * x] + total[4 * x + 1] + total[4 * x + 2] + total[4 * x + 3]) >> 4
    return cells


def _slide(flat: Bytes, radius: int, stride: int) -> Bytes:
    """The maximum of each 2 * radius + 1 values that lie `stride` apart, by doubling the window."""
    covered, window = 1, 2 * radius + 1
    while covered < window:
        step = min(covered, window - covered)
        flat = np.maximum(flat[: -step * stride], flat[step * stride :])
        covered += step
    return flat


def dilate(values: Bytes, across: int, down: int) -> Bytes:
    """The maximum within so many cells to each side."""
    rows, columns = values.shape
    stride = columns + 2 * across
    padded = np.zeros((rows + 2 * down + 1, stride), np.uint8)
    padded[down : down + rows, across : across + columns] = values
    flat = _slide(_slide(padded.reshape(-1), down, stride), across, 1)
    return flat[: rows * stride].reshape(rows, stride)[:, :columns]


def erode(values: Bytes, across: int, down: int) -> Bytes:
    """The minimum within so many cells to each side."""
    return ~dilate(~values, across, down)


def blur(values: Bytes) -> Bytes:
    """The mean of about 8 by 8 cells."""
    total = np.pad(values, ((4, 3), (4, 3)), mode="edge").astype(np.uint16)
    for step in (1, 2, 4):
        total = total[step:] + total[:-step]
        total = total[:, step:] + total[:, :-step]
    return (total >> 6).astype(np.uint8)
