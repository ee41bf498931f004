"""Finds the ink of the words that the network read, which itself says only roughly where each character is."""

from collections.abc import Sequence

import numpy as np

from scanwright.engine.network.strip import Strip
from scanwright.engine.records import Box, TextLine
from scanwright.engine.words.pieces import Pieces
from scanwright.engine.words.tokens import Token

REACH = 0.75  # ascents from the frame of a word's first or last character within which a piece's middle may lie
HALF_LETTER = 0.25  # ascents


def place(tokens: Sequence[Token], strip: Strip, line: TextLine, ink: Pieces) -> list[tuple[int, int]]:
    """Give each of a line's words its box. Returns the pieces of each, as (start, stop)."""
    ends = np.array([(strip.x_of(token.glyphs[0].origin), strip.x_of(token.glyphs[-1].origin)) for token in tokens])
    between = (ends[:-1, 1] + ends[1:, 0]) / 2
    lows, highs = ends[:, 0] - REACH * line.ascent, ends[:, 1] + REACH * line.ascent
    lows[1:], highs[:-1] = np.maximum(lows[1:], between), np.minimum(highs[:-1], between)
    lefts, tops, rights, bottoms = (ink.pieces[side].tolist() for side in Box._fields)
    middles = np.maximum.accumulate(ink.pieces["left"] + ink.pieces["right"]) / 2
    ranges = list(zip(middles.searchsorted(lows).tolist(), middles.searchsorted(highs).tolist(), strict=True))
    half = HALF_LETTER * line.ascent
    for token, (start, stop), (first, last) in zip(tokens, ranges, ends.tolist(), strict=True):
        if start < stop:
            # Ink that the threshold lost must not shorten the word, nor a neighbour that touches it lengthen it.
            left = max(min(*lefts[start:stop], first), first - 4 * half)
            right = min(max(*rights[start:stop], last + 1), last + 4 * half)
            token.box = Box(int(left), min(tops[start:stop]), int(right), max(bottoms[start:stop]))
        else:
            baseline = float(np.interp(first, line.baseline_x, line.baseline_y))
            token.box = Box(int(first - half), int(baseline - line.ascent), int(last + half) + 1, int(baseline) + 1)
    return ranges
