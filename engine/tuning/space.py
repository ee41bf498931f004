"""The coordinates in which the searches move.

Two minutes buy a few hundred noisy readings, too few for the preprocessor's 27 numbers: a search among those goes
where its luck takes it. So it moves in seven coordinates, 0 at the identity, that span the filters which help print:

    0        brightness; past white, it clips the paper's grain away
    1, 2     red and blue in the mix, at green's expense
    3 to 5   how much the first two convolutions, the third and the fourth smooth (or, below 0, sharpen)
    6        smoothing along the line at the expense of smoothing across it

Smoothing thrice and then sharpening hard undoes blur without raising the grain, as it passes the band of the strokes.
"""

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.ink.enhance import IDENTITY, LIMIT, SYMMETRIES, ImageFilters

Position = NDArray[np.float64]

DIMENSIONS = 7
BRIGHTNESS, COLOUR, SMOOTHING, ASPECT = slice(0, 1), slice(1, 3), slice(3, 6), 6

# What a step of 1 does, chosen so that each changes a page about as visibly.
_BRIGHTNESS_STEP = 0.15  # in the logarithm
_COLOUR_STEP = 0.5
_SMOOTHING_STEP = 1 / 8  # of a pixel, given to each neighbour; two steps wipe out the finest grain
_SHARPENING_STEP = 0.5  # in the logarithm of the gain for the finest detail
_ASPECT_STEP = 0.04  # of a pixel
_SHARPEST = -8.0  # steps; a gain of 55

_ALONE, _SECOND_DIFFERENCE = np.array([0.0, 1, 0]), np.array([1.0, -2, 1])
_ALONG_NOT_ACROSS = np.outer(_ALONE, _SECOND_DIFFERENCE) - np.outer(_SECOND_DIFFERENCE, _ALONE)
_FREE_PLACES = [np.unique(places, return_index=True)[1] for places in SYMMETRIES.values()]
"""Where each convolution's six numbers stand among its nine."""


def kernels_at(position: Position, in_colour: bool) -> ImageFilters:
    """Return the filters at a position. Grey samples say nothing of colour, so their mix keeps its proportions."""
    red, blue = position[COLOUR] * _COLOUR_STEP if in_colour else (0.0, 0.0)
    mix = np.add(IDENTITY.numbers[:3], (red, -red - blue, blue)) * np.exp(position[BRIGHTNESS] * _BRIGHTNESS_STEP)
    convolutions = [_convolution(steps) for steps in position[SMOOTHING][[0, 0, 1, 2]]]
    convolutions[0] += position[ASPECT] * _ASPECT_STEP * _ALONG_NOT_ACROSS
    layers = [mix, *(weights.ravel()[free] for weights, free in zip(convolutions, _FREE_PLACES, strict=True))]
    return ImageFilters(tuple(_within_limit(layers).round(8).tolist()))


def _convolution(steps: float) -> NDArray[np.float64]:
    if steps < 0:
        detail = _convolution(0) - _convolution(2)
        return _convolution(0) + np.expm1(-max(steps, _SHARPEST) * _SHARPENING_STEP) * detail
    spread = _ALONE + min(steps * _SMOOTHING_STEP, 1 / 3) * _SECOND_DIFFERENCE
    return np.outer(spread, spread)


def _within_limit(layers: list[NDArray[np.float64]]) -> NDArray[np.float64]:
    """Keep the numbers within the limit. ReLU lets a factor through, so a layer may hand one to those with room."""
    rooms = [LIMIT / np.abs(layer).max() for layer in layers]
    owed, scaled = 1 / np.minimum(rooms, 1).prod(), []
    for layer, room in zip(layers, rooms, strict=True):
        factor = min(room, owed)
        owed /= max(factor, 1)
        scaled.append(layer * factor)
    return np.concatenate(scaled).clip(-LIMIT, LIMIT)


def plain_moves(in_colour: bool) -> list[tuple[slice, list[tuple[float, ...]]]]:
    """Return what a person would try first: for some coordinates, the values worth trying."""
    channels: list[tuple[float, ...]] = [(1.4, -0.23), (-0.6, -0.23), (-0.6, 1.77)]  # red, green or blue alone
    filters: list[tuple[float, ...]] = [(2, 2, -5.5), (2.6, 2.6, 2.6), (2, 0, 0), (2, -3, -3), (2, 2, -3.5)]
    filters += [(2.6, 2.6, -7), (2, -2, -6), (0, 0, -2)]
    # Paper that is half clipped reads worse than either side of it, so no small step crosses over.
    brighter: list[tuple[float, ...]] = [(1,), (2,), (3,), (4,)]
    moves = [(SMOOTHING, filters), (BRIGHTNESS, brighter)]
    return [(COLOUR, channels), *moves] if in_colour else moves
