"""Takes what is not ink out of the mask and gives it back to the residual.

Thresholding makes ink of whatever is dark, and ink has only a coarse colour. That fails in three places, all found on
maps with one value for each patch. In a *photograph*, the paper between the ink is busy almost everywhere. In a halftone
*screen*, the ink is dots. In a dark panel, the mask may have *swallowed* detail: darker print, or light strokes too thin
to stay open. Print stays in the mask even there. A page of pure black and white never has its mask changed.
"""

from typing import NamedTuple

import numpy as np
from PIL import Image, ImageFilter

from scanwright.engine.compress.halftones import dotted
from scanwright.engine.compress.separation import PATCH, Layers
from scanwright.engine.ink.blobs import box_of, paint, select
from scanwright.engine.ink.cells import CELL, dilate, erode, measure_cells
from scanwright.engine.records import Blobs, Box, Bytes, Flags, Floats, Ink, Ints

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
SCREEN_RIM = 20
"""Patches (14 mm) around its dots that a screen may fill with tones too light or too dark to have any in the mask."""
LARGE_BLOB = 12
"""Patches of area. A larger blob is cut where a picture ends; a smaller one goes or stays whole."""
REPEATED, SMALLEST_GLYPH = 3, 30
"""Blobs of one cluster, and pixels of area, that make a glyph; smaller bits of a photograph repeat by chance."""
STANDS_OUT = 25
"""Grey levels by which a letter is darker than the millimetre around it. Dots that have run together are not."""
ROW_REACH, ROW_LETTERS = 6, 4
"""Patches to each side, and the blobs that stand out among them, which make a row of print."""

assert CELL == PATCH  # `measure_cells`, given cells, measures patches


class Parting(NamedTuple):
    dark: Bytes
    """The mask that remains."""
    cut: Ints
    """The blobs that lost pixels."""
    photograph: Bytes
    """1 for the patches in photographs, screens and dithered letters."""


def give_back(layers: Layers, step: int, ink: Ink, specks: Ints) -> Parting:
    """Take pictures and `specks` out of the mask. `layers` are changed to match."""
    side, page = PATCH * step, Box(0, 0, *ink.dark.shape[::-1])
    dots, screen = dotted(ink, step, layers.patch_sums.shape[:2])
    screen, photograph, picture = _pictures(layers, side, screen)
    dithered = dilate(dots, 3, 3) & (1 - picture)
    _back_with_tone(layers, step, ink.dark, dithered)
    small, large = _blobs_in(ink, layers, step, screen, photograph, picture)
    if not (len(small) or len(large) or len(specks)):
        return Parting(ink.dark, small, photograph | dithered)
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
    return Parting(dark, np.concatenate([small, large, specks]), photograph | dithered)


def _back_with_tone(layers: Layers, step: int, dark: Bytes, dithered: Bytes) -> None:
    """Letters printed in dots stay in the mask, for their outline. What shows between the dots is not bare paper."""
    rows, columns = (np.flatnonzero(dithered.any(axis)) for axis in (1, 0))
    if not len(rows):
        return
    patches = np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    cells, pixels = (tuple(slice(k * span.start, k * span.stop) for span in patches) for k in (PATCH, PATCH * step))
    within = erode(_any_in(dark[pixels], step), 1, 1)
    within &= _enlarged(dithered[patches], PATCH, within.shape)
    np.copyto(layers.paper[cells], layers.whole[cells], where=within.view(np.bool_)[..., None])


def _pictures(layers: Layers, side: int, screen: Bytes) -> tuple[Bytes, Bytes, Bytes]:
    """1 for the patches in screens; for those together with photographs; and for both with the swallowed detail."""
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
    photograph = _closed(photograph | screen)
    if screen.any():
        screen = _to_its_edges(photograph & dilate(screen, SCREEN_RIM, SCREEN_RIM), layers, share, SCREEN_RIM)
    if photograph.any():
        photograph = _to_its_edges(photograph, layers, share, PHOTOGRAPH_REACH) | screen
    return screen, photograph, photograph | dilate(swallowed.view(np.uint8), 3 * PANEL_REACH, 3 * PANEL_REACH)


def _closed(photograph: Bytes) -> Bytes:
    """Closed over its calm parts, and grown to the edge that the mean has worn off."""
    if not photograph.any():
        return photograph
    grow, shrink = 3 * PHOTOGRAPH_REACH, 5 * PHOTOGRAPH_REACH // 2
    return erode(dilate(np.pad(photograph, grow), grow, grow), shrink, shrink)[grow:-grow, grow:-grow]


def _to_its_edges(photograph: Bytes, layers: Layers, ink_share: Floats, furthest: int) -> Bytes:
    """Its corners and its calm rims are not busy, but they are darker than the paper, which parts them from print."""
    whole = measure_cells(np.ascontiguousarray(layers.whole[..., layers.whole.shape[2] // 2]))
    paper = dilate(whole.darkest, SCREEN_RIM, SCREEN_RIM).astype(np.int16)
    toned = ((paper - whole.mean > SHADED) | (ink_share > PANEL_SHARE)).view(np.uint8)
    toned = dilate(erode(toned, 1, 1), 1, 1)
    for _ in range(furthest):
        photograph = photograph | dilate(photograph, 1, 1) & toned
    return dilate(photograph, 1, 1)


def _standing_out(blobs: Blobs, cells: Bytes, step: int) -> Flags:
    """By the three by three cells around the middle of each run, against as many patches."""
    rows, columns = blobs.run_y // step, (blobs.run_left + blobs.run_right) // (2 * step)
    ground = _local_mean(measure_cells(np.ascontiguousarray(cells)).mean, 1)[rows // PATCH, columns // PATCH]
    ys, xs = (
        [np.clip(at + shift, 0, end - 1) for shift in (-1, 0, 1)]
        for at, end in zip((rows, columns), cells.shape, strict=True)
    )
    depth = ground - np.mean([cells[y, x] for y in ys for x in xs], axis=0)
    return np.add.reduceat(depth * (blobs.run_right - blobs.run_left), blobs.first_run[:-1]) > STANDS_OUT * blobs.area


def _in_rows(rows: Ints, columns: Ints, letters: Flags) -> Flags:
    """Which blobs, given by their patches, have enough `letters` beside them."""
    marks = np.zeros((rows.max() + 3, columns.max() + 1 + 2 * ROW_REACH), np.uint8)
    marks[rows[letters] + 1, columns[letters] + ROW_REACH] = 1
    return sum(marks[y:, x:][rows, columns] for y in range(3) for x in range(2 * ROW_REACH + 1)) >= ROW_LETTERS


def _blobs_in(
    ink: Ink, layers: Layers, step: int, screen: Bytes, photograph: Bytes, picture: Bytes
) -> tuple[Ints, Ints]:
    """The small blobs that belong to a photograph, and the large ones that reach into any picture."""
    blobs, side = ink.blobs, PATCH * step
    repeated = (ink.cluster >= 0) & (np.bincount(ink.cluster + 1)[ink.cluster + 1] >= REPEATED)
    is_large, is_glyph = blobs.area >= LARGE_BLOB * side * side, blobs.area >= SMALLEST_GLYPH
    rows, columns = (blobs.top + blobs.bottom - 1) // (2 * side), (blobs.left + blobs.right - 1) // (2 * side)

    def reaches_in(blob: int) -> bool:
        left, top, right, bottom = (edge // side for edge in box_of(blobs, blob))
        return bool(picture[top : bottom + 1, left : right + 1].any())

    large = [blob for blob in np.flatnonzero(~blobs.light & ~repeated & is_large).tolist() if reaches_in(blob)]
    small = np.flatnonzero(~blobs.light & ~is_large & (photograph[rows, columns] > 0)).astype(np.int32)
    if len(small):
        rows, columns, repeated, is_glyph = rows[small], columns[small], repeated[small], is_glyph[small]
        letters = blobs.area[small] >= SMALLEST_GLYPH * max(1, step / 2) ** 2
        if letters.any():
            green = layers.whole[..., layers.whole.shape[2] // 2]
            letters[np.flatnonzero(letters)] = _standing_out(select(blobs, small[letters]), green, step)
        # A screen's dots repeat too, so there a glyph must also stand out.
        stays = repeated & np.where(screen[rows, columns], letters, is_glyph) | letters & _in_rows(
            rows, columns, letters
        )
        small = small[~stays]
    return small, np.array(large, np.int32)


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
