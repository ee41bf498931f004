"""The page without its coloured ink. A red stamp or a blue signature then leaves the black print that lay under it.

Only rows with some colour are kept, so a page of black print costs no memory.
"""

import numpy as np

from scanwright.engine.kernels.decorators import kernel, whole
from scanwright.engine.records import Bytes, Flags, Pixels, Uncoloured

COLOURED = 60  # levels between a pixel's channels; yellowed paper and a sensor's fringes stay below
EVERY = 3  # of a row's pixels, one is looked at; a pen's stroke is wider


@kernel
def _find_colour(rgb: Bytes, coloured: Flags) -> None:
    for row in range(len(rgb)):
        for at in range(0, rgb.shape[1], 3 * EVERY):
            red, green, blue = rgb[row, at], rgb[row, at + 1], rgb[row, at + 2]
            if max(red, green, blue) - min(red, green, blue) > COLOURED:
                coloured[row] = True
                break


@kernel
def _bleach(rgb: Bytes, grey: Bytes) -> None:
    """The lightest channel, and lighter still by the pixel's colourfulness, since no ink is pure."""
    for pixel in range(len(grey)):
        red, green, blue = whole(rgb[3 * pixel]), whole(rgb[3 * pixel + 1]), whole(rgb[3 * pixel + 2])
        grey[pixel] = min(2 * max(red, green, blue) - min(red, green, blue), 255)


class ColourStream:
    def __init__(self) -> None:
        self.parts: list[Uncoloured] = []
        self._top = 0

    def feed(self, band: Pixels) -> None:
        if band.ndim == 3:
            _find_colour(band.reshape(len(band), -1), coloured := np.zeros(len(band), np.bool_))
            if len(rows := np.flatnonzero(coloured)):
                _bleach(band[rows].reshape(-1), (grey := np.empty((len(rows), band.shape[1]), np.uint8)).reshape(-1))
                self.parts.append(Uncoloured((self._top + rows).astype(np.int32), grey))
        self._top += len(band)
