"""Light text on dark panels, and what it makes of the dark ink there: a ground, and the counters of its letters."""

import numpy as np

from scanwright.engine.layout.boxes import Boxes, enclosing, touches, upright_boxes
from scanwright.engine.records import Blobs, Flags, TextLine

_LEAST_COVER = 0.5  # the share of its length that a line's letters fill; the counters of bold black words fill less
_LEAST_STROKES = 1.2  # runs in each row of a blob; a counter or a speck has one, and letters have more


def is_light_text(line: TextLine) -> bool:
    blobs = line.blobs
    rows = (blobs.bottom - blobs.top).sum()
    covered = (blobs.right - blobs.left).sum() >= _LEAST_COVER * (line.right - line.left)
    return bool(covered and len(blobs.run_y) >= _LEAST_STROKES * rows)


def under_light_text(dark: Blobs, lines: list[TextLine]) -> Flags:
    """The dark blobs that lie within the light lines."""
    zones = Boxes(*np.array([enclosing(line.blobs) for line in lines], np.float64).reshape(-1, 4).T)
    return touches(upright_boxes(dark).points(), zones)
