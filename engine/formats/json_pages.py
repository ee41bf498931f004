"""Scanwright's own JSON: everything that was read, with one page on each line of the file.

Keys may be added within a version; removing one or changing its meaning needs a new version.
"""

import json
from typing import BinaryIO

from scanwright.engine.formats.facts import RELEASE, Facts, writable
from scanwright.engine.records import Block, Box, Cell, Line, Page, Word

VERSION = 1


class JsonWriter:
    def __init__(self, file: BinaryIO, facts: Facts) -> None:
        self._file = file
        self._separator = b"\n"
        head = {
            "format": "scanwright",
            "version": VERSION,
            "software": RELEASE,
            "title": facts.title,
            "created": facts.created.isoformat(),
        }
        file.write(_dumped(head).removesuffix(b"}") + b',"pages":[')

    def add(self, page: Page) -> None:
        self._file.write(self._separator + _dumped(_page(page)))
        self._separator = b",\n"

    def finish(self) -> None:
        self._file.write(b"\n]}\n")


def _page(page: Page) -> dict[str, object]:
    return {
        "width": int(page.width),
        "height": int(page.height),
        "dpi": [_rounded(value) for value in page.dpi],
        "rotation": int(page.rotation),
        "skew": _rounded(page.skew),
        "crop": page.crop and _box(page.crop),
        "straight": page.straight,
        "languages": page.languages,
        "missing_language": page.missing_language or None,
        "blocks": [_block(block) for block in page.blocks],
        "unread": {"count": len(page.unread), "boxes": [_box(box) for box in page.unread]},
    }


def _block(block: Block) -> dict[str, object]:
    cells = {"cells": [_cell(cell) for cell in block.cells]} if block.kind == "table" else {}
    return {"kind": block.kind, "box": _box(block.box), "lines": [_line(line) for line in block.lines], **cells}


def _cell(cell: Cell) -> dict[str, object]:
    return {
        "row": cell.row,
        "column": cell.column,
        "row_span": cell.row_span,
        "column_span": cell.column_span,
        "box": _box(cell.box),
        "text": cell.text,
    }


def _line(line: Line) -> dict[str, object]:
    return {
        "text": line.text,
        "box": _box(line.box),
        "ascent": _rounded(line.ascent, 1),
        "descent": _rounded(line.descent, 1),
        "starts_paragraph": bool(line.starts_paragraph),
        "words": [_word(word) for word in line.words],
    }


def _word(word: Word) -> dict[str, object]:
    return {
        "text": word.text,
        "box": _box(word.box),
        "confidence": _rounded(word.confidence, 3),
        "baseline": [[_rounded(x, 1), _rounded(y, 1)] for x, y in (word.start, word.end)],
        **({"joined": True} if word.joined else {}),
    }


def _box(box: Box) -> list[int]:
    return [int(edge) for edge in box]


def _rounded(value: float, digits: int = 2) -> float:
    return round(float(value), digits)


def _dumped(value: object) -> bytes:
    return writable(json.dumps(value, ensure_ascii=False, separators=(",", ":"))).encode()
