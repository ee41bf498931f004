"""The paper and the ink's colour as PDF images, each no finer than what it holds.

The paper keeps its detail only where it holds a mark: pencil, a stamp, a faint stroke, a photograph. The ink is one
colour, or a colour for each patch.
"""

import numpy as np
from PIL import Image

from scanwright.engine.compress.coded import Colour, Raster
from scanwright.engine.compress.jpeg import NO_WAVES, Plane, image_of, jpeg_raster
from scanwright.engine.compress.marks import LEAST_WAVE, LEAST_WAVE_OF_MARK, fineness
from scanwright.engine.compress.separation import BLOCK, PATCH, WHITE, Layers, fill_holes
from scanwright.engine.ink.cells import dilate, erode
from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.records import Bytes, Flags, Ints

EVEN_PAPER = 6
"""Grey levels. Paper that varies no more than this is one colour; the ringing of a JPEG original stays within it."""
EVEN_INK = 8
"""Grey levels by which the patches of ink of one colour may vary."""
INK_QUANTUM, PANEL_QUANTUM = 20, 10
"""The JPEG step for the ink's colour; and on a page with solid ink, where ripples would show."""
LEAST_WAVE_OF_STROKES = 64
"""Of brightness: less is not seen in strokes."""
SHARPENING = 1 / 40
"""Taken from the cells two away. That offsets bilinear enlarging at edges, and does not raise a screen's dots."""
RISE = 1 / 6
"""Of the steps, with each frequency. The usual steep tables would spend bytes on mottle and drop thin lines."""
MEAN_QUANTUM, MEAN_HUE_QUANTUM = 16, 12
"""The JPEG steps for a block's mean: two grey levels, and one and a half of colour, so that shading shows no bands."""


def is_two_toned(layers: Layers) -> bool:
    """Return whether the page is even ink on even paper, as a black-and-white scan saved in grey is."""
    if np.ptp(layers.paper[:: 2 * BLOCK]) > EVEN_PAPER:  # a sample settles it for most pages
        return False
    colours = _ink_colours(layers.patch_sums)[1]
    return bool(len(colours) and np.ptp(colours, axis=0).max() <= EVEN_INK and np.ptp(layers.paper) <= EVEN_PAPER)


def _ink_colours(patch_sums: Ints) -> tuple[Flags, Bytes]:
    """Return the patches that have ink, and its colour in each of those."""
    inked = patch_sums[..., 0] > 0
    sums = patch_sums[inked]
    return inked, (sums[:, 1:] / sums[:, :1] + 0.5).astype(np.uint8)


def code_ink(patch_sums: Ints, step: int, size: tuple[int, int]) -> Raster | Colour:
    """Return the ink's colour for a page of `size` pixels that has some ink."""
    inked, colours = _ink_colours(patch_sums)
    if np.ptp(colours, axis=0).max() <= EVEN_INK:
        return _colour(np.median(colours, axis=0))
    patches = np.zeros((*inked.shape, colours.shape[1]), np.uint8)
    patches[inked] = colours
    fill_holes(patches, inked.view(np.uint8), WHITE)
    # A PDF stretches the ink over its mask, so the part of the last patches that overhangs the page has to go.
    image, (width, height) = image_of(patches), (side / (step * PATCH) for side in size)
    image = image.resize(image.size, Image.Resampling.BILINEAR, (0, 0, width, height))
    solid = erode((patch_sums[..., 0] == (step * PATCH) ** 2).view(np.uint8), 1, 1)
    in_panel = dilate(solid, BLOCK, BLOCK)[::BLOCK, ::BLOCK]
    waves = np.where(in_panel, LEAST_WAVE_OF_MARK, LEAST_WAVE_OF_STROKES).astype(np.float32)
    quantum = PANEL_QUANTUM if solid.any() else INK_QUANTUM
    hues = Plane(quantum, RISE, MEAN_HUE_QUANTUM, LEAST_WAVE)
    return jpeg_raster(image, Plane(quantum, RISE, MEAN_QUANTUM, waves), hues, halve_hues=False)


def code_paper(layers: Layers, step: int, photograph: Bytes, hidden: Bytes | None = None) -> Raster | Colour | None:
    """Return the residual. `photograph` is 1 for the patches in one, and `hidden` for the blocks that tones cover."""
    cells = layers.paper
    by_column = cells.reshape(len(cells), -1)
    darkest = by_column.min(axis=0).reshape(-1, cells.shape[2]).min(axis=0)
    if darkest.min() >= 255 - EVEN_PAPER:
        return None
    lightest = by_column.max(axis=0).reshape(-1, cells.shape[2]).max(axis=0)
    if (lightest - darkest).max() <= EVEN_PAPER:
        return _colour(cells[::BLOCK, ::BLOCK].mean(axis=(0, 1)))
    quantum, least_waves = fineness(layers, step, photograph)
    if hidden is not None:
        least_waves[hidden > 0] = NO_WAVES
    image = image_of(_sharpened(cells, photograph) if step > 1 else cells)
    hues = Plane(1.5 * quantum, RISE, MEAN_HUE_QUANTUM, LEAST_WAVE)
    return jpeg_raster(image, Plane(quantum, RISE, MEAN_QUANTUM, least_waves), hues, step=step)


def rim_colour(cells: Bytes) -> Colour | None:
    """Return the colour along the page's edges, or None for white."""
    colour = _colour(np.median(np.concatenate([cells[0], cells[-1], cells[:, 0], cells[:, -1]]), axis=0))
    return None if min(colour) >= 255 - EVEN_PAPER else colour


@kernel
def _sharpened(cells: Bytes, photograph: Bytes) -> Bytes:
    """Give photographs back what a viewer will blur as it enlarges them."""
    (rows, columns, channels), sharp = cells.shape, cells.copy()
    for y in range(2, rows - 2):
        above, here, below = cells[y - 2].reshape(-1), cells[y].reshape(-1), cells[y + 2].reshape(-1)
        target, aside = sharp[y].reshape(-1), 2 * channels
        for patch in range(photograph.shape[1]):
            if photograph[y // PATCH, patch]:
                for x in range(max(PATCH * patch, 2) * channels, min(PATCH * (patch + 1), columns - 2) * channels):
                    around = np.int32(above[x]) + below[x] + here[x - aside] + here[x + aside]
                    target[x] = min(max(here[x] + SHARPENING * (4.0 * here[x] - around) + 0.5, 0), 255)
    return sharp


def _colour(channels: Bytes) -> Colour:
    values = tuple(round(float(value)) for value in channels)
    return values[:1] if len(set(values)) == 1 else values
