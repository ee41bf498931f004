"""Baselines for all the lines of a page at once.

A straight line is fitted first by least median of squares, which descenders and crumbs cannot pull. A stiff quadratic
spline is then bent to the feet that lie near it, round by round, so that it follows a line into a book's gutter or
over a receipt's crease.
"""

from typing import NamedTuple

import numpy as np

from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.layout.boxes import Boxes
from scanwright.engine.layout.components.chains import Chains
from scanwright.engine.layout.components.glyphs import Glyphs
from scanwright.engine.layout.groups import Indices, Reals, cheapest, greatest, least, quantile, total
from scanwright.engine.records import Blobs

_PIECES = 7  # of the spline
_TILTS = np.array([0, -1, 1, -2, 2, -3.5, 3.5, -6, 6]) * 0.008  # slopes tried, against the page's
_FEWEST_TO_TILT = 7  # feet
_NEAR = (0.28, 0.18, 0.13)  # band heights within which a foot counts, in each round
_STIFFNESS = 30.0  # against bending, for pieces one band height long; it falls with their length squared
_FEWEST_TO_CURL = 10  # feet
_WIDE = 1.6  # band heights: a wider glyph is several letters run together


class Samples(NamedTuple):
    """Boxes for the letters, about one for each, and the line that each is on."""

    line: Indices
    boxes: Boxes


class Baselines(NamedTuple):
    left: Reals
    right: Reals
    knots: Reals
    """The coefficients of each line's uniform quadratic B-spline from `left` to `right`."""

    def basis(self, line: Indices, u: Reals) -> tuple[Indices, Reals]:
        """Return the first of the three knots that count at each place, and their weights."""
        position = np.clip((u - self.left[line]) / (self.right - self.left)[line], 0, 1 - 1e-9) * _PIECES
        piece = position.astype(np.intp)
        t = position - piece
        return line * (_PIECES + 2) + piece, np.array([(1 - t) ** 2 / 2, 0.5 + t * (1 - t), t * t / 2])

    def at(self, line: Indices, u: Reals) -> Reals:
        """Return the baseline's height at each place. It is level beyond its ends."""
        first, weights = self.basis(line, u)
        knots = self.knots.ravel()
        return weights[0] * knots[first] + weights[1] * knots[first + 1] + weights[2] * knots[first + 2]


@kernel
def _slice_heights(blobs: Blobs, slope: float, first: Indices, count: Indices, slices: Boxes) -> None:
    """Stretch the slices' tops and bottoms over their ink. Blob i lies across `count[i]` slices from `first[i]` on."""
    for blob in range(len(first)):
        if count[blob] > 1:
            origin, width = slices.left[first[blob]], slices.right[first[blob]] - slices.left[first[blob]]
            for run in range(blobs.first_run[blob], blobs.first_run[blob + 1]):
                y, left, right = blobs.run_y[run], blobs.run_left[run], blobs.run_right[run]
                start, end = int((left + slope * y - origin) / width), int((right - 1 + slope * y - origin) / width)
                for part in range(first[blob] + max(start, 0), first[blob] + min(end + 1, count[blob])):
                    v = y - slope * (slices.left[part] + width / 2 - slope * y)
                    slices.top[part], slices.bottom[part] = min(slices.top[part], v), max(slices.bottom[part], v + 1)


def sample_letters(blobs: Blobs, glyphs: Glyphs, lines: Chains, slope: float) -> Samples:
    """Return the lines' glyphs, with those that are whole words cut into slices."""
    boxes = glyphs.boxes.at(lines.glyph)
    widths = boxes.width / lines.band.height
    parts = np.where(widths > _WIDE, widths * 1.2, 1).astype(np.intp)
    first, owner = np.cumsum(parts) - parts, np.repeat(np.arange(len(parts)), parts)
    width, whole = (boxes.width / parts)[owner], parts[owner] == 1
    left = boxes.left[owner] + width * (np.arange(len(owner)) - first[owner])
    top, bottom = np.where(whole, boxes.top[owner], np.inf), np.where(whole, boxes.bottom[owner], -np.inf)
    slices = Boxes(left, top, left + width, bottom)
    first_of, parts_of = np.zeros((2, len(glyphs.area)), np.intp)
    first_of[lines.glyph], parts_of[lines.glyph] = first, parts
    _slice_heights(blobs, slope, first_of[glyphs.of_blob], parts_of[glyphs.of_blob], slices)
    inked = slices.height > 0
    return Samples(lines.label[owner][inked], slices.at(inked))


def _least_median(line: Indices, u: Reals, v: Reals, count: int) -> tuple[Reals, Reals]:
    """Return each line's height at u = 0 and its tilt: the middle of the narrowest strip that holds half its feet."""
    sizes = np.bincount(line, minlength=count)
    sorted_line = np.repeat(np.arange(count), sizes)
    spacing = 4 * (np.abs(v).max() + np.abs(u).max()) + 1  # keeps the lines apart in one sort
    offsets = np.sort(v - _TILTS[:, None] * u + spacing * line) - spacing * sorted_line
    partner = np.arange(len(line)) + (sizes // 2)[sorted_line]
    low = np.flatnonzero(partner < np.cumsum(sizes)[sorted_line])
    line, high = sorted_line[low], partner[low]
    widths = offsets[:, high] - offsets[:, low]
    widths[1:] += np.where(sizes[line] >= _FEWEST_TO_TILT, 0.3, np.inf)  # pixels that a tilt must gain
    tilt = widths.argmin(axis=0)
    best = cheapest(line, widths[tilt, np.arange(len(low))])
    tilt = tilt[best]
    return (offsets[tilt, low[best]] + offsets[tilt, high[best]]) / 2, _TILTS[tilt]


def _lift_off_descenders(samples: Samples, rise: Reals, height: Reals) -> Reals:
    """Return how far to raise short lines such as "Qty" or "(1)", most of whose feet hang below the true baseline."""
    line, count = samples.line, len(height)
    sizes = np.bincount(line, minlength=count)
    tallest = greatest(line, samples.boxes.height, count)[line]
    higher = (rise > 0.13 * tallest) & (rise < 0.36 * tallest) & (samples.boxes.height > 0.48 * tallest)
    enough = (sizes <= 8) & (total(line, higher, count) >= 0.25 * sizes)
    return np.where(enough, quantile(line[higher], rise[higher], count), 0)


@kernel
def _accumulate(line: Indices, first: Indices, basis: Reals, trust: Reals, values: Reals, system: Reals) -> None:
    """Add each foot to its line's weighted normal equations, whose last column is their right-hand side."""
    for foot in range(len(line)):
        equations, knot = system[line[foot]], first[foot] % (_PIECES + 2)
        for i in range(3):
            weight = trust[foot] * basis[i, foot]
            equations[knot + i, _PIECES + 2] += weight * values[foot]
            for j in range(3):
                equations[knot + i, knot + j] += weight * basis[j, foot]


def _bend(samples: Samples, straight: Baselines, height: Reals) -> Reals:
    """Return what to add to the knots of the straight baselines."""
    (line, feet), count, knots = samples, len(height), _PIECES + 2
    off_straight = feet.bottom - straight.at(line, feet.centre)
    first, basis = straight.basis(line, feet.centre)
    bends, tilts = np.diff(np.eye(knots), 2, axis=0), np.diff(np.eye(knots), axis=0)
    stiffness = _STIFFNESS * (height * _PIECES / (straight.right - straight.left)) ** 2
    penalty = np.zeros((count, knots, knots + 1))
    penalty[..., :-1] = stiffness[:, None, None] * (bends.T @ bends + 0.05 * tilts.T @ tilts) + 0.01 * np.eye(knots)

    def fit(trust: Reals) -> tuple[Reals, Reals]:
        system = penalty.copy()
        _accumulate(line, first, basis, trust, off_straight, system)
        bend = np.linalg.solve(system[..., :-1], system[..., -1:]).ravel().astype(np.float64)
        return bend, off_straight - sum(basis[step] * bend[first + step] for step in range(3))

    def trust_in(miss: Reals, near: float) -> Reals:
        return np.maximum(1 - (miss / (near * height[line] + 1)) ** 2, 0) ** 2

    # The lowest letters have no descenders, so their feet show a curl that has left the straight line far behind.
    low = np.abs(feet.height / quantile(line, feet.height, count, 0.3)[line] - 1) < 0.15
    _, off_curl = fit(low * trust_in(off_straight, 3))
    gain = total(line, trust_in(off_curl, _NEAR[1]) - trust_in(off_straight, _NEAR[1]), count)
    miss = np.where(((gain > 0.8) & (np.bincount(line) >= _FEWEST_TO_CURL))[line], off_curl, off_straight)
    for near in _NEAR:
        bend, miss = fit(trust_in(miss, near))
    return bend.reshape(count, knots)


def fit_baselines(samples: Samples, height: Reals) -> Baselines:
    """Fit a baseline to each line's samples. `height` is each line's band height."""
    (line, feet), count = samples, len(height)
    left, right = least(line, feet.left, count), greatest(line, feet.right, count)
    along = feet.centre - ((left + right) / 2)[line]
    level, tilt = _least_median(line, along, feet.bottom, count)
    level -= _lift_off_descenders(samples, level[line] + tilt[line] * along - feet.bottom, height)
    places = np.arange(_PIECES + 2) - (_PIECES + 1) / 2
    straight = Baselines(left, right, level[:, None] + (tilt * (right - left) / _PIECES)[:, None] * places)
    return Baselines(left, right, straight.knots + _bend(samples, straight, height))
