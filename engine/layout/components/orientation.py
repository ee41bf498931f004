"""Which way up a page is, and which of its blocks lie sideways.

Letters stand closer along a line than across lines, which tells the axis. Which end is up is decided by reading a
sample of letters both ways. When the readings do not differ clearly, the page is left as it is.
"""

import numpy as np

from scanwright.engine.ink.blobs import select, turned
from scanwright.engine.layout.boxes import Boxes, overlaps, touches, upright_boxes
from scanwright.engine.layout.components.doubts import Misfit
from scanwright.engine.layout.components.glyphs import could_be_letters, like_neighbours
from scanwright.engine.layout.groups import Indices, Reals, connect, least, mean, quantile
from scanwright.engine.records import Blobs, Flags

_SAMPLES = (14, 40, 150)  # letters read: a first sample, and larger ones while doubt remains
_SURE = 3.0  # standard errors by which another turn must read better
_SURE_OF_UPRIGHT = 1.5  # the same for no turn, which is likely from the start
_SURE_OF_BLOCK, _LEAST_GAIN = 2.0, 0.03  # standard errors, and misfit
_LETTER = 0.25  # misfit
_LEAST_SIDE = 7  # pixels: smaller blobs look alike every way up
_SHORTEST_WORD = 4  # letters of a word that shows a block to lie sideways
_MOST_BLOCKS = 24


def _words(boxes: Boxes) -> tuple[Indices, Reals]:
    """Return each box's word, taking lines to run across, and the gap to its nearest neighbour in it."""
    count, (first, second) = len(boxes.left), like_neighbours(boxes)
    gap = boxes.left[second] - boxes.right[first]
    return connect(count, first, second)[0], np.minimum(least(first, gap, count), least(second, gap, count))


class Directions:
    """Which blobs stand in words that run across the page, and which in words that run down it."""

    def __init__(self, blobs: Blobs) -> None:
        boxes, area = upright_boxes(blobs), blobs.area.astype(np.float64)
        letters = could_be_letters(boxes, area) & could_be_letters(boxes.transposed(), area)
        self.letters = np.flatnonzero(letters & (np.maximum(boxes.width, boxes.height) >= _LEAST_SIDE))
        self.boxes = boxes.at(self.letters)
        (row, across), (column, down) = _words(self.boxes), _words(self.boxes.transposed())
        count = len(self.letters)
        self.across = (np.bincount(row)[row] >= 3) & (mean(row, across <= down, count)[row] > 0.6)
        long = np.bincount(column)[column] >= _SHORTEST_WORD
        self.down = long & (mean(column, down < across, count)[column] > 0.7) & ~self.across


def _misfits(blobs: Blobs, chosen: Indices, turns: list[int], sample: int, misfit: Misfit) -> Reals:
    spread = np.linspace(0, len(chosen) - 1, min(sample, len(chosen))).astype(np.intp)
    letters, everyone = select(blobs, chosen[spread]), np.arange(len(spread), dtype=np.int32)
    width, height = int(letters.right.max()), int(letters.bottom.max())
    return np.array([misfit(turned(letters, turn, width, height), everyone) for turn in turns], np.float64)


def _lead(better: Reals, worse: Reals) -> float:
    """Return by how many standard errors the first readings fit better."""
    gain = worse - better
    return float(gain.mean() * np.sqrt(len(gain)) / (gain.std() + 0.005))


def find_turn(blobs: Blobs, directions: Directions, misfit: Misfit) -> int:
    """Return the quarter turns clockwise that bring the page upright."""
    across, down = directions.letters[directions.across], directions.letters[directions.down]
    chosen, turns = (down, [0, 1, 2, 3]) if len(down) > len(across) else (across, [0, 2])
    if len(chosen) < 2 * _SHORTEST_WORD:
        return 0
    side = np.maximum(blobs.right - blobs.left, blobs.bottom - blobs.top)[chosen]
    chosen = chosen[side >= np.median(side)]  # tall letters are the least symmetrical, and are not crumbs
    for sample in _SAMPLES:
        misfits = _misfits(blobs, chosen, turns, sample, misfit)
        best, second = np.argsort(misfits.mean(axis=1))[:2]
        if _lead(misfits[best], misfits[second]) > (_SURE if best else _SURE_OF_UPRIGHT):
            return turns[best]
    return turns[best] if _lead(misfits[best], misfits[0]) > _SURE else 0


def find_sideways(blobs: Blobs, directions: Directions, turn: int, misfit: Misfit) -> dict[int, Flags]:
    """Return the blobs of blocks at right angles to a page of that turn, by the turn that sets them upright."""
    crossing, along = (directions.across, directions.down) if turn % 2 else (directions.down, directions.across)
    if not crossing.any():
        return {}

    def as_across(boxes: Boxes) -> Boxes:
        return boxes if turn % 2 else boxes.transposed()

    seeds, letters = as_across(directions.boxes.at(crossing)), directions.letters[crossing]
    block, count = connect(len(letters), *overlaps(seeds.grown(3 * seeds.height, seeds.height), seeds))
    size = quantile(block, seeds.height, count, 0.8)
    zones = seeds.merged(block, count).grown(3 * size, 0.4 * size)
    free = np.ones(len(blobs.left), np.bool_)
    free[directions.letters[along]] = False
    centres, turns = as_across(upright_boxes(blobs)).points(), [turn, (turn + 1) % 4, (turn + 3) % 4]
    found: dict[int, Flags] = {}
    # Short words stand under each other by chance in any tight table, among the upright words that hem them in.
    hemmed = mean(block, touches(seeds.grown(0, seeds.height), as_across(directions.boxes.at(along))), count) > 0.5
    largest = np.argsort(-np.bincount(block), kind="stable")
    for number in largest[~hemmed[largest]][:_MOST_BLOCKS]:
        misfits = _misfits(blobs, letters[block == number], turns, _SAMPLES[0], misfit)
        means = misfits.mean(axis=1)
        best = int(np.argmin(means))
        if means[best] < min(means[0] - _LEAST_GAIN, _LETTER) and _lead(misfits[best], misfits[0]) > _SURE_OF_BLOCK:
            inside = free & touches(centres, zones.at([number]))
            free &= ~inside
            found[turns[best]] = found.get(turns[best], False) | inside
    return found
