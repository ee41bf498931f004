"""Gives the items of a list their bullets, where these stand a tab away and were left out. It takes two in line."""

from dataclasses import replace

import numpy as np

from scanwright.engine.records import Block, Bytes, Line, Page, Word, enclosing
from scanwright.engine.structure.marks import CLEAR, CONTRAST, STEP, lone_marks, pixels_at
from scanwright.engine.structure.phrases import Phrase, Placed, is_turned, place, upright

_REACH = 3.5  # ascents before the item's first word
_IN_LINE = 0.25  # ascents by which two bullets of a list, or two first words, may be out of line
_HEIGHTS = np.arange(0.25, 0.6, 0.05)  # ascents above the baseline, for a quick test


def with_bullets(page: Page, grey: Bytes) -> Page:
    direction = upright(page)
    lines = [line for block in page.blocks if not block.cells for line in block.lines]
    lines = [line for line in lines if line.words[0].text[:1].isalnum() and not is_turned(line, direction)]
    marks: dict[int, tuple[Placed, float]] = {}
    for line in _with_ink_before(lines, grey, direction):
        first = Phrase(0, place(line, direction)[:1])
        along = np.arange(first.left - (_REACH + CLEAR) * line.ascent, first.right, STEP * line.ascent)
        if len(found := list(lone_marks([first], along, grey, direction, line.ascent))) == 1:
            marks[id(line)] = found[0], first.left
    bullets = {
        key: mark.word
        for key, (mark, start) in marks.items()
        if sum(_in_line(mark, start, *other) for other in marks.values()) > 1 and not _is_read(mark.word, page)
    }
    return replace(page, blocks=tuple(_block(block, bullets) for block in page.blocks)) if bullets else page


def _with_ink_before(lines: list[Line], grey: Bytes, direction: complex) -> list[Line]:
    """Return the lines that have any ink before them, which spares most lines a closer search."""
    starts, ascents = np.array([complex(*line.words[0].start) for line in lines]), [line.ascent for line in lines]
    offsets = (np.arange(-_REACH, -CLEAR, 2 * STEP) - 1j * _HEIGHTS[:, None]).ravel() * direction
    samples = grey[pixels_at(starts[:, None] + np.outer(ascents, offsets), grey)]
    return [line for line, contrast in zip(lines, np.ptp(samples, axis=1), strict=True) if contrast > CONTRAST]


def _in_line(mark: Placed, start: float, other: Placed, other_start: float) -> bool:
    off = max(abs(mark.left - other.left), abs(mark.right - other.right), abs(start - other_start))
    return off < _IN_LINE * (mark.bottom - mark.top)


def _is_read(mark: Word, page: Page) -> bool:
    x, y = (mark.box.left + mark.box.right) / 2, (mark.box.top + mark.box.bottom) / 2
    return any(word.box.left <= x <= word.box.right and word.box.top <= y <= word.box.bottom for word in page.words)


def _block(block: Block, bullets: dict[int, Word]) -> Block:
    lines = tuple(
        replace(line, words=(bullet, *line.words), box=enclosing([bullet.box, line.box]))
        if (bullet := bullets.get(id(line)))
        else line
        for line in block.lines
    )
    return replace(block, box=enclosing([block.box, *(line.box for line in lines)]), lines=lines)
