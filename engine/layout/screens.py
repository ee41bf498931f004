"""Halftone screens and dithered tints, smoothed back into the grey they stand for, so that text on them shows.

A screen is a stretch of the page that is dense with dots. It is blurred just enough to merge them and thresholded
again. Only layout and the line network see the result: the page that is stored keeps its dots.
"""

import numpy as np
from PIL import Image, ImageFilter

from scanwright.engine.ink.blobs import blobs_of
from scanwright.engine.ink.cells import dilate, erode
from scanwright.engine.ink.nesting import with_light_blobs
from scanwright.engine.ink.threshold import threshold
from scanwright.engine.kernel import inlined, kernel
from scanwright.engine.layout.sourced import Sourced
from scanwright.engine.records import Blobs, Bytes, Ink, Ints

_TILE = 16  # pixels, on pages up to _PAGE wide
_PAGE = 2600  # pixels across the shorter side: A4 at 300 dpi. Screens grow with the resolution
_DOT = 4  # pixels across, at most
_DOTS_IN_TILE, _DOTS_AT_EDGE = 21, 13  # to begin a screen, which small print never has, and to continue one
_BLUR = 0.48  # of the distance between dots


@inlined
def _is_flat(dark: Bytes, x: int, y: int, colour: int, reach: int) -> bool:
    """Whether that colour ends within `reach` both above and below the pixel."""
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


def _sources(blobs: Blobs, original: Blobs) -> Ints:
    """The index in `original` of each blob that is there unchanged, else -1."""

    def keys(of: Blobs) -> np.ndarray:
        start = (of.top.astype(np.int64) << 20) + of.run_left[of.first_run[:-1]]
        return (start << 21) + ((of.area & 0xFFFFF) << 1) + of.light

    known, wanted = keys(original), keys(blobs)
    order = np.argsort(known)
    match = order[np.minimum(np.searchsorted(known[order], wanted), len(order) - 1)]
    return np.where(known[match] == wanted, match, -1).astype(np.int32)


def descreen(ink: Ink) -> tuple[Sourced, Bytes] | None:
    """The page's blobs with those of its screens replaced, and the smoothed page; None if it has no screen."""
    height, width = ink.dark.shape
    scale = max(round(min(height, width) / _PAGE), 1)
    tile = _TILE * scale
    shape = (height // tile + 1, width // tile + 1)
    dots = np.zeros(shape, np.int32)
    _count_dots(ink.blobs, ink.dark, tile, _DOT * scale, dots)
    dots //= scale
    dense = dots >= _DOTS_AT_EDGE
    seeds = erode((dots >= _DOTS_IN_TILE).view(np.uint8), 2, 0)
    if not seeds.any():
        return None
    screened = dilate(erode(dilate(dilate(seeds, 12, 3) & dense, 4, 2), 4, 2), 1, 1)
    grey, dark = ink.grey.copy(), ink.dark.copy()
    patches = blobs_of(screened)
    for left, top, right, bottom in zip(*(side.tolist() for side in patches[:4]), strict=True):
        tiles, window = np.s_[top:bottom, left:right], np.s_[top * tile : bottom * tile, left * tile : right * tile]
        if not dense[tiles].any():
            continue
        spacing = tile / float(np.median(dots[tiles][dense[tiles]])) ** 0.5
        smooth = np.array(
            Image.fromarray(ink.grey[window]).filter(ImageFilter.GaussianBlur(max(_BLUR * spacing, 1.1 * scale)))
        )
        inside = screened[tiles].repeat(tile, 0).repeat(tile, 1)[: smooth.shape[0], : smooth.shape[1]].view(np.bool_)
        np.copyto(grey[window], smooth, where=inside)
        np.copyto(dark[window], threshold(smooth, sensitivity=0.6), where=inside)
    blobs = with_light_blobs(blobs_of(dark), dark)
    return Sourced(blobs, _sources(blobs, ink.blobs)), grey
