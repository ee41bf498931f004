"""Takes the shadows of photographs out of the ink mask and gives them back to the residual.

Thresholding makes ink of whatever is dark, and ink has only a coarse colour. Solid ink with detail inside is therefore
not ink: it is part of a photograph, or a dark panel with darker print. Only blobs that hold such detail are touched,
and only near it, so letters on a photograph and light letters on an even panel stay in the mask.
"""

import numpy as np

from scanwright.engine.compress.separation import BLOCK, PATCH, Layers
from scanwright.engine.ink.blobs import paint
from scanwright.engine.ink.cells import dilate
from scanwright.engine.records import Box, Bytes, Flags, Ink

DETAIL = 5.0
"""Grey levels of standard deviation within a block of solid ink; a scanner's noise, averaged over cells, is less."""
REACH = 5
"""Blocks around the detail that belong to the same picture: about 7 mm."""
FEWEST_BLOCKS = 3
"""Blocks of detail in one blob; fewer are flaws in the inking."""


def give_back_photographs(layers: Layers, step: int, ink: Ink) -> tuple[Bytes, list[int]]:
    """The mask without the photographs, and the blobs that were cut for it. `layers` are changed to match."""
    side, blobs = BLOCK * step, ink.blobs
    detail = _detailed_blocks(layers, step)
    shadows = []
    for blob in np.flatnonzero((blobs.area >= FEWEST_BLOCKS * side * side) & ~blobs.light):
        rows = slice(blobs.top[blob] // side, blobs.bottom[blob] // side)
        if np.count_nonzero(detail[rows, blobs.left[blob] // side : blobs.right[blob] // side]) >= FEWEST_BLOCKS:
            shadows.append(int(blob))
    if not shadows:
        return ink.dark, []
    height, width = ink.dark.shape
    removed = paint(blobs, shadows, Box(0, 0, width, height))
    removed &= _enlarged(dilate(detail.view(np.uint8), REACH, REACH), side, removed.shape)
    dark = ink.dark ^ removed
    in_picture = _enlarged(dilate(_any_in(removed, side), 1, 1), BLOCK, layers.paper.shape)
    np.copyto(layers.paper, layers.whole, where=in_picture.view(np.bool_)[..., None])
    layers.patch_sums[_any_in(dark, PATCH * step) == 0] = 0
    return dark, shadows


def _detailed_blocks(layers: Layers, step: int) -> Flags:
    rows, columns, channels = layers.whole.shape[0] // BLOCK, layers.whole.shape[1] // BLOCK, layers.whole.shape[2]
    side = BLOCK // PATCH
    full = layers.patch_sums[: rows * side, : columns * side, 0] == (PATCH * step) ** 2
    solid = np.logical_and.reduce([full[y::side, x::side] for y in range(side) for x in range(side)])
    blocks = layers.whole[: rows * BLOCK, : columns * BLOCK].reshape(rows, BLOCK, columns, BLOCK, channels)
    inner = blocks.transpose(0, 2, 4, 1, 3)[solid][..., 1:-1, 1:-1]  # the outer cells may hold the ink's blurred edge
    detail = np.zeros((-(-layers.whole.shape[0] // BLOCK), -(-layers.whole.shape[1] // BLOCK)), np.bool_)
    detail[:rows, :columns][solid] = inner.std(axis=(2, 3), dtype=np.float32).max(axis=1) > DETAIL
    return detail


def _enlarged(bitmap: Bytes, factor: int, shape: tuple[int, ...]) -> Bytes:
    return bitmap.repeat(factor, axis=1).repeat(factor, axis=0)[: shape[0], : shape[1]]


def _any_in(bitmap: Bytes, side: int) -> Bytes:
    """1 for each square of that side that has a pixel set."""
    rows = bitmap[::side].copy()
    for y in range(1, side):
        rows[: len(bitmap[y::side])] |= bitmap[y::side]
    return np.maximum.reduceat(rows, np.arange(0, bitmap.shape[1], side), axis=1)
