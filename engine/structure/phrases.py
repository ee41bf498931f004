"""Phrases: the words of a line that belong together, with no wide blank and no rule between them.

All of this folder works in level coordinates: the scan's, turned so that the text runs to the right.
"""

import cmath
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from scanwright.engine.layout.boxes import NO_RULES, Boxes, Rules
from scanwright.engine.records import Line, Page, Word, text_of
from scanwright.engine.structure.directions import as_from_left

PROSE_WORDS = 5  # in a line, at least
SPACE_IN_PROSE = 2.5  # ascents, at most: in a justified line, or after a typewritten full stop
_WIDE = 1.8  # mean widths of a letter: more than one typewritten space, less than two
_WIDE_WITHIN = (0.9, 2.2)  # ascents, whatever the letters
_BETWEEN_FIGURES = 0.6  # ascents
_OTHER_LINE = 0.7  # ascents: a row may hold both lines of a cell
_FIGURE = re.compile(r"[^\w]*\d[\d\W]*(?:[eE][-+]?\d+|[a-zA-Z])?\W*")
_AMOUNT = re.compile(r"(?:[A-Z]{1,3} ?)?-?\d[\d.,]*[.,]\d\d(?: ?\S{1,3})?")  # with its currency, or a tax mark
_THOUSANDS = re.compile(r"\W?\d{1,3} \d{3}(?:[.,]\d+)?\W?")
_NOTHING = re.compile(r"[-–—−.…*†‡#]{1,3}|n[./]?a\.?", re.IGNORECASE)
_LEADER = re.compile(r"[.·…_]+")
_LEADER_DOTS, _LEADER_GAP = 4, 2.0  # at least so many, at most so many ascents apart; fewer stand for a lacking figure
_PREFIX = re.compile(r"[$€£¥₹] \W?\d.*|[•●▪■◦] .*")
"""A currency before an amount and a bullet before a word belong to it, however far it is."""


class Placed(NamedTuple):
    word: Word
    left: float
    top: float
    right: float
    bottom: float
    """The baseline."""


@dataclass(eq=False)
class Phrase:
    line: int
    """The number of the page's line that it is a part of."""
    words: list[Placed]
    columns: range = range(0)
    left: float = field(init=False)
    top: float = field(init=False)
    right: float = field(init=False)
    bottom: float = field(init=False)
    text: str = field(init=False)

    def __post_init__(self) -> None:
        _, lefts, tops, rights, bottoms = zip(*self.words, strict=True)
        self.left, self.right = min(lefts), max(rights)
        self.top, self.bottom = sum(tops) / len(tops), sum(bottoms) / len(bottoms)
        self.text = text_of(placed.word for placed in self.words)

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2

    @cached_property
    def is_figure(self) -> bool:
        """Whether the phrase is a number, or a sign that stands for the lack of one."""
        return any(form.fullmatch(self.text) for form in (_FIGURE, _AMOUNT, _NOTHING))


Level = list[Phrase]
"""Phrases side by side, from left to right."""


def baseline(level: Level) -> float:
    return median(phrase.bottom for phrase in level)


def boxes_of(items: Sequence[Placed] | Sequence[Phrase]) -> Boxes:
    sides = [(item.left, item.top, item.right, item.bottom) for item in items]
    return Boxes(*np.array(sides, np.float64).reshape(-1, 4).T)


def box_of(phrases: Iterable[Phrase]) -> tuple[float, float, float, float]:
    lefts, tops, rights, bottoms = zip(*((one.left, one.top, one.right, one.bottom) for one in phrases), strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def place(line: Line, direction: complex) -> list[Placed]:
    """Place a line's words. One that runs up or down, as a narrow column's heading may, takes the room of its box."""
    if is_turned(line, direction):
        a, b = complex(*line.box[:2]) / direction, complex(*line.box[2:]) / direction
        (left, right), (top, bottom) = sorted((a.real, b.real)), sorted((a.imag, b.imag))
        return [Placed(word, left, top, right, bottom) for word in line.words]
    placed = []
    for word in line.words:
        start, end = complex(*word.start) / direction, complex(*word.end) / direction
        baseline = (start.imag + end.imag) / 2
        placed.append(Placed(word, start.real, baseline - line.ascent, end.real, baseline))
    return placed


def upright(page: Page) -> complex:
    """Return the direction in which the page's text runs across the scan."""
    return cmath.rect(1, math.radians(page.skew - page.rotation))


def vector(line: Line) -> complex:
    """Return the way that a line's words run, added up. Those of one row may stand at different heights."""
    return sum(complex(*word.end) - complex(*word.start) for word in line.words)


def is_turned(line: Line, direction: complex) -> bool:
    along = vector(line) / direction
    return abs(along.imag) > abs(along.real)


def phrases_of(number: int, words: list[Placed], rules: Rules) -> Level:
    letter = sum(one.right - one.left for one in words) / max(sum(len(one.word.text) for one in words), 1)
    ascent, words = words[0].bottom - words[0].top, _without_leaders(words)
    wide = min(max(_WIDE * letter, _WIDE_WITHIN[0] * ascent), _WIDE_WITHIN[1] * ascent)
    groups = [words[:1]]
    for before, after in pairwise(words):
        gap = after.left - before.right
        apart = gap > wide or (gap > _BETWEEN_FIGURES * ascent and are_two_figures(before, after))
        apart &= len(groups[-1]) > 1 or not _PREFIX.fullmatch(f"{before.word.text} {after.word.text}")
        apart |= gap < 0 and abs(after.bottom - before.bottom) > _OTHER_LINE * ascent
        if apart or (len(rules.down.left) and gap > 0 and rules.between(before.right, after.left, *after[2::2])):
            groups.append([])
        groups[-1].append(after)
    return sorted((Phrase(number, group) for group in groups), key=lambda phrase: phrase.left)


def phrases_in(page: Page) -> list[Level]:
    """Return the phrases of each line that runs as the page does, in reading order, mirrored if from the right."""
    page = as_from_left(page)
    lines, direction = [line for block in page.blocks for line in block.lines if line.words], upright(page)
    lying = [(number, line) for number, line in enumerate(lines) if not is_turned(line, direction)]
    return [phrases_of(number, place(line, direction), NO_RULES) for number, line in lying]


def are_two_figures(before: Placed, after: Placed) -> bool:
    texts = before.word.text, after.word.text
    if texts[1].startswith(("(", "[", "±")) and not texts[0].startswith("("):  # a count and its share, or its error
        return False
    return all(_FIGURE.fullmatch(text) for text in texts) and not _THOUSANDS.fullmatch(" ".join(texts))


def _without_leaders(words: list[Placed]) -> list[Placed]:
    """Drop the dots that lead the eye from one cell to the next, which belong to neither."""
    kept: list[Placed] = []
    for dotted, group in groupby(words, lambda one: bool(_LEADER.fullmatch(one.word.text))):
        run = list(group)
        close = all(after.left - one.right < _LEADER_GAP * (one.bottom - one.top) for one, after in pairwise(run))
        if not (dotted and close and sum(len(one.word.text) for one in run) >= _LEADER_DOTS):
            kept += run
    return kept or words
