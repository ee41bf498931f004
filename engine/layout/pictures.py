"""Photographs and drawings: the places of ink that is too large, both ways, to be a letter or a rule.

A dark border or a frame is as large, but hollow; a panel is as large, but its light text is found first.
"""

import numpy as np

from scanwright.engine.layout.boxes import Boxes, overlaps, total_cover
from scanwright.engine.layout.glyphs import like_neighbours
from scanwright.engine.layout.groups import Reals, connect

_LEAST_SIDE = 5  # letter sizes
_LEAST_FILL = 0.2  # the share of its box that a picture's ink covers
_MOST_TEXT = 0.12  # the share of its box that text covers


def find_pictures(boxes: Boxes, area: Reals, size: float, text: Boxes) -> Boxes:
    """`text` holds the boxes of lines that are long enough to be beyond doubt."""
    large = (np.minimum(boxes.width, boxes.height) > _LEAST_SIDE * size) & (
        area > _LEAST_FILL * boxes.width * boxes.height
    )
    pictures = boxes.at(large)
    word, _ = connect(len(pictures.left), *like_neighbours(pictures))
    heading = np.bincount(word)[word] >= 3
    pictures = pictures.at(~heading & (total_cover(pictures, text) < _MOST_TEXT))
    return pictures.merged(*connect(len(pictures.left), *overlaps(pictures, pictures)))
