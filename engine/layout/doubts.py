"""Which lines are worth reading. The readers reject what is plainly not text, so only the hopeless are dropped here.

A line of several letters with their feet on one baseline is believed. Others are believed if they stand in a row or
column of believed lines, or if the classifier finds letters in them. In a picture, a line must pass both tests.
"""

from collections.abc import Callable

import numpy as np

from scanwright.engine.layout.baselines import Baselines, Samples
from scanwright.engine.layout.boxes import Boxes, overlaps, touches
from scanwright.engine.layout.chains import Chains
from scanwright.engine.layout.groups import Indices, Reals, greatest, mean, order_within, quantile
from scanwright.engine.layout.heights import Heights
from scanwright.engine.records import Blobs, Flags, Floats, Ints

Misfit = Callable[[Blobs, Ints], Floats]
"""How unlike any upright letter each of the chosen blobs is: about 0.1 for a clean letter, over 0.3 for junk."""

_LEAST_ASCENT = 5  # pixels
_FEWEST_LETTERS = 4
_ON_BASELINE = 0.55  # the share of a believed line's letters
_LETTER = 0.30  # misfit
_LETTER_IN_PICTURE = 0.24
_SAMPLE = 4  # blobs of a doubtful line that are classified
_MOST_CLASSIFIED = 400  # blobs on a page, the longest lines first


def line_misfits(blobs: Blobs, blob: Indices, line: Indices, asked: Flags, misfit: Misfit) -> Reals:
    """The median misfit of some of each asked line's blobs; NaN for the other lines."""
    blob, line = blob[asked[line]], line[asked[line]]
    sizes = np.bincount(line, minlength=len(asked))
    order = order_within(line, blobs.left[blob])
    blob, line = blob[order], line[order]
    rank = np.arange(len(line)) - (np.cumsum(sizes) - sizes)[line]
    sample = np.flatnonzero(rank % np.maximum(sizes[line] // _SAMPLE, 1) == 0)
    sample = sample[np.argsort(-sizes[line[sample]], kind="stable")[:_MOST_CLASSIFIED]]
    if not len(sample):
        return np.full(len(asked), np.nan)
    misfits = misfit(blobs, blob[sample].astype(np.int32))
    return quantile(line[sample], 1024 * misfits, len(asked), 0.4) / 1024


def worth_reading(
    lines: Chains,
    samples: Samples,
    baselines: Baselines,
    heights: Heights,
    size: float,
    pictures: Boxes,
    judge: Callable[[Flags], Reals],
) -> Flags:
    """`judge` gives the misfit of the lines that it is asked about."""
    line, count, ascent = samples.line, lines.count, heights.ascent
    letters = np.bincount(line, minlength=count)
    miss = np.abs(samples.boxes.bottom - baselines.at(line, samples.boxes.centre))
    level = mean(line, miss <= 0.09 * ascent[line] + 0.7, count)
    boxes = lines.band.merged(lines.label, count)
    possible = (ascent >= _LEAST_ASCENT) & (greatest(line, samples.boxes.height, count) >= 0.5 * ascent)
    in_picture = touches(boxes.points(), pictures)
    regular = possible & (letters >= _FEWEST_LETTERS) & (level >= _ON_BASELINE)
    believed = regular & ~in_picture & ((ascent > 0.6 * size) | (letters >= 3 * _FEWEST_LETTERS))
    believed |= regular & (letters >= 15) & (level > 0.75)
    believed |= possible & ~in_picture & (letters >= 12) & (ascent > 0.6 * size)
    mates = np.flatnonzero(believed)
    one, mate = overlaps(boxes.grown(60 * ascent, 0), boxes.at(mates))
    mate = mates[mate]
    in_row = (np.abs(boxes.bottom[one] - boxes.bottom[mate]) < 0.35 * ascent[mate]) & ~in_picture[one]
    in_row &= (ascent[one] > 0.65 * ascent[mate]) & (ascent[one] < 1.4 * ascent[mate])
    believed[one[in_row & possible[one]]] = True
    asked = possible & ~believed & ((letters >= 3) & (level >= _ON_BASELINE) | ~in_picture)
    asked &= (ascent > 0.55 * size) | (letters >= 3)
    return believed | (judge(asked) < np.where(in_picture, _LETTER_IN_PICTURE, _LETTER))
