"""Which resolution to believe, and square pixels for pages that lack them.

The resolution only sizes the PDF page, since the engine measures text from the ink. A wrong tag that gives a
possible sheet of paper cannot be told from a right one, and is believed.
"""

import numpy as np
from PIL import Image

from scanwright.drivers.images.pages import Dpi, Pixels

USUAL_DPI = 300.0
_SCANNER_DPIS = (300, 200, 150, 400, 600, 100, 240, 1200)
_PAPER_INCHES = ((8.27, 11.69), (8.5, 11.0), (8.5, 14.0))
_PAPER_TOLERANCE = 0.02
"""Scanners cut a sheet a few millimetres large or small."""
_SCREEN_DPIS = (72, 96)
"""What cameras and editors write when they do not know."""
_WIDEST_INCHES_AT_SCREEN_DPI = 12.5
"""A little over A3."""
_WIDEST_INCHES = 48.0
"""Large-format scanners end here."""
_POSSIBLE_DPI = (45, 9600)
_MOST_UNEQUAL = 4.5
"""Fax modes and scanners' half steps reach four to one."""
_SQUARE_ENOUGH = 1.1
"""Typefaces differ more in width than this, so a fine fax (204 x 196 dpi) is read as it is."""


def believable_dpi(tag: Dpi, width: int, height: int) -> Dpi:
    if all(_POSSIBLE_DPI[0] <= value <= _POSSIBLE_DPI[1] for value in tag):
        across, down = _tidied(tag[0]), _tidied(tag[1])
        widest = _WIDEST_INCHES_AT_SCREEN_DPI if across == down and across in _SCREEN_DPIS else _WIDEST_INCHES
        if min(width / across, height / down) <= widest and max(tag) / min(tag) <= _MOST_UNEQUAL:
            return across, down
    guess = _dpi_of_whole_sheet(*sorted((width, height)))
    return guess, guess


def _tidied(dpi: float) -> float:
    """PNG and BMP count whole pixels a metre, which makes 299.9994 of 300."""
    return float(round(dpi)) if abs(dpi - round(dpi)) < 0.03 else dpi


def _dpi_of_whole_sheet(short: int, long: int) -> float:
    for dpi in _SCANNER_DPIS:
        for across, down in _PAPER_INCHES:
            if max(abs(short / dpi / across - 1), abs(long / dpi / down - 1)) <= _PAPER_TOLERANCE:
                return float(dpi)
    return USUAL_DPI


def square_size(width: int, height: int, dpi: Dpi) -> tuple[int, int]:
    """Return the size at which pixels are square enough. The coarser way grows, by a whole factor if it can."""
    ratio = max(dpi) / min(dpi)
    whole = round(ratio)
    factor = whole if max(ratio / whole, whole / ratio) <= _SQUARE_ENOUGH else ratio
    return (round(width * factor), height) if dpi[0] < dpi[1] else (width, round(height * factor))


def stretched(pixels: Pixels, dpi: Dpi, size: tuple[int, int]) -> tuple[Pixels, Dpi]:
    """Return the same sheet of paper in another number of pixels. Black and white stays black and white."""
    height, width = pixels.shape[:2]
    bilevel = not np.any((pixels != 0) & (pixels != 255))
    image = Image.fromarray(pixels).resize(size, Image.Resampling.NEAREST if bilevel else Image.Resampling.BICUBIC)
    return np.array(image), (dpi[0] * size[0] / width, dpi[1] * size[1] / height)
