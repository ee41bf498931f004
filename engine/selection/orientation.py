"""Decides which way is up: for the page, and then for each detected line that may lie otherwise.

Both finders only propose a direction. Reading settles it, since words read badly any other way up. Figures read well
both ways, and follow the nearest words.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from scanwright.engine.layout.frames import to_scan
from scanwright.engine.layout.turning import row_or_column, total_width, upside_down
from scanwright.engine.recognition.rating import POOR
from scanwright.engine.recognition.recogniser import LineRecogniser, RoutedLine
from scanwright.engine.records import TextLine
from scanwright.engine.selection.candidates import Candidates
from scanwright.engine.selection.detected_page import DetectedPage

SAMPLE_LINES, SAMPLE_LENGTH = 5, 14  # of the axis that has most text, and ascents of each
PLAIN = 0.85  # the share of right letters with which no other turn is tried
LONG = 4.0  # ascents: a word of six letters
SIDEWAYS = 3.0  # ascents, from which a line across the page that is no column may be a row that was turned
ALONG_ROW = 0.2  # what a distance along a line counts for, against one across it


def page_turn(page: DetectedPage, recognisers: Sequence[LineRecogniser]) -> int:
    """Return the turn at which a sample of lines reads best. The components' turn is tried first.

    Components of separate letters show the turn well, so nothing is read unless the detector disagrees with them.
    """
    turns = [page.turn, 0, 1, 2, 3]
    if all(recogniser.writing.separate_letters for recogniser in recognisers):
        lengths = [sum(line.length for line in page.detected if line.turn == turn) for turn in range(4)]
        if max(lengths) <= lengths[page.turn] + LONG:
            return page.turn
        most = lengths.index(max(lengths))
        turns = [page.turn, most, (most + 2) % 4]
    by_width = sorted(page.detected, key=lambda line: line.left - line.right)
    axes = [[line for line in by_width if line.turn % 2 == axis] for axis in (0, 1)]
    sample = [
        replace(line, right=min(line.right, line.left + round(SAMPLE_LENGTH * line.ascent)))
        for axis in axes
        for line in axis[: math.ceil(SAMPLE_LINES * total_width(axis) / max(*map(total_width, axes), 1))]
    ]
    evidence = dict.fromkeys(turns, 0.0)
    for turn in evidence:
        posed = [row_or_column(line, turn, *page.size) for line in sample]
        for recogniser in recognisers:
            lines = [
                RoutedLine(line, recogniser) for line in posed if recogniser.writing.has_columns or not line.vertical
            ]
            ratings = [rating for _, rating in page.rate(lines)]
            right = sum(max(one.right - POOR / 2 * one.letters, 0) for one in ratings)
            evidence[turn] = max(evidence[turn], right)
            is_plain = sum(one.right for one in ratings) > PLAIN * sum(one.letters for one in ratings)
            if is_plain and total_width(one.line for one in lines) >= total_width(sample) / 2:
                return max(evidence, key=evidence.__getitem__)
    return max(evidence, key=evidence.__getitem__)


def turn_lines(candidates: Candidates) -> None:
    """Turn the detected lines that read better another way up. An unrated line is one on which both finders agree."""
    detected = range(candidates.component_count, len(candidates.routed))
    _columns_to_rows(candidates)
    _turn_rows(candidates, [n for n in detected if not candidates.routed[n].recogniser.writing.has_columns])


def _columns_to_rows(candidates: Candidates) -> None:
    """A column that reads badly may be a row, such as the label of a chart's axis."""
    lines, size = candidates.lines, candidates.page.size
    poor = [number for number, own in candidates.ratings.items() if lines[number].vertical and own.share < POOR]
    rows = {number: replace(lines[number], vertical=False) for number in poor if lines[number].length > SIDEWAYS}
    candidates.try_instead(rows, POOR / 2)
    candidates.try_instead({number: upside_down(row, *size) for number, row in rows.items()}, POOR / 2)


def _turn_rows(candidates: Candidates, rows: list[int]) -> None:
    lines, ratings, turn = candidates.lines, candidates.ratings, candidates.page.turn
    long, inverted = [number for number in rows if lines[number].length >= LONG], (turn + 2) % 4
    doubted = [n for n in long if n in ratings and (ratings[n].share < POOR or lines[n].turn == inverted)]
    _turn_over(candidates, {number: lines[number].turn == inverted for number in doubted})

    lines, rivals = candidates.lines, candidates.overlaps.rivals()
    worded = {number for number in long if number not in ratings or ratings[number].listed}
    short = [number for number in rows if number not in worded]
    wanted = _turns_beside([lines[n] for n in short], [lines[n] for n in sorted(worded)], turn, *candidates.page.size)
    against = {number: own is not None for number, own in zip(short, wanted, strict=True) if own != lines[number].turn}
    candidates.rate(one for number in against for one in (number, *rivals[number]))
    _turn_over(candidates, against)


def _turn_over(candidates: Candidates, likely: dict[int, bool]) -> None:
    """Turn each of those lines over if it then reads better or, where that is `likely`, no worse."""
    variants = {number: upside_down(candidates.routed[number].line, *candidates.page.size) for number in likely}
    for number, (variant, rating) in candidates.rate_variants(variants).items():
        own = candidates.ratings[number]
        if rating.beats(own) or (likely[number] and not own.beats(rating)):
            candidates.routed[number], candidates.ratings[number] = variant, rating


def _turns_beside(short: list[TextLine], sure: list[TextLine], turn: int, width: int, height: int) -> list[int | None]:
    """Return the turn of the nearest sure line along each short one; else the page's, or None across the page."""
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
