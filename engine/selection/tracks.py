"""Where lines run on the scan, at any angle and bend: a row of small boxes along each one's middle."""

from typing import NamedTuple

import numpy as np

from scanwright.engine.layout.boxes import Boxes, overlaps
from scanwright.engine.layout.frames import to_scan
from scanwright.engine.layout.groups import Indices, Reals, total
from scanwright.engine.records import Bytes, TextLine

STEP = 0.5  # ascents between two boxes, at most
HALF_SIDE = 0.38  # ascents: lines at the tightest leading stay apart, but an index meets its line


class Tracks(NamedTuple):
    x: Reals
    y: Reals
    ascent: Reals
    length: Reals
    """The ascents of its line that each point stands for."""
    heading: Reals
    """The line's direction on the scan, in radians."""
    line: Indices
    lines: int

    def boxes(self, half_side: float = HALF_SIDE) -> Boxes:
        return Boxes(self.x, self.y, self.x, self.y).grown(half_side * self.ascent, half_side * self.ascent)

    def grey_along(self, grey: Bytes) -> np.ndarray:
        """Sample each point's share of its line, closely enough to meet every stroke. The index is [step, point]."""
        return self.grey_at(grey, np.linspace(-0.5, 0.5, 9)[:, None] * self.length)

    def grey_at(self, grey: Bytes, offset: complex | np.ndarray) -> Reals:
        """Sample a pixel beside each point. The offset is in ascents: along the line, and (imaginary) downwards."""
        place = self.x + 1j * self.y + offset * self.ascent * np.exp(1j * self.heading)
        y, x = place.imag.clip(0, len(grey) - 1), place.real.clip(0, grey.shape[1] - 1)
        return grey[y.astype(np.intp), x.astype(np.intp)].astype(np.float64)

    @property
    def lengths(self) -> Reals:
        return total(self.line, self.length, self.lines)


def tracks_of(lines: list[TextLine], width: int, height: int) -> Tracks:
    if not lines:
        none = np.empty(0)
        return Tracks(none, none, none, none, none, np.empty(0, np.intp), 0)
    # All baselines are laid end to end, far apart, so that one interpolation serves them.
    left, right, ascent, turn = np.array([(one.left, one.right, one.ascent, one.turn) for one in lines], np.float64).T
    knots, apart = np.array([len(one.baseline_x) for one in lines]), 4.0 * (width + height)
    knot_x = np.concatenate([one.baseline_x for one in lines]) + np.repeat(np.arange(len(lines)) * apart, knots)
    knot_y = np.concatenate([one.baseline_y for one in lines])
    first, last = knots.cumsum() - knots, knots.cumsum() - 1
    angle = np.arctan2(knot_y[last] - knot_y[first], knot_x[last] - knot_x[first])
    length = (right - left) / np.cos(angle).clip(0.5) / ascent
    counts = np.ceil(length / STEP).astype(np.intp).clip(1)
    line = np.repeat(np.arange(len(lines)), counts)
    x = left[line] + (np.arange(len(line)) - (counts.cumsum() - counts)[line] + 0.5) * ((right - left) / counts)[line]
    y = np.interp((x + line * apart).clip(knot_x[first][line], knot_x[last][line]), knot_x, knot_y)
    x, y = x + (np.sin(angle) * ascent / 2)[line], y - (np.cos(angle) * ascent / 2)[line]
    for quarters in set(turn.tolist()) - {0}:
        chosen = turn[line] == quarters
        x[chosen], y[chosen] = to_scan(x[chosen], y[chosen], int(quarters), width, height)
    return Tracks(x, y, ascent[line], (length / counts)[line], (angle - turn * np.pi / 2)[line], line, len(lines))


class Meetings(NamedTuple):
    """Pairs of lines that run over the same ink, with the ascents of each that do."""

    first: Indices
    second: Indices
    of_first: Reals
    of_second: Reals


def meetings(one: Tracks, other: Tracks) -> Meetings:
    a, b = overlaps(one.boxes(), other.boxes())
    apart = (other.x[b] - one.x[a] + 1j * (other.y[b] - one.y[a])) * np.exp(-1j * one.heading)[a]
    crossing, own, theirs = np.abs(np.sin(one.heading[a] - other.heading[b])), one.ascent[a], other.ascent[b]
    along = (one.length[a] * own + (other.length[b] + 2 * HALF_SIDE * crossing) * theirs) / 2
    near = (np.abs(apart.real) < 0.9 * along) & (np.abs(apart.imag) < HALF_SIDE * (own + theirs))
    a, b = a[near], b[near]
    pairs, pair = np.unique(one.line[a] * other.lines + other.line[b], return_inverse=True)

    def shared(tracks: Tracks, point: Indices) -> Reals:
        _, distinct = np.unique(pair * len(tracks.x) + point, return_index=True)
        return total(pair[distinct], tracks.length[point[distinct]], len(pairs))

    return Meetings(*np.divmod(pairs, max(other.lines, 1)), shared(one, a), shared(other, b))
