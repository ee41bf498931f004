"""From the levels of a table to its cells. A cell spans rows where the rules between them leave it out."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cmp_to_key
from itertools import pairwise

from scanwright.engine.layout.boxes import Rules
from scanwright.engine.structure.columns import Column, find_columns, widen
from scanwright.engine.structure.phrases import Level, Phrase, box_of
from scanwright.engine.structure.rows import RowFinder, crossed, heading_levels, ruled_columns, rules_between

_WRAPPED = 2.2  # ascents from one baseline of a cell to the next, at most


@dataclass(eq=False)
class Slot:
    """A filled cell."""

    rows: range
    columns: range
    phrases: Level

    @property
    def text(self) -> str:
        return " ".join(phrase.text for phrase in self.phrases)


def find_grid(levels: list[Level], rules: Rules, ascent: float) -> list[Slot]:
    """Return the cells row by row, from the left. No two overlap, and one begins in every row and column."""
    columns, levels = find_columns(levels, rules, ascent)
    ruled = ruled_columns(levels, columns, rules.across)
    headings = heading_levels(levels, ruled)
    for number, level in enumerate(levels):
        widen(level, columns, rules, ascent, is_heading=number < headings - 1)
    rows = RowFinder(levels, columns, ruled, ascent).rows(headings)
    head = sum(any(row[0] is level[0] for level in levels[:headings]) for row in rows)
    slots = [slot for number, row in enumerate(rows) for slot in _slots(number, row)]
    return _closed_up(_spanning(slots, rows, head, columns, rules, ascent))


def _slots(number: int, row: Level) -> list[Slot]:
    slots: list[Slot] = []
    for phrase in sorted(row, key=lambda phrase: phrase.columns.start):
        if slots and phrase.columns.start < slots[-1].columns.stop:
            slots[-1].columns = range(slots[-1].columns.start, max(slots[-1].columns.stop, phrase.columns.stop))
            slots[-1].phrases.append(phrase)
        else:
            slots.append(Slot(range(number, number + 1), phrase.columns, [phrase]))
    for slot in slots:
        slot.phrases.sort(key=cmp_to_key(_reading_order))
    return slots


def _reading_order(a: Phrase, b: Phrase) -> int:
    side_by_side = a.top < b.middle < a.bottom or b.top < a.middle < b.bottom
    return round(a.left - b.left if side_by_side else a.bottom - b.bottom)


def _spanning(
    slots: list[Slot], rows: list[Level], head: int, columns: list[Column], rules: Rules, ascent: float
) -> list[Slot]:
    """Join the parts of a cell that lie in several rows, and let it take the empty rows of its ruled box."""
    edges = [(max(one.middle for one in a), min(one.middle for one in b)) for a, b in pairwise(rows)]
    ruled = [
        crossed(rules_between(min(a, b) - ascent / 2, max(a, b) + ascent / 2, rules.across), columns) for a, b in edges
    ]
    at = {(slot.rows.start, column): slot for slot in slots for column in slot.columns}

    def is_open(edge: int, slot: Slot) -> bool:
        """Tell whether the rule below that row, or the end of a row of headings, stops short of the cell."""
        return (any(ruled[edge]) or edge < head - 1) and not any(ruled[edge][column] for column in slot.columns)

    kept = []
    for slot in slots:
        if at[slot.rows.start, slot.columns.start] is not slot:
            continue
        kept.append(slot)
        _, top, right, bottom = box_of(slot.phrases)
        boxed = rules.between(right, columns[min(slot.columns.stop, len(columns) - 1)].right + 3 * ascent, top, bottom)
        while slot.rows.stop < len(rows) and is_open(slot.rows.stop - 1, slot):
            below = {at.get((slot.rows.stop, column)) for column in slot.columns}
            if part := next(iter(below)) if len(below) == 1 else None:
                close = part.phrases[0].bottom - slot.phrases[-1].bottom < _WRAPPED * ascent
                carries_on = slot.rows.stop < head or (boxed and not part.phrases[0].is_figure)
                if part.columns != slot.columns or not close or not carries_on:
                    break
                slot.phrases += part.phrases
            elif below != {None} or not (boxed or slot.rows.stop < head):
                break
            at |= {(slot.rows.stop, column): slot for column in slot.columns}
            slot.rows = range(slot.rows.start, slot.rows.stop + 1)
        while boxed and slot.rows.start and is_open(slot.rows.start - 1, slot):
            if any((slot.rows.start - 1, column) in at for column in slot.columns):
                break
            at |= {(slot.rows.start - 1, column): slot for column in slot.columns}
            slot.rows = range(slot.rows.start - 1, slot.rows.stop)
    return kept


def _closed_up(slots: list[Slot]) -> list[Slot]:
    """Return the cells renumbered, without the rows and columns in which no cell begins."""
    rows, columns = sorted({slot.rows.start for slot in slots}), sorted({slot.columns.start for slot in slots})

    def renumbered(span: range, starts: list[int]) -> range:
        return range(bisect_left(starts, span.start), bisect_left(starts, span.stop))

    slots = [Slot(renumbered(slot.rows, rows), renumbered(slot.columns, columns), slot.phrases) for slot in slots]
    return sorted(slots, key=lambda slot: (slot.rows.start, slot.columns.start))
