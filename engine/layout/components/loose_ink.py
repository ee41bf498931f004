"""Ink that carries no line joins the line it lies in: accents, punctuation, the crumbs of broken letters.

Ink that reaches across lines, such as a g fused with the l below it, is cut, and each line gets its part.
"""

from typing import NamedTuple

import numpy as np

from scanwright.engine.ink.blobs import stretch
from scanwright.engine.ink.components import Components, Runs
from scanwright.engine.layout.boxes import Boxes, from_level, overlaps
from scanwright.engine.layout.components.baselines import Baselines
from scanwright.engine.layout.components.heights import Heights
from scanwright.engine.layout.groups import Indices, Reals, cheapest, greatest, least
from scanwright.engine.records import Blobs, Flags

# In ascents:
_ABOVE, _BELOW = 1.42, 0.42  # from the baseline, the farthest middle of an accent and of a cedilla
_BEYOND = 0.9  # past a line's end: a typewritten full stop, a French question mark
_HIGHEST = 1.65  # a higher mark reaches into another line
_CRUMB, _DOT = 0.055, 0.085  # the side of the smallest piece that counts within a line, and at its ends
_DUST = 0.12
_LARGEST_TO_CUT = 9
_MOST_CUTS = 400  # on a page; only noise has more


class Shapes(NamedTuple):
    """The lines that may take loose ink."""

    line: Indices
    baselines: Baselines
    heights: Heights

    def zones(self, left: Reals, right: Reals) -> Boxes:
        knots, ascent = self.baselines.knots, self.heights.ascent
        top, bottom = knots.min(axis=1) - _ABOVE * ascent, knots.max(axis=1) + _BELOW * ascent
        return Boxes(left - _BEYOND * ascent, top, right + _BEYOND * ascent, bottom).at(self.line)


def attach_marks(boxes: Boxes, area: Reals, line_of: Indices, shapes: Shapes) -> None:
    """Give a line in `line_of` to each box that has none (-1) and lies in one."""
    left, right, count = shapes.baselines.left, shapes.baselines.right, len(shapes.baselines.left)
    loose = np.flatnonzero(line_of < 0)
    for _ in range(3):  # a line's end moves out over a full stop, then over the quote after it
        mark, line = overlaps(boxes.at(loose), shapes.zones(left, right))
        mark, line = loose[mark], shapes.line[line]
        box, ascent = boxes.at(mark), shapes.heights.ascent[line]
        rise = (shapes.baselines.at(line, box.centre) - box.middle) / ascent
        beyond = np.maximum(np.maximum(left[line] - box.right, box.left - right[line]), 0) / ascent
        side = np.sqrt(area[mark]) / ascent
        within = (beyond == 0) & (side >= _CRUMB) & (rise < _ABOVE) & (rise > -_BELOW)
        at_end = (side >= _DOT) & (rise < 1.15) & (rise > -0.2)
        fitting = (within | at_end) & (box.height < _HIGHEST * ascent) & (box.width < 4 * ascent)
        # Dust in a space would close it. So small a piece counts only near other ink, or as a tiny full stop.
        dust = np.flatnonzero(fitting & (side < _DUST) & ((rise > 0.2) | (side < _DOT)) & (box.width < 0.25 * ascent))
        reach = _DUST * ascent[dust] + 1
        near = overlaps(box.at(dust).grown(reach, 0.6 * ascent[dust]), boxes)[0]
        fitting[dust] = np.bincount(near, minlength=len(dust)) > 1
        cost = np.maximum(np.maximum(rise - 0.95, -2 * rise), 0) + beyond / 2
        best = np.flatnonzero(fitting)[cheapest(mark[fitting], 256 * cost[fitting])]
        line_of[mark[best]] = line[best]
        if not beyond[best].any():
            return
        left = np.minimum(left, least(line[best], box.left[best], count))
        right = np.maximum(right, greatest(line[best], box.right[best], count))
        loose = loose[line_of[loose] < 0]


def cut_straddlers(blobs: Blobs, boxes: Boxes, loose: Flags, shapes: Shapes, slope: float) -> list[tuple[int, Blobs]]:
    """Return the parts of tall loose blobs that lie in lines, each with its line."""
    baselines, heights = shapes.baselines, shapes.heights
    chosen = np.flatnonzero(loose & (boxes.height > 8))
    blob, line = overlaps(boxes.at(chosen), shapes.zones(baselines.left, baselines.right))
    blob, line = chosen[blob], shapes.line[line]
    box, ascent = boxes.at(blob), heights.ascent[line]
    left = np.maximum(box.left, baselines.left[line] - 3 * ascent)
    right = np.minimum(box.right, baselines.right[line] + 3 * ascent)
    base = baselines.at(line, (left + right) / 2)
    in_core = np.minimum(box.bottom, base) - np.maximum(box.top, base - heights.x_height[line])
    within = (box.right > baselines.left[line]) & (box.left < baselines.right[line])
    fitting = (in_core > 0.25 * ascent) & (box.height > ascent) & (box.width > 0.25 * ascent)
    fitting &= (box.height < np.where(within, _LARGEST_TO_CUT, 3.5) * ascent) & (box.width < 30 * ascent)
    parts = []
    for pair in np.flatnonzero(fitting)[:_MOST_CUTS].tolist():
        whole = stretch(blobs, blob[pair], blob[pair] + 1)
        rise = base[pair] - (whole.run_y + 0.5 - slope * (whole.run_left + whole.run_right) / 2)
        start, end = (round(from_level(u[pair], base[pair], slope)[0]) for u in (left - 2, right + 2))
        kept = (rise < 1.08 * ascent[pair]) & (rise > -heights.descent[line[pair]])
        kept &= (whole.run_right > start) & (whole.run_left < end)
        runs = Runs(whole.run_y[kept], np.maximum(whole.run_left[kept], start), np.minimum(whole.run_right[kept], end))
        pieces = Components().add(runs)
        pieces.light[:] = whole.light[0]
        parts.append((int(line[pair]), pieces))
    return parts
