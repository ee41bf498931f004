"""A page's text as its reader sees it: headings, paragraphs and the items of lists, between its tables.

Only size and place are known of the type, not its weight. So a heading is larger than the text, or is a short line in
capitals or with a section's number that stands before prose.
"""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median
from typing import Literal, NamedTuple

from scanwright.engine.language.folding import is_letter
from scanwright.engine.records import Block, Line, Page
from scanwright.engine.structure.directions import as_from_left

_LARGER = (1.7, 1.2)  # times the text's ascent: the least of a heading of the first rank, and of the second
_MOST_HEADING_LINES, _MOST_HEADING_WORDS = 3, 10  # and words in each
_PROSE_WORDS = 5  # in a line that ended only because it was full
_PARAGRAPH_GAP = 1.45  # times the block's usual step
_INDENT = 0.8  # ascents
_RAGGED = 2.0  # ascents: a space, and what a typist leaves before the margin
_BULLETS, _DASHES = set("•●▪■◦○‣"), set("·∙*-–")
_NUMBER = re.compile(r"([1-9][0-9]{0,2})[.)]")
_LETTERED = re.compile(r"\(?[a-z]\)|\((?:\d\d?|[ivx]+)\)")
_SECTION = re.compile(r"\d\d?(?:\.\d\d?)+\.?|\d\d?\.?|[IVX]+\.")
_SENTENCE_END = re.compile(r"[.!?:…؟۔।॥。！？：][\"'”’»)」』）]*$")


@dataclass
class Passage:
    kind: Literal["heading", "paragraph", "item"]
    runs: list[list[str]] = field(default_factory=list)
    """Its lines, in runs that flow on. Between two runs the line was ended on purpose, as in an address."""
    rank: int = 0
    """A heading's, from 1; how deep an item lies in its list, from 0."""
    number: str = ""
    """An item's, with its point or bracket; none after a bullet."""


class _Row(NamedTuple):
    """A line, measured along and across its block."""

    line: Line
    left: float
    level: float
    first_word: float
    """Its width."""
    room: float
    """What it leaves of the block's width."""


def passages(page: Page) -> list[Passage | Block]:
    """Return the page's passages and tables in reading order."""
    page = as_from_left(page)
    sizes = [line.ascent for block in page.blocks for line in block.lines for _ in line.words]
    listed = _markers([line for block in page.blocks if not block.cells for line in block.lines])
    parts: list[list[_Row] | Block] = []
    for block in page.blocks:
        if block.cells:
            parts.append(block)
        elif rows := _rows(block):
            parts += _paragraphs(rows, listed)
    result: list[Passage | Block] = []
    indents: list[float] = []
    for part, following in zip(parts, [*parts[1:], None], strict=False):
        if isinstance(part, Block):
            result.append(part)
            continue
        passage = Passage("paragraph", _runs(part))
        if rank := _rank(part, following, median(sizes), listed):
            passage = Passage("heading", [[row.line.text for row in part]], rank)
        elif _is_item(part[0].line, listed):
            if not (result and isinstance(result[-1], Passage) and result[-1].kind == "item"):
                indents = []
            indents = [left for left in indents if left < part[0].left - _INDENT * part[0].line.ascent] + [part[0].left]
            marker, _, passage.runs[0][0] = passage.runs[0][0].partition(" ")
            passage = Passage("item", passage.runs, len(indents) - 1, marker if _NUMBER.fullmatch(marker) else "")
        elif result and isinstance(last := result[-1], Passage) and _carries_on(last, passage):
            last.runs[-1:] = [last.runs[-1] + passage.runs[0], *passage.runs[1:]]
            continue
        result.append(passage)
    return result


def _rows(block: Block) -> list[_Row]:
    lines = [line for line in block.lines if line.words]
    along = sum(complex(*word.end) - complex(*word.start) for line in lines for word in line.words) or 1 + 0j
    back = abs(along) / along
    margin = max(((complex(*line.words[-1].end) * back).real for line in lines), default=0)
    rows = []
    for line in lines:
        first, last = line.words[0], line.words[-1]
        start, space, end = (complex(*point) * back for point in (first.start, first.end, last.end))
        rows.append(_Row(line, start.real, (start + end).imag / 2, (space - start).real, margin - end.real))
    return rows


def _markers(lines: list[Line]) -> set[str]:
    """Return the first words that begin items. A number, dash or star alone may be a date's or a footnote's."""
    firsts = Counter(line.words[0].text for line in lines if line.words[1:])
    numbers = {word: int(match[1]) for word in firsts if (match := _NUMBER.fullmatch(word))}
    counted = {word for word, number in numbers.items() if {number - 1, number + 1} & set(numbers.values())}
    return counted | _BULLETS | {sign for sign in _DASHES if firsts[sign] > 1}


def _is_item(line: Line, listed: set[str]) -> bool:
    return bool(line.words[1:]) and line.words[0].text in listed


def _was_full(row: _Row, following: _Row) -> bool:
    """Return whether the line ended because the next word did not fit."""
    text, next_text = row.line.text, following.line.text
    spare, wordy = (row.room - following.first_word) / max(row.line.ascent, 1), len(row.line.words) >= _PROSE_WORDS
    if next_text[:1].islower() and not _SENTENCE_END.search(text):
        return wordy or text.endswith("-") or (spare < 2 * _RAGGED and len(row.line.words) > 1)
    return wordy and spare < _RAGGED


def _paragraphs(rows: list[_Row], listed: set[str]) -> list[list[_Row]]:
    usual = median([b.level - a.level for a, b in pairwise(rows)] or [0])
    groups = [rows[:1]]
    for above, row in pairwise(rows):
        first, full = groups[-1][0], _was_full(above, row)
        in_item, word = _is_item(first.line, listed), row.line.words[0].text
        hangs = in_item and row.left > first.left + _INDENT * row.line.ascent
        # A dash or a number may begin a line of prose by chance.
        marked = (_is_item(row.line, listed) or _LETTERED.fullmatch(word)) and (
            in_item or not full or word in _BULLETS or _SENTENCE_END.search(above.line.text)
        )
        sizes = sorted((above.line.ascent, row.line.ascent))
        parted = row.level - above.level > _PARAGRAPH_GAP * usual or (row.line.starts_paragraph and not hangs)
        ended = not full and (sizes[1] > _LARGER[1] * sizes[0] or (in_item and not hangs) or _ends_prose(groups[-1]))
        if marked or parted or ended or sizes[1] > _LARGER[0] * sizes[0]:
            groups.append([])
        groups[-1].append(row)
    return groups


def _ends_prose(rows: list[_Row]) -> bool:
    return len(rows) > 1 and len(rows[-2].line.words) >= _PROSE_WORDS and bool(_SENTENCE_END.search(rows[-1].line.text))


def _runs(rows: list[_Row]) -> list[list[str]]:
    runs = [[rows[0].line.text]]
    for above, row in pairwise(rows):
        if not _was_full(above, row):
            runs.append([])
        runs[-1].append(row.line.text)
    return runs


def _rank(rows: list[_Row], following: list[_Row] | Block | None, usual: float, listed: set[str]) -> int:
    """0 for what is no heading."""
    text, size = " ".join(row.line.text for row in rows), min(row.line.ascent for row in rows)
    short = len(rows) <= _MOST_HEADING_LINES and all(len(row.line.words) <= _MOST_HEADING_WORDS for row in rows)
    if (
        not short
        or 2 * sum(map(is_letter, text)) <= len(text)
        or text[0] in _BULLETS | _DASHES
        or text.endswith((",", ";"))
    ):
        return 0
    if size >= _LARGER[1] * usual:
        return 1 if size >= _LARGER[0] * usual else 2
    if rows[1:] or _SENTENCE_END.search(text) or not isinstance(following, list):
        return 0
    if not following[1:] or len(following[0].line.words) < _PROSE_WORDS:
        return 0
    numbered = _SECTION.fullmatch(rows[0].line.words[0].text) and not re.search(r"\d{4}$", text)
    return 3 if text.isupper() or (numbered and not _is_item(following[0].line, listed)) else 0


def _carries_on(last: Passage, passage: Passage) -> bool:
    """Return whether a paragraph goes on in the next column, or after a picture."""
    end = last.runs[-1][-1]
    unfinished = last.kind != "heading" and len(last.runs[-1]) > 1 and not _SENTENCE_END.search(end)
    return unfinished and passage.runs[0][0][:1].islower() and not _LETTERED.match(passage.runs[0][0])
