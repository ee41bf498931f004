"""Groups the cells of the maps into cores, one for each line.

Two cells belong together if the core passes from one to the other and they place the line's middle alike. The second
test keeps lines apart whose cores touch.
"""

from typing import NamedTuple

import numpy as np

from scanwright.engine.detector import model
from scanwright.engine.detector.maps import Maps
from scanwright.engine.ink.components import root_of
from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.records import Flags, Floats, Ints

LEAST_ODDS = -0.4
"""Log-odds of a quarter that counts as core. A little under even, since a lost word is worse than a false one."""
MOST_STEP = 0.35
"""Ascents by which neighbouring cells may differ about the middle. Two lines lie more than one ascent apart."""
QUARTERS = np.array([-1 - 1j, 1 - 1j, -1 + 1j, 1 + 1j], np.complex64) * model.CELL / 4
"""The offsets from a cell's centre to those of its quarters."""


class Cores(NamedTuple):
    """The cells of all cores; core i is `first[i]:first[i + 1]`. Points are x + iy in pixels of the scaled page."""

    first: Ints
    centre: np.ndarray
    quarters: Flags
    """Which quarters lie in the core, of shape (cells, 4)."""
    probability: Floats
    """The probability of the surest quarter."""
    middle: np.ndarray
    log_ascent: Floats
    axis: np.ndarray
    forward: np.ndarray
    light: Floats
    vertical: Floats


def cores_of(maps: Maps) -> Cores:
    least = model.ZERO + LEAST_ODDS / model.STEPS[0]
    odds = np.moveaxis(maps.outputs[..., model.CORE], 2, 0)
    surest = np.maximum(np.maximum(odds[0], odds[1]), np.maximum(odds[2], odds[3]))
    height, width = (int(np.ceil(length / maps.shrink / model.CELL)) for length in maps.shape)
    rows, columns = np.nonzero(surest[:height, :width] > int(least))
    outputs = maps.outputs[rows, columns].T.astype(np.float32, order="C") - model.ZERO
    outputs *= np.array(model.STEPS, np.float32)[:, None]
    centre = ((columns + 0.5 + 1j * (rows + 0.5)) * model.CELL).astype(np.complex64)
    middle = centre + (outputs[model.OFFSET_X] + 1j * outputs[model.OFFSET_Y]) * model.OFFSET_UNIT
    axis = outputs[model.AXIS_X] + 1j * outputs[model.AXIS_Y]
    quarters = np.ascontiguousarray(outputs[model.CORE].T > LEAST_ODDS)

    numbers = np.full((height + 1, width + 1), -1, np.int32)
    numbers[rows, columns] = roots = np.arange(len(rows), dtype=np.int32)
    right, below = numbers[rows, columns + 1], numbers[rows + 1, columns]
    # One over the most that a neighbour's middle may lie across the line, turned so that across is imaginary.
    gauge = np.exp(-0.5j * np.angle(axis) - outputs[model.LOG_ASCENT]) / (MOST_STEP * model.USUAL_ASCENT)
    for other, sides in ((right, ((1, 0), (3, 2))), (below, ((2, 0), (3, 1)))):
        touching = np.logical_or(*(quarters[:, own] & quarters[other, facing] for own, facing in sides))
        other[~touching | (abs(((middle[other] - middle) * gauge).imag) > 1)] = -1
    _join(right, below, roots)

    order = np.argsort(roots, kind="stable")
    first = np.flatnonzero(np.diff(roots[order], prepend=-1, append=len(roots) + 1)).astype(np.int32)
    probability = 1 / (1 + np.exp(-outputs[model.CORE].max(axis=0)))
    forward = outputs[model.FORWARD_X] + 1j * outputs[model.FORWARD_Y]
    fields: list[np.ndarray] = [centre, quarters, probability, middle, outputs[model.LOG_ASCENT], axis, forward]
    return Cores(first, *(field[order] for field in [*fields, outputs[model.LIGHT], outputs[model.VERTICAL]]))


@kernel
def _join(right: Ints, below: Ints, roots: Ints) -> None:
    """Give each cell the number of the first cell of its core."""
    for cell in range(len(roots)):
        for other in (right[cell], below[cell]):
            if other >= 0:
                one, another = root_of(roots, cell), root_of(roots, other)
                roots[max(one, another)] = min(one, another)
    for cell in range(len(roots)):
        roots[cell] = roots[roots[cell]]
