"""The tables alone, as RFC 4180 has it, in UTF-8, with an empty line between two.

A spreadsheet runs a cell that begins with `=`, `+`, `-` or `@`. Unless it is just a number or a dash, such a cell gets
an apostrophe in front.
"""

import csv
import io
import re
from functools import cache
from typing import BinaryIO

from scanwright.engine.formats.broken_words import LineJoiner
from scanwright.engine.formats.cell_rows import cell_rows
from scanwright.engine.formats.facts import Facts, Note, writable
from scanwright.engine.records import Page

_SIGNED = re.compile(r"[-+−–] ?(?P<amount>[$€£¥₹]? ?[.,]?[0-9](?:[0-9.,' ]*[0-9.])?(?:[eE][-+]?[0-9]+)? ?[%$€£¥₹]?)")
_FORMULA = re.compile(r"(?:^|(?<=;))(?=\"?[-=+@＝＋－＠])")
"""Also after a semicolon, at which spreadsheets in much of Europe begin a new cell."""


class CsvWriter:
    def __init__(self, file: BinaryIO, facts: Facts) -> None:
        self._file = file
        self._joiner = cache(LineJoiner)
        self._tables = 0

    def add(self, page: Page) -> None:
        for table in (block for block in page.blocks if block.cells):
            text = io.StringIO()
            rows = [list(map(_inert, row)) for row in cell_rows(table, self._joiner(tuple(page.languages)))]
            csv.writer(text).writerows([[], *rows] if self._tables else rows)
            self._file.write(writable(text.getvalue()).encode())
            self._tables += 1

    def finish(self) -> list[Note]:
        return [] if self._tables else [Note("No table was found, so the CSV file is empty.")]


def _inert(text: str) -> str:
    text = " ".join(text.split())
    if signed := _SIGNED.fullmatch(text):
        return ("+" if text[0] == "+" else "-") + signed["amount"]
    return _FORMULA.sub("'", text) if text.strip("-") else text
