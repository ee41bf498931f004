"""Columns or a table? Lines side by side are read as one row, unless a column of prose stands between or among them.

Prose is a stack of well-filled lines of several words. Its edge divides the page if what stands beside it is prose
too, or does not share its baselines; line numbers and prices do share them, and stay in their rows.
"""

from typing import NamedTuple

import numpy as np

from scanwright.engine.layout.boxes import Boxes, join_boxes, overlaps, touches
from scanwright.engine.layout.groups import Indices, Reals, cheapest, connect, least, mean, order_within, total
from scanwright.engine.records import Flags, TextLine

_LEADING = 2.2  # ascents of blank between the lines of a block, at most: double spacing
_PROSE_WIDTH = 9  # ascents
_PROSE_WORDS = 3
_PROSE_LINES = 3
_FILLED = 0.8  # of the next line's width
_SAME_ROW = 0.4  # ascents between two baselines
_MIDWAY = 0.15  # ascents by which a centred cell may be off
_SHARED_ROWS = 0.7  # the share of a table's neighbouring cells that are on one baseline
_WORD_SPACE = 0.9  # ascents, at most
_NEXT_LINE = 1.3  # ascents from the middle of a line into the next one
_OVERRUN = 5  # ascents by which a gutter runs on past its prose, to take in headings


class Places(NamedTuple):
    """Where lines stand, in level coordinates. A box reaches from the ascender line to the baseline."""

    boxes: Boxes
    start_level: Reals
    end_level: Reals
    words: Reals


def place_lines(lines: list[TextLine], slope: float) -> Places:
    rows = [
        (line.left, line.right, line.baseline_x[0], line.baseline_y[0], line.baseline_x[-1], line.baseline_y[-1])
        for line in lines
    ]
    left, right, x0, y0, x1, y1 = np.array(rows, np.float64).reshape(-1, 6).T
    ascent = np.array([line.ascent for line in lines])
    words = np.array([1.0 + np.count_nonzero(line.space_before > 0.5) for line in lines])
    start, end = y0 - slope * x0, y1 - slope * x1
    base = (start + end) / 2
    return Places(Boxes(left + slope * y0, base - ascent, right + slope * y1, base), start, end, words)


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


def _next_along(boxes: Boxes) -> tuple[Indices, Indices]:
    """Each box with the nearest one to its right at about its height."""
    reach = Boxes(boxes.right, boxes.top, np.full_like(boxes.right, boxes.right.max()), boxes.bottom)
    first, second = overlaps(reach, boxes.grown(0, 0.3 * boxes.height))
    onward = boxes.left[second] > boxes.centre[first]
    first, second = first[onward], second[onward]
    best = cheapest(first, boxes.left[second] + 2 * np.abs(boxes.bottom[second] - boxes.bottom[first]))
    return first[best], second[best]


def _share_baseline(places: Places, first: Indices, second: Indices, tolerance: float) -> Flags:
    ascent = np.maximum(places.boxes.height[first], places.boxes.height[second])
    at_ends = np.abs(places.end_level[first] - places.start_level[second])
    overall = np.abs(places.boxes.bottom[first] - places.boxes.bottom[second])
    return np.minimum(at_ends, overall) <= tolerance * ascent


def _centred(places: Places, line: Indices, beside: Indices) -> Flags:
    """Of the pairs that `_next_along` made, those where a short cell stands midway beside a cell of two lines."""
    boxes, count = places.boxes, len(places.words)
    midway = np.abs(mean(beside, boxes.bottom[line], count) - boxes.bottom) < _MIDWAY * boxes.height
    apart = least(beside, boxes.bottom[line], count) < boxes.bottom - _SAME_ROW * boxes.height
    return (midway & apart & (np.bincount(beside, minlength=count) == 2) & (places.words < _PROSE_WORDS))[beside]


def _gutters(places: Places, rules: Boxes) -> Boxes:
    """The edges of prose that divide the page, as boxes of no width."""
    boxes, ascent = places.boxes, places.boxes.height
    block, blocks = stack(boxes, ascent, rules)
    wordy = (boxes.width > _PROSE_WIDTH * ascent) & (places.words >= _PROSE_WORDS)
    order = order_within(block, boxes.bottom)
    following = np.empty(len(order))
    following[order] = np.where(np.diff(block[order], append=-1) == 0, np.roll(boxes.width[order], -1), 0)
    filled = (boxes.width > _PROSE_WIDTH * ascent) & (boxes.width > _FILLED * following)
    prose = (total(block, filled, blocks) >= _PROSE_LINES) & (mean(block, filled, blocks) >= 0.55)
    in_prose, edges = (prose & (mean(block, wordy, blocks) >= 0.5))[block], []
    for mirrored, sign in ((False, 1), (True, -1)):
        seen = boxes.mirrored() if mirrored else boxes
        line, beside = _next_along(seen)
        # A line number between two columns goes with the nearer one.
        gap, gap_to_prose = seen.left[beside] - seen.right[line], np.full(len(ascent), np.inf)
        gap_to_prose[line[in_prose[beside]]] = gap[in_prose[beside]]
        taken = (in_prose[beside] | (gap_to_prose[beside] < gap))[in_prose[line]]
        line, beside = line[in_prose[line]], beside[in_prose[line]]
        shared = _share_baseline(places, *((beside, line) if mirrored else (line, beside)), _SAME_ROW / 2)
        # A caption may share a baseline by chance, so a few long neighbours make no table.
        few = (np.bincount(block[line], minlength=blocks) < 0.4 * np.bincount(block))[block[line]]
        cell = (shared | _centred(places, line, beside)) & ~taken & ~(few & wordy[beside])
        tabular = mean(block[line], cell, blocks) >= _SHARED_ROWS
        dividing = ~tabular[block[line]] & (total(block[line], wordy[line], blocks) >= 2)[block[line]]
        line, beside = line[dividing], beside[dividing]
        edge = seen.right[line] + np.minimum((seen.left[beside] - seen.right[line]) / 2, ascent[line])
        for u in (edge, np.maximum(edge, seen.left[beside] - ascent[line])):
            edges.append(Boxes(sign * u, boxes.top[line], sign * u, boxes.bottom[line]))
    gutters = join_boxes(*edges)
    return _run_on(gutters, join_boxes(boxes, rules))


def _run_on(gutters: Boxes, lines: Boxes) -> Boxes:
    """Lengthen the gutters both ways, as far as no line or rule crosses them."""
    longer, count = gutters.grown(0, _OVERRUN * gutters.height), len(gutters.left)
    gutter, line = overlaps(longer, lines.grown(-1, 0))
    above = lines.middle[line] < gutters.middle[gutter]
    top = np.maximum(longer.top, -least(gutter[above], -lines.bottom[line[above]], count))
    bottom = np.minimum(longer.bottom, least(gutter[~above], lines.top[line[~above]], count))
    return Boxes(gutters.left, top, gutters.right, bottom)


def _is_spanned(gaps: Boxes, lines: Boxes) -> Flags:
    """Whether one line reaches right across each gap."""
    gap, line = overlaps(gaps, lines)
    across = (lines.left[line] < gaps.left[gap]) & (lines.right[line] > gaps.right[gap])
    return np.bincount(gap[across], minlength=len(gaps.left)) > 0


def find_rows(places: Places, rules: Boxes, alone: Flags) -> tuple[Indices, int]:
    """Group the lines into rows of output. `rules` are the horizontal ones; lines marked `alone` join no row."""
    boxes = places.boxes
    first, second = _next_along(boxes)
    a, b = boxes.at(first), boxes.at(second)
    between = Boxes(np.minimum(a.right, b.left) - 1, a.middle, b.left + 1, a.middle)
    alike = np.maximum(a.height, b.height) < 2.6 * np.minimum(a.height, b.height)
    # A centred cell goes with the upper of the two lines.
    centred = _centred(places, first, second) & (a.bottom < b.bottom)
    joined = (_share_baseline(places, first, second, _SAME_ROW) | centred) & alike & ~alone[first] & ~alone[second]
    # Where text runs round a picture, a word space of the last full line may fall in line with the gutter below it.
    over = between.grown(0, _NEXT_LINE * a.height)
    bridged = (b.left - a.right < _WORD_SPACE * a.height) & _is_spanned(over, boxes)
    joined &= bridged | ~touches(between, _gutters(places, rules))
    first, second = first[joined], second[joined]
    best = cheapest(second, np.abs(boxes.bottom[first] - boxes.bottom[second]))
    return connect(len(alone), first[best], second[best])
