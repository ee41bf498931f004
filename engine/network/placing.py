"""Finds the ink of the words that the network read, which itself says only roughly where each character is."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.network.strip import Strip
from scanwright.engine.records import Box, Ints, TextLine, enclosing
from scanwright.engine.search.tokens import Token
from scanwright.engine.shapes.pieces import Pieces

REACH = 0.75  # ascents from the frame of a word's first or last character within which a piece's middle may lie
HALF_LETTER = 0.25  # ascents


@kernel
def _place(ends: NDArray[np.float64], ascent: float, pieces: NDArray[np.void]) -> tuple[Ints, Ints]:
    """Find each word's range of pieces and, if it has any, its box. `ends` has its first and last character's x."""
    ranges, boxes = np.empty((len(ends), 2), np.int32), np.zeros((len(ends), 4), np.int32)
    half, stop = HALF_LETTER * ascent, 0
    for word in range(len(ends)):
        first, last = ends[word, 0], ends[word, 1]
        low = max(first - REACH * ascent, (ends[word - 1, 1] + first) / 2 if word else -np.inf)
        high = min(last + REACH * ascent, (last + ends[word + 1, 0]) / 2 if word + 1 < len(ends) else np.inf)
        while stop < len(pieces) and pieces[stop].left + pieces[stop].right < 2 * low:
            stop += 1
        start, left, top, right, bottom = stop, first, 1 << 30, last + 1, 0
        while stop < len(pieces) and pieces[stop].left + pieces[stop].right < 2 * high:
            piece, stop = pieces[stop], stop + 1
            left, right = min(left, piece.left), max(right, piece.right)
            top, bottom = min(top, piece.top), max(bottom, piece.bottom)
        ranges[word, 0], ranges[word, 1], boxes[word, 1], boxes[word, 3] = start, stop, top, bottom
        # Ink that the threshold lost must not shorten the word, nor a neighbour that touches it lengthen it.
        boxes[word, 0], boxes[word, 2] = int(max(left, first - 4 * half)), int(min(right, last + 4 * half))
    return ranges, boxes


def place(tokens: Sequence[Token], strip: Strip, line: TextLine, ink: Pieces) -> list[tuple[int, int]]:
    """Give each of a line's words its box. Returns the pieces of each, as (start, stop)."""
    ends = strip.x_of(np.array([(token.first_origin, token.last_origin) for token in tokens]))
    ranges, boxes = (found.tolist() for found in _place(ends, float(line.ascent), ink.pieces))
    for word, (token, (start, stop), box) in enumerate(zip(tokens, ranges, boxes, strict=True)):
        token.box = Box._make(box) if start < stop else _box_without_ink(ends[word], line, line.ascent)
        if line.is_detected:  # some of its letters may have no blob of their own
            token.box = enclosing([token.box, _box_without_ink(ends[word], line, line.x_height)])
    return ranges


def _box_without_ink(ends: NDArray[np.float64], line: TextLine, height: float) -> Box:
    first, last = ends.tolist()
    half, feet = HALF_LETTER * line.ascent, np.interp((first, last), line.baseline_x, line.baseline_y).tolist()
    return Box(int(first - half), int(min(feet) - height), int(last + half) + 1, int(max(feet)) + 1)
