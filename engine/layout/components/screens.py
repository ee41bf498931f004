"""Halftone screens and dithered tints, smoothed back into the grey they stand for, so that text on them shows.

A screen is a stretch of the page that is dense with dots. It is blurred just enough to merge them and thresholded
again. Only layout and the line network see the result: the page that is stored keeps its dots.
"""

import numpy as np
from PIL import Image, ImageFilter

from scanwright.engine.ink.blobs import blobs_of, box_of, paint, select
from scanwright.engine.ink.cells import dilate, erode
from scanwright.engine.ink.nesting import with_light_blobs
from scanwright.engine.ink.threshold import threshold
from scanwright.engine.kernels.decorators import inlined, kernel
from scanwright.engine.layout.boxes import Boxes, join_boxes, touches, upright_boxes
from scanwright.engine.layout.components.sourced import Sourced
from scanwright.engine.records import Blobs, Box, Bytes, Flags, Ink, Ints

_TILE = 16  # pixels, on pages up to _PAGE wide
_PAGE = 2600  # pixels across the shorter side: A4 at 300 dpi. Screens grow with the resolution
_DOT = 4  # pixels across, at most
_DOTS_IN_TILE, _DOTS_AT_EDGE = 21, 13  # to begin a screen, which small print never has, and to continue one
_FEWEST_TILES = 36  # a smaller patch holds no word
_BLUR, _LEAST_BLUR = 0.48, 1.25  # of the distance between dots, and in pixels
_EVEN = 25  # grey levels by which an even tint varies
_WINDOW = np.hanning(_EVEN)
_MOST_TINTS, _LEAST_TINT = 3, 0.08  # in one patch, and the share of it that each covers
_MOTTLE = 6  # times the range of the middle greys of a tint: four and a half standard deviations
_FIELD = 3  # tiles to each side: print, even in dots, leaves a blank within so large a square
_LEAST_CONTRAST = 36  # grey levels between a tint and the text on it


@inlined
def _is_flat(dark: Bytes, x: int, y: int, colour: int, reach: int) -> bool:
    """Tell whether that colour ends within `reach` both above and below the pixel."""
    above = below = False
    for step in range(1, reach + 1):
        above |= dark[max(y - step, 0), x] != colour
        below |= dark[min(y + step, len(dark) - 1), x] != colour
    return above and below


@kernel
def _count_dots(blobs: Blobs, dark: Bytes, tile: int, dot: int, counts: Ints) -> None:
    """Count the runs and the gaps that are short both ways. The strokes of print, however small, are long one way."""
    for blob in range(len(blobs.left)):
        if blobs.light[blob]:
            continue
        speck = blobs.area[blob] <= dot
        for run in range(blobs.first_run[blob], blobs.first_run[blob + 1]):
            y, left, right = blobs.run_y[run], blobs.run_left[run], blobs.run_right[run]
            if right - left <= dot and _is_flat(dark, (left + right) // 2, y, 1, dot // 2):
                counts[y // tile, left // tile] += 2 if speck else 1
            if run > blobs.first_run[blob] and blobs.run_y[run - 1] == y:
                gap = left - blobs.run_right[run - 1]
                if gap <= dot and _is_flat(dark, left - 1 - gap // 2, y, 0, dot // 2):
                    counts[y // tile, left // tile] += 1


def _cut_tint(smooth: Bytes, tint: int, panel: Bytes) -> Flags:
    """Cut between an even tint and its text, which may be dark or light. `panel` is 1 where it lies."""
    counts = np.cumsum(Image.fromarray(smooth).histogram(Image.fromarray(panel)))
    darkest, low, high, lightest = np.searchsorted(counts, np.array([0.005, 0.35, 0.65, 0.995]) * counts[-1])
    least = max(_LEAST_CONTRAST, _MOTTLE * (high - low))
    if lightest - tint > max(tint - darkest, least):
        return smooth < int(tint + 0.42 * (lightest - tint))
    return smooth < max(int(tint - max(0.45 * (tint - darkest), least)), 0)


def _threshold_patch(smooth: Bytes, inside: Flags, field: Flags, reach: int) -> Bytes:
    """Threshold a smoothed screen. Even tints are cut one by one, the commonest first.

    What remains of a wide `field` of dots is a picture or noise, and is blacked out. The rest is thresholded as usual.
    """
    dark, remaining = threshold(smooth, sensitivity=0.6), inside & (smooth < 255 - _EVEN)
    dark |= field
    least = _LEAST_TINT * np.count_nonzero(remaining)
    for _ in range(_MOST_TINTS):
        histogram = np.bincount(smooth[::3, ::3][remaining[::3, ::3]], minlength=256)
        tint = int(np.convolve(histogram, _WINDOW, "same").argmax())
        even = remaining & (smooth >= max(tint - _EVEN, 0)) & (smooth <= min(tint + _EVEN, 255))
        flat = erode(even.view(np.uint8), 2, 2)
        if np.count_nonzero(flat) <= least:
            break
        closed = erode(dilate(np.pad(flat, reach), reach, reach), reach, reach)[reach:-reach, reach:-reach]
        panel = dilate(closed, 3, 3).view(np.bool_)
        np.copyto(dark, _cut_tint(smooth, tint, closed), where=panel)
        remaining &= ~panel
    return dark


def _find_screens(ink: Ink, scale: int) -> tuple[Bytes, Ints]:
    """Return the tiles that are screened, and the dots in each tile."""
    tile, (height, width) = _TILE * scale, ink.dark.shape
    dots = np.zeros((height // tile + 1, width // tile + 1), np.int32)
    _count_dots(ink.blobs, ink.dark, tile, _DOT * scale, dots)
    dots //= scale
    seeds = erode((dots >= _DOTS_IN_TILE).view(np.uint8), 2, 0)
    dense = dilate(seeds, 12, 3) & (dots >= _DOTS_AT_EDGE)
    return dilate(erode(dilate(dense, 4, 2), 4, 2), 1, 1), dots * dense


def _replace(page: Sourced, dark: Bytes, patches: Boxes) -> Sourced:
    """Return the blobs with those that reach into the patches made afresh from `dark`, which differs only there."""
    blobs, (height, width) = page.blobs, dark.shape
    boxes = upright_boxes(blobs)
    stale = touches(boxes, patches)
    sides = join_boxes(boxes.at(stale), patches)
    box = Box(int(sides.left.min()), int(sides.top.min()), int(sides.right.max()), int(sides.bottom.max()))
    box = box._replace(right=min(box.right, width), bottom=min(box.bottom, height))
    canvas = dark[box.top : box.bottom, box.left : box.right] > paint(blobs, np.flatnonzero(~stale & ~blobs.light), box)
    fresh = with_light_blobs(blobs_of(canvas, box.left, box.top), dark)
    return page.only(~stale).adding([select(fresh, ~fresh.light | touches(upright_boxes(fresh), patches))])


def descreen(ink: Ink) -> tuple[Sourced, Bytes | None]:
    """Return the page's blobs with those of its screens replaced, and the smoothed page if it has any."""
    page = Sourced(ink.blobs, np.arange(len(ink.blobs.left), dtype=np.int32))
    scale = max(round(min(ink.dark.shape) / _PAGE), 1)
    tile = _TILE * scale
    screened, dots = _find_screens(ink, scale)
    patches = blobs_of(screened)
    patches = select(patches, patches.area >= _FEWEST_TILES)
    if not len(patches.area):
        return page, None
    grey, dark = ink.grey.copy(), ink.dark.copy()
    for patch in range(len(patches.area)):
        box = box_of(patches, patch)
        window = np.s_[box.top * tile : box.bottom * tile, box.left * tile : box.right * tile]
        counts = dots[box.top : box.bottom, box.left : box.right]
        spacing = tile / float(counts.sum() / max(np.count_nonzero(counts), 1) + 1) ** 0.5
        blur = ImageFilter.GaussianBlur(max(_BLUR * spacing, _LEAST_BLUR * scale))
        smooth = np.array(Image.fromarray(ink.grey[window]).filter(blur))
        wide = dilate(erode((counts > 0).view(np.uint8), _FIELD, _FIELD), _FIELD + 1, _FIELD + 1)
        inside, field = (
            tiles.repeat(tile, 0).repeat(tile, 1)[: smooth.shape[0], : smooth.shape[1]].view(np.bool_)
            for tiles in (paint(patches, [patch], box), wide)
        )
        np.copyto(grey[window], smooth, where=inside)
        np.copyto(dark[window], _threshold_patch(smooth, inside, field, tile), where=inside)
    return _replace(page, dark, Boxes(*(side * tile for side in upright_boxes(patches)))), grey
