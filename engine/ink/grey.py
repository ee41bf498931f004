"""Colour scanlines to grey, by the luma weights of JPEG, so that a colour scan and its grey twin read alike."""

import numpy as np

from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.records import Bytes, Pixels


@kernel
def _luma(rgb: Bytes, grey: Bytes) -> None:
    for pixel in range(len(grey)):
        grey[pixel] = (77 * rgb[3 * pixel] + 150 * rgb[3 * pixel + 1] + 29 * rgb[3 * pixel + 2] + 128) >> 8


def to_grey(band: Pixels) -> Bytes:
    """Return the band in grey: the band itself if it is grey already."""
    if band.ndim == 2:
        return band
    rgb = np.ascontiguousarray(band).reshape(-1)
    rgb.flags.writeable = False  # Numba would compile once for read-only arrays and once for the others
    grey = np.empty(band.shape[:2], np.uint8)
    _luma(rgb, grey.reshape(-1))
    return grey
