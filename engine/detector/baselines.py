"""Turns the maps into each line's baseline, from the first ink to the last, and its size.

A line may lie at any angle and bend, but not by so much that it turns back, as the rim of a round stamp does. A lone
digit says little about its direction, so short lines lean on the lines around them.
"""

from typing import NamedTuple

import numpy as np

from scanwright.engine.detector.cores import QUARTERS, Cores, cores_of
from scanwright.engine.detector.maps import Maps
from scanwright.engine.detector.model import CELL, USUAL_ASCENT
from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.records import Floats, Ints

LEAST_SCORE = 0.55
LEAST_AREA = 0.09
"""The least area of a core, in square ascents: a third of that of a lone 1."""
KNOT_SPACING = 2.0
"""Ascents between the points of a baseline."""
SMOOTHING = 5.0
"""Ascents to each side beyond which a cell has no say in a point: enough letters, yet less than a crease."""
STIFFNESS = 0.25
"""The square ascents that hold the slope of a line that is only a letter or two long to its direction."""
NEIGHBOURHOOD = 160
"""Pixels of the scaled page over which lines are taken to run alike."""
NEIGHBOURS_AXIS = 1.0
"""Ascents of a line's own length that the axis of its neighbours is worth."""
NEIGHBOURS_ODDS = 7.0
"""Log-odds that a line is the same way up as its neighbours."""
UPRIGHT_ODDS = 1.0
"""Log-odds by which level lines are more often upright on real pages than in training."""


class Baseline(NamedTuple):
    """A detected line, in pixels of the scan."""

    x: Floats
    """Two or more points of the baseline, from the letters' left to their right, whichever way the script is read."""
    y: Floats
    ascent: float
    """The height of capitals above the baseline."""
    light: bool
    score: float
    """How sure the network is that this is text, from 0.5 to 1."""
    vertical: bool
    """True for a column of upright characters, whose baseline is its left side, downwards, and ascent its width."""
    facing: float
    """The line's own log-odds of being this way up. Near or under 0, its neighbours or nothing decided."""


def baselines_of(maps: Maps) -> list[Baseline]:
    """Return the baselines, in the order of each core's topmost cell."""
    cores = cores_of(maps)
    if len(cores.centre) == 0:
        return []
    starts = cores.first[:-1]
    inside = cores.quarters.sum(axis=1, dtype=np.float32)
    weight = inside * cores.probability**2
    total = np.add.reduceat(weight, starts)

    def mean(values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values * weight, starts) / total

    ascent, score = USUAL_ASCENT * np.exp(mean(cores.log_ascent)), mean(cores.probability)
    area = np.add.reduceat(inside, starts) * (CELL / 2 / ascent) ** 2
    kept = (score >= LEAST_SCORE) & (area >= LEAST_AREA)
    centre = mean(cores.middle)
    direction, facing = _directions(centre, 2 * area * kept, mean(cores.axis), mean(cores.forward))
    points, first = _baselines(cores, weight, centre, direction, ascent)

    x, y = (np.float32(maps.shrink) * part.astype(np.float32) for part in (points.real, points.imag))
    facts = (ascent * maps.shrink, mean(cores.light) > 0, score, mean(cores.vertical) > 0, facing)
    return [
        Baseline(x[begin:end], y[begin:end], *rest)
        for begin, end, *rest in zip(*(one[kept].tolist() for one in (first[:-1], first[1:], *facts)), strict=True)
    ]


def _around(centre: np.ndarray, votes: np.ndarray, length: Floats) -> np.ndarray:
    """Return the mean of the votes near each line, by length. Far ones count where there are no near ones."""
    rows, columns = ((np.maximum(part, 0) * (2 / NEIGHBOURHOOD)).astype(int) for part in (centre.imag, centre.real))
    grids = np.zeros((2, rows.max() + 1, columns.max() + 1), np.complex128)
    np.add.at(grids, (0, rows, columns), votes * length)
    np.add.at(grids, (1, rows, columns), length)
    down, across = (1 / (1 + (np.subtract.outer(*[np.arange(n)] * 2) / 2) ** 2) for n in grids.shape[1:])
    sums, weights = (down @ grids @ across)[:, rows, columns]
    return sums / (weights.real + 1e-6)


def _directions(centre: np.ndarray, length: Floats, axis: np.ndarray, forward: np.ndarray) -> tuple[np.ndarray, Floats]:
    """Return each line's direction as a unit, and its own log-odds for that. `length` is in ascents."""
    direction = np.exp(0.5j * np.angle(axis * length**2 + NEIGHBOURS_AXIS * _around(centre, axis, length)))
    own = (forward * direction.conj()).real
    # Cells a few letters apart judge nearly independently.
    odds = alone = own * np.sqrt(1 + length / 4) + UPRIGHT_ODDS * direction.real
    for _ in range(2):
        others = (_around(centre, np.tanh(odds / 2) * direction, length) * direction.conj()).real
        odds = alone + NEIGHBOURS_ODDS * others
    sign = np.where(odds < 0, -1, 1)
    return direction * sign, own * sign


def _baselines(
    cores: Cores, weight: Floats, centre: np.ndarray, direction: np.ndarray, ascent: Floats
) -> tuple[np.ndarray, Ints]:
    """Return the points of all baselines, and where each one's begin."""
    starts, counts = cores.first[:-1], np.diff(cores.first)
    origin, turn = np.repeat(centre, counts), np.repeat((direction.conj() / ascent).astype(np.complex64), counts)
    reached = ((cores.centre - origin + QUARTERS[:, None]) * turn).real
    rim = CELL / 8 / ascent
    left = np.minimum.reduceat(np.where(cores.quarters.T, reached, np.inf).min(axis=0), starts) - rim
    right = np.maximum.reduceat(np.where(cores.quarters.T, reached, -np.inf).max(axis=0), starts) + rim
    middle = (cores.middle - origin) * turn
    # A cell errs alike about the middle and the ascent, so its own sum of them is the best guess of the baseline.
    depth = middle.imag + USUAL_ASCENT / 2 * np.exp(cores.log_ascent) * abs(turn)

    knots = np.ceil((right - left) / KNOT_SPACING).astype(np.int32) + 1
    first = np.concatenate([[0], knots.cumsum()]).astype(np.int32)
    line = np.repeat(np.arange(len(knots)), knots)
    along = left[line] + (np.arange(first[-1]) - first[line]) * ((right - left) / (knots - 1))[line]
    depths = np.empty(len(along), np.float32)
    x, y, knot_x = (np.ascontiguousarray(one, np.float32) for one in (middle.real, depth, along))
    _smooth(cores.first, first, x, y, weight, knot_x, depths)
    return centre[line] + (along + 1j * depths) * (direction * ascent)[line], first


@kernel
def _smooth(cells: Ints, knots: Ints, x: Floats, y: Floats, weight: Floats, knot_x: Floats, knot_y: Floats) -> None:
    """Write the height at each knot of a straight line fitted to the cells near it."""
    sums = np.zeros((5, len(knot_x)))
    total, sum_x, sum_y, sum_xx, sum_xy = sums[0], sums[1], sums[2], sums[3], sums[4]
    for line in range(len(cells) - 1):
        begin, end = knots[line], knots[line + 1]
        spacing = knot_x[begin + 1] - knot_x[begin]
        for cell in range(cells[line], cells[line + 1]):
            nearest = begin + int((x[cell] - knot_x[begin]) / spacing + 0.5)
            for knot in range(max(min(nearest, end - 1) - 3, begin), min(max(nearest, begin) + 4, end)):
                away = x[cell] - knot_x[knot]
                share = weight[cell] * (max(1 - (away / SMOOTHING) ** 2, 0.0) ** 2 + 1e-6)
                total[knot] += share
                sum_x[knot] += share * away
                sum_y[knot] += share * y[cell]
                sum_xx[knot] += share * away * away
                sum_xy[knot] += share * away * y[cell]
    for knot in range(len(knot_x)):
        mass = max(total[knot], 1e-12)
        mean_x, mean_y = sum_x[knot] / mass, sum_y[knot] / mass
        slope = (sum_xy[knot] / mass - mean_x * mean_y) / (sum_xx[knot] / mass - mean_x**2 + STIFFNESS)
        knot_y[knot] = mean_y - slope * mean_x
