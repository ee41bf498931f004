"""Takes what is not ink out of the mask and gives it back to the residual.

Thresholding makes ink of whatever is dark, and ink has only a coarse colour. That fails in two places, both found on
maps with one value for each patch. In a *photograph*, the paper between the ink is busy almost everywhere. In a dark
panel, the mask may have *swallowed* detail: darker print, or light strokes too thin to stay open. Glyphs that repeat
on the page stay in the mask even there. A page of pure black and white has neither, so its mask is never changed.
"""

import numpy as np
from PIL import Image, ImageFilter

from scanwright.engine.compress.separation import PATCH, Layers
from scanwright.engine.ink.blobs import box_of, paint
from scanwright.engine.ink.cells import CELL, dilate, erode, measure_cells
from scanwright.engine.records import Box, Bytes, Flags, Ink, Ints

BUSY, SHADED = 10, 10
"""Grey levels: between the cells of a patch of paper, and from its lightest cell to the lightest whole patch nearby."""
PHOTOGRAPH_REACH, PHOTOGRAPH_SHARE = 8, 0.5
"""Patches to each side (5 mm), and the share of them that are busy and shaded in a photograph."""
PANEL_REACH, PANEL_SHARE = 2, 0.7
"""Patches to each side, and the share of ink in them that makes a panel."""
SWALLOWED = 7
"""Grey levels by which a panel is on average lighter than its darkest patch, beyond what its openings explain."""
SWALLOWED_PER_SHOWN = 0.8
"""Well-formed light letters lose less than half as much light to their blurred edges as they show."""
LARGE_BLOB = 12
"""Patches of area. A larger blob is cut where a picture ends; a smaller one goes or stays whole."""
REPEATED, SMALLEST_GLYPH = 3, 30
"""Blobs of one cluster, and pixels of area, that make a glyph; smaller bits of a photograph repeat by chance."""

assert CELL == PATCH  # `measure_cells`, given cells, measures patches


def give_back(layers: Layers, step: int, ink: Ink, specks: Ints) -> tuple[Bytes, Ints]:
    """The mask without pictures and `specks`, and the blobs that were cut for it. `layers` are changed to match."""
    side, page = PATCH * step, Box(0, 0, *ink.dark.shape[::-1])
    photograph, picture = _pictures(layers, side)
    small, large = _blobs_in(ink, side, photograph, picture)
    if not (len(small) or len(large) or len(specks)):
        return ink.dark, small
    removed = paint(ink.blobs, np.concatenate([small, specks]), page)
    if len(large):
        cut = paint(ink.blobs, large, page)
        removed |= cut & _enlarged(picture, side, removed.shape)
    dark = ink.dark ^ removed
    inked = _any_in(dark, step)
    given_back = _any_in(removed, step) | _enlarged(picture, PATCH, inked.shape) & (1 - dilate(inked, 1, 1))
    if len(large):  # viewers blend the residual across a cut, so it goes on for a little under the ink that stays
        given_back |= _any_in(cut, step) & _enlarged(dilate(picture, 2, 2), PATCH, inked.shape)
    for channel in range(layers.paper.shape[2]):
        np.copyto(layers.paper[..., channel], layers.whole[..., channel], where=given_back.view(np.bool_))
    layers.patch_sums[_any_in(inked, PATCH) == 0] = 0
    return dark, np.concatenate([small, large, specks])


def _pictures(layers: Layers, side: int) -> tuple[Bytes, Bytes]:
    """1 for the patches in photographs; and for those together with the swallowed detail."""
    green = layers.paper.shape[2] // 2
    paper = measure_cells(np.ascontiguousarray(layers.paper[..., green]))
    share = _local_mean((layers.patch_sums[..., 0] * 255 // side**2).astype(np.uint8), PANEL_REACH) / np.float32(255)
    swallowed = share > PANEL_SHARE
    if swallowed.any():
        whole = measure_cells(np.ascontiguousarray(layers.whole[..., green])).mean
        ground = erode(whole, PANEL_REACH, PANEL_REACH).astype(np.float32)
        shown = (1 - share) * np.maximum(dilate(paper.mean, PANEL_REACH, PANEL_REACH) - ground, 0)
        hidden = _local_mean(whole, PANEL_REACH) - ground - shown
        swallowed &= hidden > np.maximum(SWALLOWED, SWALLOWED_PER_SHOWN * shown)
    # Blurred print makes paper busy too, but leaves some of its full brightness in nearly every patch.
    shaded = dilate(paper.darkest, PHOTOGRAPH_REACH, PHOTOGRAPH_REACH).astype(np.int16) - paper.lightest > SHADED
    busy = (paper.lightest - paper.darkest > BUSY) & shaded | swallowed
    photograph = (_local_mean(busy * np.uint8(255), PHOTOGRAPH_REACH) > 255 * PHOTOGRAPH_SHARE).view(np.uint8)
    if photograph.any():
        # Close over its calm parts, and grow it to the edge that the mean has worn off.
        grow, shrink = 3 * PHOTOGRAPH_REACH, 5 * PHOTOGRAPH_REACH // 2
        photograph = erode(dilate(np.pad(photograph, grow), grow, grow), shrink, shrink)[grow:-grow, grow:-grow]
    return photograph, photograph | dilate(swallowed.view(np.uint8), 3 * PANEL_REACH, 3 * PANEL_REACH)


def _blobs_in(ink: Ink, side: int, photograph: Bytes, picture: Bytes) -> tuple[Ints, Ints]:
    """The small blobs that lie in a photograph, and the large ones that reach into any picture."""
    blobs = ink.blobs
    repeated = (ink.cluster >= 0) & (np.bincount(ink.cluster + 1)[ink.cluster + 1] >= REPEATED)
    loose: Flags = ~blobs.light & ~(repeated & (blobs.area >= SMALLEST_GLYPH))
    is_large = blobs.area >= LARGE_BLOB * side * side
    inside = photograph[(blobs.top + blobs.bottom - 1) // (2 * side), (blobs.left + blobs.right - 1) // (2 * side)] > 0

    def reaches_in(blob: int) -> bool:
        left, top, right, bottom = (edge // side for edge in box_of(blobs, blob))
        return bool(picture[top : bottom + 1, left : right + 1].any())

    large = [blob for blob in np.flatnonzero(loose & is_large).tolist() if reaches_in(blob)]
    return np.flatnonzero(loose & ~is_large & inside).astype(np.int32), np.array(large, np.int32)


def _local_mean(values: Bytes, reach: int) -> Bytes:
    return np.asarray(Image.fromarray(values).filter(ImageFilter.BoxBlur(reach)))


def _enlarged(bitmap: Bytes, factor: int, shape: tuple[int, ...]) -> Bytes:
    return bitmap.repeat(factor, axis=1).repeat(factor, axis=0)[: shape[0], : shape[1]]


def _any_in(bitmap: Bytes, side: int) -> Bytes:
    """1 for each square of that side that has a pixel set."""
    for _ in range(2):
        rows = bitmap[::side].copy(order="K")
        for y in range(1, side):
            rows[: len(bitmap[y::side])] |= bitmap[y::side]
        bitmap = rows.T
    return bitmap
