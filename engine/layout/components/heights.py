"""The mean, ascender and descender lines, as heights that run parallel to the baseline.

A line of mixed letters shows two heights. One that shows a single height may be all capitals and digits or all
short letters, and asks the nearest line that shows both; failing a match it is taken for capitals, which is commoner.
"""

from typing import NamedTuple

import numpy as np

from scanwright.engine.layout.boxes import Boxes, overlaps
from scanwright.engine.layout.components.baselines import Baselines, Samples
from scanwright.engine.layout.groups import Indices, Reals, cheapest, quantile, total, weighted_quantile

_USUAL_RATIO = 0.68  # x-height over ascent
_SHORT_LETTERS = (0.52, 0.83)  # the same ratio's range over typefaces
_CAPITAL = 1.32  # x-heights, at least
_USUAL_DESCENT = 0.3  # of the ascent
_SAME = 0.11  # two heights within this share of each other are one size of type
_SMALL_CAPITALS = 13  # letters: so many at x-height without one descender are a running head
_SURE = 8  # letters that a line needs before others may borrow from it


class Heights(NamedTuple):
    x_height: Reals
    ascent: Reals
    descent: Reals


def _descenders(line: Indices, rise: Reals, drop: Reals, height: Reals) -> Reals:
    """Return how many letters of that height hang well below the baseline, as only small letters do."""
    return total(line, (drop > 0.3 * rise) & (np.abs(rise / height[line] - 1) < _SAME), len(height))


def _own_heights(line: Indices, rise: Reals, drop: Reals, count: int) -> tuple[Reals, Reals]:
    """Return each line's ascent and x-height; the latter is NaN if the line shows only one height."""
    sizes = np.bincount(line, minlength=count)
    usual = quantile(line, rise, count, 0.6)
    # Ascenders may be as rare as one letter in twenty, so look for them above the usual height first.
    above = (rise > usual[line] / _SHORT_LETTERS[1]) & (rise < usual[line] / _SHORT_LETTERS[0])
    has_above = total(line, above, count) >= np.maximum(0.07 * sizes, 1)
    # Cyrillic has fewer still. One on the baseline will do, among descenders or if no accent explains its height.
    small_letters = _descenders(line, rise, drop, usual) >= 2
    capital = above & (np.abs(drop) < 0.1 * rise) & (small_letters[line] | (rise > _CAPITAL * usual[line]))
    has_above |= total(line, capital, count) >= 0.015 * sizes
    top = np.where(has_above, quantile(line[above], rise[above], count, 0.7), quantile(line, rise, count, 0.85))
    share = rise / top[line]
    tall, short = (share > 0.87) & (share < 1.13), (share > _SHORT_LETTERS[0]) & (share < _SHORT_LETTERS[1])
    x_height = quantile(line[short], rise[short], count, 0.45)
    agreeing = short & (np.abs(rise - x_height[line]) <= 0.08 * x_height[line] + 0.6)
    x_height[total(line, agreeing, count) < 0.22 * sizes] = np.nan
    return np.fmax(quantile(line[tall], rise[tall], count), 1), x_height


def _lenders(places: Boxes, sure: np.ndarray, ascent: Reals, x_height: Reals) -> Indices:
    """Return each line's nearest other sure line that has its height, as ascent or as x-height; or -1."""
    lenders, chosen = np.flatnonzero(sure), np.full(len(sure), -1)
    line, lender = overlaps(places.grown(40 * ascent, 12 * ascent), places.at(lenders))
    lender = lenders[lender]
    as_tall = np.abs(ascent[line] / ascent[lender] - 1) <= _SAME
    as_short = np.abs(np.fmin(ascent, x_height)[line] / x_height[lender] - 1) <= _SAME
    a, b = places.at(line), places.at(lender)
    distance = np.abs(a.bottom - b.bottom) + 0.1 * np.maximum(a.gap_across(b), 0) + 4 * ascent[line] * ~as_tall
    fitting = np.flatnonzero((as_tall | as_short) & (line != lender))
    best = fitting[cheapest(line[fitting], distance[fitting])]
    chosen[line[best]] = lender[best]
    return chosen


def measure_heights(samples: Samples, baselines: Baselines) -> Heights:
    line, count = samples.line, len(baselines.left)
    base = baselines.at(line, samples.boxes.centre)
    rise, drop = np.maximum(base - samples.boxes.top, 1), samples.boxes.bottom - base
    ascent, x_height = _own_heights(line, rise, drop, count)
    sizes = np.bincount(line, minlength=count)
    # A comma from the line above, stuck to one capital, must not turn the other capitals into small letters.
    few_tall = (total(line, rise > 0.87 * ascent[line], count) <= 2) & (sizes >= _SURE)
    as_capitals = np.abs(x_height / weighted_quantile(ascent, sizes) - 1) < _SAME / 2
    blemished = few_tall & as_capitals & (_descenders(line, rise, drop, x_height) == 0)
    ascent, x_height = np.where(blemished, x_height, ascent), np.where(blemished, np.nan, x_height)
    single = np.isnan(x_height)
    sure = ~single & (sizes >= _SURE)
    ratio = weighted_quantile((x_height / ascent)[sure], sizes[sure]) if sure.any() else _USUAL_RATIO
    level = baselines.knots.mean(axis=1)
    places = Boxes(baselines.left, level - ascent, baselines.right, level)
    lender = _lenders(places, sure, ascent, x_height)
    lent_ascent, lent_x = (np.where(lender >= 0, values[lender], np.nan) for values in (ascent, x_height))
    # Digits and capitals are narrower than they are high; short letters are about as wide.
    broad = quantile(line, samples.boxes.width / rise, count) > 0.78
    descenders = _descenders(line, rise, drop, ascent)
    as_short = (np.abs(ascent / lent_x - 1) <= _SAME) & ((sizes < _SMALL_CAPITALS) | (descenders > 0))
    all_short = single & broad & (as_short | (descenders >= np.maximum(0.04 * sizes, 2)))
    # Without a true ascender, a t or an i passes for one.
    stunted = ~single & (np.abs(x_height / lent_x - 1) <= _SAME / 2) & (ascent < 0.93 * lent_ascent) & (sizes < 20)
    own_ratio = np.where(lender >= 0, lent_x / lent_ascent, ratio)
    x_height = np.where(all_short, ascent, np.where(single, ascent * own_ratio, x_height))
    ascent = np.where(all_short | stunted, x_height / own_ratio, ascent)
    hanging = (drop > 0.17 * ascent[line]) & (drop < 0.55 * ascent[line])
    descent = quantile(line[hanging], drop[hanging], count, 0.7)
    return Heights(x_height, ascent, np.where(np.isnan(descent), _USUAL_DESCENT * ascent, descent))
