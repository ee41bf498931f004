"""What stands in columns and yet is no table: lists, numbered lines, a book's contents, prose, and chance."""

import re
from collections import Counter
from itertools import pairwise
from statistics import median

import numpy as np

from scanwright.engine.layout.boxes import Boxes
from scanwright.engine.structure.grid import Slot
from scanwright.engine.structure.phrases import PROSE_WORDS, SPACE_IN_PROSE, boxes_of

_LEAST_ROWS = 3  # with two cells or more; two do where there are rules, or three columns
_LEAST_FILLED = 0.4  # of the rows have two cells or more
_FILLED_WITH_WORDS = 0.6  # the same, where neither rules nor figures speak for a table
_SURE = 0.6  # the median confidence of its words: ornaments and pictures give rows of stray signs
_FLUSH, _NARROWEST = 0.4, 0.8  # ascents by which a gutter's side may waver, and that it is wide
_SPACE_IN_NARROW_PROSE = 4.0  # ascents, at most: a newspaper justifies lines of three words
_MARKER = re.compile(r"\W{1,2}|\(?(?:\d{1,3}|[a-zA-Z]|[ivxlIVXL]{1,5})[.)]{1,2}|[o0e]")


def is_table(slots: list[Slot], ruled: bool) -> bool:
    in_row = Counter(slot.rows.start for slot in slots)
    full = {row for row, count in in_row.items() if count > 1}
    by_column: dict[int, list[Slot]] = {}
    for slot in slots:
        if slot.rows.start in full:
            by_column.setdefault(slot.columns.start, []).append(slot)
    columns = [column for _, column in sorted(by_column.items()) if 2 * len(column) > min(len(full), 6) and column[1:]]
    if len(columns) < 2 or len(full) < _LEAST_FILLED * len(in_row):
        return False
    if median(one.word.confidence for slot in slots for phrase in slot.phrases for one in phrase.words) < _SURE:
        return False
    if ruled:
        return True
    figures = [column for column in columns[1:] if _holds_figures(column)]
    if len(full) < _LEAST_ROWS:
        return len(columns) > 2 and bool(figures) and len(full) == len(in_row)
    if _is_contents(columns):
        return False
    if any(len(column) >= _LEAST_ROWS for column in figures):
        return True
    if len(full) <= _FILLED_WITH_WORDS * len(in_row):
        return False
    rows = [[slot for slot in slots if slot.rows.start == row] for row in full]
    while columns[1:] and (_is_markers(columns[0]) or _numbers_lines(columns[0], rows)):
        columns, rows = columns[1:], [row[1:] for row in rows]
    if not any(_have_gutter(*pair) for pair in pairwise(columns)) or all(map(_is_prose, columns)):
        return False
    return 2 * sum(map(_runs_on, rows)) < len(rows)


def _firsts(column: list[Slot]) -> Boxes:
    return boxes_of([slot.phrases[0] for slot in column])


def _is_flush_left(boxes: Boxes) -> bool:
    return bool(np.quantile(np.abs(boxes.left - np.median(boxes.left)), 0.8) < _FLUSH * np.median(boxes.height))


def _have_gutter(left: list[Slot], right: list[Slot]) -> bool:
    """Tell whether a blank runs between two columns that is wide, or has a straight side."""
    ends, starts = _firsts(left), _firsts(right)
    least = _NARROWEST if _is_flush_left(ends.mirrored()) or _is_flush_left(starts) else SPACE_IN_PROSE
    return bool(np.quantile(starts.left, 0.1) - np.quantile(ends.right, 0.9) > least * np.median(starts.height))


def _runs_on(row: list[Slot]) -> bool:
    """Tell whether the row is a line of text, whose wide spaces lie under those of others by chance."""
    firsts = [slot.phrases[0] for slot in row]
    widest = max(((b.left - a.right) / (a.bottom - a.top or 1) for a, b in pairwise(firsts)), default=0)
    if firsts[1:] and firsts[-1].text[0].islower():
        return widest < _SPACE_IN_NARROW_PROSE
    return len(row) < 2 or (widest < SPACE_IN_PROSE and sum(len(one.words) for one in firsts) >= PROSE_WORDS - 1)


def _numbers_lines(column: list[Slot], rows: list[list[Slot]]) -> bool:
    return _counts_up(column) and median(sum(len(slot.text.split()) for slot in row[1:]) for row in rows) >= 3


def _holds_figures(column: list[Slot]) -> bool:
    return 2 * sum(slot.phrases[0].is_figure for slot in column) >= len(column)


def _is_markers(column: list[Slot]) -> bool:
    return sum(bool(_MARKER.fullmatch(slot.text)) for slot in column) >= 0.7 * len(column)


def _is_prose(column: list[Slot]) -> bool:
    return median(len(slot.phrases[0].words) for slot in column) >= PROSE_WORDS


def _counts_up(column: list[Slot]) -> bool:
    """Tell whether the column holds whole numbers that rise, but for the odd misread one."""
    numbers = [int(slot.text) for slot in column if re.fullmatch(r"[0-9]{1,3}", slot.text)]
    rises = sum(a < b for a, b in pairwise(numbers))
    return len(numbers) >= max(0.7 * len(column), 3) and rises >= 0.8 * (len(numbers) - 1)


def _is_contents(columns: list[list[Slot]]) -> bool:
    """Tell whether the columns are titles, perhaps numbered, and the pages on which they begin."""
    titles = columns[-2]
    named = median(len(slot.text.split()) for slot in titles) > 1 and not _holds_figures(titles)
    return named and _counts_up(columns[-1]) and (len(columns) == 2 or (len(columns) == 3 and _is_markers(columns[0])))
