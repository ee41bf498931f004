"""The colour on a page: whether it has any, and what it looks like without its coloured ink.

Without a red stamp or a blue signature, the black print that lay under it is left. Only rows with some colour are
kept for that, so a page of black print costs no memory.
"""

import numpy as np
from PIL import Image, ImageFilter

from scanwright.engine.kernels.decorators import kernel, whole
from scanwright.engine.records import Bytes, Dpi, Flags, Pixels, Uncoloured

COLOURED = 60  # levels between a pixel's channels; yellowed paper and a sensor's fringes stay below
EVERY = 3  # of a row's pixels, one is looked at; a pen's stroke is wider
LUMA = np.array([0.299, 0.587, 0.114])

_SAMPLES_PER_MM = 3  # averaged over three by three, in which the opposite fringes of a black stroke cancel
_FRINGE = 0.25  # of the step in brightness: the chroma at an edge, if red and blue lie a sixth of a millimetre apart
_COLOURED_PAPER = 14  # levels of JPEG's chroma; a scanner's cast, and recycled or ivory paper, stay below
_MARKS = ((7, 2.0), (4.5, 600.0))  # chroma and square millimetres: a pen's tick, and a pale tint or a faded print


def has_colour(pixels: Pixels, dpi: Dpi) -> bool:
    """Return whether grey would lose something: coloured paper, or any mark whose hue is not the paper's or black."""
    if pixels.ndim == 2 or pixels.shape[2] == 1:
        return False
    side = max(1, round(min(dpi) / 25.4 / _SAMPLES_PER_MM))
    samples = Image.fromarray(pixels).reduce(side).filter(ImageFilter.BoxBlur(1)).convert("YCbCr")
    luma, blue, red = np.moveaxis(np.asarray(samples, np.float32), 2, 0)
    chroma = blue - 128 + 1j * (red - 128)
    bright = chroma[luma >= np.median(luma)]
    paper = complex(np.median(bright.real), np.median(bright.imag))
    if abs(paper) > _COLOURED_PAPER:
        return True
    # Black ink on tinted paper has every chroma between the paper's and none.
    share = np.clip((chroma * paper.conjugate()).real / max(abs(paper) ** 2, 1), 0, 1)
    down, across = np.gradient(np.pad(luma, 1, "edge"))
    foreign = np.abs(chroma - share * paper) - _FRINGE * np.hypot(down, across)[1:-1, 1:-1]
    sample_area = (25.4 * side) ** 2 / (dpi[0] * dpi[1])
    return any(np.count_nonzero(foreign > least) * sample_area >= area for least, area in _MARKS)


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
