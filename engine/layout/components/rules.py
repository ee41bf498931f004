"""Rules, frames and underlines, taken off the letters that they touch.

A rule is followed step by step along its middle, so it may be skewed or gently bent. Where a stroke crosses it the
ink stays; where a letter only stands on it, the rule's own thickness is taken away. Dashed rules are not followed:
their dashes join no line, and drop out later.
"""

from typing import NamedTuple

import numpy as np

from scanwright.engine.ink.blobs import blobs_of, paint, select
from scanwright.engine.kernels.decorators import inlined, kernel
from scanwright.engine.layout.boxes import NO_RULES, Boxes, Rules, enclosing, level_boxes, touches, upright_boxes
from scanwright.engine.layout.components.glyphs import like_neighbours
from scanwright.engine.layout.groups import Reals, connect
from scanwright.engine.records import Blobs, Box, Bytes, Flags, Ints

_SHORTEST = 2.8  # letter sizes: an underlined word of three letters; longer than a dash
_SHORTEST_BETWEEN_RULES = 1.1  # letter sizes: the side of a table's cell
_LARGEST_INITIAL = 12  # letter sizes
_THICKEST = 0.45  # letter sizes
_SLENDER = 12  # length over thickness; the stem of a large letter is stouter
_LONGEST_BURIED = 8  # times the thickest rule: after so long inside thick ink, a rule has run into a panel
_DRIFT = 0.12  # pixels a step by which a rule may leave the page's slope
_BARE, _BARE_IF_SHORT = 0.35, 0.6  # the share of a rule that nothing touches; a row of joined serifs has less
_INK, _WALKED, _ERASED = 1, 2, 4  # flags on the canvas


class _Walk(NamedTuple):
    """A rule's middle and the ink's extent across it, at each step along it."""

    middle: Reals
    low: Ints
    high: Ints


@inlined
def _follow(canvas: Bytes, x: int, middle: float, step: int, slope: float, thickest: int, walk: _Walk) -> int:
    """Walk along axis 1 until the ink ends, and return the first place without. The canvas has a blank margin."""
    buried = 0
    while True:
        y = min(max(int(middle), 1), len(canvas) - 2)
        if not canvas[y, x] & _INK:
            y += 1 if canvas[y + 1, x] & _INK else -1
            if not canvas[y, x] & _INK:
                return x
        low, high = y, y + 1
        while canvas[low - 1, x] & _INK and y - low <= thickest:
            low -= 1
        while canvas[high, x] & _INK and high - y <= thickest:
            high += 1
        canvas[y, x] |= _WALKED
        buried = buried + 1 if high - low > thickest else 0
        if buried > _LONGEST_BURIED * thickest:
            return x - step * (buried - 1)
        if high - low <= thickest:
            middle += min(max((low + high) / 2 - middle, -_DRIFT), _DRIFT)
            for row in range(low, high):
                canvas[row, x] |= _WALKED
        walk.middle[x], walk.low[x], walk.high[x] = middle, low, high
        x += step
        middle += step * slope


@kernel
def _thickness(walk: _Walk, start: int, end: int, thickest: int) -> tuple[int, int]:
    """Return the commonest thickness, and for how many steps the rule is no more than a little thicker."""
    counts = np.zeros(thickest + 3, np.int32)
    for x in range(start, end):
        if walk.high[x] - walk.low[x] <= thickest:
            counts[walk.high[x] - walk.low[x]] += 1
    usual = 1
    for thickness in range(2, thickest + 1):
        if counts[thickness] > counts[usual]:
            usual = thickness
    bare = 0
    for thickness in range(usual + 2):
        bare += counts[thickness]
    return usual, bare


@inlined
def _erase(canvas: Bytes, walk: _Walk, start: int, end: int, thickness: int, slope: float) -> None:
    middle = walk.middle[start]
    for x in range(start, end):
        low, high = walk.low[x], walk.high[x]
        middle += slope
        if high - low <= thickness + 1 + thickness // 3:
            middle = (low + high) / 2
        else:
            top, bottom = int(middle - thickness / 2 + 0.5), int(middle + thickness / 2 + 0.5)
            above, below = low < top - 1, high > bottom + 1
            if above and below:
                continue
            low, high = (max(top, low) if above else low), (min(bottom, high) if below else high)
        for y in range(low, high):
            canvas[y, x] = _ERASED


@inlined
def _meets_erased(canvas: Bytes, middle: float, x: int) -> bool:
    y = min(max(int(middle), 2), len(canvas) - 3)
    return (canvas[y - 2, x] | canvas[y, x] | canvas[y + 2, x]) & _ERASED != 0


@kernel
def _take_off(canvas: Bytes, seed_x: Ints, seed_y: Ints, slope: float, size: float, found: Reals) -> int:
    """Erase the rules along axis 1 that pass through the seeds. Write their ends to `found`, and count them."""
    length, thickest, count = canvas.shape[1], int(_THICKEST * size) + 1, 0
    walk = _Walk(np.empty(length), np.empty(length, np.int32), np.empty(length, np.int32))
    for seed in range(len(seed_x)):
        x, y = seed_x[seed], seed_y[seed]
        if canvas[y, x] != _INK:
            continue
        start = end = x
        for step in (1, -1):
            start, end = _follow(canvas, x, y + 0.5 if step > 0 else walk.middle[x], step, slope, thickest, walk), start
        start += 1
        if end <= x or start > x:  # the seed lies in thick ink
            continue
        if end - start < _SHORTEST_BETWEEN_RULES * size:
            continue
        first, last = walk.middle[start], walk.middle[end - 1]
        thickness, bare = _thickness(walk, start, end, thickest)
        held = _meets_erased(canvas, first, start - 1) and _meets_erased(canvas, last, end)
        long = end - start >= max(_SHORTEST * size, _SLENDER * thickness)
        needed = _BARE if end - start > 2 * _SHORTEST * size else _BARE_IF_SHORT
        if (long or held) and bare >= needed * (end - start):
            _erase(canvas, walk, start, end, thickness, slope)
            found[0, count], found[1, count], found[2, count], found[3, count] = start, first, end, last
            count += 1
    return count


def _rules_along(canvas: Bytes, x: Ints, y: Ints, slope: float, size: float) -> Reals:
    found = np.empty((4, len(x)))
    # A view without its last row and column is never contiguous, so both directions share one compiled kernel.
    return found[:, : _take_off(canvas[:-1, :-1], x, y, slope, size, found)]


def _level(ends: Reals, box: Box, slope: float) -> Boxes:
    x, y = ends[::2] + box.left, ends[1::2] + box.top
    u, v = x + slope * y, y - slope * x
    return Boxes(u.min(axis=0), v.min(axis=0), u.max(axis=0), v.max(axis=0))


def _may_hold_rules(blobs: Blobs, size: float) -> Flags:
    boxes = upright_boxes(blobs)
    long = np.maximum(boxes.width, boxes.height) >= _SHORTEST * size
    # Large letters have long thin strokes too, but stand in words, or are bolder than a frame.
    stout = (blobs.area > 0.14 * boxes.width * boxes.height) & (boxes.height < 14 * boxes.width)
    large = np.flatnonzero(stout & (boxes.height > 1.8 * size) & (boxes.width < 2.5 * boxes.height))
    word, _ = connect(len(large), *like_neighbours(boxes.at(large)))
    long[large[np.bincount(word)[word] >= 2]] = False
    square = (boxes.width < 1.5 * boxes.height) & (boxes.height < 3 * boxes.width)
    return long & ~(square & (boxes.height < _LARGEST_INITIAL * size) & (blobs.area > 0.2 * boxes.width * boxes.height))


def take_off_rules(blobs: Blobs, slope: float, size: float) -> tuple[Flags, Blobs | None, Rules]:
    """Return which blobs had rules in them, what is left of those, and the rules."""
    changed = np.zeros(len(blobs.left), np.bool_)
    chosen = np.flatnonzero(_may_hold_rules(blobs, size))
    if not len(chosen):
        return changed, None, NO_RULES
    ruled = select(blobs, chosen)
    left, top, right, bottom = enclosing(ruled)
    box = Box(left - 3, top - 3, right + 4, bottom + 4)
    canvas = paint(blobs, chosen, box)
    x, y = (ruled.run_left + ruled.run_right) // 2 - box.left, ruled.run_y - box.top
    lengths = ruled.run_right - ruled.run_left
    flat = lengths >= min(size, 1 / (abs(slope) + 0.02))
    across = _rules_along(canvas, x[flat], y[flat], slope, size)
    narrow = (lengths <= _THICKEST * size + 1) & (y % 4 == 0)
    x, y = x[narrow], y[narrow]
    canvas[y, x] &= ~np.uint8(_WALKED)
    down = _rules_along(canvas.T, y, x, -slope, size)[[1, 0, 3, 2]]
    if not across.size and not down.size:
        return changed, None, NO_RULES
    rules = Rules(_level(across, box, slope), _level(down, box, slope))
    canvas &= _INK
    rest = blobs_of(canvas, box.left, box.top)
    rest.light[:] = blobs.light[chosen[0]]
    changed[chosen] = True
    return changed, select(rest, ~_slivers(level_boxes(rest, slope), rules, size)), rules


def _slivers(boxes: Boxes, rules: Rules, size: float) -> Flags:
    """Return what a rule's ragged edges and its crossings leave behind."""
    thin = max(0.16 * size, 2.5)
    along = (boxes.height <= thin) & touches(boxes, rules.across.grown(thin, thin))
    beside = (boxes.width <= thin) & touches(boxes, rules.down.grown(thin / 2, thin))
    return along | beside
