"""Tells a blank page by its ink. A blank page is dropped, so every doubt counts against it being one.

A mark is whatever is sharp or dark. Show-through is neither, having come through the paper: its edges are soft, where
even a faint pencil's are crisp. Of the marks, these are explained away: the backing and shadows along the edges,
creases, a feeder's streaks, punch holes, a staple and dust. Anything left, down to one small digit, keeps the page. So
do show-through as sharp as print, and holes seen only in part.
"""

from itertools import product

import numpy as np
from PIL import Image

from scanwright.engine.ink.blobs import blobs_of, paint
from scanwright.engine.ink.cells import CELL, dilate, erode, measure_cells
from scanwright.engine.records import Box, Bytes, Dpi, Flags, Floats, Ints, Pixels
from scanwright.engine.sheet.overview import PIXELS_PER_MM, in_cells, overview
from scanwright.engine.sheet.paper import paper_box

_LAG = 2  # pixels of the overview over which a sharp edge rises
_SHARP = 0.085  # of the paper's brightness within that lag: faded thermal print has more, show-through less
_FAINTEST = 0.045  # the same for a crisp stroke, such as a light pencil's
_FAINT_STROKE = in_cells(2.5)  # the length from which such a stroke is no fibre of the paper
_CRISP = 0.8  # the energy of second differences over that of the steps: about 0.4 in show-through, and 1.5 in a stroke
_SHOW_THROUGH = 0.83  # of the paper's brightness: soft marks that are no darker have come through it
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
_CORNER = in_cells(32)  # within which a staple lies
_STAPLE_MM, _WIRE_MM = (6.0, 16.0), 1.2  # its length, and the width of its wire with the shadow
_STAPLE_DARK = 0.65  # of the paper's brightness: a pencil's stroke is lighter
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
    """Return whether a few rows show print, which settles most pages."""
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
    least = min(_GRAIN * grain, _MOST_GRAIN)
    is_crisp = _crisp(grey, steps)
    is_shown_through = ~is_crisp & (erode(cells.darkest, 1, 1) > _SHOW_THROUGH * paper)
    sharp = [(step > max(_SHARP * paper, least)) & ~_in_pixels(is_shown_through, grey) for step in steps]
    faint_edges = [(step > max(_FAINTEST * paper, least)) & _in_pixels(is_crisp, grey) for step in steps]
    in_stroke = _in_pixels(_long(_counts(faint_edges[0] | faint_edges[1]) > 0), grey)
    sharp = [plain | faint & in_stroke for plain, faint in zip(sharp, faint_edges, strict=True)]
    down, across = map(_counts, sharp)

    dark = cells.mean < _DARK * paper
    faint = erode(cells.darkest, 1, 1) > _DARK * paper
    explained = _border(dark) | _lines(down, across, faint) | _lines(across.T, down.T, faint.T).T
    marks = ((down > 0) | (across > 0) | dark) & ~explained
    return _only_holes_and_dust(marks & ~_staples(marks, grey < _STAPLE_DARK * paper), sharp[0] | sharp[1])


def _counts(pixels: Flags) -> Bytes:
    """Return how many pixels of each cell are set."""
    return measure_cells(pixels.view(np.uint8) * np.uint8(CELL**2)).mean


def _in_pixels(cells: Flags, like: np.ndarray) -> Flags:
    return cells.repeat(CELL, axis=1).repeat(CELL, axis=0)[: len(like), : like.shape[1]]


def _crisp(grey: Bytes, steps: list[Bytes]) -> Flags:
    """Return the cells around which edges rise within a pixel or so, whatever their depth."""
    levels = np.pad(grey, 1, "edge").astype(np.int16)
    middle = 2 * levels[1:-1, 1:-1]
    bends = [levels[:-2, 1:-1] + levels[2:, 1:-1] - middle, levels[1:-1, :-2] + levels[1:-1, 2:] - middle]
    return _energy(bends) > _CRISP * np.maximum(_energy(steps), 0)


def _energy(differences: list[np.ndarray]) -> Floats:
    """Return the mean square of the differences over the three by three cells around each, less the grain's."""
    squares = sum(np.square(each, dtype=np.float32) for each in differences)
    cells = np.pad(np.asarray(Image.fromarray(np.asarray(squares)).reduce(CELL)), 1, "edge")
    rows = cells[:-2] + cells[1:-1] + cells[2:]
    around = (rows[:, :-2] + rows[:, 1:-1] + rows[:, 2:]) / 9
    return around - np.percentile(around[::3, ::3], 25)


def _long(cells: Flags) -> Flags:
    """Return the connected cells that are as long as a faint stroke must be."""
    pieces = blobs_of(np.ascontiguousarray(cells, np.uint8))
    long = np.maximum(pieces.right - pieces.left, pieces.bottom - pieces.top) > _FAINT_STROKE
    return paint(pieces, np.flatnonzero(long), Box(0, 0, *cells.shape[::-1])) > 0


def _staples(marks: Flags, wire: Flags) -> Flags:
    """Return the cells of a staple in any corner: one dark, straight, thin bar, or its two legs in line."""
    staples = np.zeros_like(marks)
    for rows, columns in product((np.s_[:_CORNER], np.s_[-_CORNER:]), repeat=2):
        corner = np.zeros_like(marks)
        corner[rows, columns] = marks[rows, columns]
        if not corner.any():
            continue
        pieces = blobs_of(np.ascontiguousarray(wire & _in_pixels(corner, wire), np.uint8))
        bars = np.flatnonzero(
            np.maximum(pieces.right - pieces.left, pieces.bottom - pieces.top) > _DUST_MM * PIXELS_PER_MM
        )
        if not 1 <= len(bars) <= 2:
            continue
        pixels = paint(pieces, bars, Box(0, 0, *wire.shape[::-1])) > 0
        points = np.argwhere(pixels) / PIXELS_PER_MM
        width, length = np.ptp(points @ np.linalg.eigh(np.cov(points.T))[1], axis=0)
        if width <= _WIRE_MM and _STAPLE_MM[0] <= length <= _STAPLE_MM[1]:
            staples |= _grown(_counts(pixels) > 0, 2, 2)
    return staples


def _steps(grey: Bytes) -> Bytes:
    """Return how much each pixel differs from the one `_LAG` rows up."""
    steps = np.zeros_like(grey)
    steps[_LAG:] = np.maximum(grey[_LAG:], grey[:-_LAG]) - np.minimum(grey[_LAG:], grey[:-_LAG])
    return steps


def _grown(flags: Flags, across: int, down: int) -> Flags:
    return dilate(flags.view(np.uint8), across, down) > 0


def _border(dark: Flags) -> Flags:
    """Return the rim, and the dark backing that reaches in from it beside a skewed sheet or a folded corner."""
    border = np.zeros_like(dark)
    for turn in range(4):
        np.rot90(border, turn)[:_MARGIN] |= np.logical_and.accumulate(np.rot90(dark, turn)[:_MARGIN])
    border = _grown(border, 2, 2)
    border[:_RIM] = border[-_RIM:] = border[:, :_RIM] = border[:, -_RIM:] = True
    return border


def _lines(down: Bytes, across: Bytes, faint: Flags) -> Flags:
    """Return the level lines that are not print: shadows in the margin, faint creases, and streaks from end to end.

    `down` and `across` count each cell's sharp steps in those directions.
    """
    level = _grown((down > 0) & (_along(down) > _ONE_WAY * _along(across)), 1, 1)
    level = _grown(~_grown(~level, _LINE, 0), _LINE, 0)
    harmless = faint.copy()
    harmless[:_MARGIN] = harmless[-_MARGIN:] = True
    harmless[level.mean(1) >= _STREAK_SHARE] = True
    return _grown(level & harmless, 3, 1)


def _along(counts: Bytes) -> Ints:
    """Return the sums over a line's length, and three cells in height."""
    total = np.pad(counts, ((1, 1), (_LINE + 1, _LINE))).cumsum(1, dtype=np.int32)
    total = total[:-2] + total[1:-1] + total[2:]
    return total[:, 2 * _LINE + 1 :] - total[:, : -2 * _LINE - 1]


def _only_holes_and_dust(marks: Flags, sharp: Flags) -> bool:
    """Return whether that is all that the cells `marks` are. `sharp` is for the overview's pixels."""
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
