"""Which lines are worth reading. The readers reject what is plainly not text, so only the hopeless are dropped here.

A line of several shapely letters with their feet on one baseline is believed, as are the cells of a column, and
whatever stands in a row with either. Other lines are believed if the classifier finds letters in them, and it must be
surer of those in pictures, clutter or margins, or of an odd size. It takes any bar for an I and any blot for a full
stop, so those are judged by size alone.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from scanwright.engine.layout.boxes import Boxes, overlaps, touches
from scanwright.engine.layout.components.baselines import Baselines, Samples
from scanwright.engine.layout.groups import (
    Indices,
    Reals,
    connect,
    greatest,
    mean,
    order_within,
    quantile,
    total,
    weighted_quantile,
)
from scanwright.engine.records import Blobs, Flags, Floats, Ints

Misfit = Callable[[Blobs, Ints], Floats]
"""A measure of how unlike any upright letter each chosen blob is: about 0.1 for a clean letter, over 0.3 for junk."""

_LEAST_ASCENT = 5  # pixels
_LEAST_ASCENT_ALONE = 9  # pixels, for a line of a few letters: any smaller speck fits some class
_BODY = 0.2  # the share by which a line may differ from the ascent of the body text
_FEWEST_CELLS = 4
_USUAL_ASCENT = (0.55, 3.0)  # letter sizes
_LONG, _BEYOND_DOUBT = 12, 15  # letters
_FAIRLY_LEVEL, _LEVEL = 0.55, 0.74  # the share of a line's letters that stand on its baseline
_LETTER, _CLEAR_LETTER = 0.30, 0.20  # misfit
_SPECK = 0.13  # ascents across: smaller ink is dust, not clutter
_CLUTTER = 0.4  # blobs in each square ascent around a line that belong to no believed line
_INKY = 0.4  # the density of such ink around a line, over that within it
_IN_PICTURE, _BESIDE_PICTURE = 0.55, 0.15  # shares of a line's surroundings
_NOISE = 500  # blobs on a page that has no believable line
_POROUS = 7  # runs in a row, for each height of width: more than any letter has
_SAMPLE = 4  # blobs of a doubtful line that are classified
_MOST_CLASSIFIED = 200  # blobs on a page, the longest lines first


class Candidates(NamedTuple):
    """Lines to be judged. `blob` is the main blob of each of their glyphs, and `line` its line."""

    blobs: Blobs
    boxes: Boxes
    blob: Indices
    line: Indices
    samples: Samples
    baselines: Baselines
    ascent: Reals


def _misfits(lines: Candidates, asked: Flags, shapely: Flags, misfit: Misfit) -> Reals:
    """Return the median misfit of some of each asked line's shapely blobs; NaN for the other lines."""
    chosen = asked[lines.line] & shapely
    blob, line = lines.blob[chosen], lines.line[chosen]
    sizes = np.bincount(line, minlength=len(asked))
    order = order_within(line, lines.blobs.left[blob])
    blob, line = blob[order], line[order]
    rank = np.arange(len(line)) - (np.cumsum(sizes) - sizes)[line]
    sample = np.flatnonzero(rank % np.maximum(sizes[line] // _SAMPLE, 1) == 0)
    sample = sample[np.argsort(-sizes[line[sample]], kind="stable")[:_MOST_CLASSIFIED]]
    if not len(sample):
        return np.full(len(asked), np.nan)
    misfits = misfit(lines.blobs, blob[sample].astype(np.int32))
    return quantile(line[sample], 1024 * misfits, len(asked), 0.4) / 1024


def _shapely(blobs: Blobs, blob: Indices) -> Flags:
    """Flag the blobs that are neither a bar, nor a blot, nor a piece of a screen."""
    width, height = blobs.right[blob] - blobs.left[blob], blobs.bottom[blob] - blobs.top[blob]
    strokes = (blobs.first_run[blob + 1] - blobs.first_run[blob]) / height
    fill = blobs.area[blob] / (width * height)
    plain = ((strokes < 1.1) & (fill > 0.62)) | (fill > 0.85) | (height > 8 * width)
    return ~plain & (strokes < _POROUS * np.maximum(width / height, 1))


def _in_row_of(boxes: Boxes, believed: Flags) -> Flags:
    mates, ascent = np.flatnonzero(believed), boxes.height
    one, mate = overlaps(boxes.grown(60 * ascent, 0), boxes.at(mates))
    mate = mates[mate]
    level = np.abs(boxes.bottom[one] - boxes.bottom[mate]) < 0.35 * ascent[mate]
    alike = (ascent[one] > 0.65 * ascent[mate]) & (ascent[one] < 1.4 * ascent[mate])
    return np.bincount(one[level & alike], minlength=len(ascent)) > 0


def _in_column(boxes: Boxes, eligible: Flags) -> Flags:
    """Flag lines of one height that stand under each other, flush or centred, as the cells of a table do."""
    cells = boxes.at(eligible)
    below = Boxes(cells.left, cells.bottom + 1, cells.right, cells.bottom + 2.5 * cells.height)
    upper, lower = overlaps(below, cells)
    a, b = cells.at(upper), cells.at(lower)
    offset = np.min(np.abs([a.left - b.left, a.centre - b.centre, a.right - b.right]), axis=0)
    flush = (offset < 0.3 * a.height) & (np.abs(a.height - b.height) < 0.12 * a.height) & (b.top > a.bottom)
    column, _ = connect(len(cells.left), upper[flush], lower[flush])
    result = eligible.copy()
    result[eligible] = np.bincount(column)[column] >= _FEWEST_CELLS
    return result


def _cluttered(lines: Candidates, boxes: Boxes, asked: Flags, orderly: Flags) -> Flags:
    """Flag the lines around which much belongs to no orderly line: many pieces, or nearly as much ink as in them."""
    own, ascent = boxes.at(asked), lines.ascent[asked]
    around, count = own.grown(2 * ascent, 1.5 * ascent), len(ascent)
    place, blob = overlaps(around, lines.boxes.points())
    centre, area = lines.boxes.at(blob).points(), lines.blobs.area[blob] / ascent[place] ** 2
    inside = np.maximum(own.at(place).gap_across(centre), own.at(place).gap_down(centre)) <= 0
    stray = ~inside & ~touches(centre, boxes.at(orderly).grown(0, 0.4 * lines.ascent[orderly]))
    own_room = own.width * own.height / ascent**2
    room = around.width * around.height / ascent**2 - own_room
    pieces = total(place, stray & (area > _SPECK**2), count) / room
    ink, own_ink = (total(place, np.minimum(area, 1) * where, count) for where in (stray, inside))
    cluttered = np.zeros(len(asked), np.bool_)
    cluttered[asked] = (pieces > _CLUTTER) | (ink / room > _INKY * own_ink / own_room)
    return cluttered


def _in_margin(boxes: Boxes, believed: Flags) -> Flags:
    """Flag the lines to the left or right of all believed text."""
    left, right = boxes.left[believed].min(initial=np.inf), boxes.right[believed].max(initial=-np.inf)
    return (boxes.right < left - boxes.height) | (boxes.left > right + boxes.height)


class _Features:
    """The features of each line by itself."""

    def __init__(self, lines: Candidates, size: float, at_edge: Flags) -> None:
        (line, feet), baselines, ascent, count = lines.samples, lines.baselines, lines.ascent, len(lines.ascent)
        base = baselines.knots.mean(axis=1)
        self.boxes = Boxes(baselines.left, base - ascent, baselines.right, base)
        self.letters = letters = np.bincount(line, minlength=count)
        off_baseline = np.abs(feet.bottom - baselines.at(line, feet.centre))
        self.level = mean(line, off_baseline <= 0.09 * ascent[line] + 0.7, count)
        self.usual = (ascent > _USUAL_ASCENT[0] * size) & (ascent < _USUAL_ASCENT[1] * size)
        self.shapely_blobs = _shapely(lines.blobs, lines.blob)
        self.shaped = mean(lines.line, self.shapely_blobs, count) >= np.where(letters >= _LONG, 0.15, 0.3)
        narrow = (letters <= 4) & (self.boxes.width < 0.6 * ascent * letters)
        self.ones = narrow & (ascent > 0.6 * size) & (ascent < 1.8 * size)
        border = mean(lines.line, at_edge[lines.blob], count) >= 0.5
        border &= (letters < 2) | ~self.usual | (self.level < _LEVEL)
        self.measurable = (ascent >= _LEAST_ASCENT) & (greatest(line, feet.height, count) >= 0.5 * ascent) & ~border
        self.possible = self.measurable & (self.shaped | self.ones)
        dense = total(line, feet.width, count) > 0.4 * self.boxes.width
        self.regular = self.possible & self.shaped & dense & (letters >= 4) & (self.level >= _FAIRLY_LEVEL)


def _by_company(features: _Features, believed: Flags, suspect: Flags) -> Flags:
    """Flag lines that would not be believed alone, in the row or at the height of lines that are."""
    boxes, letters, level = features.boxes, features.letters, features.level
    clogged = features.measurable & features.usual & (letters >= 2) & (boxes.width > 0.45 * boxes.height * letters)
    on_baseline = (features.possible | clogged) & (level > _LEVEL)
    in_row = (features.possible & ~suspect | on_baseline) & _in_row_of(boxes, believed)
    # Broken print is all bars and crumbs, but has the height of the body text.
    body = np.abs(boxes.height / weighted_quantile(boxes.height[believed], letters[believed]) - 1) < _BODY
    broken = features.measurable & body & (letters >= 3) & (level > 0.35) & ~_in_margin(boxes, believed)
    return in_row | broken & (~suspect | (letters >= _LONG))


def worth_reading(lines: Candidates, size: float, pictured: Reals, at_edge: Flags, misfit: Misfit) -> Flags:
    """Flag the lines to read. `pictured` is the share of each line's surroundings that pictures cover.

    `at_edge` marks the blobs that touch the top or bottom of the scan, where its borders and shadows are.
    """
    features, ascent = _Features(lines, size, at_edge), lines.ascent
    boxes, letters, regular, possible = features.boxes, features.letters, features.regular, features.possible
    large_enough = ascent >= _LEAST_ASCENT_ALONE
    lump = (np.bincount(lines.line) <= 2) & (letters > 3)
    in_picture = pictured >= np.where(lump, _BESIDE_PICTURE, _IN_PICTURE)
    orderly = regular & (features.level > _LEVEL)
    believed = orderly & (letters >= _BEYOND_DOUBT)
    may_be_cell = possible & features.shaped & large_enough & ~in_picture & (features.level > _FAIRLY_LEVEL)
    believed |= _in_column(boxes, may_be_cell)
    suspect = in_picture | _cluttered(lines, boxes, features.measurable & ~believed, believed | orderly)
    in_picture |= suspect & (pictured > 0)
    clear = ~suspect & ~in_picture
    believed |= clear & (regular & (features.usual | (letters >= 8)) | possible & features.usual & (letters >= _LONG))
    if believed.any():
        believed |= _by_company(features, believed, suspect) & ~in_picture
    short = large_enough & np.where(letters >= 2, ~in_picture, clear & (ascent > _USUAL_ASCENT[0] * size))
    asked = possible & ~believed & ~(lump & in_picture) & (regular | short & (pictured < _BESIDE_PICTURE))
    if not believed.any():  # all noise, unless something stands clear
        asked &= ~suspect & (regular | (len(lines.blobs.area) < _NOISE))
    in_margin = _in_margin(boxes, believed)
    limit = np.where(~clear | ~features.usual | in_margin, _CLEAR_LETTER, _LETTER)
    page_one = asked & features.ones & ~features.shaped & clear & ~in_margin & (boxes.width > 0.2 * ascent)
    return believed | page_one | (_misfits(lines, asked, features.shapely_blobs, misfit) < limit)
