"""Many boxes at once, and which of them overlap: the one spatial query from which layout is built.

Boxes lie in *level* coordinates, in which the page's lines are horizontal: u = x + slope * y, v = y - slope * x.
No pixel is ever resampled.
"""

from typing import Any, NamedTuple

import numpy as np

from scanwright.engine.kernels.decorators import inlined, kernel
from scanwright.engine.layout.groups import Indices, Reals, greatest, least
from scanwright.engine.records import Blobs, Box


class Boxes(NamedTuple):
    left: Reals
    top: Reals
    right: Reals
    bottom: Reals

    @property
    def width(self) -> Reals:
        return self.right - self.left

    @property
    def height(self) -> Reals:
        return self.bottom - self.top

    @property
    def centre(self) -> Reals:
        return (self.left + self.right) / 2

    @property
    def middle(self) -> Reals:
        return (self.top + self.bottom) / 2

    def at(self, indices: Any) -> "Boxes":
        return Boxes(self.left[indices], self.top[indices], self.right[indices], self.bottom[indices])

    def grown(self, across: Any, down: Any) -> "Boxes":
        return Boxes(self.left - across, self.top - down, self.right + across, self.bottom + down)

    def points(self) -> "Boxes":
        """Return the centres, as boxes of no size."""
        x, y = self.centre, self.middle
        return Boxes(x, y, x, y)

    def mirrored(self) -> "Boxes":
        return Boxes(-self.right, self.top, -self.left, self.bottom)

    def transposed(self) -> "Boxes":
        return Boxes(self.top, self.left, self.bottom, self.right)

    def merged(self, labels: Indices, count: int) -> "Boxes":
        """Return the box around each group."""
        left, top = least(labels, self.left, count), least(labels, self.top, count)
        return Boxes(left, top, greatest(labels, self.right, count), greatest(labels, self.bottom, count))

    def gap_across(self, other: "Boxes") -> Reals:
        """Return the gap across between each pair; negative by as much as they overlap."""
        return np.maximum(self.left, other.left) - np.minimum(self.right, other.right)

    def gap_down(self, other: "Boxes") -> Reals:
        return np.maximum(self.top, other.top) - np.minimum(self.bottom, other.bottom)


def join_boxes(*parts: Boxes) -> Boxes:
    return Boxes(*(np.concatenate([np.empty(0), *(part[side] for part in parts)]) for side in range(4)))


def upright_boxes(blobs: Blobs) -> Boxes:
    return Boxes(*(side.astype(np.float64) for side in blobs[:4]))


@kernel
def _level_boxes(blobs: Blobs, slope: float, boxes: Boxes) -> None:
    for blob in range(len(blobs.left)):
        left, top, right, bottom = np.inf, np.inf, -np.inf, -np.inf
        for run in range(blobs.first_run[blob], blobs.first_run[blob + 1]):
            y, start, end = blobs.run_y[run], blobs.run_left[run], blobs.run_right[run]
            left, right = min(left, start + slope * y), max(right, end + slope * y)
            top = min(top, y - max(slope * start, slope * end))
            bottom = max(bottom, y + 1 - min(slope * start, slope * end))
        boxes.left[blob], boxes.top[blob], boxes.right[blob], boxes.bottom[blob] = left, top, right, bottom


def level_boxes(blobs: Blobs, slope: float) -> Boxes:
    boxes = Boxes(*np.empty((4, len(blobs.left))))
    _level_boxes(blobs, float(slope), boxes)
    return boxes


def from_level(u: Any, v: Any, slope: float) -> tuple[Any, Any]:
    scale = 1 + slope * slope
    return (u - slope * v) / scale, (v + slope * u) / scale


def enclosing(blobs: Blobs) -> Box:
    return Box(int(blobs.left.min()), int(blobs.top.min()), int(blobs.right.max()), int(blobs.bottom.max()))


@inlined
def _span(low: float, high: float, origin: float, scale: float, cells: int) -> tuple[int, int]:
    return max(int((low - origin) * scale), 0), min(int((high - origin) * scale) + 1, cells)


@kernel
def _overlaps(a: Boxes, b: Boxes, found: Indices) -> int:
    """Count all pairs through a grid of lists of `b`, and write as many as `found` holds."""
    x0, y0, x1, y1 = np.inf, np.inf, -np.inf, -np.inf
    for j in range(len(b.left)):
        x0, y0, x1, y1 = min(x0, b.left[j]), min(y0, b.top[j]), max(x1, b.right[j]), max(y1, b.bottom[j])
    width, height = max(x1 - x0, 1.0), max(y1 - y0, 1.0)
    side = max((width * height / (2 * len(b.left))) ** 0.5, 8.0)
    scale, columns, rows, entries = 1 / side, int(width / side) + 2, int(height / side) + 2, 0
    for j in range(len(b.left)):
        left, right = _span(b.left[j], b.right[j], x0, scale, columns)
        top, bottom = _span(b.top[j], b.bottom[j], y0, scale, rows)
        entries += max(right - left, 0) * max(bottom - top, 0)
    head = np.zeros(columns * rows, np.int32)
    following, item = np.empty(entries + 1, np.int32), np.empty(entries + 1, np.int32)
    entry = count = 0
    for j in range(len(b.left)):
        left, right = _span(b.left[j], b.right[j], x0, scale, columns)
        top, bottom = _span(b.top[j], b.bottom[j], y0, scale, rows)
        for row in range(top, bottom):
            for cell in range(row * columns + left, row * columns + right):
                entry += 1
                item[entry], following[entry], head[cell] = j, head[cell], entry
    seen_by = np.zeros(len(b.left), np.int32)
    for i in range(len(a.left)):
        left, right = _span(a.left[i], a.right[i], x0, scale, columns)
        top, bottom = _span(a.top[i], a.bottom[i], y0, scale, rows)
        for row in range(top, bottom):
            for cell in range(row * columns + left, row * columns + right):
                entry = head[cell]
                while entry:
                    j, entry = item[entry], following[entry]
                    across = a.left[i] <= b.right[j] and b.left[j] <= a.right[i]
                    if across and a.top[i] <= b.bottom[j] and b.top[j] <= a.bottom[i] and seen_by[j] <= i:
                        seen_by[j] = i + 1
                        if count < found.shape[1]:
                            found[0, count], found[1, count] = i, j
                        count += 1
    return count


def overlaps(a: Boxes, b: Boxes) -> tuple[Indices, Indices]:
    """Return every pair of a box of `a` and a box of `b` that overlap or touch, sorted by the first."""
    if not len(a.left) or not len(b.left):
        return np.empty(0, np.intp), np.empty(0, np.intp)
    a, b = (Boxes(*map(np.ascontiguousarray, boxes)) for boxes in (a, b))
    found = np.empty((2, 8 * (len(a.left) + len(b.left))), np.intp)
    count = _overlaps(a, b, found)
    if count > found.shape[1]:
        found = np.empty((2, count), np.intp)
        _overlaps(a, b, found)
    return found[0, :count], found[1, :count]


def touches(a: Boxes, b: Boxes) -> np.ndarray:
    """Tell for each box of `a` whether it meets any of `b`."""
    return np.bincount(overlaps(a, b)[0], minlength=len(a.left)) > 0


def total_cover(a: Boxes, b: Boxes) -> Reals:
    """Return the area that each box of `a` shares with the boxes of `b`, over its own."""
    first, second = overlaps(a, b)
    shared = a.at(first).gap_across(b.at(second)) * a.at(first).gap_down(b.at(second))
    return np.bincount(first, shared, len(a.left)) / np.maximum(a.width * a.height, 1)


class Rules(NamedTuple):
    """The horizontal and vertical rules of a page, in level coordinates."""

    across: Boxes
    down: Boxes

    def between(self, left: float, right: float, top: float, bottom: float) -> bool:
        """Tell whether a rule runs down between those two places, at the middle of that height."""
        down, middle = self.down, (top + bottom) / 2
        return bool(((down.right > left) & (down.left < right) & (down.top < middle) & (down.bottom > middle)).any())


NO_RULES = Rules(join_boxes(), join_boxes())
