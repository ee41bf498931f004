"""Where a page holds pictures, on maps with one value for each patch.

In a *photograph*, the paper between the ink is busy almost everywhere. In a halftone *screen*, the ink is dots. In a
dark panel, the mask may have *swallowed* detail: darker print, or light strokes too thin to stay open.
"""

from typing import NamedTuple

import numpy as np

from scanwright.engine.compress.halftones import dotted
from scanwright.engine.compress.patch_maps import local_mean
from scanwright.engine.compress.separation import PATCH, Layers
from scanwright.engine.ink.cells import CELL, dilate, erode, measure_cells
from scanwright.engine.records import Bytes, Flags, Ink

BUSY, SHADED = 10, 10
"""Grey levels: between the cells of a patch of paper, and from its lightest cell to the lightest whole patch nearby."""
PHOTOGRAPH_REACH, PHOTOGRAPH_SHARE = 8, 0.5
"""Patches to each side (5 mm), and the share of them that are busy and shaded in a photograph."""
CALM_SHARE = 0.3
"""Of the patches close by that may be busy and shaded on plain paper."""
PANEL_REACH, PANEL_SHARE = 2, 0.7
"""Patches to each side, and the share of ink in them that makes a panel."""
SWALLOWED = 7
"""Grey levels by which a panel is on average lighter than its darkest patch, beyond what its openings explain."""
SWALLOWED_PER_SHOWN = 0.8
"""Well-formed light letters lose less than half as much light to their blurred edges as they show."""
SCREEN_RIM = 20
"""Patches (14 mm) around its dots that a screen may fill with tones too light or too dark to have any in the mask."""
CAPTION_REACH = 4
"""Patches (3 mm). What has bare paper so near both above and below is a line of print, even beside a picture."""

assert CELL == PATCH  # `measure_cells`, given cells, measures patches


class Areas(NamedTuple):
    """1 for the patches in each. The first lies within the second, and that within the third."""

    screen: Bytes
    photograph: Bytes
    picture: Bytes
    """With the swallowed detail."""
    dithered: Bytes
    """Around letters that are printed in dots, or have crumbled into them."""
    calm: Flags
    """Bright, and neither busy nor dotted. A picture may enclose such paper, as a table does a photographed receipt."""


def picture_areas(layers: Layers, step: int, ink: Ink) -> Areas:
    green = layers.paper.shape[2] // 2
    paper, whole = (measure_cells(np.ascontiguousarray(cells[..., green])) for cells in (layers.paper, layers.whole))
    inked = (layers.patch_sums[..., 0] * 255 // (PATCH * step) ** 2).astype(np.uint8)
    share = local_mean(inked, PANEL_REACH) / np.float32(255)
    swallowed = share > PANEL_SHARE
    if swallowed.any():
        ground = erode(whole.mean, PANEL_REACH, PANEL_REACH).astype(np.float32)
        shown = (1 - share) * np.maximum(dilate(paper.mean, PANEL_REACH, PANEL_REACH) - ground, 0)
        hidden = local_mean(whole.mean, PANEL_REACH) - ground - shown
        swallowed &= hidden > np.maximum(SWALLOWED, SWALLOWED_PER_SHOWN * shown)
    # Blurred print makes paper busy too, but leaves some of its full brightness in nearly every patch.
    shaded = dilate(paper.darkest, PHOTOGRAPH_REACH, PHOTOGRAPH_REACH).astype(np.int16) - paper.lightest > SHADED
    busy = (paper.lightest - paper.darkest > BUSY) & shaded | swallowed
    photograph = (local_mean(busy * np.uint8(255), PHOTOGRAPH_REACH) > 255 * PHOTOGRAPH_SHARE).view(np.uint8)
    dots, screen = dotted(ink, step, inked.shape)
    brightest = dilate(whole.darkest, SCREEN_RIM, SCREEN_RIM).astype(np.int16)
    if photograph.any() or screen.any():
        is_bare = (brightest - whole.mean <= SHADED) & (share <= PANEL_SHARE)
        caption = _between(is_bare) & ~is_bare & (dilate(dots, 3, 3) == 0) & (dilate(inked, 1, 1) < 255)
        toned = dilate(erode((~is_bare & ~caption).view(np.uint8), 1, 1), 1, 1)
        photograph = _closed(photograph | screen | dots & dilate(screen, SCREEN_RIM, SCREEN_RIM))
        screen = _spread(photograph & dilate(screen, SCREEN_RIM, SCREEN_RIM), toned, SCREEN_RIM)
        photograph = _spread(photograph, toned, PHOTOGRAPH_REACH) | screen
        outside = caption & (erode(photograph, PHOTOGRAPH_REACH, PHOTOGRAPH_REACH) == 0)
        screen[outside] = photograph[outside] = 0
    picture = photograph | dilate(swallowed.view(np.uint8), 3 * PANEL_REACH, 3 * PANEL_REACH)
    dots = dilate(dots, 3, 3)
    calm = (local_mean(busy * np.uint8(255), PANEL_REACH) < 255 * CALM_SHARE) & (dots == 0)
    calm &= local_mean(paper.lightest, PANEL_REACH) > brightest - 2 * SHADED
    calm = dilate(erode(calm.view(np.uint8), PANEL_REACH, PANEL_REACH), PANEL_REACH, PANEL_REACH).view(np.bool_)
    return Areas(screen, photograph, picture, dots & (1 - picture), calm)


def _between(is_bare: Flags) -> Flags:
    above, below = np.zeros((2, *is_bare.shape), np.bool_)
    for distance in range(1, CAPTION_REACH + 1):
        above[distance:] |= is_bare[:-distance]
        below[:-distance] |= is_bare[distance:]
    return above & below


def _closed(photograph: Bytes) -> Bytes:
    """Closed over its calm parts, and grown to the edge that the mean has worn off."""
    grow, shrink = 3 * PHOTOGRAPH_REACH, 5 * PHOTOGRAPH_REACH // 2
    return erode(dilate(np.pad(photograph, grow), grow, grow), shrink, shrink)[grow:-grow, grow:-grow]


def _spread(area: Bytes, toned: Bytes, furthest: int) -> Bytes:
    """Corners and calm rims are not busy, but they are darker than the paper, which parts them from print."""
    for _ in range(furthest if area.any() else 0):
        area = area | dilate(area, 1, 1) & toned
    return dilate(area, 1, 1)
