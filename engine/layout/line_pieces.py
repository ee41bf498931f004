"""Joins the pieces into which the detector has broken a line, and cuts a part out of one."""

from dataclasses import replace

import numpy as np

from scanwright.engine.layout.boxes import Boxes, overlaps
from scanwright.engine.layout.groups import connect
from scanwright.engine.records import TextLine

WIDEST_OVERLAP = 1.3  # ascents
IN_LINE = 0.45  # ascents by which two pieces may be out of line
SAME_SIZE = 1.35  # the ratio of their ascents


def join_pieces(lines: list[TextLine], widest_gap: float) -> list[TextLine]:
    """Make one line of those that follow each other with at most so many ascents between them."""
    turns = sorted({line.turn for line in lines})
    return [one for turn in turns for one in _joined([line for line in lines if line.turn == turn], widest_gap)]


def _joined(pieces: list[TextLine], widest_gap: float) -> list[TextLine]:
    facts = [(one.left, one.right, one.ascent, *np.interp((one.left, one.right), *_baseline(one))) for one in pieces]
    left, right, ascent, start, end = np.array(facts, np.float64).T
    near = Boxes(right - WIDEST_OVERLAP * ascent, end, right + widest_gap * ascent, end).grown(0, IN_LINE * ascent)
    one, other = overlaps(near, Boxes(left, start, left, start))
    alike = (np.abs(np.log(ascent[one] / ascent[other])) < np.log(SAME_SIZE)) & (left[other] > left[one])
    line, count = connect(len(pieces), one[alike], other[alike])
    return [_as_one([pieces[at] for at in np.flatnonzero(line == number)]) for number in range(count)]


def _baseline(line: TextLine) -> tuple[np.ndarray, np.ndarray]:
    return line.baseline_x, line.baseline_y


def _as_one(pieces: list[TextLine]) -> TextLine:
    if len(pieces) == 1:
        return pieces[0]
    ascent = float(np.average([one.ascent for one in pieces], weights=[one.right - one.left for one in pieces]))
    x = np.concatenate([one.baseline_x for one in pieces])
    y = np.concatenate([one.baseline_y + (ascent - one.ascent) / 2 for one in pieces])
    line = replace(resized(pieces[0], ascent), baseline_x=np.sort(x), baseline_y=y[np.argsort(x)])
    return part_of(line, min(one.left for one in pieces), max(one.right for one in pieces))


def resized(line: TextLine, ascent: float) -> TextLine:
    factor = ascent / line.ascent
    return replace(line, ascent=ascent, x_height=line.x_height * factor, descent=line.descent * factor)


def part_of(line: TextLine, left: int, right: int) -> TextLine:
    if (left, right) == (line.left, line.right):
        return line
    x = np.linspace(left - line.ascent / 2, right + line.ascent / 2, 2 + int((right - left) / line.ascent / 2))
    y = np.interp(x, *_baseline(line))
    return replace(line, left=left, right=right, baseline_x=x.astype(np.float32), baseline_y=y.astype(np.float32))
