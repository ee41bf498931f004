"""Which lines are worth reading. The readers reject what is plainly not text, so only the hopeless are dropped here.

A line of several shapely letters with their feet on one baseline is believed, as are the cells of a column, and
whatever stands in a row with either. Other lines are believed if the classifier finds letters in them, and it must be
surer of those in pictures, clutter or margins, or of an odd size. It takes any bar for an I and any blot for a full
stop, so those are judged by size alone.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from scanwright.engine.layout.baselines import Baselines, Samples
from scanwright.engine.layout.boxes import Boxes, overlaps, touches
from scanwright.engine.layout.groups import Indices, Reals, connect, greatest, mean, order_within, quantile, total
from scanwright.engine.records import Blobs, Flags, Floats, Ints

Misfit = Callable[[Blobs, Ints], Floats]
"""How unlike any upright letter each of the chosen blobs is: about 0.1 for a clean letter, over 0.3 for junk."""

_LEAST_ASCENT = 5  # pixels
_LEAST_ASCENT_ALONE = 9  # pixels, for a line of a few letters: any smaller speck fits some class
_FEWEST_CELLS = 4
_USUAL_ASCENT = (0.55, 3.0)  # letter sizes
_FEWEST_LETTERS = 4
_ON_BASELINE = 0.55  # the share of a believed line's letters
_LETTER, _CLEAR_LETTER = 0.30, 0.20  # misfit
_SPECK = 0.13  # ascents across: smaller ink is dust, not clutter
_CLUTTER = 0.4  # blobs in each square ascent around a line that belong to no believed line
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
    """The median misfit of some of each asked line's shapely blobs; NaN for the other lines."""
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
    """Neither a bar, nor a blot, nor a piece of a screen."""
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
    """Lines of one height that stand under each other, flush or centred, as the cells of a table do."""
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
    around = boxes.at(asked).grown(2 * lines.ascent[asked], 1.5 * lines.ascent[asked])
    centres = lines.boxes.points()
    place, blob = overlaps(around, centres)
    stray = ~touches(centres.at(blob), boxes.at(orderly).grown(0, 0.4 * lines.ascent[orderly]))
    stray &= lines.blobs.area[blob] > (_SPECK * lines.ascent[asked][place]) ** 2
    near = total(place, stray, len(around.left)) - np.bincount(lines.line, minlength=len(asked))[asked]
    cluttered = np.zeros(len(asked), np.bool_)
    cluttered[asked] = near > _CLUTTER * around.width * around.height / lines.ascent[asked] ** 2
    return cluttered


def _in_margin(boxes: Boxes, believed: Flags) -> Flags:
    """To the left or right of all believed text, if there is any."""
    left, right = boxes.left[believed].min(initial=np.inf), boxes.right[believed].max(initial=-np.inf)
    return (boxes.right < left - boxes.height) | (boxes.left > right + boxes.height)


def worth_reading(lines: Candidates, size: float, pictures: Boxes, at_edge: Flags, misfit: Misfit) -> Flags:
    """`at_edge` marks the blobs that touch the top or bottom of the scan, where its borders and shadows are."""
    (line, feet), baselines, ascent, count = lines.samples, lines.baselines, lines.ascent, len(lines.ascent)
    letters = np.bincount(line, minlength=count)
    level = mean(line, np.abs(feet.bottom - baselines.at(line, feet.centre)) <= 0.09 * ascent[line] + 0.7, count)
    base = baselines.knots.mean(axis=1)
    boxes = Boxes(baselines.left, base - ascent, baselines.right, base)
    shapely = _shapely(lines.blobs, lines.blob)
    usual = (ascent > _USUAL_ASCENT[0] * size) & (ascent < _USUAL_ASCENT[1] * size)
    shaped = mean(lines.line, shapely, count) >= 0.3
    ones = (letters <= 4) & (boxes.width < 0.6 * ascent * letters) & (ascent > 0.6 * size) & (ascent < 1.8 * size)
    possible = (ascent >= _LEAST_ASCENT) & (greatest(line, feet.height, count) >= 0.5 * ascent)
    possible &= (mean(lines.line, at_edge[lines.blob], count) < 0.5) | ((letters >= 2) & usual & (level > 0.8))
    clogged = possible & usual & (letters >= 2) & (level > 0.7) & (boxes.width > 0.45 * ascent * letters)
    possible &= shaped | ones
    in_picture = touches(boxes.points(), pictures)
    dense = total(line, feet.width, count) > 0.4 * boxes.width
    regular = possible & shaped & (letters >= _FEWEST_LETTERS) & (level >= _ON_BASELINE) & dense

    believed = regular & (letters >= 15) & (level > 0.75)
    believed |= _in_column(boxes, possible & shaped & ~in_picture & (ascent >= _LEAST_ASCENT_ALONE))
    suspect = in_picture | _cluttered(lines, boxes, possible & ~believed, believed | regular & (level > 0.75))
    believed |= ~suspect & (usual & (regular | possible & (letters >= 12)) | regular & (letters >= 8))
    in_row = (possible | clogged) & ~in_picture & _in_row_of(boxes, believed)
    large_enough = (ascent >= _LEAST_ASCENT_ALONE) & ((ascent > _USUAL_ASCENT[0] * size) | (letters >= 2))
    asked = possible & ~believed & ~in_row & (regular | large_enough & (~suspect | ~in_picture & (letters >= 2)))
    in_margin = _in_margin(boxes, believed)
    believed |= _misfits(lines, asked, shapely, misfit) < np.where(suspect | ~usual | in_margin, _CLEAR_LETTER, _LETTER)
    page_one = asked & ones & ~shaped & ~suspect & ~in_margin & (boxes.width > 0.2 * ascent)
    return believed | in_row | page_one
