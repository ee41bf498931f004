"""The associator's order of search: which neighbouring pieces to try as one character, most promising first."""

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.classic.ratings import SPAN, Spans
from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.records import Floats

MOST_PIECES = 7  # in one character
WIDEST = 2.35  # x-heights: a W, or the ligature ffi
USUAL_WIDTH = 1.25  # x-heights; wider joins are tried later
WIDEST_GAP = 0.4  # x-heights inside a character
HAIRLINE = 0.13  # x-heights. Stems this close may be a broken h, n or m, even in a word ("tile")
BROKEN_STEM = 0.7  # x-heights of width for each
GAP_DELAY = 0.8  # misfit that an x-height of gap outweighs in the order
WIDTH_DELAY = 0.08
PIECE_DELAY = 0.01


@kernel
def promising_joins(pieces: NDArray[np.void], rated: Spans, pain: Floats, x_height: float, most: int) -> Spans:
    """Return up to `most` unrated spans. `pain` is how badly each piece reads, and 0 in a settled word.

    In a settled word only close, narrow pieces are tried. A piece with marks is also tried without them,
    since they may be dirt.
    """
    done = np.zeros((len(pieces), MOST_PIECES + 1), np.bool_)
    for span in rated:
        if span.stop - span.start <= MOST_PIECES:
            done[span.start, 0 if span.bare else span.stop - span.start] = True
    best, promise = np.zeros(most + 1, SPAN), np.zeros(most + 1, np.float32)
    count = 0
    for start in range(len(pieces)):
        left, right, gap, worst, total = pieces[start].left, pieces[start].right, 0, 0.0, 0.0
        for stop in range(start + 1, min(start + MOST_PIECES, len(pieces)) + 1):
            piece, size = pieces[stop - 1], stop - start
            gap, left, right = max(gap, piece.left - right), min(left, piece.left), max(right, piece.right)
            worst, total = max(worst, pain[stop - 1]), total + pain[stop - 1]
            if size > 1 and (right - left > WIDEST * x_height or gap > WIDEST_GAP * x_height):
                break
            bare = size == 1
            broken = size > 1 and gap <= HAIRLINE * x_height and right - left <= BROKEN_STEM * size * x_height
            if (
                not (worst or broken)
                or done[start, 0 if bare else size]
                or (bare and piece.first_mark_run == piece.stop_run)
            ):
                continue
            value = (worst + total / size) / 2 - GAP_DELAY * gap / x_height - PIECE_DELAY * size
            value -= WIDTH_DELAY * max((right - left) / x_height - USUAL_WIDTH, 0.0)
            place = count
            while place and promise[place - 1] < value:
                best[place], promise[place] = best[place - 1], promise[place - 1]
                place -= 1
            best[place].start, best[place].stop, best[place].bare, promise[place] = start, stop, bare, value
            count = min(count + 1, most)
    return best[:count]
