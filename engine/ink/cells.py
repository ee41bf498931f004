"""The page at a quarter of its resolution: the darkest, lightest and mean value of each cell of 4 by 4 pixels.

Everything that varies slowly (the paper's tint, the ink's strength) is worked out on these small maps, with the grey
morphology below. Windows are cut off at a map's edges.
"""

from typing import NamedTuple

import numpy as np

from scanwright.engine.kernels.decorators import inlined, kernel
from scanwright.engine.records import Bytes

CELL = 4  # pixels


class Cells(NamedTuple):
    darkest: Bytes
    lightest: Bytes
    mean: Bytes


@kernel
def measure_cells(grey: Bytes) -> Cells:
    """Measure every cell. Cells that overhang the page repeat its last row and column."""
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


@inlined
def _widen(source: Bytes, target: Bytes, step: int, last: int) -> None:
    """Write the maximum of four values that lie `step` apart, but no further than `last` from the first."""
    second, third, fourth = source[min(step, last) :], source[min(2 * step, last) :], source[last:]
    for place in range(len(fourth)):
        target[place] = max(max(source[place], second[place]), max(third[place], fourth[place]))


@kernel
def _extreme(values: Bytes, across: int, down: int, flip: int) -> Bytes:
    """Return the maximum of `values ^ flip` in each window, flipped back. Each pass quadruples the window's length."""
    rows, columns = values.shape
    stride, mask = columns + across, np.uint8(flip)  # neighbouring rows share the padding between them
    length = (rows + 2 * down) * stride + across
    flat, spare = np.zeros(length, np.uint8), np.empty(length, np.uint8)
    for y in range(rows):
        source, target = values[y], flat[(down + y) * stride + across :]
        for x in range(columns):
            target[x] = source[x] ^ mask
    for window, unit in ((2 * down + 1, stride), (2 * across + 1, 1)):
        covered = 1
        while covered < window:
            gain = min(3 * covered, window - covered)
            _widen(flat[:length], spare, covered * unit, gain * unit)
            flat, spare, covered, length = spare, flat, covered + gain, length - gain * unit
    result = np.empty((rows, columns), np.uint8)
    for y in range(rows):
        source, target = flat[y * stride :], result[y]
        for x in range(columns):
            target[x] = source[x] ^ mask
    return result


def dilate(values: Bytes, across: int, down: int) -> Bytes:
    """Return the maximum within so many cells to each side."""
    return _extreme(np.require(values, np.uint8, ["C", "W"]), int(across), int(down), 0)


def erode(values: Bytes, across: int, down: int) -> Bytes:
    """Return the minimum within so many cells to each side."""
    return _extreme(np.require(values, np.uint8, ["C", "W"]), int(across), int(down), 255)


@kernel
def blur(values: Bytes) -> Bytes:
    """Return the mean of 8 by 8 cells, from four before each to three after it. The edges are continued outwards."""
    rows, columns = values.shape
    means, sums = np.empty((rows, columns), np.uint8), np.zeros(columns + 7, np.uint16)
    upright = sums[4:]
    for y in range(-7, rows):
        entering, leaving, leaves = values[min(max(y + 3, 0), rows - 1)], values[max(y - 5, 0)], y > 0
        for x in range(columns):
            upright[x] += entering[x] - leaves * leaving[x]
        sums[:4], upright[columns:] = upright[0], upright[columns - 1]
        target = means[max(y, 0)]
        for x in range(columns):
            before = sums[x] + sums[x + 1] + sums[x + 2] + sums[x + 3]
            target[x] = np.uint16(before + sums[x + 4] + sums[x + 5] + sums[x + 6] + sums[x + 7]) >> 6
    return means
