"""A scan in grey at one fixed resolution, so that sizes on paper are the same numbers of pixels for every scan."""

import numpy as np

from scanwright.engine.ink.cells import CELL
from scanwright.engine.records import Bytes, Dpi, Pixels

OVERVIEW_DPI = 150
"""The overview's resolution, at which a pencil stroke is still a pixel wide."""
PIXELS_PER_MM = OVERVIEW_DPI / 25.4


def in_cells(millimetres: float) -> int:
    return round(millimetres * PIXELS_PER_MM / CELL)


def overview(pixels: Pixels, dpi: Dpi) -> Bytes:
    """Return the scan's nearest pixel for each of the overview's; of colour, the green, which is most of the light."""
    plane = pixels if pixels.ndim == 2 else pixels[..., 1]
    for axis, resolution in enumerate(dpi[::-1]):
        step = resolution / OVERVIEW_DPI
        if step == int(step):  # Slicing is several times quicker than picking.
            plane = plane[:: int(step)] if axis == 0 else plane[:, :: int(step)]
        else:
            picked = np.arange(0, plane.shape[axis] - 0.5, step).astype(np.intp)
            plane = plane[picked] if axis == 0 else plane[:, picked]
    return np.array(plane, order="C")
