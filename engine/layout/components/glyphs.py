"""Glyphs, the boxes from which lines are built, and the runs of like glyphs that make up words.

A glyph is a blob, or a stack of blobs no higher than a tall letter: an i with its dot, a letter broken across.
"""

from typing import NamedTuple

import numpy as np

from scanwright.engine.layout.boxes import Boxes, overlaps
from scanwright.engine.layout.groups import Indices, Reals, connect, renumber, total, weighted_quantile
from scanwright.engine.records import Flags

LEAST_HEIGHT = 4  # pixels: nothing lower is a letter at any resolution
_USUAL_SIZE = 24.0  # pixels, for a page without letters
_STACK_HEIGHT = 1.7  # letter sizes: two letters of neighbouring lines together are higher
_STACK_GAP = 0.22  # of the higher piece
_LETTER_GAP = 0.7  # heights: letters of a word are closer
_LIKE_HEIGHT = 1.9  # an ascender beside an x is within this ratio; two letters fused across lines are not
_ALIGNED = 0.2  # of the lower one's height


class Glyphs(NamedTuple):
    boxes: Boxes
    area: Reals
    of_blob: Indices


def like_neighbours(boxes: Boxes) -> tuple[Indices, Indices]:
    """Return pairs of boxes, left and right, that stand side by side as the letters of a word do."""
    height = boxes.height
    reach = Boxes(boxes.right, boxes.top + height / 4, boxes.right + _LETTER_GAP * height, boxes.bottom - height / 4)
    first, second = overlaps(reach, boxes)
    a, b = boxes.at(first), boxes.at(second)
    lower, higher = np.minimum(a.height, b.height), np.maximum(a.height, b.height)
    offset = np.minimum(np.abs(a.top - b.top), np.abs(a.bottom - b.bottom))
    like = (b.centre > a.centre) & (higher <= _LIKE_HEIGHT * lower) & (offset <= _ALIGNED * lower + 0.5)
    return first[like], second[like]


def could_be_letters(boxes: Boxes, area: Reals) -> Flags:
    """Flag the boxes that are neither specks, nor dots and dashes, nor long thin strokes."""
    width, height = boxes.width, boxes.height
    solid = (area > 0.72 * width * height) & (width > 0.65 * height)
    return (height >= LEAST_HEIGHT) & (width < 25 * height) & (height < 25 * width) & ~(solid & (height < 9))


def letter_size(boxes: Boxes, area: Reals) -> float:
    """Return the height of the usual letter, between that of an x and a capital, from boxes that stand in words."""
    boxes = boxes.at(could_be_letters(boxes, area))
    word, words = connect(len(boxes.left), *like_neighbours(boxes))
    length = np.bincount(word, minlength=words)[word]
    height = boxes.height[length >= min(3, length.max(initial=0))]
    # Weighting by height keeps the crumbs of broken print and of pictures from outvoting the letters.
    return weighted_quantile(height, np.minimum(height, 60) ** 1.5) if len(height) else _USUAL_SIZE


def stack_blobs(boxes: Boxes, area: Reals, size: float) -> Glyphs:
    count, height = len(area), boxes.height
    low = np.flatnonzero((height < 0.8 * size) & (area > 2) & (boxes.width < 2 * size))
    first, second = overlaps(boxes.at(low).grown(0, _STACK_GAP * size), boxes)
    first = low[first]
    a, b = boxes.at(first), boxes.at(second)
    stacked = (
        (a.gap_across(b) <= -0.5 * np.minimum(a.width, b.width))
        & (a.gap_down(b) <= _STACK_GAP * np.maximum(a.height, b.height) + 1)
        & (np.maximum(a.bottom, b.bottom) - np.minimum(a.top, b.top) <= _STACK_HEIGHT * size)
        & (area[second] > 2)
        & (b.width < 3 * size)
    )
    labels, stacks = connect(count, first[stacked], second[stacked])
    too_high = (boxes.merged(labels, stacks).height > _STACK_HEIGHT * size)[labels]
    labels, stacks = renumber(np.where(too_high, stacks + np.arange(count), labels))
    return Glyphs(boxes.merged(labels, stacks), total(labels, area, stacks), labels)
