"""What the detector should output for a tile, drawn from the geometry of its lines.

Points are complex numbers, x + iy, with y downwards, so a line's baseline lies at 1j times its direction. The core is
the middle half of the band between the baseline and the top of the capitals, from the first ink to the last.
"""

from typing import NamedTuple

import numpy as np

from scanwright.engine.detector.model import CELL
from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.records import Floats

CORE_REACH = 0.25
"""Ascents to each side of the line's middle."""
LEAST_REACH = 1.3
"""The least reach in pixels. A thinner core would fall between the quarters of a cell."""
SHORT_WEIGHT = 3.0
"""How much more the ends of a line count, and so a lone digit as a whole."""

SEGMENT = np.dtype(
    [
        ("start", np.complex64),
        ("end", np.complex64),
        ("ascent", np.float32),
        ("before", np.float32),
        ("after", np.float32),
        ("faith", np.float32),
        ("light", np.bool_),
        ("vertical", np.bool_),
        ("moot", np.bool_),
    ]
)
"""A straight piece of a line's middle, with the line's length before and after it. Any output will do on moot ones."""


class Targets(NamedTuple):
    core: Floats
    """The core in each quarter of a cell, as is its weight. The other fields are for whole cells."""
    core_weight: Floats
    weight: Floats
    offset: np.ndarray
    """The offset from the cell's centre to the line's middle."""
    forward: np.ndarray
    ascent: Floats
    light: Floats
    vertical: Floats


def targets_of(segments: np.ndarray, size: int) -> Targets:
    cells = size // CELL
    core, core_weight = np.zeros((2 * cells, 2 * cells), np.float32), np.ones((2 * cells, 2 * cells), np.float32)
    middles = (segments["start"] + segments["end"]) / 2 - size * (0.5 + 0.5j)
    segments = segments[np.maximum(abs(middles.real), abs(middles.imag)) < size / 2 + 50]
    segments = segments[np.argsort(~segments["moot"], kind="stable")]
    if len(segments) == 0:
        segments = np.array([(-99, -98, 10, 0, 0, 0, False, False, True)], SEGMENT)
    start, run = segments["start"], segments["end"] - segments["start"]
    length = np.maximum(abs(run), 1e-3)
    forward = run / length
    owner = np.full((cells, cells), -1, np.int32)
    fields = [start.real, start.imag, forward.real, forward.imag, length]
    fields += [segments[name] for name in ("ascent", "before", "after", "faith", "moot")]
    _draw(core, core_weight, owner, *(np.ascontiguousarray(field, np.float32) for field in fields))

    places = (np.arange(cells, dtype=np.float32) + 0.5) * CELL
    forward, ascent = forward[owner], segments["ascent"][owner]
    across = ((start[owner] - places - 1j * places[:, None]) * forward.conj()).imag
    weight = (owner >= 0) * np.minimum(10 / ascent, 1)
    flags = (segments[name][owner].astype(np.float32) for name in ("light", "vertical"))
    return Targets(core, core_weight, weight, (across * 1j * forward).astype(np.complex64), forward, ascent, *flags)


@kernel
def _draw(
    core: Floats,
    weight: Floats,
    owner: np.ndarray,
    x: Floats,
    y: Floats,
    forward_x: Floats,
    forward_y: Floats,
    length: Floats,
    ascent: Floats,
    before: Floats,
    after: Floats,
    faith: Floats,
    moot: Floats,
) -> None:
    for one in range(len(x)):
        reach = max(CORE_REACH * ascent[one], LEAST_REACH)
        end_x, end_y = x[one] + length[one] * forward_x[one], y[one] + length[one] * forward_y[one]
        room = 0.8 * ascent[one] + 2
        top, bottom = int((min(y[one], end_y) - room) / 2), int((max(y[one], end_y) + room) / 2) + 1
        left, right = int((min(x[one], end_x) - room) / 2), int((max(x[one], end_x) + room) / 2) + 1
        for row in range(max(top, 0), min(bottom, len(core))):
            for column in range(max(left, 0), min(right, len(core))):
                right_of, below = 2 * column + 1 - x[one], 2 * row + 1 - y[one]
                along = right_of * forward_x[one] + below * forward_y[one]
                across = abs(below * forward_x[one] - right_of * forward_y[one])
                if moot[one]:
                    if across < 0.6 * ascent[one] and -1 < along < length[one] + 1:
                        weight[row, column] = 0
                    continue
                within = min(along + before[one], length[one] - along + after[one])
                if -0.7 * ascent[one] < within < 0.9 * ascent[one] and across < reach + 1:
                    weight[row, column] = max(weight[row, column], SHORT_WEIGHT * min(10 / ascent[one], 1.0))
                if not -1.5 < along < length[one] + 1.5:
                    continue
                cover = min(max((reach - across) / 2 + 0.5, 0.0), 1.0) * min(max(within / 2 + 0.75, 0.0), 1.0)
                if across < 0.8 * ascent[one] and weight[row, column] == 0:
                    weight[row, column] = 1
                core[row, column] = max(core[row, column], cover * faith[one])
                if cover > 0.25:
                    owner[row // 2, column // 2] = one
