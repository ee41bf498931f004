"""Outline features: a glyph's outlines, normalised and cut into short pieces of one length.

Feature space is 256 units square, with y down, and directions in 256ths of a turn. The static classifier sees a glyph
normalised by the moments of its outline, which needs no text line and hides a font's proportions. The adaptive one
sees it normalised by baseline and x-height, which keeps them.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.kernels.decorators import inlined, kernel
from scanwright.engine.records import Floats, Ints, Outlines

Features = NDArray[np.void]
FEATURE = np.dtype([("x", np.int16), ("y", np.int16), ("direction", np.uint8), ("opens_outline", np.bool_)])

CENTRE = 128
STEP_BITS = 4
STEP = 1 << STEP_BITS  # units of outline for each feature; a letter has 40 to 90
MOST_FEATURES = 127  # so that two sums of evidence fit 16 bits; only blots and whole words have more
SPREAD = 51.0  # units for one standard deviation, so that the space holds 2.5 on either side
MOST_STRETCH = 2.5  # a stem or dash is widened no more than this, or the noise on its edge would fill the space
X_HEIGHT = 128.0  # units
BASELINE = 192.0
SMOOTHING_PER_PIXEL = 1 / 22  # smoothing rounds for each pixel of the glyph's size, to remove stairs and fraying
MOST_SMOOTHING = 4


class Paths(NamedTuple):
    """A glyph's outlines as smooth closed paths in pixels, with the moments of those paths."""

    first_point: Ints
    x: Floats
    y: Floats
    length: float
    mean_x: float
    mean_y: float
    deviation_x: float
    deviation_y: float


@inlined
def _smooth(values: Floats, start: int, stop: int) -> None:
    """Apply one round of 1-2-1 averaging along a closed path."""
    first, before = values[start], values[stop - 1]
    for point in range(start, stop):
        here, after = values[point], values[point + 1] if point + 1 < stop else first
        values[point] = (before + here + here + after) * np.float32(0.25)
        before = here


@kernel
def smooth_paths(outlines: Outlines, blob: int) -> Paths:
    first, count = outlines.first_outline[blob], outlines.first_outline[blob + 1] - outlines.first_outline[blob]
    corner_x, corner_y, first_corner = outlines.x, outlines.y, outlines.first_corner
    first_point = np.zeros(count + 1, np.int32)
    top = bottom = corner_y[first_corner[first]]
    for path in range(count):
        before, cracks = first_corner[first + path + 1] - 1, 0
        for corner in range(first_corner[first + path], first_corner[first + path + 1]):
            cracks += abs(corner_x[corner] - corner_x[before]) + abs(corner_y[corner] - corner_y[before])
            top, bottom, before = min(top, corner_y[corner]), max(bottom, corner_y[corner]), corner
        first_point[path + 1] = first_point[path] + cracks
    xs, ys = np.empty(first_point[count], np.float32), np.empty(first_point[count], np.float32)
    origin_x = corner_x[first_corner[first]]
    length = sum_x = sum_y = sum_xx = sum_yy = 0.0
    for path in range(count):
        before, point = first_corner[first + path + 1] - 1, first_point[path]
        for corner in range(first_corner[first + path], first_corner[first + path + 1]):
            dx, dy = corner_x[corner] - corner_x[before], corner_y[corner] - corner_y[before]
            for crack in range(abs(dx + dy)):
                xs[point] = corner_x[before] + np.sign(dx) * (crack + 0.5)
                ys[point] = corner_y[before] + np.sign(dy) * (crack + 0.5)
                point += 1
            before = corner
        start, stop = first_point[path], first_point[path + 1]
        for _ in range(min(1 + int((bottom - top) * SMOOTHING_PER_PIXEL), MOST_SMOOTHING)):
            _smooth(xs, start, stop)
            _smooth(ys, start, stop)
        before = stop - 1
        for point in range(start, stop):
            weight = math.sqrt((xs[point] - xs[before]) ** 2 + (ys[point] - ys[before]) ** 2)
            x, y = xs[point] - origin_x, ys[point] - top
            length, sum_x, sum_y = length + weight, sum_x + weight * x, sum_y + weight * y
            sum_xx, sum_yy, before = sum_xx + weight * x * x, sum_yy + weight * y * y, point
    x, y = sum_x / length, sum_y / length
    deviation_x, deviation_y = math.sqrt(sum_xx / length - x * x), math.sqrt(sum_yy / length - y * y)
    return Paths(first_point, xs, ys, length, origin_x + x, top + y, deviation_x, deviation_y)


@inlined
def direction_of(dx: float, dy: float) -> int:
    """Return atan2 in 256ths of a turn, by a quadratic that is good to a fifth of one."""
    ratio = min(abs(dx), abs(dy)) / max(abs(dx), abs(dy), 1e-9)
    angle = ratio * (32.0 + 11.1 * (1.0 - ratio))
    angle = 64.0 - angle if abs(dy) > abs(dx) else angle
    angle = 128.0 - angle if dx < 0 else angle
    return int((256.0 - angle if dy < 0 else angle) + 0.5) & 255


@kernel
def _features(paths: Paths, centre_y: float, scale_x: float, scale_y: float) -> Features:
    """Return features along the paths, scaled about the point (mean x, centre_y)."""
    xs, ys = paths.x, paths.y
    features = np.empty(MOST_FEATURES, FEATURE)
    reached = np.empty(len(xs) + 1, np.float32)
    marks_x, marks_y = np.empty(MOST_FEATURES + 1, np.float32), np.empty(MOST_FEATURES + 1, np.float32)
    count = 0
    for path in range(len(paths.first_point) - 1):
        start, stop = paths.first_point[path], paths.first_point[path + 1]
        reached[start] = 0
        for point in range(start, stop):
            after = point + 1 if point + 1 < stop else start
            dx, dy = (xs[after] - xs[point]) * scale_x, (ys[after] - ys[point]) * scale_y
            reached[point + 1] = reached[point] + math.sqrt(dx * dx + dy * dy) + 1e-3
        steps = min(int(reached[stop] / STEP + 0.5), MOST_FEATURES - count)
        if steps < 3:  # a speck or a pinhole
            continue
        point = start
        for step in range(steps):
            wanted = reached[stop] * step / steps
            while reached[point + 1] < wanted:
                point += 1
            after = point + 1 if point + 1 < stop else start
            part = (wanted - reached[point]) / (reached[point + 1] - reached[point])
            marks_x[step] = (xs[point] + part * (xs[after] - xs[point]) - paths.mean_x) * scale_x + CENTRE
            marks_y[step] = (ys[point] + part * (ys[after] - ys[point]) - centre_y) * scale_y + CENTRE
        for step in range(steps):
            before, after = step - 1 if step else steps - 1, step + 1 if step + 1 < steps else 0
            feature = features[count + step]
            feature.x, feature.y = min(max(marks_x[step], -256), 511), min(max(marks_y[step], -256), 511)
            feature.direction = direction_of(marks_x[after] - marks_x[before], marks_y[after] - marks_y[before])
            feature.opens_outline = step == 0
        count += steps
    return features[:count]


@kernel
def moment_features(paths: Paths) -> Features:
    least = max(paths.deviation_x, paths.deviation_y) / MOST_STRETCH
    scale_x, scale_y = SPREAD / max(paths.deviation_x, least), SPREAD / max(paths.deviation_y, least)
    return _features(paths, paths.mean_y, scale_x, scale_y)


@kernel
def baseline_features(paths: Paths, baseline: float, x_height: float) -> Features:
    scale = X_HEIGHT / x_height
    return _features(paths, baseline - (BASELINE - CENTRE) / scale, scale, scale)
