"""Glyphs and symbols as bit-packed bitmaps: making them from blobs, reading them at any offset, comparing them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.compress.coded import Bitmaps, Integer
from scanwright.engine.kernels.bits import count_bits
from scanwright.engine.kernels.decorators import inlined, kernel
from scanwright.engine.records import Blobs, Ints

ALL = np.uint64(2**64 - 1)
ONE = np.uint64(1)
PER_PIXEL, PER_START = 3, 4
"""Half bits for a pixel that differs from its parent's, and more for one that begins a difference. Fitted on books."""
_COLUMNS_WITH_DIGIT = np.array([sum((x >> digit & 1) << 63 - x for x in range(64)) for digit in range(6)], np.uint64)
"""For each binary digit, the pixels of a word whose column has it set."""


def blank_bitmaps(width: Ints, height: Ints) -> Bitmaps:
    """Return blank bitmaps, which are to be drawn on and then measured."""
    lengths = (width + 63) // 64 * height
    first = (np.cumsum(lengths) - lengths).astype(np.int32)
    area, edge = np.zeros((2, len(width)), np.int32)
    centre_x, centre_y = np.zeros((2, len(width)), np.float32)
    return Bitmaps(width, height, first, np.zeros(int(lengths.sum()), np.uint64), area, edge, centre_x, centre_y)


def bitmaps_of(blobs: Blobs, chosen: Ints) -> Bitmaps:
    bitmaps = blank_bitmaps((blobs.right - blobs.left)[chosen], (blobs.bottom - blobs.top)[chosen])
    _draw(blobs, chosen, bitmaps)
    measure(bitmaps)
    return bitmaps


def joined(parts: Sequence[Bitmaps]) -> Bitmaps:
    starts = np.cumsum([0] + [len(part.words) for part in parts], dtype=np.int32)
    moved = [part._replace(first=part.first + start) for part, start in zip(parts, starts, strict=False)]
    return Bitmaps(*(np.concatenate(values) for values in zip(*moved, strict=True)))


@inlined
def word_index(bitmaps: Bitmaps, index: int, y: int, strip: int) -> np.uint64:
    return np.uint64(bitmaps.first[index] + strip * bitmaps.height[index] + y)


@inlined
def row_bits(bitmaps: Bitmaps, index: int, y: int, x: int) -> np.uint64:
    """Return the 64 pixels from (x, y) on, the first in the top bit. All around the bitmap is paper."""
    bits, strip, offset = np.uint64(0), x >> 6, np.uint64(x & 63)
    if 0 <= y < bitmaps.height[index]:
        if 0 <= 64 * strip < bitmaps.width[index]:
            bits = bitmaps.words[word_index(bitmaps, index, y, strip)] << offset
        if offset and 0 <= 64 * (strip + 1) < bitmaps.width[index]:
            bits |= bitmaps.words[word_index(bitmaps, index, y, strip + 1)] >> (np.uint64(64) - offset)
    return bits


@inlined
def offset_of_centres(shapes: Bitmaps, shape: int, symbols: Bitmaps, symbol: int) -> tuple[int, int]:
    """Return where the shape's corner lies in the symbol when their centres of mass meet."""
    x, y = symbols.centre_x[symbol] - shapes.centre_x[shape], symbols.centre_y[symbol] - shapes.centre_y[shape]
    return int(np.rint(x)), int(np.rint(y))


@inlined
def difference(shapes: Bitmaps, shape: Integer, symbols: Bitmaps, symbol: Integer, x: Integer, y: Integer) -> Integer:
    """Return the pixels that differ when the shape's corner lies at (x, y) of the symbol."""
    top, bottom = max(0, -y), min(shapes.height[shape], symbols.height[symbol] - y)
    common = 0
    for strip in range((shapes.width[shape] + 63) >> 6):
        for other in range((symbols.width[symbol] + 63) >> 6):
            shift = 64 * (strip - other) + x
            if abs(shift) < 64:
                left, right = np.uint64(max(shift, 0)), np.uint64(max(-shift, 0))
                ours, theirs = word_index(shapes, shape, top, strip), word_index(symbols, symbol, top + y, other)
                for row in range(np.uint64(max(bottom - top, 0))):
                    common += count_bits(shapes.words[ours + row] & (symbols.words[theirs + row] << left >> right))
    return shapes.area[shape] + symbols.area[symbol] - 2 * common


@inlined
def correction_cost(bitmaps: Bitmaps, shape: Integer, parent: Integer, x: Integer, y: Integer) -> Integer:
    """About the half bits that the differences take when the shape's corner lies at (x, y) of the parent.

    A difference that goes on from the pixel above or to the left is cheap, since the coder's context holds those.
    """
    cost, left = 0, min(0, -x)
    for column in range(left, max(bitmaps.width[shape], bitmaps.width[parent] - x), 64):
        above = np.uint64(0)
        for row in range(min(0, -y), max(bitmaps.height[shape], bitmaps.height[parent] - y)):
            differs = row_bits(bitmaps, shape, row, column) ^ row_bits(bitmaps, parent, y + row, x + column)
            cost += PER_PIXEL * count_bits(differs) + PER_START * count_bits(differs & ~(above | differs >> ONE))
            above = differs
    return cost


@kernel
def strays(shapes: Bitmaps, shape: Integer, symbols: Bitmaps, symbol: Integer, x: Integer, y: Integer) -> bool:
    """Return whether the shape, placed as for `difference`, has ink further than a pixel from the symbol's."""
    for row in range(shapes.height[shape]):
        for column in range(-1, shapes.width[shape], 62):
            near = np.uint64(0)
            for down in range(-1, 2):
                near |= row_bits(symbols, symbol, y + row + down, x + column)
            if (row_bits(shapes, shape, row, column) & ~(near | near << ONE | near >> ONE)) << ONE >> np.uint64(2):
                return True
    return False


@kernel
def _draw(blobs: Blobs, chosen: Ints, bitmaps: Bitmaps) -> None:
    for index, blob in enumerate(chosen):
        for run in range(np.uint64(blobs.first_run[blob]), np.uint64(blobs.first_run[blob + 1])):
            left, right = blobs.run_left[run] - blobs.left[blob], blobs.run_right[run] - blobs.left[blob]
            for strip in range(left >> 6, (right + 63) >> 6):
                before, after = max(left - 64 * strip, 0), max(64 * strip + 64 - right, 0)
                bits = (ALL >> np.uint64(before)) & (ALL << np.uint64(after))
                bitmaps.words[word_index(bitmaps, index, blobs.run_y[run] - blobs.top[blob], strip)] |= bits


@inlined
def crop(bitmaps: Bitmaps, index: int, spare: NDArray[np.uint64]) -> tuple[int, int]:
    """Cut a bitmap to its ink, and return where that began. `spare` has room for the bitmap's words."""
    left, top, right, bottom = bitmaps.width[index] - 1, bitmaps.height[index] - 1, 0, 0
    for strip in range((bitmaps.width[index] + 63) >> 6):
        columns = np.uint64(0)
        for y in range(bitmaps.height[index]):
            if bitmaps.words[word_index(bitmaps, index, y, strip)]:
                columns |= bitmaps.words[word_index(bitmaps, index, y, strip)]
                top, bottom = min(top, y), max(bottom, y)
        for x in range(64):
            if columns >> np.uint64(63 - x) & ONE:
                left, right = min(left, 64 * strip + x), 64 * strip + x
    width, height = max(right - left, 0) + 1, max(bottom - top, 0) + 1
    words = ((width + 63) >> 6) * height
    for place in range(words):
        spare[place] = row_bits(bitmaps, index, top + place % height, left + place // height * 64)
    for place in range(words):
        bitmaps.words[bitmaps.first[index] + place] = spare[place]
    bitmaps.width[index], bitmaps.height[index] = width, height
    return left, top


@kernel
def measure(bitmaps: Bitmaps) -> None:
    """Fill in area, edge and centre. The seam between two strips counts as edge, which is near enough."""
    for index in range(len(bitmaps.width)):
        area = inside = sum_x = sum_y = 0
        for strip in range((bitmaps.width[index] + 63) >> 6):
            above = before = np.uint64(0)
            for y in range(bitmaps.height[index]):
                bits = bitmaps.words[word_index(bitmaps, index, y, strip)]
                inside += count_bits(above & above << ONE & above >> ONE & before & bits)
                before, above = above, bits
                area += count_bits(bits)
                sum_y += y * count_bits(bits)
                sum_x += 64 * strip * count_bits(bits)
                for digit in range(6):
                    sum_x += count_bits(bits & _COLUMNS_WITH_DIGIT[digit]) << digit
        bitmaps.area[index], bitmaps.edge[index] = area, area - inside
        bitmaps.centre_x[index], bitmaps.centre_y[index] = sum_x / max(area, 1), sum_y / max(area, 1)
