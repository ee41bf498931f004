"""The coordinates in which the searches move.

Changing one of the preprocessor's 27 numbers mostly brightens or darkens the page, and a search would spend its
budget on undoing that. So it moves in 27 other coordinates, 0 at the identity, of which only one changes brightness:

    0        brightness
    1, 2     red and blue in the mix, at green's expense
    3 to 6   for each convolution, how much it smooths (or, below 0, sharpens)
    7 to 26  for each convolution, its five outer numbers, at the centre's expense

This leaves out convolutions that sum to nothing or less, which turn paper black.
"""

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.ink.enhance import IDENTITY, LIMIT, SYMMETRIES, Kernels

Position = NDArray[np.float64]

DIMENSIONS = 27
BRIGHTNESS, COLOUR, SMOOTHING, SHAPE = 0, slice(1, 3), slice(3, 7), slice(7, 27)

# What a step of 1 does, chosen so that each changes a page about as visibly.
_BRIGHTNESS_STEP = 0.15  # in the logarithm
_COLOUR_STEP = 0.5
_SMOOTHING_STEP = 0.5  # of the way to the mean of nine pixels
_SHAPE_STEP = 0.03  # twenty of these move at once

_CENTRE = 4
_COPIES = np.array([np.bincount(np.ravel(places)) for places in SYMMETRIES.values()])
"""How often each of a convolution's six numbers stands in it."""


def kernels_at(position: Position, in_colour: bool) -> Kernels:
    """Grey samples say nothing of colour, so for them the mix keeps its proportions."""
    red, blue = position[COLOUR] * _COLOUR_STEP * in_colour
    mix = np.add(IDENTITY.numbers[:3], (red, -red - blue, blue)) * np.exp(position[BRIGHTNESS] * _BRIGHTNESS_STEP)
    outer = position[SHAPE].reshape(4, 5) * _SHAPE_STEP + position[SMOOTHING, None] * _SMOOTHING_STEP / 9
    convolutions = np.insert(outer, _CENTRE, 0, axis=1)
    convolutions[:, _CENTRE] = 1 - (convolutions * _COPIES).sum(1)
    numbers = np.r_[mix, convolutions.ravel()].clip(-LIMIT, LIMIT)
    return Kernels(tuple(numbers.round(8).tolist()))


def plain_moves(in_colour: bool) -> list[tuple[slice, list[tuple[float, ...]]]]:
    """What a person would try first: for some coordinates, the values worth a look."""
    channels: list[tuple[float, ...]] = [(1.4, -0.23), (-0.6, -0.23), (-0.6, 1.77)]  # red, green or blue alone
    filters: list[tuple[float, ...]] = [(2, 0, 0, 0), (2, 2, 0, 0), (2, 2, 2, 2), (2, 2, 2, -5), (2, 2, -4, -4)]
    filters += [(-2, 0, 0, 0), (-4, 2, 2, 0), (2, -5, -5, 2)]
    return [(COLOUR, channels)] * in_colour + [(SMOOTHING, filters)]
