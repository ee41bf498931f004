"""Where the word spaces of each line are, and whether its letters stand in cells of one width.

Gaps are measured between the baseline and the mean line, where an f or a j does not overhang. A gap near the line's
own threshold is left fuzzy, for the readers to settle.
"""

import numpy as np

from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.layout.boxes import Boxes
from scanwright.engine.layout.groups import Indices, Reals, greatest, least, mean, quantile, total, weighted_quantile
from scanwright.engine.records import Blobs

# In ascents, over the line's usual gap between letters:
_LEAST_SPACE, _USUAL_SPACE, _SURE_SPACE = 0.14, 0.36, 0.42
_WIDEST_LETTER_GAP = 0.3  # ascents, unless the line shows wider gaps between its words
_THRESHOLD = 0.48  # of the way from the usual gap between letters to the usual space
_FUZZY = 0.3  # of the threshold's distance from the letter gap, to each side
_STEM, _DIGIT = 0.22, 0.56  # ascents: the widest I, and the ink of a digit other than 1
_ON_PITCH = 0.13  # cells by which a letter may miss its place
_PITCHED = 0.78  # the share of letters on pitch in fixed-pitch text
_FEWEST_FOR_PITCH = 30  # letters, in all lines of one size together


@kernel
def _cores(blobs: Blobs, slope: float, low: Reals, high: Reals, left: Reals, right: Reals) -> None:
    """Narrow `left` and `right` to each blob's ink between the heights `low` and `high`, if it has any there."""
    for blob in range(len(low)):
        first, last = np.inf, -np.inf
        for run in range(blobs.first_run[blob], blobs.first_run[blob + 1]):
            y, start, end = blobs.run_y[run], blobs.run_left[run], blobs.run_right[run]
            if low[blob] <= y + 0.5 - slope * start <= high[blob]:
                first, last = min(first, start + slope * y), max(last, end + slope * y)
        if first < last:
            left[blob], right[blob] = first, last


def _gaps(line: Indices, left: Reals, right: Reals) -> Reals:
    """Return the blank before each box, between all that comes before and all that follows on its line."""
    shift = line * (right.max() - left.min() + 1)
    reached = np.maximum.accumulate(right + shift)
    ahead = np.minimum.accumulate((left + shift)[::-1])[::-1]
    gaps = np.append(-1.0, ahead[1:] - reached[:-1])
    gaps[1:][line[1:] != line[:-1]] = -1
    return gaps


def _find_pitch(line: Indices, cells: Boxes, ascent: Reals) -> Reals:
    count = len(ascent)
    follows = line[1:] == line[:-1]
    line, step = line[1:][follows], np.diff(cells.centre)[follows]
    width = np.maximum(cells.width[1:], cells.width[:-1])[follows]
    near = (step > 0.4 * ascent[line]) & (step < 1.5 * ascent[line])
    pitch, own = np.zeros(count), quantile(line[near], step[near], count, 0.45)
    votes = total(line, near, count)
    undecided = votes > 0
    # Lines of about one size and step are judged together, since a short line of digits always looks pitched.
    for _ in range(6):
        if votes[undecided].sum() < _FEWEST_FOR_PITCH:
            break
        usual = weighted_quantile(own[undecided], votes[undecided])
        group = undecided & (np.abs(own / usual - 1) < 0.12)
        undecided &= ~group
        single = group[line] & (width < 1.15 * usual) & (step > 0.55 * usual) & (step < 4.5 * usual)
        in_cells = step[single] / usual
        on_pitch = np.abs(in_cells - np.round(in_cells)) < _ON_PITCH + 0.5 / usual
        spaces = on_pitch[in_cells > 1.3]
        if len(on_pitch) >= _FEWEST_FOR_PITCH and on_pitch.mean() >= _PITCHED and spaces.sum() > 0.65 * len(spaces):
            exact = step[single][on_pitch].sum() / np.round(in_cells[on_pitch]).sum()
            pitch[group & (mean(line[single], on_pitch, count) >= 0.6)] = exact
    return pitch


def _proportional(line: Indices, gaps: Reals, ascent: Reals) -> Reals:
    count, open_ = len(ascent), gaps > 0
    gaps = gaps / ascent[line]
    letter = np.nan_to_num(quantile(line[open_], 64 * gaps[open_], count, 0.4) / 64)
    widest, sizes = greatest(line, gaps, count), total(line, open_, count)
    spread = (sizes >= 5) & ((widest > 1.7 * letter) | (letter < 0.75))
    letter = np.where(spread, letter, np.minimum(letter, np.where(sizes >= 3, _WIDEST_LETTER_GAP, 0.14)))
    excess = gaps - letter[line]
    wide = excess > _LEAST_SPACE + 0.3 * letter[line]
    space = quantile(line[wide], 64 * excess[wide], count) / 64
    space = np.where(total(line, wide, count) >= 3, space, np.fmax(space, _USUAL_SPACE))
    threshold = np.clip(_THRESHOLD * space, _LEAST_SPACE, _SURE_SPACE) + 0.2 * letter
    return 0.5 + (excess / threshold[line] - 1) / (2 * _FUZZY)


def find_spaces(
    blobs: Blobs, boxes: Boxes, line: Indices, base: Reals, x_height: Reals, ascent: Reals, slope: float
) -> tuple[Reals, Reals]:
    """Return the probability of a space before each blob, and each line's pitch. Blobs go by line, then left edge."""
    left, right = boxes.left.copy(), boxes.right.copy()
    _cores(blobs, slope, base - x_height[line], base, left, right)
    # The arm of a T or a 7 does narrow the gap that the eye sees, if less than its stem would.
    gaps = _gaps(line, (2 * left + boxes.left) / 3, (2 * right + boxes.right) / 3)
    # Capitals and digits meet along their whole height, and a 1 stands in a cell as wide as any digit.
    size = ascent[line]
    tall = (boxes.height > 0.92 * size) & (np.abs(boxes.bottom - base) < 0.12 * size + 0.5)
    small_letter = ~tall & (boxes.height > 0.5 * size)
    in_word = np.roll(small_letter, 1) & (gaps < _USUAL_SPACE * size)
    in_word |= np.roll(small_letter & (gaps < _USUAL_SPACE * size), -1)
    pad = np.where(tall & ~in_word & (boxes.width > _STEM * size), np.maximum(_DIGIT * size - boxes.width, 0), 0)
    between_tall = np.minimum(_gaps(line, boxes.left - 0.35 * pad, boxes.right + 0.65 * pad), gaps)
    probability = _proportional(line, np.where(tall & np.roll(tall, 1), between_tall, gaps), ascent)
    starts = (_gaps(line, boxes.left, boxes.right) >= 0) | (np.diff(line, prepend=-1) > 0)
    cell, cells = np.cumsum(starts) - 1, int(starts.sum())
    letters, owner = boxes.merged(cell, cells), least(cell, line, cells).astype(np.intp)
    pitch = _find_pitch(owner, letters, ascent)
    if pitch.any():
        width = np.maximum(pitch[owner], 1)
        padded = letters.grown(np.maximum(0.8 * width - letters.width, 0) / 2, 0)
        by_cell = 0.5 + (_gaps(owner, padded.left, padded.right) / width - 0.68) / 0.3
        probability = np.where(pitch[line] > 0, by_cell[cell] * starts, probability)
    return np.clip(probability, 0, 1), pitch
