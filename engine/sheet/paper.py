"""Finds the paper on the scanner's lid or backing, one side at a time.

Coming in from a side over plain lid, the first thing met must be the paper's edge: a step up from a dark lid, or on a
light one a straight step or shadow with plain paper behind it. If it is anything else, that side stays as it is, and
nothing but plain lid and dust is ever cut away. White paper that casts no shadow on a white lid is not found. A
plain dark band printed right across a page's edge is taken for lid.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.ink.cells import CELL, dilate, erode, measure_cells
from scanwright.engine.records import Box, Bytes, Dpi, Flags, Pixels
from scanwright.engine.sheet.overview import OVERVIEW_DPI, in_cells, overview

_RIM = in_cells(1.5)  # the frame of the glass shades the scan's outermost rows
_SMALLEST_PAPER = in_cells(20)  # a stamp
_LEAST_STEP = 6  # grey levels between neighbouring cells: the faintest shadow that stands out from a lid's grain
_DARK_LID_STEP = 20  # grey levels: dark lids are rougher, and their edges far plainer
_DARK_LID = 0.75  # of the paper's brightness, or less
_LID_UNEVENNESS = 30  # grey levels along a side
_DUST_WINDOW, _DUST_CELLS = 9, 16  # a speck marks at most 4 by 4 cells of such a window; a digit or an edge marks more
_BEHIND = (in_cells(3), in_cells(5))  # past the edge and its shadow, and short of the print
_DEEPEST_SHADOW = 0.55  # of the lid's brightness: a darker line is printed
_STRAIGHT = in_cells(1.5)
_EDGE_SHARE = 0.8  # of a side's length must look like an edge; the rest may be a corner, a tear or a skewed side
_PAPER_UNEVENNESS = 0.06  # of its brightness, from the edge to the middle: a printed tint differs by more


class _Edge(NamedTuple):
    depth: int
    """The cells of lid before the edge."""
    sure: bool
    """False for a shadow that ends short of the scan's sides, as a pale printed rule would too."""


def paper_box(pixels: Pixels, dpi: Dpi) -> Box | None:
    """Return the paper's bounds, or None if it fills the scan or cannot be told from the lid."""
    cells = measure_cells(overview(pixels, dpi))
    rows, columns = cells.mean.shape
    box = whole = Box(0, 0, columns, rows)
    for _ in range(2):  # Twice, for a feeder that shows its backing at the sides and pads the end in another tone.
        inside = np.s_[box.top : box.bottom, box.left : box.right]
        top, right, bottom, left = depths = _lid_depths(cells.mean[inside], cells.darkest[inside])
        trimmed = Box(box.left + left, box.top + top, box.right - right, box.bottom - bottom)
        if not any(depths) or min(trimmed.right - trimmed.left, trimmed.bottom - trimmed.top) < _SMALLEST_PAPER:
            break
        box = trimmed
    if box == whole:
        return None
    across, down = (CELL * resolution / OVERVIEW_DPI for resolution in dpi)
    height, width = pixels.shape[:2]
    right, bottom = min(math.ceil(box.right * across), width), min(math.ceil(box.bottom * down), height)
    return Box(int(box.left * across), int(box.top * down), right, bottom)


def _lid_depths(tone: Bytes, darkest: Bytes) -> list[int]:
    """Return the cells of lid at the top, right, bottom and left."""
    if min(tone.shape) < _SMALLEST_PAPER:
        return [0] * 4
    tone, darkest = tone[_RIM:-_RIM, _RIM:-_RIM], darkest[_RIM:-_RIM, _RIM:-_RIM]
    step = dilate(tone, 1, 1) - erode(tone, 1, 1)
    grain = int(np.percentile(step[::4, ::4], 25))
    faint, plain = (_without_dust(step > least + 2 * grain) for least in (_LEAST_STEP, _DARK_LID_STEP))
    edges = []
    for _ in range(4):
        edges.append(_edge_on_dark_lid(tone, darkest, plain) or _edge_on_light_lid(tone, darkest, faint))
        tone, darkest, faint, plain = np.rot90(tone), np.rot90(darkest), np.rot90(faint), np.rot90(plain)
    return [
        _RIM + edge.depth if edge and (edge.sure or edges[side - 1] or edges[side - 3]) else 0
        for side, edge in enumerate(edges)
    ]


def _without_dust(marked: Flags) -> Flags:
    count = np.pad(marked, _DUST_WINDOW // 2).view(np.uint8)
    rows, columns = marked.shape
    count = np.sum([count[shift : shift + rows] for shift in range(_DUST_WINDOW)], 0, np.uint8)
    count = np.sum([count[:, shift : shift + columns] for shift in range(_DUST_WINDOW)], 0, np.uint8)
    return marked & (dilate(count, 1, 1) > _DUST_CELLS)


def _first_marks(tone: Bytes, marked: Flags) -> tuple[NDArray[np.intp], NDArray[np.intp]] | None:
    """Return the columns that hold a mark, and the row of each one's first. None unless plain lid lies above all."""
    columns = np.flatnonzero(marked.any(0))
    if len(columns) < _SMALLEST_PAPER or marked[0].any() or np.ptp(np.percentile(tone[0], (2, 98))) > _LID_UNEVENNESS:
        return None
    return columns, marked.argmax(0)[columns]


def _behind(layer: NDArray[np.generic], columns: NDArray[np.intp], rows: NDArray[np.intp]) -> NDArray[np.int16]:
    return layer[np.minimum(rows, len(layer) - 1), columns].astype(np.int16)


def _edge_on_dark_lid(tone: Bytes, darkest: Bytes, marked: Flags) -> _Edge | None:
    if not (found := _first_marks(tone, marked)):
        return None
    columns, rows = found
    paper = np.minimum(*(_behind(darkest, columns, rows + depth) for depth in _BEHIND))
    lighter = tone[0, columns] < _DARK_LID * paper
    return _Edge(int(rows.min()), True) if lighter.mean() >= _EDGE_SHARE else None


def _edge_on_light_lid(tone: Bytes, darkest: Bytes, marked: Flags) -> _Edge | None:
    if not (found := _first_marks(tone, marked)):
        return None
    columns, rows = found
    lid = float(np.median(tone[0]))
    paper = float(np.median(tone[rows.min() : np.flatnonzero(marked.any(1))[-1] + 1, columns[0] : columns[-1] + 1]))
    half = len(columns) // 2
    slope = np.median((rows[-half:] - rows[:half]) / (columns[-half:] - columns[:half]))
    level = rows - slope * columns

    fits = np.abs(level - np.median(level)) <= _STRAIGHT
    for depth in range(_BEHIND[0]):
        fits &= _behind(darkest, columns, rows + depth) > _DEEPEST_SHADOW * lid
    # Before the first line of pale print lies paper too, but its letters reach further in than a shadow does.
    fits &= _behind(marked, columns, rows + _BEHIND[0] + 1) == 0
    fits &= np.abs(_behind(tone, columns, rows + _BEHIND[1]) - paper) <= _PAPER_UNEVENNESS * paper
    if fits.sum() < _EDGE_SHARE * (columns[-1] + 1 - columns[0]):
        return None
    reaches_side = columns[fits][0] <= _RIM or columns[fits][-1] >= tone.shape[1] - 1 - _RIM
    return _Edge(int(rows.min()), bool(reaches_side or abs(paper - lid) > _LEAST_STEP))
