"""Columns or a table? Lines side by side are read as one row, unless a column of prose stands between or among them.

Prose is a stack of well-filled lines of several words. Its edge divides the page if what stands beside it is prose
too, or does not share its baselines; line numbers and prices do share them, and stay in their rows.
"""

import numpy as np

from scanwright.engine.layout.boxes import Boxes, join_boxes, overlaps, touches
from scanwright.engine.layout.groups import (
    Indices,
    Reals,
    cheapest,
    connect,
    least,
    mean,
    order_within,
    quantile,
    total,
)
from scanwright.engine.layout.order.places import Places, next_along, share_baseline, stack
from scanwright.engine.records import Flags

_PROSE_WIDTH = 9  # ascents
_PROSE_WORDS = 3
_PROSE_LINES = 3
_FILLED = 0.8  # of the next line's width
_SAME_ROW = 0.4  # ascents between two baselines
_MIDWAY = 0.15  # ascents by which a centred cell may be off
_SHARED_ROWS = 0.7  # the share of a table's neighbouring cells that are on one baseline
_WORD_SPACE = 0.9  # ascents, at most
_WIDEST_SPACE = 3.5  # ascents, in a justified line
_RIVER = 2  # rows through which such spaces may run by chance
_APART = 3.0  # ascents between two blocks that have nothing to do with each other
_FIGURE = 4.0  # ascents across: a number, which is no margin note
_INDEX = 0.65  # ascents by which a small number beside a word may be raised or lowered
_STEADY = 0.22  # ascents by which the steps from one column of a table to the next may differ
_NEXT_LINE = 1.3  # ascents from the middle of a line into the next one
_OVERRUN = 5  # ascents by which a gutter runs on past its prose, to take in headings


def _centred(places: Places, line: Indices, beside: Indices) -> Flags:
    """Flag those pairs of `next_along` where a short cell stands midway beside a cell of two lines."""
    boxes, count = places.boxes, len(places.words)
    midway = np.abs(mean(beside, boxes.bottom[line], count) - boxes.bottom) < _MIDWAY * boxes.height
    apart = least(beside, boxes.bottom[line], count) < boxes.bottom - _SAME_ROW * boxes.height
    return (midway & apart & (np.bincount(beside, minlength=count) == 2) & (places.words < _PROSE_WORDS))[beside]


def _steady(places: Places, first: Indices, second: Indices, group: Indices, groups: int) -> Flags:
    """Tell whether each pair is on one baseline, or as far off it as the others of its group are."""
    step = (places.start_level[second] - places.end_level[first]) / places.boxes.height[first]
    usual = quantile(group, 64 * step, groups)[group] / 64
    alike = (np.abs(step - usual) < _STEADY) & (np.abs(usual) < _SAME_ROW) & (np.bincount(group)[group] > 2)
    return alike | share_baseline(places, first, second, _SAME_ROW / 2)


def _gutters(places: Places, block: Indices, blocks: int, rules: Boxes) -> Boxes:
    """Return the edges of prose that divide the page, as boxes of no width."""
    boxes, ascent = places.boxes, places.boxes.height
    wordy = (boxes.width > _PROSE_WIDTH * ascent) & (places.words >= _PROSE_WORDS)
    order = order_within(block, boxes.bottom)
    following = np.empty(len(order))
    following[order] = np.where(np.diff(block[order], append=-1) == 0, np.roll(boxes.width[order], -1), 0)
    filled = (boxes.width > _PROSE_WIDTH * ascent) & (boxes.width > _FILLED * following)
    prose = (total(block, filled, blocks) >= _PROSE_LINES) & (mean(block, filled, blocks) >= 0.55)
    in_prose, edges = (prose & (mean(block, wordy, blocks) >= 0.5))[block], []
    for mirrored, sign in ((False, 1), (True, -1)):
        seen = boxes.mirrored() if mirrored else boxes
        line, beside = next_along(seen)
        # A line number between two columns goes with the nearer one.
        gap, gap_to_prose = seen.left[beside] - seen.right[line], np.full(len(ascent), np.inf)
        gap_to_prose[line[in_prose[beside]]] = gap[in_prose[beside]]
        taken = (in_prose[beside] | (gap_to_prose[beside] < gap))[in_prose[line]]
        line, beside = line[in_prose[line]], beside[in_prose[line]]
        shared = _steady(places, *((beside, line) if mirrored else (line, beside)), block[line], blocks)
        # A caption may share a baseline by chance, so a few long neighbours make no table.
        few = (np.bincount(block[line], minlength=blocks) < 0.4 * np.bincount(block))[block[line]]
        shared |= (boxes.width[beside] < _FIGURE * ascent[line]) & share_baseline(places, line, beside, _INDEX)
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


def _is_spanned(gaps: Boxes, ascent: Reals, lines: Boxes) -> Flags:
    """Tell whether the line above or below reaches right across each gap. Not a heading: it may span a gutter."""
    gap, line = overlaps(gaps.grown(0, _NEXT_LINE * ascent), lines)
    across = (lines.left[line] < gaps.left[gap]) & (lines.right[line] > gaps.right[gap])
    across &= lines.height[line] < 1.3 * ascent[gap]
    return np.bincount(gap[across], minlength=len(gaps.left)) > 0


def _in_step(places: Places, first: Indices, second: Indices, block: Indices, blocks: int) -> Flags:
    """Flag all pairs but those between two distant blocks whose lines meet by chance, as an address and a date do."""
    pairs, pair = np.unique(block[first] * blocks + block[second], return_inverse=True)
    steady = total(pair, _steady(places, first, second, pair, len(pairs)), len(pairs))
    # A cell of several lines faces one, so it is the side with fewer lines that must find its rows.
    faced = np.bincount(pair[np.unique(pair * len(block) + second, return_index=True)[1]], minlength=len(pairs))
    gap = (places.boxes.left[second] - places.boxes.right[first]) / places.boxes.height[first]
    return ((faced < _PROSE_LINES) | (2 * steady > faced) | (least(pair, gap, len(pairs)) < _APART))[pair]


def _runs(places: Places, alone: Flags) -> tuple[Indices, int]:
    """Join the parts of lines that were parted at a wide word space: one that the rows around it do not have."""
    boxes = places.boxes
    first, second = next_along(boxes)
    a, b = boxes.at(first), boxes.at(second)
    gaps = Boxes(a.right, a.middle, np.maximum(b.left, a.right), a.middle)
    cores = gaps.grown(-np.minimum(gaps.width / 2, a.height / 4), 0)
    river, rivers = connect(len(first), *overlaps(cores.grown(0, (_NEXT_LINE + 1) * a.height), cores))
    spanned = total(river, _is_spanned(gaps, a.height, boxes), rivers) > 0
    spaces = (spanned & (np.bincount(river) <= _RIVER))[river] & (gaps.width < _WIDEST_SPACE * a.height)
    spaces &= share_baseline(places, first, second, _SAME_ROW) & ~alone[first] & ~alone[second]
    spaces &= np.maximum(a.height, b.height) < 1.5 * np.minimum(a.height, b.height)
    return connect(len(alone), first[spaces], second[spaces])


def find_rows(places: Places, rules: Boxes, alone: Flags) -> Indices:
    """Group the lines into rows of output. `rules` are the horizontal ones; lines marked `alone` join no row."""
    run, runs = _runs(places, alone)
    places, alone = places.merged(run, runs), total(run, alone, runs) > 0
    boxes = places.boxes
    block, blocks = stack(boxes, boxes.height, rules)
    (first, second), (right, left) = next_along(boxes), next_along(boxes.mirrored())
    # A centred cell goes with the upper of the two lines beside it.
    centred = _centred(places, first, second) & (boxes.bottom[first] < boxes.bottom[second])
    also = _centred(places, right, left) & (boxes.bottom[right] < boxes.bottom[left])
    first, second = np.append(first, left[also]), np.append(second, right[also])
    centred = np.append(centred, also[also])
    a, b = boxes.at(first), boxes.at(second)
    between = Boxes(np.minimum(a.right, b.left) - 1, a.middle, b.left + 1, a.middle)
    alike = np.maximum(a.height, b.height) < 2.6 * np.minimum(a.height, b.height)
    index = (np.minimum(a.width, b.width) < _FIGURE * a.height) & (a.gap_across(b) < a.height + b.height)
    index &= np.maximum(a.height, b.height) > 1.3 * np.minimum(a.height, b.height)
    level = share_baseline(places, first, second, np.where(index, _INDEX, _SAME_ROW))
    joined = (level | centred) & alike & ~alone[first] & ~alone[second]
    # Where text runs round a picture, a word space of the last full line may fall in line with the gutter below it.
    bridged = (b.left - a.right < _WORD_SPACE * a.height) & _is_spanned(between, a.height, boxes)
    joined &= bridged | ~touches(between, _gutters(places, block, blocks, rules))
    joined &= centred | _in_step(places, first, second, block, blocks)
    first, second = first[joined], second[joined]
    best = cheapest(second, np.abs(boxes.bottom[first] - boxes.bottom[second]))
    return connect(len(alone), first[best], second[best])[0][run]
