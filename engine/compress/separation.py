"""Splits scanlines along the ink mask into two pictures of lower resolution: the paper and the ink's colour.

The paper is made of square cells, each the mean of its pixels that are clear of the ink and of the blurred fringe
around it. A cell without such pixels is a hole: the ink hides it, so it is filled with whatever codes smallest. The
ink's colour is summed over larger patches. It leans a little towards each cell's darkest ink, since strokes that lose
their fringe would look pale in their mean colour.

Colours are added up as *tallies*: one integer with 16 bits for each channel and, above them, the number of colours.
"""

from typing import NamedTuple

import numpy as np

from scanwright.engine.compress.coded import Integer
from scanwright.engine.ink.cells import dilate
from scanwright.engine.ink.colour import LUMA
from scanwright.engine.ink.grey import to_grey
from scanwright.engine.kernels.decorators import inlined, kernel, whole
from scanwright.engine.records import Bytes, Ints

BLOCK = 8
"""Cells to the side of a JPEG block."""
PATCH = 4
"""Cells to the side of a patch, the unit in which the colour of ink is kept: about a third of a letter."""
FRINGE_REACH = 3
"""Cells. Fringe this near to clear paper is taken to be blur: it covers the counters of small letters."""
LARGEST_STEP = 15
"""Pixels to the side of a cell, so that a tally can hold them."""
WHITE = 1 << 48 | 255 << 32 | 255 << 16 | 255
"""As a tally."""
_NO_INK = 1 << 62
_HIDDEN, _FRINGE, _CLEAR = range(3)
"""So `kind > 0` is any paper, and `kind > 1` only clear paper."""


class Layers(NamedTuple):
    paper: Bytes
    """(rows, columns, channels), with its holes filled."""
    whole: Bytes
    """The same cells with the ink left in."""
    patch_sums: Ints
    """(patch rows, patch columns, 1 + channels): the ink pixels of each patch, and the sums of their channels."""


def separate(pixels: Bytes, dark: Bytes, step: int, last_paper: int) -> tuple[Layers, int]:
    """Separate a strip of `pixels` (rows, columns, channels). `dark` has one more row above and one below.

    `last_paper` is the tally for blocks without any paper; that for the next strip is returned.
    """
    height, width, channels = pixels.shape
    rows, columns = -(-height // step), -(-width // step)
    means = np.empty((rows, columns, channels), np.uint8)
    _average(pixels.reshape(height, -1), step, means)
    layers = Layers(means.copy(), means, np.zeros((-(-rows // PATCH), -(-columns // PATCH), 1 + channels), np.int32))
    kinds = np.full((rows, columns), _CLEAR, np.uint8)
    _part_inked_cells(pixels, dark, step, layers, kinds)
    # Thin light strokes on a dark ground are all fringe, so fringe counts as paper where there is no other.
    known = kinds > (dilate(kinds, FRINGE_REACH, FRINGE_REACH) == _CLEAR).view(np.uint8)
    return layers, fill_holes(layers.paper, known.view(np.uint8), last_paper)


def in_grey(layers: Layers) -> Layers:
    if layers.paper.shape[2] == 1:
        return layers
    counts, sums = layers.patch_sums[..., :1], layers.patch_sums[..., 1:] @ LUMA[:, None]
    patch_sums = np.concatenate([counts, np.rint(sums).astype(np.int32)], axis=2)
    return Layers(to_grey(layers.paper)[..., None], to_grey(layers.whole)[..., None], patch_sums)


@kernel
def _average(samples: Bytes, step: int, means: Bytes) -> None:
    """Set the plain mean of each cell. Cells that overhang the page repeat its last row and column."""
    rows, columns, channels = means.shape
    length, stride = samples.shape[1], step * channels
    upright, sums = np.zeros((columns + 1) * stride, np.uint16), np.empty(columns * stride, np.uint16)
    share = np.uint32((1 << 22) // (step * step))
    for row in range(rows):
        upright[:] = 0
        for y in range(row * step, row * step + step):
            line = samples[min(y, len(samples) - 1)]
            for x in range(length):
                upright[x] += line[x]
        for x in range(length, len(upright)):
            upright[x] = upright[x - channels]
        # Summing at every column, not only at the cells' first, is what lets this vectorise.
        sums[:] = 0
        for offset in range(step):
            shifted = upright[offset * channels :]
            for x in range(len(sums)):
                sums[x] += shifted[x]
        for x in range(len(sums)):
            sums[x] = (np.uint32(sums[x] * share) + np.uint32(1 << 21)) >> np.uint32(22)
        for channel in range(channels):
            for column in range(columns):
                means[row, column, channel] = sums[np.uint64(column * stride + channel)]


@kernel
def _part_inked_cells(pixels: Bytes, dark: Bytes, step: int, layers: Layers, kinds: Bytes) -> None:
    """Split the cells at ink into paper and ink, by masks: a processor could not foresee the branches."""
    paper, _, patch_sums = layers
    height, width, channels = pixels.shape
    hidden, upright = np.empty((step, width), np.uint8), np.zeros(width + 2, np.uint8)
    touched, chosen = np.zeros(width + step, np.uint8), np.empty(paper.shape[1], np.int32)
    for row in range(len(paper)):
        top, rows = row * step, min(step, height - row * step)
        _grow(dark[top : top + rows + 2], upright, hidden, touched)
        for column in chosen[: _touched_cells(touched, step, chosen)]:
            left, columns = column * step, min(step, width - column * step)
            if rows == columns == 2:  # the usual size, for which the loops are unrolled
                every, clear, inked, darkest = _tallies(pixels, dark, hidden, top, left, whole(2), whole(2))
            else:
                every, clear, inked, darkest = _tallies(pixels, dark, hidden, top, left, rows, columns)
            kinds[row, column] = max(_CLEAR * (clear > 0), _FRINGE * (every > inked))
            _put_mean(paper, row, column, clear | (every - inked) * (clear == 0))
            patch_row, patch_column = row // PATCH, np.uint64(column // PATCH)
            patch_sums[patch_row, patch_column, 0] += inked >> 48
            for channel in range(3):
                if channel < channels:
                    total, deepest = inked >> 16 * channel & 0xFFFF, (darkest >> 16 * channel & 0xFF) * (inked >> 48)
                    patch_sums[patch_row, patch_column, channel + 1] += (5 * total + 3 * deepest + 4) >> 3


@inlined
def _touched_cells(touched: Bytes, step: int, chosen: Ints) -> int:
    """List the cells that have a `touched` column in `chosen`, and return their number. `touched` is used up."""
    count = 0
    for _ in range(1, step):
        for x in range(len(touched) - 1):
            touched[x] |= touched[x + 1]
    for column in range(len(chosen)):
        chosen[np.uint64(count)] = column
        count += touched[np.uint64(column * step)]
    return count


@inlined
def _grow(dark: Bytes, upright: Bytes, grown: Bytes, touched: Bytes) -> None:
    """Grow `dark` by a pixel all round, without its first and last row. `touched` gets the columns that have any."""
    touched[:] = 0
    for y in range(len(dark) - 2):
        above, here, below, target = dark[y], dark[y + 1], dark[y + 2], grown[y]
        for x in range(len(here)):
            upright[x + 1] = above[x] | here[x] | below[x]
        for x in range(len(here)):
            target[x] = upright[x] | upright[x + 1] | upright[x + 2]
            touched[x] |= target[x]


@inlined
def _tallies(
    pixels: Bytes, dark: Bytes, hidden: Bytes, top: int, left: int, rows: int, columns: int
) -> tuple[Integer, Integer, Integer, Integer]:
    """Return tallies of a cell's pixels: all, those clear of ink, those of ink, and the darkest of these."""
    clear = inked = every = np.int64(0)
    darkest = _NO_INK
    for down in range(rows):
        for across in range(columns):
            x = np.uint64(left + across)
            sample, is_dark = _tally(pixels, np.uint64(top + down), x), np.int64(dark[np.uint64(top + down + 1), x])
            every += sample
            clear += sample & (np.int64(hidden[down, x]) - 1)
            inked += sample & -is_dark
            brightness = (sample & 0xFF) + (sample >> 16 & 0xFF) + (sample >> 32 & 0xFF)
            darkest = min(darkest, brightness << 49 | sample | _NO_INK & is_dark - 1)
    return every, clear, inked, darkest


@kernel
def fill_holes(cells: Bytes, known: Bytes, last: int) -> int:
    """Fill the cells where `known` is 0, block by block, so that JPEG needs little more than each block's mean.

    A hole beside known cells takes their colour, since viewers blend neighbouring cells. Others take the block's mean,
    and an empty block takes `last`, the tally of the block before it. Returns `last` for the next strip.
    """
    rows, columns = known.shape
    tallies = np.zeros((BLOCK + 2, BLOCK + 2), np.int64)
    fewest = np.empty(columns, np.uint8)
    for top in range(0, rows, BLOCK):
        height = min(BLOCK, rows - top)
        fewest[:] = 1
        for row in range(top, top + height):
            line = known[row]
            for column in range(columns):
                fewest[column] = min(fewest[column], line[column])
        for left in range(0, columns, BLOCK):
            width, complete = min(BLOCK, columns - left), 1
            for column in range(np.uint64(left), np.uint64(left + width)):
                complete &= fewest[column]
            if complete:
                continue
            block = 0
            for y in range(BLOCK + 2):
                for x in range(BLOCK + 2):
                    near_y, near_x = np.uint64(min(max(top + y - 1, 0), rows - 1)), np.uint64(left + x - 1)
                    near_x = min(near_x, np.uint64(columns - 1)) if left + x else np.uint64(0)
                    tallies[y, x] = _tally(cells, near_y, near_x) & -np.int64(known[near_y, near_x] > 0)
                    block += tallies[y, x]
            last = block or last
            for y in range(height):
                for x in range(width):
                    if not tallies[y + 1, x + 1]:
                        around = 0
                        for down in range(3):
                            around += tallies[y + down, x] + tallies[y + down, x + 1] + tallies[y + down, x + 2]
                        _put_mean(cells, np.uint64(top + y), np.uint64(left + x), around or last)
    return last


@inlined
def _tally(image: Bytes, y: Integer, x: Integer) -> Integer:
    tally = 1 << 48 | image[y, x, 0]
    if image.shape[2] == 3:
        tally |= np.int64(image[y, x, 1]) << 16 | np.int64(image[y, x, 2]) << 32
    return tally


@inlined
def _put_mean(image: Bytes, y: Integer, x: Integer, tally: Integer) -> None:
    share = np.float32(1) / np.float32(max(tally >> 48, 1))
    for channel in range(3):
        if channel < image.shape[2]:
            image[y, x, channel] = int(np.float32(tally >> 16 * channel & 0xFFFF) * share + np.float32(0.5))
