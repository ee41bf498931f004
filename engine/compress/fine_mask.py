"""A mask of two or three times the scan's resolution, cut from its enlarged grey pixels.

The grey of a pixel on a sharp edge says how much of it the ink covers. The fine mask is made to cover as much, so it
looks like the scan at the scan's size, and smooth when it is enlarged. It cannot hold blur.
"""

from typing import NamedTuple

import numpy as np
from PIL import Image

from scanwright.engine.ink.cells import dilate, erode
from scanwright.engine.records import Bytes

CORRECTIONS, CORRECTION = 2, 0.6
"""Rounds in which the cover that is missing is added to the pixels before they are cut again, and the share of it."""
SHALLOWEST_INK = 30
"""Grey levels. Where the ink is no darker than that, its cover cannot be told from grain."""
STRIP, CONTEXT = 256, 8
"""Rows that are enlarged at once, to bound the memory, and those above and below that their result depends on."""
_HALF, _FULL = 128, 128
"""Cover is kept as bytes with room for corrections: the value at which it is cut, and the span from none to all."""


class FineMask(NamedTuple):
    dark: Bytes
    cover: Bytes
    """How many of its pixels are dark in each pixel of the scan."""


def fine_mask(scan: Bytes, dark: Bytes, paper: Bytes, ink: Bytes, factor: int) -> FineMask:
    """Return the mask `dark` refined. `paper` and `ink` are the two layers, drawn at the scan's size."""
    height, width = scan.shape
    fine = FineMask(np.zeros((height * factor, width * factor), np.uint8), np.zeros_like(scan))
    for top in range(0, height, STRIP):
        rows = slice(max(top - CONTEXT, 0), top + STRIP + CONTEXT)
        if dark[rows].any():
            strip = _refined(_cover(scan[rows], dark[rows], paper[rows], ink[rows]), factor)
            strip = strip[(top - rows.start) * factor :][: STRIP * factor]
            fine.dark[top * factor : (top + STRIP) * factor] = strip
            fine.cover[top : top + STRIP] = _counted(strip, factor)
    return fine


def _cover(scan: Bytes, dark: Bytes, paper: Bytes, ink: Bytes) -> np.ndarray:
    """Return the share of each pixel that ink covers. Only pixels at the mask's edge have a share between 0 and 1."""
    depth = paper.astype(np.float32) - ink
    share = ((paper.astype(np.float32) - scan) / np.maximum(depth, 1)).clip(0, 1)
    at_edge = (dilate(dark, 1, 1) != erode(dark, 1, 1)) & (depth >= SHALLOWEST_INK)
    return np.where(at_edge, share, dark)


def _refined(cover: np.ndarray, factor: int) -> Bytes:
    levels = cover
    for _ in range(CORRECTIONS):
        levels = levels + CORRECTION * (cover - _counted(_cut(levels, factor), factor) / np.float32(factor**2))
    return _cut(levels, factor)


def _cut(levels: np.ndarray, factor: int) -> Bytes:
    image = Image.fromarray((_HALF + _FULL * (levels - 0.5)).clip(0, 255).astype(np.uint8))
    enlarged = image.resize((image.width * factor, image.height * factor), Image.Resampling.BICUBIC)
    return (np.asarray(enlarged) >= _HALF).view(np.uint8)


def _counted(fine: Bytes, factor: int) -> Bytes:
    rows = np.add.reduce([fine[y::factor] for y in range(factor)], dtype=np.uint8)
    return np.add.reduce([rows[:, x::factor] for x in range(factor)], dtype=np.uint8)
