"""Tells a blank page by its ink. A blank page is dropped, so every doubt counts against it being one.

A mark is whatever is sharp or dark. Show-through is neither, having come through the paper. Of the marks, these are
explained away: the backing and shadows along the edges, creases, a feeder's streaks, punch holes and dust. Anything
left, down to one small digit, keeps the page. So do show-through as sharp as print, and holes seen only in part.
"""

import numpy as np

from scanwright.engine.ink.blobs import blobs_of
from scanwright.engine.ink.cells import CELL, dilate, erode, measure_cells
from scanwright.engine.records import Bytes, Dpi, Flags, Ints, Pixels
from scanwright.engine.sheet.overview import PIXELS_PER_MM, in_cells, overview
from scanwright.engine.sheet.paper import paper_box

_LAG = 2  # pixels of the overview over which a sharp edge rises
_SHARP = 0.085  # of the paper's brightness within that lag: faded thermal print has more, show-through less
_GRAIN = 2.3  # times a blank cell's largest step, which makes nearly five standard deviations
_MOST_GRAIN = 50  # grey levels: anything rougher is a picture
_DARK = 0.78  # of the paper's brightness: deeper than show-through or a crease gets
_DARKEST_PAPER = 90  # grey levels: on a darker sheet, nothing is sure
_RIM = in_cells(3)  # no printer reaches it, and every scanner shades it
_MARGIN = in_cells(16)  # how far in the edge of a sheet lies that was fed 3 degrees askew
_LINE = in_cells(5)  # to each side: a straight stretch of 10 mm is no part of a letter
_ONE_WAY = 4  # times as many steps over a line as along it; letters have about as many each way
_STREAK_SHARE = 0.9  # of the page's length
_DUST_MM = 1.1  # a 6 point digit is 1.4 mm high
_MOST_SPECKS = 80  # more may be a pattern of dots
_HOLE_MM = (4.5, 9.5)
_HOLE_MARGIN = in_cells(25)
_PLAINLY_PRINTED = (60, 0.004)  # a step in grey levels, and the share of pixels with it that a few lines of text give


def is_blank(pixels: Pixels, dpi: Dpi) -> bool:
    if _plainly_printed(pixels):
        return False
    if box := paper_box(pixels, dpi):
        pixels = pixels[box.top : box.bottom, box.left : box.right]
    # Yellow ink shows in blue alone, and red ink hardly in red.
    planes = [pixels] if pixels.ndim == 2 else [pixels[..., channel] for channel in range(3)]
    return all(_is_unmarked(overview(plane, dpi)) for plane in planes)


def _plainly_printed(pixels: Pixels) -> bool:
    """A glance at a few rows, which settles most pages."""
    height, width = pixels.shape[:2]
    middle = pixels[height // 8 : -height // 8 : 13, width // 8 : -width // 8 : 3].astype(np.int16)
    step, share = _PLAINLY_PRINTED
    # Both ways, since a feeder's streaks make steps across the page too.
    return all(np.count_nonzero(np.abs(np.diff(middle, axis=axis)) > step) > share * middle.size for axis in (0, 1))


def _is_unmarked(grey: Bytes) -> bool:
    if min(grey.shape) < 4 * _RIM * CELL:
        return False
    cells = measure_cells(grey)
    paper = float(np.percentile(cells.mean[::3, ::3], 75))
    if paper < _DARKEST_PAPER:
        return False
    steps = [_steps(grey), np.ascontiguousarray(_steps(grey.T).T)]
    grain = float(np.median(measure_cells(steps[1]).lightest[::3, ::3]))
    sharp = [step > int(max(_SHARP * paper, min(_GRAIN * grain, _MOST_GRAIN))) for step in steps]
    down, across = (measure_cells(flags.view(np.uint8) * np.uint8(CELL**2)).mean for flags in sharp)

    dark = cells.mean < _DARK * paper
    faint = erode(cells.darkest, 1, 1) > _DARK * paper
    explained = _border(dark) | _lines(down, across, faint) | _lines(across.T, down.T, faint.T).T
    return _only_holes_and_dust(((down > 0) | (across > 0) | dark) & ~explained, sharp[0] | sharp[1])


def _steps(grey: Bytes) -> Bytes:
    """How much each pixel differs from the one `_LAG` rows up."""
    steps = np.zeros_like(grey)
    steps[_LAG:] = np.maximum(grey[_LAG:], grey[:-_LAG]) - np.minimum(grey[_LAG:], grey[:-_LAG])
    return steps


def _grown(flags: Flags, across: int, down: int) -> Flags:
    return dilate(flags.view(np.uint8), across, down) > 0


def _border(dark: Flags) -> Flags:
    """The rim, and the dark backing that reaches in from it beside a skewed sheet or a folded corner."""
    border = np.zeros_like(dark)
    for turn in range(4):
        np.rot90(border, turn)[:_MARGIN] |= np.logical_and.accumulate(np.rot90(dark, turn)[:_MARGIN])
    border = _grown(border, 2, 2)
    border[:_RIM] = border[-_RIM:] = border[:, :_RIM] = border[:, -_RIM:] = True
    return border


def _lines(down: Bytes, across: Bytes, faint: Flags) -> Flags:
    """Level lines that are not print: shadows in the margin, faint creases, and streaks from one end to the other.

    `down` and `across` count each cell's sharp steps in those directions.
    """
    level = _grown((down > 0) & (_along(down) > _ONE_WAY * _along(across)), 1, 1)
    level = _grown(~_grown(~level, _LINE, 0), _LINE, 0)
    harmless = faint.copy()
    harmless[:_MARGIN] = harmless[-_MARGIN:] = True
    harmless[level.mean(1) >= _STREAK_SHARE] = True
    return _grown(level & harmless, 3, 1)


def _along(counts: Bytes) -> Ints:
    """Sums over a line's length, and three cells in height."""
    total = np.pad(counts, ((1, 1), (_LINE + 1, _LINE))).cumsum(1, dtype=np.int32)
    total = total[:-2] + total[1:-1] + total[2:]
    return total[:, 2 * _LINE + 1 :] - total[:, : -2 * _LINE - 1]


def _only_holes_and_dust(marks: Flags, sharp: Flags) -> bool:
    """`marks` are cells, and `sharp` the overview's pixels."""
    pieces = blobs_of(np.ascontiguousarray(marks, np.uint8))
    if len(pieces.left) > _MOST_SPECKS:
        return False
    rows, columns = marks.shape
    holes = 0
    for left, top, right, bottom in zip(pieces.left, pieces.top, pieces.right, pieces.bottom, strict=True):
        y, x = np.nonzero(sharp[top * CELL : bottom * CELL, left * CELL : right * CELL])
        if not len(x):
            return False  # Dark and soft, as part of a photograph is.
        width, height = ((np.ptp(along) + 1 - _LAG) / PIXELS_PER_MM for along in (x, y))
        if max(width, height) <= _DUST_MM and max(right - left, bottom - top) <= in_cells(_DUST_MM) + 2:
            continue
        radius = np.hypot(x - (x.min() + x.max()) / 2, y - (y.min() + y.max()) / 2) / PIXELS_PER_MM
        round_rim = np.mean(np.abs(radius / (max(width, height) / 2) - 1) < 0.25) > 0.95
        near_edge = min(right, bottom, columns - left, rows - top) <= _HOLE_MARGIN
        if not (round_rim and near_edge and _HOLE_MM[0] <= min(width, height) <= max(width, height) <= _HOLE_MM[1]):
            return False
        holes += 1
    return holes != 1  # Punches make two or more; one ring may be a nought.
