"""Light text on dark panels, and what it makes of the dark ink there: a ground, and the counters of its letters."""

import numpy as np

from scanwright.engine.layout.boxes import Boxes, touches, upright_boxes
from scanwright.engine.records import Blobs, Flags, TextLine

_LEAST_COVER = 0.5  # the share of its length that a line's letters fill; the counters of bold black words fill less
_LEAST_STROKES = 1.2  # runs in each row of a blob; a counter or a speck has one, and letters have more
_MOST_FILL = 0.5  # the share of its box that a 1 or a 7 fills; a counter fills more
_WORD = 5  # blobs


def _has_strokes(line: TextLine) -> bool:
    blobs = line.blobs
    covered = (blobs.right - blobs.left).sum() >= _LEAST_COVER * (line.right - line.left)
    return bool(covered and len(blobs.run_y) >= _LEAST_STROKES * (blobs.bottom - blobs.top).sum())


def _is_slender(line: TextLine) -> bool:
    blobs = line.blobs
    box_area = ((blobs.right - blobs.left) * (blobs.bottom - blobs.top)).sum()
    return len(blobs.area) < _WORD and bool(blobs.area.sum() < _MOST_FILL * box_area)


def light_text(lines: list[TextLine]) -> list[TextLine]:
    """Return the lines of light blobs that are not just the holes in black letters or pictures."""
    has_words = any(len(line.source) >= _WORD and _has_strokes(line) for line in lines)
    return [line for line in lines if _has_strokes(line) or (has_words and _is_slender(line))]


def line_boxes(lines: list[TextLine]) -> Boxes:
    """Return the lines' boxes, upright in their reading frame."""
    sides = [(line.left, line.blobs.top.min(), line.right, line.blobs.bottom.max()) for line in lines]
    return Boxes(*np.array(sides, np.float64).reshape(-1, 4).T)


def under_light_text(dark: Blobs, lines: list[TextLine]) -> Flags:
    """Return the dark blobs that lie within the light lines."""
    return touches(upright_boxes(dark).points(), line_boxes(lines))
