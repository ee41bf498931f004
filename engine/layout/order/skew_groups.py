"""Groups lines by their skew. Slips on one glass, a stamp or a sideways note each have their own angle.

Long lines show their angle well, and those near each other at one angle make a group. Groups that lie nearly alike are
taken for one, since a photographed page has its angles too. Short lines go with the nearest group that they suit.
"""

import math
from typing import NamedTuple

import numpy as np

from scanwright.engine.layout.boxes import Boxes, overlaps
from scanwright.engine.layout.groups import Indices, Reals, connect, total
from scanwright.engine.records import TextLine

_LONG = 6.0  # ascents
_SAME_ANGLE = math.radians(1.3)  # between neighbouring lines of a group, however it is bent
_OTHER_GROUP = math.radians(3.0)  # between two groups, or they are read as one
_UNSURE = 0.2  # ascents by which the two ends of a baseline may be off
_NEAR = 3.0  # ascents
_ALONG = 0.25  # what a distance along a row counts for
_OFF_ROW, _ROW_WEIGHT = 0.5, 5.0  # ascents off a baseline at which a line is not of that row, and what each costs
_MOST_COMPARED = 500  # lines of a group; more are noise
_SLIP, _MOST_SLIPS = 4, 12  # lines that a slip has at least, and slips on one glass


class SkewGroup(NamedTuple):
    lines: list[TextLine]
    turn: int
    slope: float


def angles_and_lengths(lines: list[TextLine]) -> tuple[Reals, Reals]:
    """Return the radians by which each line falls in its frame, and its length in ascents."""
    spans = np.array([complex(*(ends[-1] - ends[0] for ends in (one.baseline_x, one.baseline_y))) for one in lines])
    angles = np.angle(spans)
    return angles, np.array([(line.right - line.left) / line.ascent for line in lines]) / np.cos(angles)


def boxes_of(lines: list[TextLine]) -> Boxes:
    """Return the lines' boxes, upright in their frame."""
    sides = [
        (one.left, one.baseline_y.min() - one.ascent, one.right, one.baseline_y.max() + one.descent) for one in lines
    ]
    return Boxes(*np.array(sides, np.float64).reshape(-1, 4).T)


def skew_groups(lines: list[TextLine]) -> list[SkewGroup]:
    groups = []
    for turn in sorted({line.turn for line in lines}):
        turned = [line for line in lines if line.turn == turn]
        group, angles = _group_of(turned)
        for number, angle in enumerate(angles):
            if members := [turned[index] for index in np.flatnonzero(group == number)]:
                groups.append(SkewGroup(members, turn, math.tan(angle)))
    if len(groups) > 1:
        for slip in [group for group in groups if len(group.lines) >= _SLIP][:_MOST_SLIPS]:
            groups = [part for group in groups for part in _on_either_side(group, slip)]
    return groups


def _on_either_side(group: SkewGroup, slip: SkewGroup) -> list[SkewGroup]:
    """Split a group that lies on both sides of a slip: two slips may lie alike by chance, with a third between."""
    own, other = boxes_of(group.lines), boxes_of(slip.lines)
    left, right = own.right < other.centre.mean(), own.left > other.centre.mean()
    if group.turn != slip.turn or not (left | right).all() or min(left.sum(), right.sum()) < _SLIP or group is slip:
        return [group]
    return [group._replace(lines=[group.lines[line] for line in np.flatnonzero(side)]) for side in (left, right)]


def _group_of(lines: list[TextLine]) -> tuple[Indices, Reals]:
    """Return each line's group, and each group's angle."""
    (angle, length), boxes = angles_and_lengths(lines), boxes_of(lines)
    ascent, weight, slack = np.array([line.ascent for line in lines]), length**2, _UNSURE / np.maximum(length, 0.5)
    long = np.flatnonzero(length >= min(_LONG, length.max()))
    a, b = (long[side] for side in overlaps(boxes.at(long).grown(*[_NEAR * ascent[long]] * 2), boxes.at(long)))
    alike = np.abs(angle[a] - angle[b]) < _SAME_ANGLE + np.maximum(slack[a], slack[b])
    part, parts = connect(len(long), long.searchsorted(a[alike]), long.searchsorted(b[alike]))
    mass = total(part, weight[long], parts)
    part_angle = total(part, (angle * weight)[long], parts) / mass
    angles: list[float] = []
    group_of_part = np.zeros(parts, np.intp)
    for number in np.argsort(-mass, kind="stable"):
        apart = np.abs(part_angle[number] - np.array([*angles, np.inf]))
        group_of_part[number] = apart.argmin()
        if apart.min() > _OTHER_GROUP + 2 * _UNSURE / math.sqrt(mass[number]):
            group_of_part[number] = len(angles)
            angles.append(part_angle[number])
    group = np.zeros(len(lines), np.intp)
    group[long] = group_of_part[part]
    if len(angles) > 1 and len(short := np.flatnonzero(length < length[long].min())):
        # A column of amounts goes as one, to the group whose rows it continues.
        own = boxes.at(short)
        column, columns = connect(len(short), *overlaps(own.grown(0, _NEAR / 2 * ascent[short]), own))
        costs = []
        for number, group_angle in enumerate(angles):
            members = long[group[long] == number][:_MOST_COMPARED]
            misfit = ((angle[short] - group_angle) / (_SAME_ANGLE + slack[short])) ** 2
            distance = _distances([lines[one] for one in short], [lines[one] for one in members], group_angle)
            costs.append(total(column, distance + misfit, columns))
        group[short] = np.argmin(costs, axis=0)[column]
    return group, np.array(angles)


def _distances(short: list[TextLine], long: list[TextLine], angle: float) -> Reals:
    """Return the ascents from each short line to the nearest long one. The way along a row counts little."""
    (starts, ends), (first, last) = (
        [np.array([complex(one.baseline_x[end], one.baseline_y[end]) for one in lines]) for end in (0, -1)]
        for lines in (short, long)
    )
    level = np.exp(-1j * angle)
    middle, ascent = ((starts + ends) * level / 2)[:, None], np.array([one.ascent for one in short])
    along = np.maximum((first * level).real - middle.real, middle.real - (last * level).real).clip(0) / ascent[:, None]
    across = np.abs(((first + last) * level).imag / 2 - middle.imag) / ascent[:, None]
    return (_ALONG * along + across + np.minimum(across, _OFF_ROW) * _ROW_WEIGHT).min(axis=1)
