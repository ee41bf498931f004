"""A table's columns, and those that each phrase takes.

A gutter is a valley in the count of phrases that cover each place across the table. It need not be empty: headings
span it. Neighbours that are never both filled are one column, whose heading is not aligned as its figures are.
"""

from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from scanwright.engine.layout.boxes import Rules
from scanwright.engine.structure.phrases import Level, Phrase, are_two_figures, box_of, boxes_of

_VALLEY = 0.5  # of the lower of the two peaks beside it, at most
_PARTING = 0.62  # ascents of blank that part a phrase where a gutter runs through it: more than a word space
_OFF_CENTRE = 1.5  # ascents by which a heading may miss the middle of its columns


class Column(NamedTuple):
    """The extent of a column's own phrases."""

    left: float
    right: float


def find_columns(levels: list[Level], rules: Rules, ascent: float) -> tuple[list[Column], list[Level]]:
    """Return the columns, and the levels anew: their phrases are parted at the gutters, and know their columns."""
    cuts = _valleys([level for level in levels if len(level) > 1] or levels)
    cuts = _with_ruled(cuts, levels, rules)
    levels = [[part for phrase in level for part in _parted(phrase, cuts, ascent)] for level in levels]
    while (cut := _needless(cuts, levels, rules)) is not None:
        del cuts[cut]
    columns = _columns(cuts, levels)
    for level in levels:
        for phrase in level:
            phrase.columns = _taken(phrase, columns)
        _settle_claims(level)
    return columns, levels


def _valleys(levels: list[Level]) -> list[float]:
    boxes = boxes_of([phrase for level in levels for phrase in level])
    edges = np.unique(np.append(boxes.left, boxes.right))
    middles = (edges[1:] + edges[:-1]) / 2
    cover = np.searchsorted(np.sort(boxes.left), middles) - np.searchsorted(np.sort(boxes.right), middles)
    cuts, stretches = [], [(0, len(cover))]
    while stretches:
        start, stop = stretches.pop()
        if len(part := cover[start:stop]) > 2:
            peaks = np.minimum(np.maximum.accumulate(part), np.maximum.accumulate(part[::-1])[::-1])
            deep = (peaks > 0) & (part <= _VALLEY * peaks) & ((part == 0) | (peaks > 2))
            if deep.any():
                widths = np.diff(edges[start : stop + 1]) / np.ptp(edges)
                at = start + int(np.where(deep, part - widths, np.inf).argmin())
                cuts.append(float(middles[at]))
                stretches += [(start, at), (at + 1, stop)]
    return sorted(cuts)


def _with_ruled(cuts: list[float], levels: list[Level], rules: Rules) -> list[float]:
    """Return the cuts with the rules added. Where two cuts have nothing between them, one is dropped later."""
    left, top, right, bottom = box_of(phrase for level in levels for phrase in level)
    down = rules.down
    inner = (down.left > left) & (down.right < right)
    inner &= np.minimum(down.bottom, bottom) - np.maximum(down.top, top) > 0.5 * (bottom - top)
    return sorted([*cuts, *down.centre[inner].tolist()])


def _parted(phrase: Phrase, cuts: list[float], ascent: float) -> Level:
    for cut in cuts:
        if phrase.left < cut < phrase.right and len(phrase.words) > 1:
            gaps = [after.left - before.right for before, after in pairwise(phrase.words)]
            at = min(range(len(gaps)), key=lambda at: abs(phrase.words[at].right + gaps[at] / 2 - cut))
            before, after = phrase.words[at : at + 2]
            wide = gaps[at] > max(_PARTING * ascent, 1.3 * median(gaps[:at] + gaps[at + 1 :] or [0]))
            if (wide or are_two_figures(before, after)) and before.right - ascent < cut < after.left + ascent:
                parts = Phrase(phrase.line, phrase.words[: at + 1]), Phrase(phrase.line, phrase.words[at + 1 :])
                return [piece for part in parts for piece in _parted(part, cuts, ascent)]
    return [phrase]


def _own(cuts: list[float], levels: list[Level]) -> list[dict[int, Phrase]]:
    """Return each column's phrase on each level: one that lies wholly or all but wholly in it."""
    own: list[dict[int, Phrase]] = [{} for _ in range(len(cuts) + 1)]
    boxes = boxes_of(phrases := [phrase for level in levels for phrase in level])
    numbers = [number for number, level in enumerate(levels) for _ in level]
    firsts, lasts = (np.searchsorted(cuts, side).tolist() for side in boxes.grown(-boxes.width / 20, 0)[::2])
    for phrase, number, first, last in zip(phrases, numbers, firsts, lasts, strict=True):
        if first == last:
            known = own[first].get(number)
            own[first][number] = Phrase(phrase.line, known.words + phrase.words) if known else phrase
    return own


def _needless(cuts: list[float], levels: list[Level], rules: Rules) -> int | None:
    own = _own(cuts, levels)
    for column, phrases in enumerate(own):
        if not phrases and cuts:
            return min(column, len(cuts) - 1)
    ruled, together = [], []
    for left, right in pairwise(own):
        start, end = median(one.centre for one in left.values()), median(one.centre for one in right.values())
        ruled.append(2 * sum(rules.between(start, end, one.top, one.bottom) for one in right.values()) > len(right))
        together.append(len(left.keys() & right.keys()))
    for cut, (left, right) in enumerate(pairwise(own)):
        # Where rules part the columns, a blank parts them only if most rows have it.
        least = max(len(left), len(right)) / 2 if 2 * sum(ruled) >= len(cuts) else 0
        if not ruled[cut] and together[cut] <= least and (least or not _both_hold_figures(left, right)):
            return cut
    return None


def _both_hold_figures(*columns: dict[int, Phrase]) -> bool:
    """Tell whether both columns hold figures, as debits and credits do, which never share a row."""
    return all(
        sum(any(map(str.isdigit, one.text)) and one.is_figure for one in column.values()) > 1 for column in columns
    )


def _columns(cuts: list[float], levels: list[Level]) -> list[Column]:
    return [Column(*box_of(column.values())[::2]) for column in _own(cuts, levels)]


def _taken(phrase: Phrase, columns: list[Column]) -> range:
    shared = [min(phrase.right, right) - max(phrase.left, left) for left, right in columns]
    best = max(range(len(columns)), key=shared.__getitem__)
    inside = [number for number, length in enumerate(shared) if length > 0]
    return range(inside[0], inside[-1] + 1) if inside else range(best, best + 1)


def _settle_claims(level: Level) -> None:
    """Settle a column over which two phrases meet: one that has other columns gives it up."""
    for first, second in pairwise(level):
        if first.columns != second.columns and first.columns[-1] == second.columns[0]:
            if len(first.columns) > 1:
                first.columns = first.columns[:-1]
            else:
                second.columns = second.columns[1:]


def widen(level: Level, columns: list[Column], rules: Rules, ascent: float, is_heading: bool) -> None:
    """Let each phrase span the empty columns that share its ruled cell, or that it heads."""
    for at, phrase in enumerate(level):
        start = max((one.columns.stop for one in level[:at]), default=0)
        stop = min((one.columns.start for one in level[at + 1 :]), default=len(columns))
        free = range(min(start, phrase.columns.start), max(stop, phrase.columns.stop))
        if free != phrase.columns:
            span = _in_ruled_cell(phrase, free, columns, rules)
            if span is None and is_heading:
                span = _underlined(phrase, free, columns, rules, ascent) or _centred(phrase, free, columns, ascent)
            phrase.columns = span or phrase.columns


def _in_ruled_cell(phrase: Phrase, free: range, columns: list[Column], rules: Rules) -> range | None:
    """Return the columns of the phrase's ruled cell; None where no rules part the columns beside it."""
    down, centres = rules.down, [(left + right) / 2 for left, right in columns]
    near = down.at(np.maximum(down.top - phrase.bottom, phrase.top - down.bottom) < 8 * (phrase.bottom - phrase.top))
    ruled = [bool(((near.centre > a) & (near.centre < b)).any()) for a, b in pairwise(centres)]
    first, last = phrase.columns[0], phrase.columns[-1]
    if not all(ruled[max(first - 1, 0) : last + 1]):
        return None

    def is_open(gutter: int) -> bool:
        return ruled[gutter] and not rules.between(centres[gutter], centres[gutter + 1], phrase.top, phrase.bottom)

    while first > free.start and is_open(first - 1):
        first -= 1
    while last < free[-1] and is_open(last):
        last += 1
    return range(first, last + 1)


def _underlined(phrase: Phrase, free: range, columns: list[Column], rules: Rules, ascent: float) -> range | None:
    across = rules.across
    under = (across.middle > phrase.bottom) & (across.middle < phrase.bottom + 1.5 * ascent)
    for rule in np.flatnonzero(under & (across.left < phrase.centre) & (across.right > phrase.centre)):
        over = [at for at, column in enumerate(columns) if across.left[rule] < sum(column) / 2 < across.right[rule]]
        if over and free.start <= over[0] <= phrase.columns[0] <= phrase.columns[-1] <= over[-1] < free.stop:
            return range(over[0], over[-1] + 1) if len(over) < len(columns) else None
    return None


def _centred(phrase: Phrase, free: range, columns: list[Column], ascent: float) -> range | None:
    """Return the widest span that a phrase is centred in. The first column holds the rows' names, and has no share."""
    own, (left, right) = phrase.columns, columns[phrase.columns[0]]
    if len(own) == 1 and left - ascent < phrase.centre < right + ascent:
        return None
    spans = [
        range(first, last + 1)
        for first in range(min(max(free.start, 1), own[0]), own[0] + 1)
        for last in range(own[-1], free.stop)
        if abs((columns[first].left + columns[last].right) / 2 - phrase.centre) < _OFF_CENTRE * ascent
    ]
    return max(spans, key=len, default=None)
