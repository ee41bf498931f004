"""Chains join into lines across wide spaces, but not across a tab stop: an edge that several lines share.

That keeps apart the columns of a page and the cells of a table. A river of spaces in typewritten text may pass for a
tab stop; its halves meet again as one row of output.
"""

import numpy as np

from scanwright.engine.layout.boxes import Boxes, overlaps, touches
from scanwright.engine.layout.components.chains import Chains, continues, unwalled
from scanwright.engine.layout.groups import Reals, cheapest, connect, quantile
from scanwright.engine.records import Flags

_WIDEST_SPACE = 4.0  # band heights: three typewritten spaces, or the loosest justified line
_CURL = 0.75  # band heights by which a curling line may rise or fall from one word to the next
_ALIGNED = 0.45  # band heights by which edges on a tab stop may differ
_REACH = 10.0  # band heights to the next line on a tab stop, past indented or short ones
_GUTTER = 0.9  # band heights that are blank all along a tab stop
_SMALLEST_MARK = 0.1  # band heights
# The narrower a gap, in band heights, the more lines must share its edge, since spaces line up by chance.
_GAPS, _FEWEST_LINES = (2.0, 3.2), np.array([7, 4, 3])


def _on_stop(boxes: Boxes, height: Reals, gap: Reals) -> Flags:
    """Tell whether enough boxes share each one's left edge, beside a blank gutter. `gap` is the blank before each."""
    slack = _ALIGNED * height
    below = Boxes(boxes.left - slack, boxes.bottom, boxes.left + slack, boxes.bottom + _REACH * height)
    upper, lower = overlaps(below, Boxes(boxes.left, boxes.middle, boxes.left, boxes.middle))
    alike = height[upper] < 2 * height[lower]
    upper, lower = upper[alike], lower[alike]
    edge = np.minimum(boxes.left[upper], boxes.left[lower]) - slack[upper]
    gutter = Boxes(edge - (_GUTTER - _ALIGNED) * height[upper], boxes.middle[upper], edge - 1, boxes.middle[lower])
    clear = ~touches(gutter, boxes)
    stop, stops = connect(len(height), upper[clear], lower[clear])
    return (np.bincount(stop) >= _FEWEST_LINES[np.searchsorted(_GAPS, quantile(stop, gap, stops, 0.4))])[stop]


def _blank_between(a: Boxes, b: Boxes, ink: Boxes) -> Reals:
    """Return the widest blank from each `a` to its `b`. A mark parts a narrow one, or the points, colons and dashes
    in a column of amounts or dates, which carry no chain, would pass for a gutter."""
    blank = b.left - a.right
    pair, mark = overlaps(Boxes(a.right, a.top, b.left, a.bottom + _SMALLEST_MARK * a.height), ink.points())
    at, height = ink.at(mark), a.height[pair]
    parting = (at.width > _SMALLEST_MARK * height) & (at.height < height) & (blank[pair] < _GAPS[0] * height)
    sides = np.maximum(at.left - a.right[pair], b.left[pair] - at.right)
    np.minimum.at(blank, pair[parting], sides[parting])
    return blank


def join_chains(chains: Chains, walls: Boxes, ink: Boxes) -> Chains:
    """Join chains into lines. `ink` is all glyphs, those that carry no chain too."""
    band, label, count = chains.band, chains.label, chains.size
    boxes, height = band.merged(label, count), quantile(label, band.height, count)
    head, tail = band.at(cheapest(label, band.left)), band.at(cheapest(label, -band.right))
    reach = Boxes(tail.right - height, tail.top, tail.right + _WIDEST_SPACE * height, tail.bottom)
    first, second = overlaps(reach, head)
    a, b = tail.at(first), head.at(second)
    lower = np.minimum(a.height, b.height)
    curling = (np.abs(a.middle - b.middle) < _CURL * lower) & (np.maximum(a.height, b.height) < 1.7 * lower)
    fitting = (continues(a, b) | curling & (b.left - a.right < _GAPS[0] * lower)) & (b.left > a.left)
    first, second = first[fitting], second[fitting]
    nearest = cheapest(first, head.left[second])
    first, second = first[nearest], second[nearest]
    # Typewritten letters stand far apart for their height, and so do their words.
    unit = np.clip(boxes.width / np.bincount(label), height, 1.4 * height)
    blank = _blank_between(tail.at(first), head.at(second), ink)
    gap = blank / np.minimum(np.maximum(unit[first], unit[second]), 1.5 * height[second])
    before, after = np.full((2, count), 2 * _WIDEST_SPACE)
    before[second], after[first] = gap, gap
    starts = _on_stop(boxes, height, before)
    ends = _on_stop(boxes.mirrored(), height, after)
    joined = (gap <= _WIDEST_SPACE) & ~((gap > _GUTTER) & (starts[second] | ends[first]))
    first, second = first[joined], second[joined]
    ends_and_starts = Boxes(*(np.concatenate(sides) for sides in zip(tail, head, strict=True)))
    first, second = unwalled(ends_and_starts, first, second + count, walls)
    line, lines = connect(count, first, second - count)
    return chains._replace(label=line[label], size=lines)
