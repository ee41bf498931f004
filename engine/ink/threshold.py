"""The adaptive threshold: a pixel is dark when it lies about half way from the local paper to the local ink.

The paper is what remains when every mark narrower than a window is closed over. That follows shadows and tints, and
keeps the edge of a grey panel sharp, so the panel is paper for the text on it. Marks far fainter than the page's
ink (show-through) or within its grain are left out. Black is always dark and white never, so a page that holds
nothing else comes out bit for bit. Sizes are in cells, since nothing is known yet of the text's size: a grey stroke
wider than the window counts as a panel.
"""

import numpy as np

from scanwright.engine.ink.cells import CELL, Cells, blur, dilate, erode, measure_cells
from scanwright.engine.kernel import kernel
from scanwright.engine.records import Bytes

CONTEXT = 20 * CELL  # rows looked at above and below those being thresholded

_WIDEST_STROKE = 7  # cells to each side: 60 pixels, the stem of a letter 3 cm high at 300 dpi
_BAR = (16, 2)  # cells to each side: a flat area this long and high is a shaded table row, not a stroke
_NEAR, _FAR = 1, 4  # cells: the stroke itself, and the letters beside it
# The cut, as shares of the ink's depth near and far. Together just under a half, since blur makes hairlines shallow.
_NEAR_SHARE, _FAR_SHARE = 0.30, 0.16
_FAINTEST = 0.09  # of the paper's brightness: shallower marks are stains and creases
_SHOW_THROUGH = 0.17  # of the depth of the page's ink
_GRAIN = 1.8  # times the range within a blank cell, which makes about six standard deviations
_MOST_GRAIN = 70  # grey levels: anything rougher is a picture, not the paper's grain
_SOLID = 0.40  # of the page's brightness: a darker ground without marks on it is ink itself
_LIGHT_MARKS = 40  # grey levels by which light text stands out from its ground, at least
_LIGHT_MARGIN = 6  # cells of ground kept dark around light text, so that its letters are holes


def _quantile(values: Bytes, share: float) -> int:
    sample = values[::3, ::5].ravel()
    return int(np.searchsorted(np.bincount(sample).cumsum(), share * len(sample)))


def _paper(cells: Cells) -> Bytes:
    """The brightness against which ink is measured. Around light text on a darker ground, that of the text."""
    reach = _WIDEST_STROKE
    # Eroding by a cell more keeps the cells that straddle a panel's edge from drawing a line around it.
    closed = erode(dilate(cells.mean, reach, reach), reach + 1, reach + 1)
    bars = erode(dilate(cells.lightest, *_BAR), _BAR[0] + 1, _BAR[1] + 1)
    opened = dilate(erode(cells.mean, reach, reach), reach, reach)
    span = np.maximum(closed, opened) - opened
    above_ground = np.maximum(blur(cells.mean), opened) - opened
    mostly_ground = (span > _LIGHT_MARKS) & (above_ground < span // 3)
    paper = np.minimum(closed, bars)
    if mostly_ground.any():
        light_text = dilate(cells.lightest, 1, 1) * mostly_ground
        paper = np.maximum(paper, dilate(light_text, _LIGHT_MARGIN, _LIGHT_MARGIN))
    return paper


@kernel
def _cut(grey: Bytes, paper: Bytes, near: Bytes, far: Bytes, faintest: int, solid: int, dark: Bytes) -> None:
    near_share, far_share = int(256 * _NEAR_SHARE), int(256 * _FAR_SHARE)
    levels = np.empty(paper.shape[1], np.uint32)
    level_at = levels.view(np.uint8)
    for y in range(len(grey)):
        if y % CELL == 0:
            papers, nears, fars = paper[y // CELL], near[y // CELL], far[y // CELL]
            for x in range(len(levels)):
                cut = max((near_share * nears[x] + far_share * fars[x]) >> 8, (5 * faintest) >> 3)
                level = max(papers[x] - cut, 1) if nears[x] > faintest else 1
                # A solid ground is dark, unless it bears marks that are much darker still.
                if papers[x] < solid and fars[x] <= max(faintest, solid >> 1):
                    level = solid + (solid >> 2)
                levels[x] = level * 0x01010101  # once for each pixel of the cell
        source, target = grey[y], dark[y]
        for x in range(len(source)):
            target[x] = source[x] < level_at[x]


class Threshold:
    """Thresholds a page from top to bottom, remembering how bright its paper and how deep its ink have been."""

    def __init__(self, sensitivity: float = 1.0) -> None:
        """A `sensitivity` above 1 lets in marks that are so many times fainter."""
        self._sensitivity = sensitivity
        self._brightness = 0
        self._depth = 0

    def apply(self, grey: Bytes, top: int, dark: Bytes) -> None:
        """Fill `dark` from the rows of `grey` that begin at `top`, a multiple of CELL. `grey` is C-contiguous."""
        start = max(top - CONTEXT, 0)
        cells = measure_cells(grey[start : top + len(dark) + CONTEXT])
        paper = _paper(cells)
        depth = np.maximum(paper, cells.darkest) - cells.darkest
        near = dilate(depth, _NEAR, _NEAR)
        far = dilate(near, _FAR - _NEAR, _FAR - _NEAR)
        self._brightness = max(self._brightness, _quantile(paper, 0.9))
        self._depth = max(self._depth, _quantile(near, 0.96))
        grain = min(_GRAIN * _quantile(cells.lightest - cells.darkest, 0.35), _MOST_GRAIN)
        faint = max(_FAINTEST * self._brightness, _SHOW_THROUGH * self._depth) / self._sensitivity
        solid = int(_SOLID * max(self._brightness, 128))
        first = (top - start) // CELL
        paper, near, far = (np.ascontiguousarray(values[first:]) for values in (paper, near, far))
        _cut(grey[top : top + len(dark)], paper, near, far, int(max(grain, faint, 4)), solid, dark)


def threshold(grey: Bytes, sensitivity: float = 1.0) -> Bytes:
    """A whole image at once: 1 where dark."""
    dark = np.empty(grey.shape, np.uint8)
    Threshold(sensitivity).apply(np.require(grey, requirements="CW"), 0, dark)
    return dark
