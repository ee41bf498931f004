"""The paper and the ink's colour as PDF images, each no finer than what it holds.

The paper keeps all its cells: blank JPEG blocks deflate to almost nothing, grain falls below the quantiser's step, and
pencil, stamps and highlighter rise above it. The ink is one colour, or a colour for each patch.
"""

import io
import zlib

import numpy as np
from PIL import Image

from scanwright.engine.compress.coded import Colour, Raster
from scanwright.engine.compress.original import lossless_raster
from scanwright.engine.compress.separation import BLOCK, PATCH, WHITE, fill_holes
from scanwright.engine.records import Bytes, Ints

EVEN_PAPER = 6
"""Grey levels. Paper that varies no more than this is one colour; the ringing of a JPEG original stays within it."""
EVEN_INK = 8
"""Grey levels by which the patches of ink of one colour may vary."""
PAPER_QUANTUM, INK_QUANTUM = 16, 32
"""JPEG steps for the lowest frequencies. At 16, a line one cell wide and 12 grey levels deep survives."""
MEAN_QUANTUM = 12
"""The JPEG step for a block's mean: one and a half grey levels, so that shading shows no bands."""
LONGEST_JPEG = 65500
"""Pixels: the limit of the format's libraries."""


def code_ink(patch_sums: Ints, step: int, size: tuple[int, int]) -> Raster | Colour:
    """For a page of `size` pixels that has some ink."""
    inked = patch_sums[..., 0] > 0
    sums = patch_sums[inked]
    colours = (sums[:, 1:] / sums[:, :1] + 0.5).astype(np.uint8)
    if np.ptp(colours, axis=0).max() <= EVEN_INK:
        return _colour(np.median(colours, axis=0))
    patches = np.zeros((*inked.shape, colours.shape[1]), np.uint8)
    patches[inked] = colours
    fill_holes(patches, inked.view(np.uint8), WHITE)
    # A PDF stretches the ink over its mask, so the part of the last patches that overhangs the page has to go.
    image, (width, height) = _image(patches), (side / (step * PATCH) for side in size)
    image = image.resize(image.size, Image.Resampling.BILINEAR, (0, 0, width, height))
    return _jpeg(image, INK_QUANTUM, halve_chroma=False)


def code_paper(cells: Bytes, step: int) -> Raster | Colour | None:
    by_column = cells.reshape(len(cells), -1)
    darkest = by_column.min(axis=0).reshape(-1, cells.shape[2]).min(axis=0)
    if darkest.min() >= 255 - EVEN_PAPER:
        return None
    lightest = by_column.max(axis=0).reshape(-1, cells.shape[2]).max(axis=0)
    if (lightest - darkest).max() <= EVEN_PAPER:
        return _colour(cells[::BLOCK, ::BLOCK].mean(axis=(0, 1)))
    return _jpeg(_image(cells), PAPER_QUANTUM, step=step)


def _image(cells: Bytes) -> Image.Image:
    return Image.fromarray(cells[..., 0] if cells.shape[2] == 1 else cells)


def _colour(channels: Bytes) -> Colour:
    values = tuple(round(float(value)) for value in channels)
    return values[:1] if len(set(values)) == 1 else values


def _jpeg(image: Image.Image, quantum: int, halve_chroma: bool = True, step: int = 1) -> Raster:
    if max(image.size) > LONGEST_JPEG:
        return lossless_raster(np.asarray(image), step)
    # Nearly flat: the usual steep tables would spend bytes on the paper's mottle and drop thin lines.
    table = [MEAN_QUANTUM] + [round(quantum * (1 + (place // 8 + place % 8) / 5)) for place in range(1, 64)]
    file = io.BytesIO()
    image.save(file, "JPEG", qtables=[table], subsampling=2 if halve_chroma else 0, optimize=True)
    return Raster(
        image.width, image.height, len(image.mode), "deflated jpeg", zlib.compress(file.getvalue()), step=step
    )
