"""Which way up a learned line is. Words show it when they are read; figures do not, and follow the nearest words."""

from dataclasses import replace

import numpy as np

from scanwright.engine.ink.blobs import no_blobs
from scanwright.engine.joining.candidates import POOR, Candidates
from scanwright.engine.layout.frames import frame_size, to_scan
from scanwright.engine.records import TextLine

LONG = 4.0  # ascents: a word of six letters
ALONG_ROW = 0.2  # what a distance along a line counts for, against one across it


def put_right_way_up(candidates: Candidates, rivals: list[list[int]], turn: int) -> None:
    """`turn` is the page's. Lines that have not been tried are ones on which both finders agree."""
    lines, ratings = candidates.lines, candidates.ratings
    long = [number for number, line in enumerate(lines) if line.learned and _is_long(line)]
    doubted = [n for n in long if n in ratings and (ratings[n].share < POOR or lines[n].turn == (turn + 2) % 4)]
    _turn_over(candidates, {number: lines[number].turn == (turn + 2) % 4 for number in doubted})

    worded = {number for number in long if number not in ratings or ratings[number].listed}
    sure = [lines[number] for number in sorted(worded)]
    short = [number for number, line in enumerate(lines) if line.learned and number not in worded]
    wanted = _turns_beside([lines[number] for number in short], sure, turn, *candidates.ink.dark.shape[::-1])
    against = {number: own is not None for number, own in zip(short, wanted, strict=True) if own != lines[number].turn}
    candidates.try_out(one for number in against for one in (number, *rivals[number]))
    _turn_over(candidates, against)


def _turn_over(candidates: Candidates, likely: dict[int, bool]) -> None:
    """Each of those lines, if it then reads better or, where that is `likely`, no worse."""
    others = [upside_down(candidates.lines[number], *candidates.ink.dark.shape[::-1]) for number in likely]
    for number, other, rating in zip(likely, others, candidates.rate(others), strict=True):
        if not candidates.ratings[number].beats(rating) if likely[number] else rating.beats(candidates.ratings[number]):
            candidates.lines[number], candidates.ratings[number] = other, rating


def _is_long(line: TextLine) -> bool:
    return line.right - line.left >= LONG * line.ascent


def upside_down(line: TextLine, width: int, height: int) -> TextLine:
    """Its baseline becomes the top of the letters."""
    width, height = frame_size(line.turn, width, height)
    x, y = width - line.baseline_x[::-1], height - (line.baseline_y[::-1] - np.float32(line.ascent))
    line = replace(line, blobs=no_blobs(), source=line.source[:0], space_before=line.space_before[:0])
    left, right = width - line.right, width - line.left
    return replace(line, turn=(line.turn + 2) % 4, left=left, right=right, baseline_x=x, baseline_y=y)


def _turns_beside(short: list[TextLine], sure: list[TextLine], turn: int, width: int, height: int) -> list[int | None]:
    """The turn of the nearest sure line that runs along each short one; else the page's, or None across the page."""
    turns: list[int | None] = [turn if (line.turn - turn) % 2 == 0 else None for line in short]
    if all(line.turn == turn for line in sure):
        return turns
    (x, y), (sure_x, sure_y) = (
        np.array([to_scan(one.left, one.baseline_y[0], one.turn, width, height) for one in lines]).reshape(-1, 2).T
        for lines in (short, sure)
    )
    axis = np.array([line.turn % 2 for line in sure])
    for number, line in enumerate(short):
        if len(along := np.flatnonzero(axis == line.turn % 2)):
            apart = np.abs([sure_x[along] - x[number], sure_y[along] - y[number]])[:: -1 if line.turn % 2 else 1]
            turns[number] = sure[along[np.argmin(ALONG_ROW * apart[0] + apart[1])]].turn
    return turns
