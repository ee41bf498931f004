"""CommonMark, with GitHub's tables. Signs on the page that would be taken for markup are escaped."""

import re
from functools import cache
from typing import BinaryIO

from scanwright.engine.formats.broken_words import LineJoiner
from scanwright.engine.formats.cell_rows import cell_rows
from scanwright.engine.formats.facts import Facts, writable
from scanwright.engine.formats.passages import Passage, passages
from scanwright.engine.records import Block, Page

_INLINE = re.compile(
    r"[\\`*\[\]<|~]"
    r"|(?<![^\W_])_|_(?![^\W_])"  # but not inside a word
    r"|&(?=#?\w+;)"
    r"|(?<=\S)\$(?!\d)"  # might close a formula
    r"|(?<!\S)#(?=#*$)"  # would close a heading
)
_OPENS_BLOCK = re.compile(r"^(?:(?=[#>=:]|[-+](?![\w.,]))|[0-9]+(?=[.)](?: |$)))")
"""Matches up to the sign that is to be escaped."""
_INDENT = "    "


class MarkdownWriter:
    def __init__(self, file: BinaryIO, facts: Facts) -> None:
        self._file = file
        self._joiner = cache(LineJoiner)
        self._last: Passage | Block | None = None
        self._numbers: dict[int, int] = {}
        """For each depth of the list that is open, its last item's number."""

    def add(self, page: Page) -> None:
        joiner = self._joiner(tuple(page.languages))
        for part in passages(page):
            text = _table(part, joiner) if isinstance(part, Block) else self._passage(part, joiner)
            in_list = all(isinstance(one, Passage) and one.kind == "item" for one in (part, self._last))
            self._file.write(writable(f"\n{text}\n" if self._last and not in_list else f"{text}\n").encode())
            self._last = part
            if isinstance(part, Block) or part.kind != "item":
                self._numbers = {}

    def finish(self) -> None:
        pass

    def _passage(self, passage: Passage, joiner: LineJoiner) -> str:
        runs = [joiner.joined(run) for run in passage.runs]
        if passage.kind == "heading":
            return f"{'#' * passage.rank} {_inline(runs[0])}"
        if passage.kind == "paragraph":
            return "  \n".join(map(_escaped, runs))
        number, depth = int(passage.number[:-1] or 0), passage.rank
        self._numbers = {above: last for above, last in self._numbers.items() if above <= depth}
        # A viewer counts the items itself, so a number that is not the next one stays text.
        if number and number == self._numbers.get(depth, 0 if depth else number - 1) + 1:
            marker, self._numbers[depth] = passage.number, number
        else:
            marker, runs[0] = "-", f"{passage.number} {runs[0]}".lstrip()
            self._numbers.pop(depth, None)
        return f"{_INDENT * depth}{marker} " + f"  \n{_INDENT * (depth + 1)}".join(map(_escaped, runs))


def _table(table: Block, joiner: LineJoiner) -> str:
    head, *body = [list(map(_inline, row)) for row in cell_rows(table, joiner)]
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *body))


def _inline(text: str) -> str:
    return _INLINE.sub(r"\\\g<0>", " ".join(text.split()))


def _escaped(line: str) -> str:
    return _OPENS_BLOCK.sub(r"\g<0>\\", _inline(line), count=1)
