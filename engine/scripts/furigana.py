"""Furigana: small kana over a word, or to the right of a column, that say how it is spoken. They are not its text."""

import re
from collections.abc import Callable

import numpy as np

from scanwright.engine.layout.boxes import Boxes, overlaps
from scanwright.engine.layout.order.skew_groups import boxes_of
from scanwright.engine.records import TextLine

LARGEST = 0.72  # of their line's size; they are set at half of it, but measure larger
FURTHEST = 0.5  # of that size, from their foot to the line's top
HIRAGANA_SHARE = 0.5
"""A form's label may stand as close over its entry, and so may a name in katakana. Those are text."""


def find_furigana(lines: list[TextLine], text_of: Callable[[int], str]) -> set[int]:
    """Return the numbers of the lines that are furigana. `text_of` reads a line, without spaces."""
    boxes = boxes_of(lines)
    turn, ascent = np.array([line.turn for line in lines]), np.array([line.ascent for line in lines])
    small, large = overlaps(Boxes(boxes.left, boxes.bottom, boxes.right, boxes.bottom + ascent), boxes)
    found = set()
    for one, other in zip(small.tolist(), large.tolist(), strict=True):
        if turn[one] == turn[other] and ascent[one] < LARGEST * ascent[other]:
            own, under = (np.interp(boxes.centre[one], lines[n].baseline_x, lines[n].baseline_y) for n in (one, other))
            if abs(under - ascent[other] - own) < FURTHEST * ascent[other] and _is_kana(text_of(one)):
                found.add(one)
    return found


def _is_kana(text: str) -> bool:
    return len(re.findall("[ぁ-ん]", text)) >= HIRAGANA_SHARE * len(text) > 0
