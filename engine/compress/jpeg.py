"""Codes a layer as a JPEG whose blocks are thinned, each to its own threshold.

The file is then deflated, which shortens its runs of flat blocks more than progressive coding does.
"""

import io
import zlib
from typing import NamedTuple

import numpy as np
from PIL import Image

from scanwright.engine.compress.coded import LONGEST_JPEG, Raster
from scanwright.engine.compress.original import lossless_raster
from scanwright.engine.compress.separation import BLOCK
from scanwright.engine.compress.thinning import thinned
from scanwright.engine.records import Bytes, Floats

NO_WAVES = 1e6
"""A threshold that leaves a block flat."""


class Plane(NamedTuple):
    """How finely the brightness, or the two hues, of a JPEG are kept."""

    quantum: float
    """The step for the lowest frequencies."""
    rise: float
    """The share of it that each higher frequency adds."""
    mean_quantum: int
    """The step for a block's mean, of which 8 make a grey level."""
    least_waves: Floats | float
    """The weakest wave that is worth keeping, for each block or for all; 0 leaves a block as it is."""

    @property
    def table(self) -> Floats:
        table = np.rint(self.quantum * (1 + self.rise * np.add.outer(range(BLOCK), range(BLOCK)))).clip(1, 255)
        table[0, 0] = self.mean_quantum
        return table.astype(np.float32)


def image_of(cells: Bytes) -> Image.Image:
    return Image.fromarray(cells[..., 0] if cells.shape[2] == 1 else cells)


def jpeg_raster(image: Image.Image, brightness: Plane, hues: Plane, halve_hues: bool = True, step: int = 1) -> Raster:
    """Return a grey, RGB or YCbCr image coded. One that is too long for a JPEG is kept without loss."""
    if max(image.size) > LONGEST_JPEG:
        return lossless_raster(np.asarray(image if image.mode == "L" else image.convert("RGB")), step)
    luma, *chroma = (image.convert("YCbCr") if image.mode == "RGB" else image).split()
    planes, side = [_thinned(luma, brightness)], 2 if halve_hues else 1
    for hue in (_thinned(hue.reduce(side), hues) for hue in chroma):
        planes.append(hue.resize(image.size, Image.Resampling.NEAREST, (0, 0, image.width / side, image.height / side)))
    file, tables = io.BytesIO(), [plane.table.astype(int).ravel().tolist() for plane in (brightness, hues)]
    image = Image.merge("YCbCr" if chroma else "L", planes)
    image.save(file, "JPEG", qtables=tables, subsampling=2 if halve_hues else 0, optimize=True)
    return Raster(image.width, image.height, len(planes), "deflated jpeg", zlib.compress(file.getvalue()), step=step)


def _thinned(image: Image.Image, plane: Plane) -> Image.Image:
    thresholds = np.empty((-(-image.height // BLOCK), -(-image.width // BLOCK)), np.float32)
    thresholds[:] = plane.least_waves
    return Image.fromarray(thinned(np.asarray(image), plane.table, thresholds))
