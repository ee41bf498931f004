"""Takes what is not ink out of the mask and gives it back to the residual.

Thresholding makes ink of whatever is dark, and ink has only a coarse colour. That fails in pictures. Print stays in the
mask even there, unless it is entangled in a screen's dots. A page of pure black and white never has its mask changed.
"""

from typing import NamedTuple

import numpy as np

from scanwright.engine.compress.halftones import LARGEST_DOT
from scanwright.engine.compress.patch_maps import any_in, copy_cells, enlarged, local_mean
from scanwright.engine.compress.picture_areas import Areas
from scanwright.engine.compress.separation import PATCH, Layers
from scanwright.engine.ink.blobs import box_of, paint, paint_on, select
from scanwright.engine.ink.cells import dilate, erode, measure_cells
from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.records import Blobs, Box, Bytes, Flags, Ink, Ints

LARGE_BLOB = 12
"""Patches of area. A larger blob is cut where a picture ends; a smaller one goes or stays whole."""
REPEATED, SMALLEST_GLYPH = 3, 30
"""Blobs of one cluster, and pixels of area, that make a glyph; smaller bits of a photograph repeat by chance."""
STANDS_OUT = 25
"""Grey levels by which a letter is darker than the millimetre around it. Dots that have run together are not."""
ROW_REACH, ROW_LETTERS = 6, 4
"""Patches to each side, and the blobs that stand out among them, which make a row of print."""
FLAT, FLAT_SHARE = 7, 0.12
"""Grey levels across a blob's edge that are no edge, and the share of such places in one that is no ink."""
SCRAP, FLAT_SHARE_OF_SPECK = 6, 0.35
"""Patches of area. A smaller blob may be part of a faded letter, so it needs that larger share."""


class Parting(NamedTuple):
    dark: Bytes
    """The mask that remains."""
    cut: Ints
    """The blobs that lost pixels."""
    photograph: Bytes
    """1 for the patches in photographs, screens and dithered letters."""


def give_back(layers: Layers, step: int, ink: Ink, areas: Areas, specks: Ints) -> Parting:
    """Take pictures and `specks` out of the mask. `layers` are changed to match."""
    side, page = PATCH * step, Box(0, 0, *ink.dark.shape[::-1])
    _, photograph, picture, dithered, _ = areas
    _back_with_tone(layers, step, ink.dark, dithered)
    small, large = _blobs_in(ink, layers, step, areas)
    small = np.concatenate([small, _without_outline(ink, step)])
    if not (len(small) or len(large) or len(specks)):
        return Parting(ink.dark, small, photograph | dithered)
    dark = paint(ink.blobs, large, page)  # one array of the page's size serves for all that is taken out
    near_cut = any_in(dark, step)
    for row in range(len(picture) if len(large) else 0):
        dark[row * side : (row + 1) * side] &= picture[row].repeat(side)[: dark.shape[1]]
    paint_on(dark, ink.blobs, np.concatenate([small, specks]))
    given_back = any_in(dark, step)
    dark ^= ink.dark
    inked = any_in(dark, step)
    given_back |= enlarged(picture, PATCH, inked.shape) & (1 - dilate(inked, 1, 1))
    if len(large):  # viewers blend the residual across a cut, so it goes on for a little under the ink that stays
        given_back |= near_cut & enlarged(dilate(picture, 2, 2), PATCH, inked.shape)
    copy_cells(layers.whole, layers.paper, np.ascontiguousarray(given_back))
    layers.patch_sums[any_in(inked, PATCH) == 0] = 0
    return Parting(dark, np.concatenate([small, large, specks]), photograph | dithered)


def _back_with_tone(layers: Layers, step: int, dark: Bytes, dithered: Bytes) -> None:
    """Letters printed in dots stay in the mask, for their outline. What shows between the dots is not bare paper."""
    if dithered.any():
        within = erode(any_in(dark, step), 1, 1)
        within &= enlarged(dithered, PATCH, within.shape)
        copy_cells(layers.whole, layers.paper, within)


def _without_outline(ink: Ink, step: int) -> Ints:
    """Return the blobs that end where the scan goes on in the same tone: scraps of a watermark, a shadow or a tint."""
    flat, ends = np.zeros((2, len(ink.cluster)), np.int32)
    _count_flat_ends(ink.blobs, ink.grey, ink.dark, step + 1, flat, ends)
    is_speck = ink.blobs.area < SCRAP * (PATCH * step) ** 2
    return np.flatnonzero(flat > np.where(is_speck, FLAT_SHARE_OF_SPECK, FLAT_SHARE) * ends).astype(np.int32)


@kernel
def _count_flat_ends(blobs: Blobs, grey: Bytes, dark: Bytes, beyond: int, flat: Ints, ends: Ints) -> None:
    for blob in range(len(flat)):
        if blobs.light[blob]:
            continue
        for run in range(blobs.first_run[blob], blobs.first_run[blob + 1]):
            y, left, last = blobs.run_y[run], blobs.run_left[run], blobs.run_right[run] - 1
            inset = min(beyond, (last - left) >> 1)
            for inner, outer in ((left + inset, left - beyond), (last - inset, last + beyond)):
                if 0 <= outer < grey.shape[1] and not dark[y, outer]:
                    ends[blob] += 1
                    flat[blob] += np.int32(grey[y, outer]) - np.int32(grey[y, inner]) < FLAT
            # An upper or lower edge is met from `beyond` rows, so every so many columns of a run stand for it.
            for x in range(left + inset, last - inset, beyond):
                for row in (y - beyond, y + beyond):
                    if 0 <= row < len(grey) and not dark[row, x]:
                        ends[blob] += 1
                        flat[blob] += np.int32(grey[row, x]) - np.int32(grey[y, x]) < FLAT


def _standing_out(blobs: Blobs, cells: Bytes, step: int) -> Flags:
    """Return which blobs are darker, in the cells around the middle of each run, than the patches around."""
    rows, columns = blobs.run_y // step, (blobs.run_left + blobs.run_right) // (2 * step)
    ground = local_mean(measure_cells(np.ascontiguousarray(cells)).mean, 1)[rows // PATCH, columns // PATCH]
    ys, xs = (
        [np.clip(at + shift, 0, end - 1) for shift in (-1, 0, 1)]
        for at, end in zip((rows, columns), cells.shape, strict=True)
    )
    depth = ground - np.mean([cells[y, x] for y in ys for x in xs], axis=0)
    return np.add.reduceat(depth * (blobs.run_right - blobs.run_left), blobs.first_run[:-1]) > STANDS_OUT * blobs.area


def _in_rows(rows: Ints, columns: Ints, letters: Flags) -> Flags:
    """Return which blobs, given by their patches, have enough `letters` beside them."""
    marks = np.zeros((rows.max() + 3, columns.max() + 1 + 2 * ROW_REACH), np.uint8)
    marks[rows[letters] + 1, columns[letters] + ROW_REACH] = 1
    beside = [marks[y:, x:][rows, columns] for y in range(3) for x in range(2 * ROW_REACH + 1)]
    return np.sum(beside, axis=0) >= ROW_LETTERS


def _blobs_in(ink: Ink, layers: Layers, step: int, areas: Areas) -> tuple[Ints, Ints]:
    """Return the small blobs that belong to a photograph, and the large ones that reach into any picture."""
    blobs, side = ink.blobs, PATCH * step
    repeated = (ink.cluster >= 0) & (np.bincount(ink.cluster + 1)[ink.cluster + 1] >= REPEATED)
    is_large, is_glyph = blobs.area >= LARGE_BLOB * side * side, blobs.area >= SMALLEST_GLYPH
    rows, columns = (blobs.top + blobs.bottom - 1) // (2 * side), (blobs.left + blobs.right - 1) // (2 * side)

    def reaches_in(blob: int) -> bool:
        left, top, right, bottom = (edge // side for edge in box_of(blobs, blob))
        return bool(areas.picture[top : bottom + 1, left : right + 1].any())

    large = [blob for blob in np.flatnonzero(~blobs.light & ~repeated & is_large).tolist() if reaches_in(blob)]
    is_dot = (blobs.bottom - blobs.top <= LARGEST_DOT * step) & (areas.screen[rows, columns] > 0)
    inside = (areas.photograph[rows, columns] > 0) & (is_dot | ~areas.calm[rows, columns])
    small = np.flatnonzero(~blobs.light & ~is_large & inside).astype(np.int32)
    if len(small):
        rows, columns, repeated, is_glyph = rows[small], columns[small], repeated[small], is_glyph[small]
        letters = blobs.area[small] >= SMALLEST_GLYPH * max(1, step / 2) ** 2
        if len(asked := np.flatnonzero(letters)):
            green = layers.whole[..., layers.whole.shape[2] // 2]
            letters[asked] = _standing_out(select(blobs, small[asked]), green, step)
        in_screen = areas.screen[rows, columns] > 0  # its dots repeat too, so there a glyph must also stand out
        elsewhere = repeated & is_glyph | letters & _in_rows(rows, columns, letters)
        small = small[~np.where(in_screen, repeated & letters, elsewhere)]
    return small, np.array(large, np.int32)
