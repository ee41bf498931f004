"""Finds a page's tables among the lines that were read, and makes each one block with cells.

No line is parted, so the page keeps its text. Slips that lie at their own angles are searched one by one.
"""

import cmath
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from statistics import median

import numpy as np

from scanwright.engine.layout.boxes import NO_RULES, Boxes, Rules, overlaps
from scanwright.engine.records import Block, Bytes, Cell, Line, Page, Word, enclosing
from scanwright.engine.structure.areas import find_areas
from scanwright.engine.structure.grid import Slot, find_grid
from scanwright.engine.structure.lookalikes import is_table
from scanwright.engine.structure.marks import with_dashes
from scanwright.engine.structure.phrases import Level, box_of, boxes_of, is_turned, phrases_of, place, upright, vector
from scanwright.engine.structure.rules import find_rules

_OTHER_SLIP = math.radians(3)
_TELLING = 15  # ascents of line that show a block's angle
_LEAST_ASCENT = 4.0  # pixels
_LEADER = re.compile(r"(?<=\w)\.{4,}$")


def with_tables(page: Page, grey: Bytes | None = None) -> Page:
    """Return the page with its tables as blocks of cells. `grey` is the scan, in which rules are sought."""
    lines = [line for block in page.blocks for line in block.lines]
    tables: list[list[Slot]] = []
    taken: set[int] = set()
    for direction, numbers in _slips(page):
        turned = [number for number, line in enumerate(lines) if is_turned(line, direction) and number not in taken]
        for slots in _tables({number: lines[number] for number in {*numbers, *turned} - taken}, direction, grey):
            tables.append(slots)
            taken |= {phrase.line for slot in slots for phrase in slot.phrases}
    return replace(page, blocks=tuple(_blocks(page, lines, tables))) if tables else page


def _slips(page: Page) -> list[tuple[complex, list[int]]]:
    """Return directions, with the numbers of the lines that run in each; those with most lines first."""
    slips: dict[complex, list[int]] = {upright(page): []}
    first = 0
    for block in page.blocks:
        if block.lines:
            along = sum(map(vector, block.lines)) or upright(page)
            slack = _OTHER_SLIP if abs(along) > _TELLING * block.lines[0].ascent else math.pi / 4
            direction = next((one for one in slips if abs(cmath.phase(along / one)) < slack), along / abs(along))
            slips.setdefault(direction, []).extend(range(first, first + len(block.lines)))
            first += len(block.lines)
    return sorted((slip for slip in slips.items() if slip[1][1:]), key=lambda slip: -len(slip[1]))


def _tables(lines: dict[int, Line], direction: complex, grey: Bytes | None) -> Iterator[list[Slot]]:
    placed = {number: place(line, direction) for number, line in sorted(lines.items())}
    lying = {number for number in placed if not is_turned(lines[number], direction)}
    levels = [phrases_of(number, placed[number], NO_RULES) for number in sorted(lying)]
    if not _stand_side_by_side(levels):
        return
    ascent, rules = max(median(lines[number].ascent for number in lying), _LEAST_ASCENT), NO_RULES
    if grey is not None:
        rules = find_rules(grey, direction, boxes_of([one for words in placed.values() for one in words]), ascent)
        levels = [phrases_of(number, words, rules) for number, words in placed.items()]
        levels = [level for level in levels if level[0].line in lying or _is_boxed(level, rules, ascent)]
    for area in find_areas(levels, rules, ascent):
        own = max(median(phrase.bottom - phrase.top for level in area for phrase in level), _LEAST_ASCENT)
        levels = area if grey is None else with_dashes(area, grey, direction, own)
        if is_table(slots := find_grid(levels, rules, own), _is_ruled(area, rules, own)):
            yield slots


def _stand_side_by_side(levels: list[Level]) -> bool:
    """Tell whether two phrases have a neighbour. A page of plain prose is done with here."""
    boxes = boxes_of([phrase for level in levels for phrase in level])
    rightwards = Boxes(boxes.right, boxes.middle, np.full_like(boxes.right, boxes.right.max(initial=0)), boxes.middle)
    first, second = overlaps(rightwards, boxes)
    return len(set(first[first != second].tolist())) > 1


def _is_boxed(level: Level, rules: Rules, ascent: float) -> bool:
    """Tell whether a line stands on a rule. Only then does one that runs up or down head a column."""
    (left, _, right, bottom), across = box_of(level), rules.across
    return bool(((across.left < left) & (across.right > right) & (abs(across.middle - bottom) < 3 * ascent)).any())


def _is_ruled(area: list[Level], rules: Rules, ascent: float) -> bool:
    """Tell whether the area has a rule of its width between its rows, and two more among or around them."""
    (left, top, right, bottom), across = box_of(phrase for level in area for phrase in level), rules.across
    levels = across.middle[(across.left < left + ascent) & (across.right > right - ascent)]
    near = (levels > top - 2 * ascent) & (levels < bottom + 2 * ascent)
    return bool(((levels > top) & (levels < bottom)).any() and near.sum() >= 3)


def _blocks(page: Page, lines: list[Line], tables: list[list[Slot]]) -> Iterator[Block]:
    """Yield the page's blocks. A table stands where its first line stood, and its lines keep their order."""
    table_of = {phrase.line: at for at, slots in enumerate(tables) for slot in slots for phrase in slot.phrases}
    first, done = 0, set()
    for block in page.blocks:
        numbers = range(first, first := first + len(block.lines))
        if not any(number in table_of for number in numbers):
            yield block
            continue
        for table, group in groupby(numbers, table_of.get):
            if table is None:
                text = tuple(lines[number] for number in group)
                yield Block("text", enclosing([line.box for line in text]), text)
            elif table not in done:
                done.add(table)
                yield _table(tables[table], lines)


def _table(slots: list[Slot], lines: list[Line]) -> Block:
    placed: dict[int, list[Word]] = {}
    for phrase in (phrase for slot in slots for phrase in slot.phrases):
        placed.setdefault(phrase.line, []).extend(one.word for one in phrase.words)
    own = tuple(_completed(lines[number], words) for number, words in sorted(placed.items()))
    return Block("table", enclosing([line.box for line in own]), own, tuple(_cell(slot, lines) for slot in slots))


def _completed(line: Line, words: list[Word]) -> Line:
    """Return the line with those of the words that it lacks, which are dashes."""
    known, back = {id(word) for word in line.words}, vector(line).conjugate()
    if dashes := [word for word in words if id(word) not in known]:
        words = sorted([*line.words, *dashes], key=lambda word: (complex(*word.start) * back).real)
        line = replace(line, words=tuple(words), box=enclosing([word.box for word in words]))
    return replace(line, starts_paragraph=False)


def _cell(slot: Slot, lines: list[Line]) -> Cell:
    parts = []
    for number, phrases in groupby(slot.phrases, lambda phrase: phrase.line):
        words = [one.word for phrase in phrases for one in phrase.words]
        words[-1] = replace(words[-1], text=_LEADER.sub("", words[-1].text))
        box = enclosing([word.box for word in words])
        parts.append(replace(lines[number], words=tuple(words), box=box, starts_paragraph=False))
    return Cell(slot.rows.start, slot.columns.start, len(slot.rows), len(slot.columns), tuple(parts))
