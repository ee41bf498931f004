"""Baselines for all the lines of a page at once.

A straight line is fitted first by least median of squares, which descenders and crumbs cannot pull. A stiff quadratic
spline is then bent to the feet that lie near it, round by round, so that it follows a line into a book's gutter or
over a receipt's crease.
"""

from typing import NamedTuple

import numpy as np

from scanwright.engine.kernel import kernel
from scanwright.engine.layout.boxes import Boxes
from scanwright.engine.layout.chains import Chains
from scanwright.engine.layout.glyphs import Glyphs
from scanwright.engine.layout.groups import Indices, Reals, cheapest, greatest, least, quantile, total
from scanwright.engine.records import Blobs

_PIECES = 5  # of the spline
_TILTS = np.array([0, -1, 1, -2, 2, -3.5, 3.5, -6, 6]) * 0.008  # slopes tried, against the page's
_FEWEST_TO_TILT = 7  # feet
_NEAR = (0.22, 0.15, 0.12)  # band heights within which a foot counts, in each round
_STIFFNESS = 60.0  # against bending, for pieces one band height long; it falls with their length squared
_WIDE = 1.6  # band heights: a wider glyph is several letters run together


class Samples(NamedTuple):
    """About one box for each letter, on the line `line`."""

    line: Indices
    boxes: Boxes


class Baselines(NamedTuple):
    left: Reals
    right: Reals
    knots: Reals
    """For each line, the coefficients of a uniform quadratic B-spline from `left` to `right`."""

    def _basis(self, line: Indices, u: Reals) -> tuple[Indices, Reals]:
        position = np.clip((u - self.left[line]) / (self.right - self.left)[line], 0, 1 - 1e-9) * _PIECES
        piece = position.astype(np.intp)
        t = position - piece
        return line * (_PIECES + 2) + piece, np.array([(1 - t) ** 2 / 2, 0.5 + t * (1 - t), t * t / 2])

    def at(self, line: Indices, u: Reals) -> Reals:
        """Level beyond its ends."""
        first, weights = self._basis(line, u)
        knots = self.knots.ravel()
        return weights[0] * knots[first] + weights[1] * knots[first + 1] + weights[2] * knots[first + 2]


@kernel
def _slice_heights(blobs: Blobs, slope: float, first: Indices, count: Indices, slices: Boxes) -> None:
    """Blob i lies across the `count[i]` slices from `first[i]` on. Stretch their tops and bottoms over its ink."""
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
    """The lines' glyphs, with those that are whole words cut into slices."""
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
    """Each line's height at u = 0 and its tilt: the middle of the narrowest strip that holds half its feet."""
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
    """How far to raise short lines such as "Qty" or "(1)", most of whose feet hang below the true baseline."""
    line, count = samples.line, len(height)
    sizes = np.bincount(line, minlength=count)
    tallest = greatest(line, samples.boxes.height, count)[line]
    higher = (rise > 0.13 * tallest) & (rise < 0.36 * tallest) & (samples.boxes.height > 0.48 * tallest)
    enough = (sizes <= 8) & (total(line, higher, count) >= 0.25 * sizes)
    return np.where(enough, quantile(line[higher], rise[higher], count), 0)


def fit_baselines(samples: Samples, height: Reals) -> Baselines:
    """`height` is each line's band height."""
    line, count, knots = samples.line, len(height), _PIECES + 2
    left, right = least(line, samples.boxes.left, count), greatest(line, samples.boxes.right, count)
    u, v, centre = samples.boxes.centre, samples.boxes.bottom, (left + right) / 2
    level, tilt = _least_median(line, u - centre[line], v, count)
    level -= _lift_off_descenders(samples, level[line] + tilt[line] * (u - centre[line]) - v, height)
    piece = (right - left) / _PIECES
    straight = level[:, None] + (tilt * piece)[:, None] * (np.arange(knots) - (knots - 1) / 2)
    baselines = Baselines(left, right, straight)
    off_straight = v - baselines.at(line, u)
    first, weights = baselines._basis(line, u)
    basis = np.zeros((len(line), knots))
    for step in range(3):
        basis[np.arange(len(line)), first % knots + step] = weights[step]
    bends, tilts = np.diff(np.eye(knots), 2, axis=0), np.diff(np.eye(knots), axis=0)
    stiffness = (_STIFFNESS * (height / piece) ** 2)[:, None, None]
    penalty = stiffness * (bends.T @ bends + 0.1 * tilts.T @ tilts) + 0.01 * np.eye(knots)
    bend, bent = np.zeros((count, knots)), np.zeros(len(line))
    for near in _NEAR:
        miss = (off_straight - bent) / (near * height[line] + 1)
        trust = np.maximum(1 - miss * miss, 0) ** 2
        normal, target = penalty.copy(), np.zeros((count, knots))
        _accumulate(line, basis, trust, off_straight, normal, target)
        bend = np.linalg.solve(normal, target[..., None])[..., 0]
        bent = np.einsum("ij,ij->i", basis, bend[line])
    return Baselines(left, right, straight + bend)


@kernel
def _accumulate(line: Indices, basis: Reals, trust: Reals, values: Reals, normal: Reals, target: Reals) -> None:
    """Add each foot to its line's weighted normal equations."""
    for foot in range(len(line)):
        for i in range(basis.shape[1]):
            weight = trust[foot] * basis[foot, i]
            if weight > 0:
                target[line[foot], i] += weight * values[foot]
                for j in range(basis.shape[1]):
                    normal[line[foot], i, j] += weight * basis[foot, j]
