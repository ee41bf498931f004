"""Furigana: small kana over a word, or to the right of a column, that say how it is spoken. They are not its text."""

import re

import numpy as np

from scanwright.engine.joining.candidates import Candidates
from scanwright.engine.layout.boxes import Boxes, overlaps
from scanwright.engine.layout.order.sheets import boxes_of

LARGEST = 0.72  # of their line's size; they are set at half of it, but measure larger
FURTHEST = 0.5  # of that size, from their foot to the line's top
HIRAGANA_SHARE = 0.5
"""A form's label may stand as close over its entry, and so may a name in katakana. Those are text."""


def furigana(candidates: Candidates) -> set[int]:
    """The numbers of such lines."""
    lines, boxes = candidates.lines, boxes_of(candidates.lines)
    turn, ascent = np.array([line.turn for line in lines]), np.array([line.ascent for line in lines])
    small, large = overlaps(Boxes(boxes.left, boxes.bottom, boxes.right, boxes.bottom + ascent), boxes)
    found = set()
    for one, other in zip(small.tolist(), large.tolist(), strict=True):
        if turn[one] == turn[other] and ascent[one] < LARGEST * ascent[other]:
            own, under = (np.interp(boxes.centre[one], lines[n].baseline_x, lines[n].baseline_y) for n in (one, other))
            if abs(under - ascent[other] - own) < FURTHEST * ascent[other] and _is_kana(candidates.text_of(one)):
                found.add(one)
    return found


def _is_kana(text: str) -> bool:
    return len(re.findall("[ぁ-ん]", text)) >= HIRAGANA_SHARE * len(text) > 0
