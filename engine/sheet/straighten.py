"""Decides whether a PDF is to show a page turned until its lines are level. No pixel and no coordinate changes."""

import cmath
import math
from dataclasses import replace

import numpy as np
from PIL import Image

from scanwright.engine.records import Box, Page, Pixels
from scanwright.engine.sheet.overview import OVERVIEW_DPI, overview
from scanwright.engine.sheet.paper import paper_box
from scanwright.engine.structure.directions import from_left

_LEAST_SKEW = 0.2  # degrees: less is hardly seen, troubles no search, and is not worth a viewer's resampling
_LEAST_TEXT = 0.5  # page widths of lines in all: a word or two may be a slanted stamp on a straight sheet


def straightened(page: Page, pixels: Pixels) -> Page:
    """Return the page with `straight` set, if it is skewed and its lines bear that out. `pixels` are its scan."""
    if abs(page.skew) < _LEAST_SKEW or not _levels_the_lines(page):
        return page
    return replace(page, straight=True, crop=page.crop and _turned_paper(pixels, page, page.crop))


def _levels_the_lines(page: Page) -> bool:
    lines = [from_left(line) for block in page.blocks for line in block.lines if line.words]
    spans = np.array([complex(*words[-1].end) - complex(*words[0].start) for words in lines], complex)

    def rise(spans: np.ndarray) -> float:
        return float(np.minimum(abs(spans.real), abs(spans.imag)).sum())

    shown = page.crop or Box(0, 0, page.width, page.height)
    enough = abs(spans).sum() >= _LEAST_TEXT * min(shown.right - shown.left, shown.bottom - shown.top)
    return bool(enough) and rise(spans * cmath.rect(1, -math.radians(page.skew))) < rise(spans)


def _turned_paper(pixels: Pixels, page: Page, crop: Box) -> Box:
    """Return the box that a skewed sheet fills once it is turned about its middle: its bounds hold wedges of lid."""
    small, (across, down) = overview(pixels, page.dpi), (resolution / OVERVIEW_DPI for resolution in page.dpi)
    is_lid = np.ones(small.shape, np.bool_)
    is_lid[int(crop.top / down) : int(crop.bottom / down), int(crop.left / across) : int(crop.right / across)] = False
    if not is_lid.any():
        return crop
    turned = Image.fromarray(small).rotate(page.skew, expand=True, fillcolor=int(np.median(small[is_lid])))
    if not (paper := paper_box(np.asarray(turned), (OVERVIEW_DPI, OVERVIEW_DPI))):
        return crop
    middle = complex(paper.left + paper.right - turned.width, paper.top + paper.bottom - turned.height) / 2
    middle = middle * cmath.rect(1, math.radians(page.skew)) + complex(small.shape[1], len(small)) / 2
    half = complex(paper.right - paper.left, paper.bottom - paper.top) / 2
    first, last = middle - half, middle + half
    box = Box(round(first.real * across), round(first.imag * down), round(last.real * across), round(last.imag * down))
    return box if min(box.left, box.top, page.width - box.right, page.height - box.bottom) >= 0 else crop
