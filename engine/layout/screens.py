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
from scanwright.engine.layout.lines import Sourced
from scanwright.engine.records import Blobs, Bytes, Ink, Ints

_TILE = 16  # pixels, on pages up to _PAGE wide
_PAGE = 2600  # pixels across the shorter side: A4 at 300 dpi. Screens grow with the resolution
_DOT = 4  # pixels across, at most
_DOTS_IN_TILE = 9  # small print has up to half as many specks
_BLUR = 0.40  # of the distance between dots


def _dots(ink: Ink, scale: int) -> tuple[Ints, Ints]:
    """Where the specks are, and the dots of screens so dark that they have run together."""
    blobs, dot = ink.blobs, _DOT * scale
    height, runs = blobs.bottom - blobs.top, np.diff(blobs.first_run)
    speck = (blobs.right - blobs.left <= dot) & (height <= dot)
    porous = np.flatnonzero(np.repeat((runs > 6 * height) & (height > 2 * dot) & ~blobs.light, runs))
    x, y = blobs.run_left[porous], blobs.run_y[porous]
    last = blobs.run_right[porous] - 1
    tops = (last - x < dot) & (ink.dark[y - 1, x] == 0) & (ink.dark[y - 1, last] == 0)
    return np.append(blobs.left[speck], x[tops]), np.append(blobs.top[speck], y[tops])


def _sources(blobs: Blobs, original: Blobs) -> Ints:
    """The index in `original` of each blob that is there unchanged, else -1."""

    def keys(of: Blobs) -> np.ndarray:
        start = (of.top.astype(np.int64) << 20) + of.run_left[of.first_run[:-1]]
        return (start << 21) + ((of.area & 0xFFFFF) << 1) + of.light

    known, wanted = keys(original), keys(blobs)
    order = np.argsort(known)
    match = order[np.minimum(np.searchsorted(known[order], wanted), len(order) - 1)]
    return np.where(known[match] == wanted, match, -1).astype(np.int32)


def descreen(ink: Ink) -> tuple[Sourced, Bytes | None]:
    """The page's blobs with those of its screens replaced, and the smoothed page if it has any."""
    height, width = ink.dark.shape
    scale = max(round(min(height, width) / _PAGE), 1)
    tile = _TILE * scale
    shape = (height // tile + 1, width // tile + 1)
    x, y = _dots(ink, scale)
    dots = np.bincount(y // tile * shape[1] + x // tile, minlength=shape[0] * shape[1]).reshape(shape)
    dense = dots >= _DOTS_IN_TILE
    seeds = erode(dense.view(np.uint8), 2, 0)
    if not seeds.any():
        return Sourced(ink.blobs, np.arange(len(ink.blobs.left), dtype=np.int32)), None
    screened = dilate(erode(dilate(dilate(seeds, 6, 2) & dense, 4, 2), 4, 2), 1, 1)
    grey, dark = ink.grey.copy(), ink.dark.copy()
    patches = blobs_of(screened)
    for left, top, right, bottom in zip(*(side.tolist() for side in patches[:4]), strict=True):
        tiles, window = np.s_[top:bottom, left:right], np.s_[top * tile : bottom * tile, left * tile : right * tile]
        if not dense[tiles].any():
            continue
        spacing = tile / float(np.median(dots[tiles][dense[tiles]])) ** 0.5
        smooth = np.array(Image.fromarray(ink.grey[window]).filter(ImageFilter.GaussianBlur(max(_BLUR * spacing, 1.2))))
        inside = screened[tiles].repeat(tile, 0).repeat(tile, 1)[: smooth.shape[0], : smooth.shape[1]].view(np.bool_)
        np.copyto(grey[window], smooth, where=inside)
        np.copyto(dark[window], threshold(smooth, sensitivity=0.6), where=inside)
    blobs = with_light_blobs(blobs_of(dark), dark)
    return Sourced(blobs, _sources(blobs, ink.blobs)), grey
