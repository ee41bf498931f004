"""The paper and the ink's colour as PDF images, each no finer than what it holds.

The paper keeps its cells only where they hold a mark: pencil, a stamp, a faint stroke, a photograph. Elsewhere it is
smoothed, and smooth JPEG blocks deflate to almost nothing. The ink is one colour, or a colour for each patch.
"""

import io
import zlib

import numpy as np
from PIL import Image

from scanwright.engine.compress.coded import Colour, Integer, Raster
from scanwright.engine.compress.original import lossless_raster
from scanwright.engine.compress.separation import BLOCK, PATCH, WHITE, fill_holes
from scanwright.engine.ink.cells import dilate, measure_cells
from scanwright.engine.kernels.decorators import inlined, kernel
from scanwright.engine.records import Bytes, Flags, Ints

EVEN_PAPER = 6
"""Grey levels. Paper that varies no more than this is one colour; the ringing of a JPEG original stays within it."""
EVEN_INK = 8
"""Grey levels by which the patches of ink of one colour may vary."""
MARK, MARK_BESIDE_INK = 14, 30
"""Grey levels between the cells of a patch that make a mark. Beside ink, less is only the outer blur of its letters."""
FINE, MEDIUM, COARSE = 12, 17, 36
"""JPEG steps for the lowest frequencies: for faint marks; for pictures and solid panels; for the colour of strokes."""
MANY_MARKS = 0.12
"""The share of marked patches from which a page's residual is a picture rather than a few faint marks."""
PANEL_PATCHES = 500
"""Patches wholly of ink that make a page one with panels: about two square centimetres."""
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
    has_panels = np.count_nonzero(sums[:, 0] == (step * PATCH) ** 2) >= PANEL_PATCHES
    return _jpeg(image, MEDIUM if has_panels else COARSE, halve_chroma=False)


def code_paper(cells: Bytes, step: int, inked: Flags) -> Raster | Colour | None:
    """`inked` marks the patches that the mask touches."""
    by_column = cells.reshape(len(cells), -1)
    darkest = by_column.min(axis=0).reshape(-1, cells.shape[2]).min(axis=0)
    if darkest.min() >= 255 - EVEN_PAPER:
        return None
    lightest = by_column.max(axis=0).reshape(-1, cells.shape[2]).max(axis=0)
    if (lightest - darkest).max() <= EVEN_PAPER:
        return _colour(cells[::BLOCK, ::BLOCK].mean(axis=(0, 1)))
    paper, marked = _marks_on_smooth_paper(cells, inked)
    return _jpeg(paper, MEDIUM if marked > MANY_MARKS else FINE, step=step)


def _marks_on_smooth_paper(cells: Bytes, inked: Flags) -> tuple[Image.Image, float]:
    """The picture, and the share of its patches that hold marks."""
    planes = [measure_cells(np.ascontiguousarray(cells[..., channel])) for channel in range(cells.shape[2])]
    spread = np.max([plane.lightest - plane.darkest for plane in planes], axis=0)
    marked = spread > np.where(dilate(inked.view(np.uint8), 1, 1), MARK_BESIDE_INK, MARK)
    paper = _smoothed(cells, np.dstack([plane.mean for plane in planes]), dilate(marked.view(np.uint8), 1, 1))
    return _image(paper), float(marked.mean())


@inlined
def _neighbours(cell: int, patches: int) -> tuple[int, int, int]:
    """The patches between whose middles a cell lies, and the share of the second in eighths."""
    before, beyond = (cell - PATCH // 2) // PATCH, (cell - PATCH // 2) % PATCH
    return max(before, 0), min(before + 1, patches - 1), (8 * beyond + 4) // PATCH


@inlined
def _blend(first: Integer, second: Integer, share: int) -> Integer:
    return ((8 - share) * first + share * second + 4) >> 3


@kernel
def _smoothed(cells: Bytes, means: Bytes, kept: Bytes) -> Bytes:
    """The cells of the patches that are `kept`, and elsewhere the patches' `means` enlarged bilinearly."""
    rows, columns, channels = cells.shape
    wide, paper = np.empty((len(means), columns, channels), np.uint8), np.empty_like(cells)
    for y in range(len(means)):
        for channel in range(channels):
            for x in range(columns):
                left, right, share = _neighbours(x, means.shape[1])
                wide[y, x, channel] = _blend(means[y, left, channel], means[y, right, channel], share)
    for y in range(rows):
        top, bottom, share = _neighbours(y, len(means))
        above, below = wide[top].reshape(-1), wide[bottom].reshape(-1)
        source, target = cells[y].reshape(-1), paper[y].reshape(-1)
        for place in range(len(target)):
            target[place] = _blend(above[place], below[place], share)
        for patch in range(kept.shape[1]):
            if kept[y // PATCH, patch]:
                first = patch * PATCH * channels
                for place in range(np.uint64(first), np.uint64(min(first + PATCH * channels, len(target)))):
                    target[place] = source[place]
    return paper


def _image(cells: Bytes) -> Image.Image:
    return Image.fromarray(cells[..., 0] if cells.shape[2] == 1 else cells)


def _colour(channels: Bytes) -> Colour:
    values = tuple(round(float(value)) for value in channels)
    return values[:1] if len(set(values)) == 1 else values


def _jpeg(image: Image.Image, quantum: int, halve_chroma: bool = True, step: int = 1) -> Raster:
    if max(image.size) > LONGEST_JPEG:
        return lossless_raster(np.asarray(image), step)
    # Nearly flat: the usual steep tables would spend bytes on the paper's mottle and drop thin lines.
    table = [MEAN_QUANTUM] + [round(quantum * (1 + (place // 8 + place % 8) / 6)) for place in range(1, 64)]
    colour_table = table[:1] + [min(255, value * 3 // 2) for value in table[1:]]
    file = io.BytesIO()
    image.save(file, "JPEG", qtables=[table, colour_table], subsampling=2 if halve_chroma else 0, optimize=True)
    return Raster(
        image.width, image.height, len(image.mode), "deflated jpeg", zlib.compress(file.getvalue()), step=step
    )
