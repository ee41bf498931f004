"""Where lines stand once their skew group is made level and flat, and which stand next to or under each other."""

from typing import NamedTuple

import numpy as np

from scanwright.engine.layout.boxes import Boxes, overlaps, touches
from scanwright.engine.layout.groups import Indices, Reals, cheapest, connect, least, total
from scanwright.engine.records import Flags, TextLine

_LEADING = 2.2  # ascents of blank between the lines of a block, at most: double spacing
_BEND_REACH = (14.0, 9.0)  # ascents across and down over which a group's slope may change
_BEND_CELLS = 16
_FLATNESS = 40.0  # square ascents: the length of line that is needed, squared, to outweigh the group's own slope


class Places(NamedTuple):
    """Where lines stand, in level coordinates. A box reaches from the ascender line to the baseline."""

    boxes: Boxes
    start_level: Reals
    end_level: Reals
    words: Reals

    def mirrored(self) -> "Places":
        return Places(self.boxes.mirrored(), self.end_level, self.start_level, self.words)

    def merged(self, labels: Indices, count: int) -> "Places":
        boxes, first, last = self.boxes, cheapest(labels, self.boxes.left), cheapest(labels, -self.boxes.right)
        top, bottom = (
            total(labels, side * boxes.width, count) / total(labels, boxes.width, count) for side in boxes[1::2]
        )
        boxes = Boxes(boxes.left[first], top, boxes.right[last], bottom)
        return Places(boxes, self.start_level[first], self.end_level[last], total(labels, self.words, count))


def place_lines(lines: list[TextLine], slope: float) -> Places:
    rows = [
        (line.left, line.right, line.baseline_x[0], line.baseline_y[0], line.baseline_x[-1], line.baseline_y[-1])
        for line in lines
    ]
    left, right, x0, y0, x1, y1 = np.array(rows, np.float64).reshape(-1, 6).T
    ascent, words = np.array([(line.ascent, line.words) for line in lines], np.float64).T
    start, end = _flattened(np.array([x0, x1]), np.array([y0 - slope * x0, y1 - slope * x1]), float(np.median(ascent)))
    base, left = (start + end) / 2, left + slope * y0
    return Places(Boxes(left, base - ascent, np.maximum(right + slope * y1, left + 1), base), start, end, words)


def _flattened(u: Reals, v: Reals, ascent: float) -> Reals:
    """Return the levels of the lines' ends, less what the slopes of the lines around them add up to along the row."""
    length = (u[1] - u[0]).clip(1)
    knots = [np.linspace(side.min(), side.max() + 1, _BEND_CELLS) for side in (u, v)]
    aside = np.maximum(np.abs(knots[0][:, None] - u.mean(axis=0)) - length / 2, 0) / (_BEND_REACH[0] * ascent)
    above = (knots[1][:, None] - v.mean(axis=0)) / (_BEND_REACH[1] * ascent)
    across, down = 1 / (1 + aside**2) ** 2, (length / ascent) ** 2 / (1 + above**2) ** 2
    # Seen in perspective, lines fan out. That much is fitted over the whole sheet, and the rest place by place.
    own, weight, middle = (v[1] - v[0]) / length, (length / ascent) ** 2, v.mean(axis=0)
    centre = weight @ middle / weight.sum()
    spread = weight @ (middle - centre) ** 2 + _FLATNESS * (_BEND_REACH[1] * ascent) ** 2
    fan = weight @ (own * (middle - centre)) / spread
    slopes = (down * (own - fan * (middle - centre))) @ across.T / (down @ across.T + _FLATNESS)
    slopes += fan * (knots[1][:, None] - centre)
    rise = (slopes.cumsum(axis=1) - slopes / 2) * (knots[0][1] - knots[0][0])
    rise -= rise.mean(axis=1, keepdims=True)
    column, row = ((side - at[0]) / (at[1] - at[0]) for side, at in zip((u, v), knots, strict=True))
    (k, j), weights = (column.astype(np.intp), row.astype(np.intp)), (column % 1, row % 1)
    upper, lower = (rise[at, k] + weights[0] * (rise[at, k + 1] - rise[at, k]) for at in (j, j + 1))
    return v - upper - weights[1] * (lower - upper)


def stack(boxes: Boxes, ascent: Reals, rules: Boxes) -> tuple[Indices, int]:
    """Group boxes that follow each other downwards, one to one, in type of about one size, with no rule between."""
    below = Boxes(boxes.left, boxes.bottom, boxes.right, boxes.bottom + (_LEADING + 0.5) * ascent)
    upper, lower = overlaps(below, Boxes(boxes.left, boxes.middle, boxes.right, boxes.middle))
    gap, count = boxes.top[lower] - boxes.bottom[upper], len(ascent)
    adjacent = (gap < least(upper, gap, count)[upper] + 0.8 * ascent[upper]) & (upper != lower)
    upper, lower = upper[adjacent], lower[adjacent]
    only = (np.bincount(upper, minlength=count)[upper] == 1) & (np.bincount(lower, minlength=count)[lower] == 1)
    alike = np.abs(np.log(ascent[upper] / ascent[lower])) < np.log(1.45)
    a, b = boxes.at(upper), boxes.at(lower)
    centre = (np.maximum(a.left, b.left) + np.minimum(a.right, b.right)) / 2
    linked = only & alike & ~touches(Boxes(centre, a.bottom + 0.3 * ascent[upper], centre, b.top), rules)
    return connect(count, upper[linked], lower[linked])


def next_along(boxes: Boxes) -> tuple[Indices, Indices]:
    """Pair each box with the nearest one to its right at about its height."""
    reach = Boxes(boxes.right, boxes.top, np.full_like(boxes.right, boxes.right.max()), boxes.bottom)
    first, second = overlaps(reach, boxes.grown(0, 0.3 * boxes.height))
    onward = boxes.left[second] > boxes.centre[first]
    first, second = first[onward], second[onward]
    best = cheapest(first, boxes.left[second] + 2 * np.abs(boxes.bottom[second] - boxes.bottom[first]))
    return first[best], second[best]


def share_baseline(places: Places, first: Indices, second: Indices, tolerance: float | Reals) -> Flags:
    ascent = np.maximum(places.boxes.height[first], places.boxes.height[second])
    at_ends = np.abs(places.end_level[first] - places.start_level[second])
    overall = np.abs(places.boxes.bottom[first] - places.boxes.bottom[second])
    return np.minimum(at_ends, overall) <= tolerance * ascent
