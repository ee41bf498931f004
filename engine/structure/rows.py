"""A table's rows: which of its levels begin one, and which only carry on the cells above.

A rule always parts two rows. Elsewhere each column gives a sign: a figure under a figure is a new row, and so is a word
that would have fitted on the line above; a small letter after a full line is a wrapped cell. Headings wrap at will, so
there only a change of span makes a row.
"""

import re
from enum import Enum, auto
from itertools import pairwise
from statistics import median

import numpy as np

from scanwright.engine.layout.boxes import Boxes
from scanwright.engine.structure.columns import Column
from scanwright.engine.structure.phrases import Level, Phrase, baseline, box_of

_MOST_HEADING_LEVELS = 9
_INTERLEAVED = 1.1  # ascents between baselines: too close for two lines, so one is centred beside two others
_APART = 2.1  # ascents between baselines: more than the lines of one heading have
_TIGHT = 0.82  # of the step between rows: a cell's own lines lie closer than that, where the table has room
_LOOSE = 1.25  # of the least step between lines
_NEARLY_ALL = 0.75
_AMPLE = 6.0  # ascents of room, with which no line is wrapped
_INDENT = 0.5  # ascents
_OPEN_END = re.compile(r"(?:\w[-,/]|[&(]|\([^)]*| (?:and|or|of|for|with|the|und|oder|für|et|ou|de|des|du))$")
_YEAR = re.compile(r"\W*(?:19|20)\d\d(?:\W\d{1,4})?\W*|\(\d\d?\)")
"""A year or a column's number. Both are figures that head a column."""


class _Sign(Enum):
    NEW = auto()
    WRAPPED = auto()
    NONE = auto()


class _Ruling(Enum):
    """How many of a table's rows have a rule between them."""

    ALL = auto()
    MANY = auto()
    FEW = auto()


def rules_between(upper: float, lower: float, across: Boxes) -> Boxes:
    return across.at((across.middle > upper) & (across.middle < lower))


def _middle(level: Level) -> float:
    return median(phrase.middle for phrase in level)


def crossed(rules: Boxes, columns: list[Column]) -> list[bool]:
    """Tell for each column whether one of the rules runs across it."""
    return [
        bool((np.minimum(rules.right, right) - np.maximum(rules.left, left) > 0.9 * (right - left)).any())
        for left, right in columns
    ]


def ruled_columns(levels: list[Level], columns: list[Column], across: Boxes) -> list[list[bool]]:
    """Return the columns that have a rule above each level but the first."""
    return [crossed(rules_between(_middle(a), _middle(b), across), columns) for a, b in pairwise(levels)]


def heading_levels(levels: list[Level], ruled: list[list[bool]]) -> int:
    """Count the levels above the first row of figures or the first rule across the table; 0 if there is neither."""
    for number, level in enumerate(levels[:_MOST_HEADING_LEVELS]):
        values = [phrase for phrase in level if phrase.columns.start]
        figures = [one for one in values if one.is_figure and not _YEAR.fullmatch(one.text)]
        spanned = number and any(len(one.columns) > 1 and one.columns.start for one in levels[number - 1])
        if number and all(ruled[number - 1]) and not spanned:
            return number
        if 2 * len(figures) > len(values) and (len(values) < len(level) or not spanned):
            return _without_asides(levels[:number])
    return 0


def _without_asides(levels: list[Level]) -> int:
    """Count the headings. Lines of one cell at their end may name a group of rows, or begin the first."""
    alone = len(levels)
    while alone > 1 and len(levels[alone - 1]) == 1:
        alone -= 1
    for number in range(alone, len(levels)):
        (phrase,), step = levels[number], baseline(levels[number]) - baseline(levels[number - 1])
        if not phrase.columns.start or step > _APART * (phrase.bottom - phrase.top):
            return number
    return len(levels)


class RowFinder:
    def __init__(self, levels: list[Level], columns: list[Column], ruled: list[list[bool]], ascent: float) -> None:
        self._levels, self._columns, self._ruled, self._ascent = levels, columns, ruled, ascent
        self._steps = [baseline(b) - baseline(a) for a, b in pairwise(levels)]

    def rows(self, headings: int) -> list[Level]:
        """Return each row's phrases, level by level."""
        levels, body = self._levels, range(headings + 1, len(self._levels))
        named = [at for at in body if len(levels[at]) > 1 and not levels[at][0].columns.start]
        ruling = self._ruling(body, named)
        steps = [self._steps[at - 1] for at in body if self._steps[at - 1] > _INTERLEAVED * self._ascent] or [np.inf]
        row_step = median([self._steps[at - 1] for at in named] or steps)
        rows, ruled = [list(levels[0])], set[int]()
        for at in range(1, len(levels)):
            row, level, step = rows[-1], levels[at], self._steps[at - 1]
            # A cell that spans rows may have a line between a rule and the next row.
            ruled |= {column for column, has_rule in enumerate(self._ruled[at - 1]) if has_rule}
            if at == headings or all(any(ruled.intersection(one.columns) for one in part) for part in (row, level)):
                new = True
            elif at < headings:
                new = any(_changes_span(above, below) for above in row for below in level)
            elif step < _INTERLEAVED * self._ascent and _Sign.NEW not in self._signs(row, level).values():
                new = False
            elif ruling is _Ruling.FEW:
                new = step > _LOOSE * min(steps) or self._begins_row(row, at, tight=step < _TIGHT * row_step)
            else:
                signs = list(self._signs(row, level).values())
                new = self._begins_ruled_row(row, level)
                new |= ruling is _Ruling.MANY and signs == [_Sign.NEW] * max(len(signs), 2)
            if new:
                rows.append([])
                ruled = set()
            rows[-1] += level
        return rows

    def _ruling(self, body: range, named: list[int]) -> _Ruling:
        parted = [at for at in body if 2 * sum(self._ruled[at - 1]) > len(self._columns)]
        with_figures = [at for at in named if self._levels[at][-1].is_figure]
        if len(parted) >= max(len(named) / 2, _NEARLY_ALL * len(with_figures), 1):
            return _Ruling.ALL
        longest = np.diff([body.start - 1, *parted, body.stop]).max()
        return _Ruling.MANY if len(parted) > 1 and not with_figures and 2 * longest <= len(body) + 1 else _Ruling.FEW

    def _signs(self, row: Level, level: Level) -> dict[int, _Sign]:
        """Return a sign for each column that is filled in both the row and the level."""
        signs = {}
        for below in level:
            if cell := [one for one in row if one.columns.start in below.columns or below.columns.start in one.columns]:
                signs[below.columns.start] = self._sign(cell, below)
        return signs

    def _sign(self, cell: Level, below: Phrase) -> _Sign:
        above = cell[-1]
        if _OPEN_END.search(above.text) and not above.is_figure:
            return _Sign.WRAPPED
        if above.is_figure or above.text.endswith(":") or (below.is_figure and len(above.words) == 1):
            return _Sign.NEW
        if not cell[0].text[0].islower() and (below.text[0].islower() or below.text[0] in "(&"):
            return _Sign.NONE if self._room(above, below) > _AMPLE else _Sign.WRAPPED
        fits = self._room(above, below) > 0 or len(above.words) == 1
        return _Sign.NEW if fits or below.text.endswith(":") else _Sign.NONE

    def _room(self, above: Phrase, below: Phrase) -> float:
        """Return the ascents that would be left in the column, had the first word below been set on the line above."""
        left, right = self._columns[above.columns[0]].left, self._columns[above.columns[-1]].right
        word = below.words[0].right - below.words[0].left
        return (right - left - (above.right - above.left) - word) / self._ascent - 1

    def _begins_ruled_row(self, row: Level, level: Level) -> bool:
        """Tell whether a level begins a row among ruled rows, which takes a new name and a figure under a figure."""
        signs = self._signs(row, level)
        above = {phrase.columns.start: phrase for phrase in row}
        figures = [one for one in level[1:] if one.is_figure and above.get(one.columns.start, level[0]).is_figure]
        return signs.get(0, _Sign.WRAPPED) is not _Sign.WRAPPED and 2 * len(figures) > len(level) - 1

    def _begins_row(self, row: Level, at: int, tight: bool) -> bool:
        level = self._levels[at]
        signs, named = self._signs(row, level), not level[0].columns.start
        if any(_changes_span(above, below) for above in row for below in level):
            return signs.get(level[0].columns.start) is not _Sign.WRAPPED
        if tight:
            return any(one.is_figure and signs.get(one.columns.start) is _Sign.NEW for one in level)
        if _Sign.NEW in signs.values() or not signs:
            return True
        if _Sign.WRAPPED in signs.values():
            return False
        if named:
            return 0 not in signs or not self._hangs(row, at)
        # The line of a cell that is centred, or set low, may come before its row's name.
        following = [after for after in self._levels[at + 1 : at + 2] if not after[0].columns.start]
        return len(signs) < len(level) or any(
            _Sign.WRAPPED in self._signs(level, after).values() for after in following
        )

    def _hangs(self, row: Level, at: int) -> bool:
        """Tell whether a row's name goes on in just one indented line, and only one of the two has values."""
        level, following = self._levels[at], self._levels[at + 1 : at + 2]
        edge = box_of(phrase for phrase in row if not phrase.columns.start)[0] + _INDENT * self._ascent
        alone = len(level) == 1 or all(not phrase.columns.start for phrase in row)
        return alone and level[0].left > edge and all(after[0].left < edge for after in following)


def _changes_span(above: Phrase, below: Phrase) -> bool:
    a, b = above.columns, below.columns
    return a != b and a.start < b.stop and b.start < a.stop
