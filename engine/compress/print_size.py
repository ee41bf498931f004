"""The size of a page's letters, and which of its blobs are dirt by that measure."""

import numpy as np

from scanwright.engine.ink.blobs import select
from scanwright.engine.ink.cells import CELL, dilate, erode, measure_cells
from scanwright.engine.records import Blobs, Ink, Ints

FEWEST_LETTERS = 30
"""That it takes to tell their height."""
SPECK = 1 / 7
"""The side of a speck, in letter heights: a little less than a full stop's."""
FAINT = 0.6
"""Of the depth of the ink nearby."""


def letter_height(blobs: Blobs) -> int | None:
    """Return the letters' median height, weighted by width so that dirt hardly counts; None without text."""
    width, height = blobs.right - blobs.left, blobs.bottom - blobs.top
    letters = np.flatnonzero((blobs.area > 8) & (height > 3) & (width < 6 * height) & (height < 10 * width))
    if len(letters) < FEWEST_LETTERS:
        return None
    letters = letters[np.argsort(height[letters])]
    weights = np.cumsum(np.minimum(np.minimum(width, height)[letters], 4 * np.median(height[letters])))
    return int(height[letters[np.searchsorted(weights, weights[-1] / 2)]])


def faint_specks(ink: Ink, height: int) -> Ints:
    """Return the specks that are much fainter than the ink beside them, if specks outnumber letters.

    The mask would paint them in that ink's colour, and so turn noise into full stops and decimal points.
    """
    is_speck = (ink.blobs.area < (SPECK * height) ** 2) & ~ink.blobs.light
    indices = np.flatnonzero(is_speck).astype(np.int32)
    if 2 * len(indices) <= len(is_speck):
        return indices[:0]
    specks, cells, reach = select(ink.blobs, indices), measure_cells(ink.grey), height // CELL + 1
    ends = specks.run_left, (specks.run_left + specks.run_right) // 2, specks.run_right - 1
    darkest = np.minimum.reduceat(np.min([ink.grey[specks.run_y, x] for x in ends], axis=0), specks.first_run[:-1])
    place = specks.top // CELL, specks.left // CELL
    paper = dilate(cells.lightest, reach, reach)[place].astype(np.int32)
    return indices[paper - darkest < FAINT * (paper - erode(cells.darkest, reach, reach)[place])]
