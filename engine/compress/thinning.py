"""Takes out of a picture what JPEG would spend bytes on and no reader would miss.

JPEG quantises every block alike, so grain and the blur around letters cost as much as pencil does. Here each block gets
a threshold of its own. Its weaker waves are dropped, the others are set on the quantiser's steps, and its mean is
evened out with neighbours that differ little. The encoder then finds long runs of equal blocks, which deflate well.
"""

import numpy as np

from scanwright.engine.compress.separation import BLOCK
from scanwright.engine.kernels.decorators import inlined, kernel
from scanwright.engine.records import Bytes, Floats

DEAD_ZONE, ROUNDING = 0.6, 0.45
"""In steps: below the first a wave is not worth its code, and the second favours the smaller, cheaper of two values."""
BESIDE_STRONGEST = 0.7
"""Of a block's threshold: what its other waves must reach once one has passed it."""
EVENING_REACH = 2
"""Blocks to each side."""
STANDS_OUT = 3
"""Grey levels from its neighbours' mean. Such a block keeps its waves, or it would show as a square."""

_PLACES = np.arange(BLOCK)
_COSINES = (np.cos(np.outer(_PLACES, 2 * _PLACES + 1) * np.pi / (2 * BLOCK)) / 2).astype(np.float32)
_COSINES[0] /= np.sqrt(2)
_TRANSPOSED = np.ascontiguousarray(_COSINES.T)


def thinned(plane: Bytes, steps: Floats, thresholds: Floats) -> Bytes:
    """Return the plane thinned. `steps` is the JPEG's table; `thresholds`, one for each block, are in its unit.

    A block whose threshold is 0 is left as it is.
    """
    height, width = plane.shape
    whole = np.pad(plane, ((0, -height % BLOCK), (0, -width % BLOCK)), "edge")
    means, energy = np.empty((2, *thresholds.shape), np.float32)
    _measure_blocks(whole, means, energy)
    evened, spare = np.empty((2, *thresholds.shape), np.float32)
    _even_out(means, thresholds, spare)
    _even_out(spare, thresholds, evened)
    _thin_blocks(whole, steps, thresholds, evened, energy)
    return whole[:height, :width]


@kernel
def _measure_blocks(plane: Bytes, means: Floats, energy: Floats) -> None:
    """Set each block's mean, and its `energy`: the sum of the squares of its waves."""
    sums, squares = np.empty(plane.shape[1], np.int32), np.empty(plane.shape[1], np.int32)
    for row in range(len(means)):
        sums[:], squares[:] = 0, 0
        for y in range(BLOCK * row, BLOCK * row + BLOCK):
            line = plane[y]
            for x in range(len(line)):
                sums[x] += line[x]
                squares[x] += np.int32(line[x]) * np.int32(line[x])
        for column in range(means.shape[1]):
            total = square = 0
            for x in range(np.uint64(BLOCK * column), np.uint64(BLOCK * column + BLOCK)):
                total, square = total + sums[x], square + squares[x]
            means[row, column], energy[row, column] = total / BLOCK**2, square - total * total / BLOCK**2


@kernel
def _even_out(means: Floats, thresholds: Floats, evened: Floats) -> None:
    """Set each block to the mean of the neighbours that lie within its threshold of it, so that edges stay."""
    rows, columns = means.shape
    sums, counts = np.empty(columns, np.float32), np.empty(columns, np.float32)
    for row in range(rows):
        sums[:], counts[:] = 0, 0
        for y in range(max(row - EVENING_REACH, 0), min(row + EVENING_REACH + 1, rows)):
            for shift in range(-EVENING_REACH, EVENING_REACH + 1):
                first, end = max(-shift, 0), columns - max(shift, 0)
                own, others, limits = means[row, first:end], means[y, first + shift :], thresholds[row, first:]
                total, count = sums[first:], counts[first:]
                for x in range(len(own)):
                    near = np.float32(abs(others[x] - own[x]) * np.float32(BLOCK) <= limits[x])
                    total[x] += near * others[x]
                    count[x] += near
        for x in range(columns):
            evened[row, x] = sums[x] / counts[x]


@inlined
def _multiply(left: Floats, right: Floats, product: Floats) -> None:
    for y in range(BLOCK):
        for x in range(BLOCK):
            total = np.float32(0)
            for place in range(BLOCK):
                total += left[BLOCK * y + place] * right[BLOCK * place + x]
            product[BLOCK * y + x] = total


@inlined
def _stands_out(means: Floats, row: int, column: int) -> bool:
    around = means[max(row - 1, 0), column] + means[min(row + 1, len(means) - 1), column]
    around += means[row, max(column - 1, 0)] + means[row, min(column + 1, means.shape[1] - 1)]
    return bool(abs(means[row, column] - around / 4) > STANDS_OUT)


@inlined
def _quantise(waves: Floats, steps: Floats, threshold: float) -> bool:
    """Quantise the waves, and return whether any passes the threshold, which grows with the steps."""
    waves[0], strongest = 0, np.float32(0)
    least = max(np.float32(DEAD_ZONE), np.float32(BESIDE_STRONGEST * threshold) / steps[1])
    for place in range(BLOCK * BLOCK):
        size = abs(waves[place]) / steps[place]
        strongest = max(strongest, size)
        waves[place] = np.copysign(np.floor(size + np.float32(ROUNDING)) * steps[place] * (size > least), waves[place])
    return bool(strongest * steps[1] > threshold)


@kernel
def _thin_blocks(plane: Bytes, table: Floats, thresholds: Floats, means: Floats, energy: Floats) -> None:
    block, spare = np.empty(BLOCK * BLOCK, np.float32), np.empty(BLOCK * BLOCK, np.float32)
    cosines, transposed, steps = _COSINES.reshape(-1), _TRANSPOSED.reshape(-1), table.reshape(-1)
    for row in range(len(means)):
        for column in range(means.shape[1]):
            if thresholds[row, column] == 0:
                continue
            top, left = np.uint64(BLOCK * row), np.uint64(BLOCK * column)
            threshold = thresholds[row, column] * np.float32(0.6 if _stands_out(means, row, column) else 1)
            has_waves = energy[row, column] > max(threshold, DEAD_ZONE * steps[1]) ** 2
            if has_waves:
                for y in range(BLOCK):
                    for x in range(BLOCK):
                        block[BLOCK * y + x] = plane[top + np.uint64(y), left + np.uint64(x)]
                _multiply(cosines, block, spare)
                _multiply(spare, transposed, block)
                has_waves = _quantise(block, steps, threshold)
            mean = means[row, column] + np.float32(0.5)
            if has_waves:
                _multiply(transposed, block, spare)
                _multiply(spare, cosines, block)
                for y in range(BLOCK):
                    for x in range(BLOCK):
                        level = min(max(block[BLOCK * y + x] + mean, np.float32(0)), np.float32(255))
                        plane[top + np.uint64(y), left + np.uint64(x)] = np.uint8(level)
            else:
                for y in range(BLOCK):
                    for x in range(BLOCK):
                        plane[top + np.uint64(y), left + np.uint64(x)] = np.uint8(mean)
