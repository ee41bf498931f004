"""Photographs and drawings: the places of ink that is too large, both ways, to be a letter or a rule.

A dark border or a panel is as large, but has text in it. So a line counts as lying in a picture only where such ink is
all around it, and only boxes that turn out to hold next to no text are reported as pictures.
"""

import numpy as np

from scanwright.engine.ink.blobs import select
from scanwright.engine.layout.boxes import Boxes, overlaps, total_cover, touches, upright_boxes
from scanwright.engine.layout.components.glyphs import like_neighbours
from scanwright.engine.layout.groups import Reals, connect
from scanwright.engine.records import Blobs

_LEAST_SIDE = 5  # letter sizes
_LEAST_FILL = 0.2  # the share of its box that a picture's ink covers
_BUSY = 60  # blobs for each line: more than any text has
_CELL = 2.5  # letter sizes
_MOST_TEXT, _MOST_LINES = 0.02, 8  # the share of a picture's box that text covers, and its lines


class Pictures:
    def __init__(self, blobs: Blobs, size: float) -> None:
        boxes = upright_boxes(blobs)
        filled = blobs.area > _LEAST_FILL * boxes.width * boxes.height
        large = np.flatnonzero(filled & (np.minimum(boxes.width, boxes.height) > _LEAST_SIDE * size))
        word, _ = connect(len(large), *like_neighbours(boxes.at(large)))
        self._ink = select(blobs, large[np.bincount(word)[word] < 3])  # three in a row are a heading
        self.any = len(self._ink.area) > 0
        self._all = boxes
        self._cell = int(_CELL * size) + 1

    def share_around(self, x: Reals, y: Reals) -> Reals:
        """Return the share of the 5 by 5 cells around each place that hold a picture's ink; in its box, one cell's."""
        ink, cell = self._ink, self._cell
        if not self.any:
            return np.zeros(len(x))
        rows, columns = int(ink.bottom.max()) // cell + 9, int(ink.right.max()) // cell + 9
        row = (ink.run_y // cell + 4) * columns + 4
        starts, ends = row + ink.run_left // cell, row + (ink.run_right - 1) // cell + 1
        steps = np.bincount(starts, minlength=rows * columns) - np.bincount(ends, minlength=rows * columns)
        inked = np.cumsum(steps) > 0
        at = np.clip(y // cell + 4, 2, rows - 3) * columns + np.clip(x // cell + 4, 2, columns - 3)
        around = (columns * np.arange(-2, 3)[:, None] + np.arange(-2, 3)).ravel()
        share = inked[at.astype(np.intp)[:, None] + around].mean(axis=1)
        return np.maximum(share, touches(Boxes(x, y, x, y), upright_boxes(ink)) / len(around))

    def boxes(self, text: Boxes) -> Boxes:
        """Return the pictures' boxes. They are upright, as is `text`: the boxes of the page's lines."""
        boxes = upright_boxes(self._ink)
        lines, blobs = (
            np.bincount(overlaps(boxes, inside.points())[0], minlength=len(boxes.left)) for inside in (text, self._all)
        )
        cover = total_cover(boxes, text)
        busy = (blobs > _BUSY * lines) & (cover < 3 * _MOST_TEXT)  # some of a busy picture passes for lines
        boxes = boxes.at(busy | (cover < _MOST_TEXT) & (lines <= _MOST_LINES))
        return boxes.merged(*connect(len(boxes.left), *overlaps(boxes, boxes)))
