"""Gathers blocks of print into the slips that they are on, where the paper's edges show in part or not at all.

Blocks join from the nearest to the farthest. They stay apart if their lines run at different angles, if an edge lies
between them, or if side by side they would be wider than a till roll. Two slips that lie exactly in line, one below
the other and with no edge to be seen, become one.
"""

import itertools

import numpy as np

from scanwright.engine.sheet.rectangles import Rectangle, area_of, degrees_of, heading, hull_of, off_square
from scanwright.engine.sheet.shadows import Edge
from scanwright.engine.sheet.slip import MARGIN, Slip
from scanwright.engine.sheet.thumbnail import MM

_REACHES = (2 * MM, 4 * MM, 6 * MM, 9 * MM, 13 * MM, 18 * MM, 25 * MM, 40 * MM)  # down the slip
_SIDEWAYS = 2.0  # times as much counts a gap along the lines
_WIDEST_ROLL = 88 * MM  # of print on a receipt or a card
_IN_LINE = 3 * MM  # of their middles, for two blocks to be parted by a crease or a rule rather than by an edge
_BLANK = 18 * MM  # across a longer gap, large blocks join only if they are in line
_ROOM = (6 * MM, 2.5 * MM, -0.5 * MM)  # between two papers, if none, one or both show their edges; shadows overlap
_WARPED = 2.5  # degrees by which the ends of a faxed or crumpled sheet may differ
_BESIDE = 15 * MM  # the widest margin between print and its paper's edge
_PARALLEL, _WHOLE_SIDE = 1.0, 0.9  # degrees, and the share of the print's side that such an edge runs along


def gathered(slips: list[Slip], edges: list[Edge]) -> list[Slip]:
    for reach in _REACHES:
        waiting, slips = sorted(slips, key=lambda slip: (slip.is_edged, area_of(slip.outline))), []
        while waiting:
            slip = waiting.pop()
            while taken := [other for other in waiting if _belongs(other, slip, reach, edges, slips + waiting)]:
                slip, waiting = slip.joined(*taken), [other for other in waiting if other not in taken]
            slips.append(slip)
    return _without_contact(slips, edges)


def _without_contact(slips: list[Slip], edges: list[Edge]) -> list[Slip]:
    """Join any two slips at one angle with no room for a gap between them: they are panels of one piece of paper."""
    for first, second in itertools.combinations([slip for slip in slips if slip.stands_alone], 2):
        alongside, gap = sorted(first.bounds.gaps_to(second.outline))
        if gap >= _ROOM[0] or alongside > -_ROOM[0]:
            continue
        if _is_parted(second, first, edges) or _is_parted(first, second, edges):
            together = gap < _ROOM[first.is_bounded + second.is_bounded] and first.is_square_to(second)
        else:
            together = abs(off_square(first.bounds.angle - second.bounds.angle)) < _WARPED
        if together:
            rest = [slip for slip in slips if slip not in (first, second)]
            return _without_contact([first.joined(second), *rest], edges)
    return slips


def with_its_edges(slip: Slip, edges: list[Edge], slips: list[Slip]) -> Slip:
    """Widen a slip to the single edges that run beside its print, unless like ones run through it as rules do."""
    if slip.is_edged:
        return slip
    own, others = slip.bounds, [other for other in slips if other is not slip and other.stands_alone]
    found: list[complex] = []
    for way, side in ((0, own.width), (1, own.height)):
        level = [
            edge for edge in edges if abs((degrees_of(edge.along) - own.angle + 90 * way + 90) % 180 - 90) < _PARALLEL
        ]
        gaps = {edge: own.gaps_to(np.array(edge)) for edge in level}
        beside = {edge: gap[1 - way] for edge, gap in gaps.items() if -gap[way] > _WHOLE_SIDE * side}
        if sum(gap <= 0 for gap in beside.values()) > 2:  # the two flanks of one line may be a crease
            continue
        for edge in (edge for edge, gap in beside.items() if 0 < gap < _BESIDE):
            wider = Slip(hull_of(np.append(slip.outline, edge)), slip.marks)
            if not any(wider.touches(other) or max(other.bounds.gaps_to(np.array(edge))) < MM for other in others):
                found += edge
    if not found:
        return slip
    return Slip(hull_of(np.append(own.grown(MARGIN).corners, found)), slip.marks, own.angle)


def _belongs(block: Slip, slip: Slip, reach: float, edges: list[Edge], others: list[Slip]) -> bool:
    across, down = slip.bounds.gaps_to(block.outline)
    if max(across, down) > reach:
        return False
    if max(across, down) < 0 and slip.holds(block):
        return True
    if block.is_edged or not slip.lies_like(block):
        return False
    both = Rectangle.around(np.append(slip.outline, block.outline), slip.bounds.angle)
    if across > 0 and not slip.is_edged and (across * _SIDEWAYS > reach or both.width > _WIDEST_ROLL):
        return False
    offset = ((block.bounds.middle - slip.bounds.middle) / heading(both.angle)).real
    in_line = not slip.is_edged and abs(offset) < _IN_LINE
    if not in_line and ((down > _BLANK and block.stands_alone) or _is_parted(block, slip, edges)):
        return False
    rivals = (other for other in others if other is not block and max(both.gaps_to(other.outline)) < 0)
    return not any(
        other.stands_alone and (other.is_edged or not slip.lies_like(other)) and slip.joined(block).touches(other)
        for other in rivals
    )


def _is_parted(block: Slip, slip: Slip, edges: list[Edge]) -> bool:
    """Tell whether an edge crosses the way from the block's middle to the slip."""
    own, start = slip.bounds, block.bounds.middle
    end = own.grown(-min(2 * MM, own.width / 2, own.height / 2)).nearest(start)
    if end == start:
        return False
    for edge in edges:
        first, last = ((point - start) / (end - start) for point in edge)
        if first.imag * last.imag < 0 and 0 < (first + (last - first) * first.imag / (first - last).imag).real < 1:
            return True
    return False
