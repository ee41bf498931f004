"""A scan at four pixels to the millimetre, with its print marked: enough to see edges, shadows and lines of text."""

from typing import NamedTuple

import cv2
import numpy as np

from scanwright.engine.records import Bytes, Dpi, Flags, Pixels

MM = 4  # pixels of the thumbnail
RIM = round(1.5 * MM)  # the frame of the glass shades the scan's outermost rows

_LONGEST = 450 * MM  # a little over A3: a picture that claims to be larger is taken to be this large
_BOLDEST = 2.5 * MM  # a stroke; what is wider is ground
_PRINT = 0.17  # of the ground's brightness: faded thermal print is darker, show-through is not
_LEAST_PRINT = 24  # grey levels, which a dark lid's grain stays under


class Thumbnail(NamedTuple):
    tone: Bytes
    darkest: Bytes
    """The darkest quarter of each pixel, in which a hairline is still dark."""
    ground: Bytes
    """The tone without whatever is thin and dark."""
    marks: Flags
    """What is thin and dark: print, dust and sharp shadows."""
    scale: tuple[float, float]
    """Pixels of the scan to one of the thumbnail's, across and down."""


def thumbnail_of(pixels: Pixels, dpi: Dpi) -> Thumbnail:
    grey = pixels if pixels.ndim == 2 else cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)
    size = np.array(grey.shape[::-1]) / dpi * 25.4 * MM
    width, height = (max(round(side), 1) for side in size * min(_LONGEST / size.max(), 1))
    fine = cv2.resize(grey, (2 * width, 2 * height), interpolation=cv2.INTER_AREA)
    tone = cv2.resize(fine, (width, height), interpolation=cv2.INTER_AREA)
    darkest = np.minimum(np.minimum(fine[::2, ::2], fine[1::2, ::2]), np.minimum(fine[::2, 1::2], fine[1::2, 1::2]))
    ground = cv2.morphologyEx(cv2.blur(tone, (2, 2)), cv2.MORPH_CLOSE, square(_BOLDEST))
    # The ground is taken from a little way off, so that the rim of a wide dark area is no mark.
    near = cv2.erode(ground, square(3))
    marks = cv2.subtract(near, darkest) > np.maximum(near * np.float32(_PRINT), _LEAST_PRINT)
    return Thumbnail(tone, darkest, ground, marks, (grey.shape[1] / width, grey.shape[0] / height))


def square(side: float) -> Bytes:
    """Return a window for morphology, with a pixel at its middle."""
    return np.ones((int(side) | 1,) * 2, np.uint8)


def grown(flags: Flags, by: float) -> Flags:
    return cv2.dilate(flags.view(np.uint8), square(2 * by + 1)).view(np.bool_)


def opened(flags: Flags, narrowest: float) -> Flags:
    return cv2.morphologyEx(flags.view(np.uint8), cv2.MORPH_OPEN, square(narrowest)).view(np.bool_)
