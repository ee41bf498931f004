"""Pages with text that runs from the right.

A line's words are stored in reading order, but a word's baseline always leads from its left end to its right. What is
worked out from places, such as tables and lists, sees such a page in a mirror.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from scanwright.engine.language.cjk import CJK_LETTER
from scanwright.engine.language.direction import has_right_to_left, runs_right_to_left
from scanwright.engine.records import Box, Bytes, Line, Page, Word


def from_left(line: Line) -> tuple[Word, ...]:
    """Return the line's words in the order in which they are printed."""
    first, last = line.words[0], line.words[-1]
    span, own = complex(*last.end) - complex(*first.start), complex(*first.end) - complex(*first.start)
    return _by_place(line) if (span * own.conjugate()).real < 0 or has_right_to_left(line.text) else line.words


def _by_place(line: Line) -> tuple[Word, ...]:
    back = sum(complex(*word.end) - complex(*word.start) for word in line.words).conjugate()
    return tuple(sorted(line.words, key=lambda word: ((complex(*word.start) + complex(*word.end)) * back).real))


def reads_from_the_right(pages: Iterable[Page]) -> bool:
    """Tell whether a book with these pages is read from its right page to its left: by its script, or its columns."""
    pages = list(pages)
    in_columns = in_rows = 0
    for page in pages:
        for word in page.words:
            along = (complex(*word.end) - complex(*word.start)) * 1j ** (page.rotation // 90)
            if CJK_LETTER.search(word.text) and along.imag > abs(along.real):
                in_columns += len(word.text)
            else:
                in_rows += len(word.text)
    return in_columns > in_rows or runs_right_to_left(" ".join(page.text for page in pages))


def as_from_left(page: Page) -> Page:
    """Return the page, or its mirror image if it is read from the right."""
    return _mirrored(page) if runs_right_to_left(page.text) else page


def with_structure(page: Page, grey: Bytes, right_to_left: bool, find: Callable[[Page, Bytes], Page]) -> Page:
    """Run `find`, which knows only words that follow each other rightwards, on a page that has others."""
    if right_to_left:
        page, grey = _mirrored(page), np.ascontiguousarray(grey[:, ::-1])
    rank = {word.box: number for number, word in enumerate(page.words)}

    def in_reading_order(line: Line) -> Line:
        """A bullet or a dash that was added keeps its place."""
        known = iter(sorted((word for word in line.words if word.box in rank), key=lambda word: rank[word.box]))
        return replace(line, words=tuple(next(known) if word.box in rank else word for word in line.words))

    page = _with_lines(
        find(_with_lines(page, lambda line: replace(line, words=_by_place(line))), grey), in_reading_order
    )
    return _mirrored(page) if right_to_left else page


def _with_lines(page: Page, change: Callable[[Line], Line]) -> Page:
    blocks = []
    for block in page.blocks:
        cells = tuple(replace(cell, lines=tuple(map(change, cell.lines))) for cell in block.cells)
        blocks.append(replace(block, lines=tuple(map(change, block.lines)), cells=cells))
    return replace(page, blocks=tuple(blocks))


def _mirrored(page: Page) -> Page:
    def box(one: Box) -> Box:
        return Box(page.width - one.right, one.top, page.width - one.left, one.bottom)

    def word(one: Word) -> Word:
        start, end = ((page.width - x, y) for x, y in (one.end, one.start))
        return replace(one, box=box(one.box), start=start, end=end)

    turned = _with_lines(page, lambda line: replace(line, words=tuple(map(word, line.words)), box=box(line.box)))
    blocks = tuple(replace(block, box=box(block.box)) for block in turned.blocks)
    return replace(page, blocks=blocks, rotation=-page.rotation % 360, skew=-page.skew)
