"""Which lines make a table together.

A table grows from its line with the most phrases, up and down, through lines that leave the same gutters open. Headings
and wrapped cells between them are taken along; running text, a wide blank or the end of its frame stop it. Between
rules of one length, as between the rungs of a ladder, whatever stands side by side is of one table, even prose.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from scanwright.engine.layout.boxes import Boxes, Rules
from scanwright.engine.layout.groups import Reals
from scanwright.engine.structure.phrases import PROSE_WORDS, SPACE_IN_PROSE, Level, Phrase, baseline, box_of, boxes_of

# In ascents:
_SAME_LEVEL = 0.5
_SAME_END = 2.0  # by which the rungs of a ladder may differ
_SHORTEST_RUNG = 8.0
_HIGHEST_ROW = 24.0  # about a dozen lines; prose between rules that are farther apart is a page's columns
_WIDEST_BLANK = 6.0  # between two rows
_USUAL_BLANK = 2.8  # between two rows, double spaced; beyond it, the next must have the table's very columns
_WRAPPED = 1.0  # of blank above the next line of a cell
_ABOVE_HEADINGS = 2.0  # of blank, that no further line of the headings has
_PADDING = 3.0  # between a frame and its text, at most
_GUTTER = 0.3
_FLUSH = 0.7
_STUB = 0.12  # of a table's width, within which the names of its rows begin
_MOST_ASIDE = 8  # lines in a row that fill one cell only


@dataclass(eq=False)
class _Ladder:
    """Bands between rules that make one table."""

    left: float


@dataclass(eq=False)
class _Strip:
    """A line of the page, or several that stand side by side between two rungs."""

    phrases: Level
    ladder: _Ladder | None = None
    band: int = -1
    taken: bool = False

    def __post_init__(self) -> None:
        self.left, self.top, self.right, self.bottom = box_of(self.phrases)
        self.gaps = [(a.right, b.left) for a, b in pairwise(self.phrases)]


def find_areas(lines: list[Level], rules: Rules, ascent: float) -> Iterator[list[Level]]:
    """Yield the levels of each candidate, from the top."""
    strips = sorted(_strips(lines, rules.across, ascent), key=lambda strip: strip.top + strip.bottom)
    rows = [at for at, one in enumerate(strips) if one.gaps and (one.ladder or not _is_prose(one, rules, ascent))]
    for at in sorted(rows, key=lambda at: -len(strips[at].gaps)):
        if not (seed := strips[at]).taken:
            area = _Area(seed, rules, ascent)
            area.grow(strips[at + 1 :], downwards=True)
            area.grow(strips[:at][::-1], downwards=False)
            if len(area.members) > 1:
                yield _levels((strip.phrases for strip in _take_whole_lines(area.members, strips)), ascent)


def _take_whole_lines(members: list[_Strip], strips: list[_Strip]) -> Iterator[_Strip]:
    """Yield the members, and any strips that hold further parts of their lines."""
    while members:
        for strip in members:
            strip.taken = True
        yield from members
        lines = {phrase.line for strip in members if strip.ladder for phrase in strip.phrases}
        members = [one for one in strips if one.ladder and not one.taken and any(a.line in lines for a in one.phrases)]


def _is_prose(strip: _Strip, rules: Rules, ascent: float) -> bool:
    words = [placed.word.text for phrase in strip.phrases for placed in phrase.words]
    if len(words) < PROSE_WORDS or 2 * sum(word[:1].islower() for word in words) < len(words):
        return False
    return all(
        b - a < SPACE_IN_PROSE * ascent and not rules.between(a, b, strip.top, strip.bottom) for a, b in strip.gaps
    )


def _strips(lines: list[Level], across: Boxes, ascent: float) -> list[_Strip]:
    boxes = Boxes(*np.array([box_of(line) for line in lines]).T)
    free, strips = np.ones(len(lines), np.bool_), []
    for rungs in _ladders(across, ascent):
        within = (boxes.left > rungs.left.min() - ascent) & (boxes.right < rungs.right.max() + ascent)
        bands = [
            np.flatnonzero(free & within & (boxes.middle > a) & (boxes.middle < b)) for a, b in pairwise(rungs.middle)
        ]
        bands = [band for band in bands if len(band)]
        levels = [
            _levels((part for at in band for part in _parted_at_steps(lines[at], ascent)), ascent) for band in bands
        ]
        for run in _runs_of_rows(levels, ascent):
            ladder = _Ladder(rungs.left.min())
            for band in run:
                free[bands[band]] = False
                strips += [_Strip(level, ladder, band) for level in levels[band]]
    return strips + [_Strip(lines[line]) for line in np.flatnonzero(free)]


def _ladders(across: Boxes, ascent: float) -> Iterator[Boxes]:
    """Yield three rules or more of one length, under each other; the longest first."""
    free = across.width > _SHORTEST_RUNG * ascent
    for rule in np.argsort(-across.width):
        if free[rule]:
            alike = free & (np.abs(across.left - across.left[rule]) < _SAME_END * ascent)
            alike &= np.abs(across.right - across.right[rule]) < _SAME_END * ascent
            free &= ~alike
            if alike.sum() >= 3:
                yield across.at(np.flatnonzero(alike)[np.argsort(across.middle[alike])])


def _parted_at_steps(line: Level, ascent: float) -> list[Level]:
    steps = [at for at in range(1, len(line)) if abs(line[at].bottom - line[at - 1].bottom) > _SAME_LEVEL * ascent]
    return [line[start:stop] for start, stop in pairwise([0, *steps, len(line)])]


def _levels(lines: Iterable[Level], ascent: float) -> list[Level]:
    """Return the levels from the top, with the lines at one height joined."""
    levels: list[Level] = []
    for line in sorted(lines, key=baseline):
        if levels and baseline(line) - baseline(levels[-1]) < _SAME_LEVEL * ascent:
            levels[-1] = sorted(levels[-1] + line, key=lambda phrase: phrase.left)
        else:
            levels.append(line)
    return levels


def _runs_of_rows(bands: list[list[Level]], ascent: float) -> Iterator[list[int]]:
    """Yield runs of two bands or more that hold columns. A band of a single line, a heading, may stand in one."""
    run: list[int] = []
    for number, band in enumerate([*bands, []]):
        if band and _has_columns(band, ascent):
            run += range(run[-1] + 1 if run else number, number + 1)
        elif len(band) != 1:
            if len(run) > 1:
                yield run
            run = []


def _has_columns(band: list[Level], ascent: float) -> bool:
    phrases = [phrase for level in band for phrase in level]
    boxes, wordy = boxes_of(phrases), np.array([len(phrase.words) >= PROSE_WORDS for phrase in phrases])
    if boxes.bottom.max() - boxes.top.min() > _HIGHEST_ROW * ascent and wordy.mean() > 1 / 3:
        return False
    if any(upper[0].top + _WIDEST_BLANK * ascent < lower[0].top - ascent for upper, lower in pairwise(band)):
        return False
    across_all = wordy & (boxes.width > 0.8 * (boxes.right.max() - boxes.left.min()))
    return bool(boxes.left.max() > boxes.right.min() and across_all.sum() < 2)


class _Area:
    def __init__(self, seed: _Strip, rules: Rules, ascent: float) -> None:
        self.members, self._seed, self._rules, self._ascent = [seed], seed, rules, ascent
        self._left, self._right = seed.left, seed.right
        self._side = (seed.ladder.left if seed.ladder else seed.left) - _PADDING * ascent
        ruled = [rules.between(*gap, seed.top, seed.bottom) for gap in [(self._side, seed.left), *seed.gaps]]
        self._framed = ruled[0] and 2 * sum(ruled[1:]) >= len(seed.gaps)

    def grow(self, strips: list[_Strip], downwards: bool) -> None:
        """Take in rows from `strips`, which lie beyond the seed, the nearest first."""
        last, ladder = self._seed, self._seed.ladder
        aside: list[_Strip] = []
        for strip in strips:
            is_rung = ladder is not None and strip.ladder is ladder
            shared = min(strip.right, self._right) - max(strip.left, self._left)
            if not is_rung and shared < min(strip.right - strip.left, self._right - self._left) / 2:
                continue
            top, bottom = (last.bottom, strip.top) if downwards else (strip.bottom, last.top)
            blank = (bottom - top) / self._ascent
            in_band = is_rung and strip.band == last.band
            in_frame = in_band or self._rules.between(self._side, self._right, top, bottom)
            if strip.taken or (self._framed and not in_frame):
                break
            if is_rung:
                self._take([*aside, strip])
                last, aside = strip, []
                continue
            if blank > _WIDEST_BLANK or len(aside) > _MOST_ASIDE:
                break
            if not downwards and blank > _ABOVE_HEADINGS and self._has_headings():
                break
            if self._shares_gutter(strip):
                doubted = blank > _USUAL_BLANK or any(map(self._is_wide, aside)) or ladder
                if doubted and not self._has_same_columns(strip) and (downwards or not self._may_head(strip)):
                    aside.append(strip)
                    break
                self._take([*aside, strip])
                ladder, aside = strip.ladder, []
            elif self._is_wide(strip) and any(map(self._is_wide, aside)):
                break
            else:
                aside.append(strip)
            last = strip
        self._take_ends(aside, downwards)

    def _has_headings(self) -> bool:
        """Tell whether words head the columns of figures. What stands above, as on an invoice, is another table."""
        first, *rest = sorted((strip for strip in self.members if strip.gaps), key=lambda strip: strip.top)
        return self._may_head(first) and any(phrase.is_figure for strip in rest for phrase in strip.phrases)

    def _may_head(self, strip: _Strip) -> bool:
        return 2 * len(strip.gaps) > len(self._seed.gaps) > 1 and not any(one.is_figure for one in strip.phrases)

    def _begins_in_stub(self, strip: _Strip) -> bool:
        return strip.left < self._left + _STUB * (self._right - self._left)

    def _take(self, strips: list[_Strip]) -> None:
        self.members += strips
        self._left = min(self._left, *(strip.left for strip in strips))
        self._right = max(self._right, *(strip.right for strip in strips))

    def _take_ends(self, strips: list[_Strip], downwards: bool) -> None:
        """Take those lines beyond the last full row that end its cells or head its columns."""
        last = (max if downwards else min)(self.members, key=lambda strip: strip.top + strip.bottom)
        long = self._rules.across.at(self._cover(self._rules.across) > 0.9 * (self._right - self._left)).middle
        for strip in strips:
            top, bottom = (last.bottom, strip.top) if downwards else (strip.bottom, last.top)
            blank, in_stub = (bottom - top) / self._ascent, self._begins_in_stub(strip)
            beyond = long - strip.bottom if downwards else strip.top - long
            closed = bool(((beyond > 0) & (beyond < _USUAL_BLANK * self._ascent)).any())
            if self._framed:
                belongs = True
            elif ((long > top - self._ascent / 2) & (long < bottom + self._ascent / 2)).any():
                belongs = closed and not downwards and not in_stub and not self._is_wide(strip)
            elif downwards or in_stub:
                belongs = not self._closed(strip) and (closed or blank < _WRAPPED)
            else:
                belongs = not self._is_wide(strip) and blank < (_USUAL_BLANK if closed else 1.5 * _WRAPPED)
            if not belongs:
                return
            self._take([last := strip])

    def _cover(self, boxes: Boxes) -> Reals:
        return np.minimum(boxes.right, self._right) - np.maximum(boxes.left, self._left)

    def _closed(self, strip: _Strip) -> int:
        """Return how many of the seed's gutters the strip's phrases reach right across."""
        return sum(any(one.left < a and one.right > b for one in strip.phrases) for a, b in self._seed.gaps)

    def _is_wide(self, strip: _Strip) -> bool:
        """Tell whether the strip is as wide as a caption, a note or running text, which it is unless rows follow."""
        long = max(one.right - one.left for one in strip.phrases) > 0.6 * (self._right - self._left)
        return long and self._closed(strip) > 0 and self._begins_in_stub(strip)

    def _shares_gutter(self, strip: _Strip) -> bool:
        if self._is_wide(strip) or (self._closed(strip) and _is_prose(strip, self._rules, self._ascent)):
            return False
        least = _GUTTER * self._ascent
        return any(min(b, d) - max(a, c) > least for a, b in strip.gaps for c, d in self._seed.gaps)

    def _has_same_columns(self, strip: _Strip) -> bool:
        known = boxes_of([phrase for member in self.members if member.gaps for phrase in member.phrases])

        def is_flush(one: Phrase) -> bool:
            offsets = np.abs([known.left - one.left, known.centre - one.centre, known.right - one.right])
            inside = (known.left <= one.centre) & (one.centre <= known.right)
            return bool((offsets < _FLUSH * self._ascent).any() or (inside.any() and not self._closed(strip)))

        return sum(map(is_flush, strip.phrases)) >= 0.75 * len(strip.phrases)
