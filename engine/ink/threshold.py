"""The adaptive threshold: a pixel is dark when it lies about half way from the local paper to the local ink.

The paper is what remains when every mark narrower than a window is closed over. That follows shadows and tints, and
keeps the edge of a grey panel sharp, so the panel is paper for the text on it. Marks far fainter than the page's
ink (show-through) or within its grain are left out. Black is always dark and white never, so a page that holds
nothing else comes out bit for bit. Sizes are in cells, since nothing is known yet of the text's size: a grey stroke
wider than the window counts as a panel.
"""

from typing import Any

import numpy as np

from scanwright.engine.ink.cells import CELL, Cells, blur, dilate, erode, measure_cells
from scanwright.engine.kernels.decorators import inlined, kernel
from scanwright.engine.records import Bytes

CONTEXT = 20 * CELL  # rows looked at above and below those being thresholded

_WIDEST_STROKE = 7  # cells to each side: 60 pixels, the stem of a letter 3 cm high at 300 dpi
_BAR = (16, 2)  # cells to each side: a flat area this long and high is a shaded table row, not a stroke
_NEAR, _FAR = 1, 4  # cells: the stroke itself, and the letters beside it
# The cut, in 256ths of the ink's depth near and far. The far share shrinks with that depth: black print is cut half
# way, which keeps its strokes' width, and faint print, which is uneven, nearer to the paper.
_SHARES = (74, 60)
_FAINTEST = 0.09  # of the paper's brightness: shallower marks are stains and creases
_FAINTEST_SHARP = 21  # grey levels: enough for a mark with sharp edges, which print has and show-through has not
_SHOW_THROUGH = 0.17  # of the depth of the page's ink
_GRAIN = 1.8  # times the range within a blank cell, which makes about six standard deviations
_MOST_GRAIN = 70  # grey levels: anything rougher is a picture, not the paper's grain
_SOLID = 0.30  # of the page's brightness: a darker ground without marks on it is ink itself
_LIGHT_MARKS = 40  # grey levels by which light text stands out from its ground, at least
_BARE_GROUND = 0.36  # the share of cells around light text that show nothing but its ground
_LIGHT_MARGIN = 8  # cells of ground kept dark around light text, so that its letters are holes


def _quantile(values: Bytes, share: float) -> int:
    sample = values[::3, ::5].ravel()
    return int(np.searchsorted(np.bincount(sample).cumsum(), share * len(sample)))


def is_bilevel(rows: Bytes) -> bool:
    """Tell whether there is only black and white. For a grey page, the first few rows tell."""
    return all((rows[top : top + 32] + np.uint8(1)).max(initial=0) <= 1 for top in range(0, len(rows), 32))


def _paper(cells: Cells) -> Bytes:
    """Return the brightness against which ink is measured. Around light text on a darker ground, that of the text."""
    reach = _WIDEST_STROKE
    # Eroding by a cell more keeps the cells that straddle a panel's edge from drawing a line around it.
    closed = erode(dilate(cells.mean, reach, reach), reach + 1, reach + 1)
    bars = erode(dilate(cells.lightest, *_BAR), _BAR[0] + 1, _BAR[1] + 1)
    opened = dilate(erode(cells.mean, reach, reach), reach, reach)
    span = np.maximum(closed, opened) - opened
    ground = erode(opened, _FAR, _FAR)
    on_ground = (cells.mean - ground <= dilate(span, _FAR, _FAR) >> 3).view(np.uint8) * np.uint8(255)
    mostly_ground = (span > _LIGHT_MARKS) & (blur(on_ground) > int(255 * _BARE_GROUND))
    paper = np.minimum(closed, bars)
    if mostly_ground.any():
        light_text = dilate(cells.lightest, 2, 2) * mostly_ground
        paper = np.maximum(paper, dilate(light_text, _LIGHT_MARGIN, _LIGHT_MARGIN))
    return paper


@inlined
def _relief(value: Any, before: Any, after: Any) -> Any:
    """Return how much darker a pixel is than both of two neighbours."""
    return np.uint8(max(min(before, after), value) - value)


@kernel
def _cut(grey: Bytes, top: int, levels: Bytes, grain: int, dark: Bytes) -> None:
    """Fill `dark`. Blur leaves a hairline shallower than a stem, so a pixel darker than both sides counts darker."""
    height, width = grey.shape
    wide = np.empty(levels.shape[1], np.uint32)
    level_at, row, noise = wide.view(np.uint8), np.empty(width + 4, np.uint8), np.uint8(grain)
    for y in range(top, top + len(dark)):
        if y % CELL == 0:
            source = levels[(y - top) // CELL]
            for x in range(len(wide)):
                wide[x] = source[x] * 0x01010101  # once for each pixel of the cell
        above, here, below, target = grey[max(y - 2, 0)], grey[y], grey[min(y + 2, height - 1)], dark[y - top]
        row[0] = row[1] = row[-2] = row[-1] = 0
        for x in range(width):
            row[x + 2] = here[x]
        for x in range(width):
            relief = max(_relief(here[x], above[x], below[x]), _relief(here[x], row[x], row[x + 4]))
            boost: Any = np.uint8(max(relief, noise) - noise)
            target[x] = np.uint8(max(here[x], boost) - boost) < level_at[x]


@kernel
def _levels(paper: Bytes, near: Bytes, far: Bytes, edge: Bytes, faintest: int, faintest_sharp: int) -> Bytes:
    """Return the grey below which a pixel is dark, for each cell: 1 where there is no ink."""
    near_share, far_share = _SHARES
    levels = np.empty(len(paper), np.uint8)
    for cell in range(len(paper)):
        floor = faintest_sharp if 8 * edge[cell] >= 7 * far[cell] else faintest
        cut = max((near_share * near[cell] + (far_share * far[cell] * far[cell] >> 8)) >> 8, (5 * floor) >> 3)
        levels[cell] = max(paper[cell] - cut, 1) if near[cell] > floor else 1
    return levels


class Threshold:
    """Thresholds a page from top to bottom, remembering how bright its paper and how deep its ink have been."""

    def __init__(self, sensitivity: float = 1.0) -> None:
        """A `sensitivity` above 1 lets in marks that are so many times fainter."""
        self._sensitivity = sensitivity
        self._brightness = 0
        self._depth = 0

    def apply(self, grey: Bytes, top: int, dark: Bytes) -> None:
        """Fill `dark` from the rows of `grey` that begin at `top`, a multiple of CELL. `grey` is C-contiguous."""
        rows = grey[top : top + len(dark)]
        if is_bilevel(rows):  # only for speed
            np.equal(rows, 0, out=dark.view(np.bool_))
            return
        start = max(top - CONTEXT, 0)
        cells = measure_cells(grey[start : top + len(dark) + CONTEXT])
        paper = _paper(cells)
        depth = np.maximum(paper, cells.darkest) - cells.darkest
        near = dilate(depth, _NEAR, _NEAR)
        far = dilate(near, _FAR - _NEAR, _FAR - _NEAR)
        self._brightness = max(self._brightness, _quantile(paper, 0.9))
        self._depth = max(self._depth, _quantile(near, 0.96))
        contrast = cells.lightest - cells.darkest
        grain = min(_GRAIN * _quantile(contrast, 0.35), _MOST_GRAIN)
        faint = max(_FAINTEST * self._brightness, _SHOW_THROUGH * self._depth) / self._sensitivity
        faintest = int(max(grain, faint, 4))
        mottle = 2 * _GRAIN * _quantile(contrast, 0.65)  # the fibres of rough paper are sharp too
        faintest_sharp = int(min(max(mottle, _FAINTEST_SHARP / self._sensitivity), faintest))
        edge = dilate(contrast, _FAR, _FAR)
        levels = _levels(paper.ravel(), near.ravel(), far.ravel(), edge.ravel(), faintest, faintest_sharp)
        levels = levels.reshape(paper.shape)
        solid = int(_SOLID * max(self._brightness, 128))
        if (is_solid := paper < solid).any():
            marked = dilate(depth * is_solid, _FAR, _FAR) > max(faintest, solid // 2)
            levels[is_solid & ~marked] = solid + solid // 4
        _cut(grey, top, levels[(top - start) // CELL :], faintest // 4, dark)


def threshold(grey: Bytes, sensitivity: float = 1.0) -> Bytes:
    """Threshold a whole image at once: 1 where dark."""
    dark = np.empty(grey.shape, np.uint8)
    Threshold(sensitivity).apply(np.require(grey, requirements=["C", "W"]), 0, dark)
    return dark
