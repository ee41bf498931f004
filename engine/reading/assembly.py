"""Puts the words that were read into the page's blocks and rows, in the scan's own coordinates.

Every block of words is text here: which of them make tables is decided from the words, by `structure/`.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from scanwright.engine.layout.frames import box_to_scan, frame_size, to_scan
from scanwright.engine.records import Block, Box, Layout, Line, TextLine, Word, enclosing
from scanwright.engine.search.path_words import EDGE_MARKS
from scanwright.engine.search.tokens import Token

WordCost = Callable[[str], float]
"""Gives a word's rarity in nats, and infinity for one that is not listed."""
RAREST_LETTER_WORD = 7.0  # nats; lexicons also list every letter as an initial


def assemble(layout: Layout, tokens: Sequence[list[Token]], cost_of: WordCost) -> tuple[Block, ...]:
    """`tokens` has the words of each of the layout's lines. A block in which nothing was read is left out."""
    remaining, (height, width) = iter(tokens), layout.grey.shape
    blocks = []
    for region in layout.regions:
        if not region.lines:
            blocks.append(Block("picture", region.box))
        elif rows := _rows(region.lines, remaining, cost_of, width, height):
            blocks.append(Block("text", enclosing([row.box for row in rows]), tuple(rows)))
    return tuple(blocks)


def _rows(
    lines: Sequence[TextLine], tokens: Iterator[list[Token]], cost_of: WordCost, width: int, height: int
) -> list[Line]:
    rows: list[Line] = []
    row_is_open = starts_paragraph = False
    initial: Word | None = None
    for line in lines:
        words = _words(line, next(tokens), width, height)
        row_is_open &= line.continues_row
        starts_paragraph |= line.starts_paragraph
        if line.drop_cap:
            initial = words[0] if words else None
            continue
        if initial and words and _is_a_word(initial.text, words[0].text, cost_of):
            words.insert(0, replace(initial, text=initial.text.upper()))
        elif initial and words:
            words[0] = replace(words[0], text=initial.text.upper() + words[0].text)
        elif initial:
            words = [initial]
        initial = None
        if not words:
            continue
        if row_is_open:
            joined = rows[-1].words + tuple(words)
            rows[-1] = replace(rows[-1], words=joined, box=enclosing([rows[-1].box, *(word.box for word in words)]))
        else:
            box = enclosing([word.box for word in words])
            rows.append(Line(tuple(words), box, float(line.ascent), float(line.descent), bool(starts_paragraph)))
        row_is_open, starts_paragraph = True, False
    return rows


def _is_a_word(initial: str, following: str, cost_of: WordCost) -> bool:
    """Tell whether a drop cap is a word of its own, as in "A letter", rather than the start of the next."""
    initial, following = initial.strip(EDGE_MARKS), following.strip(EDGE_MARKS)
    alone = cost_of(initial)
    return alone <= RAREST_LETTER_WORD and alone + cost_of(following) < cost_of(initial + following)


def _words(line: TextLine, tokens: list[Token], width: int, height: int) -> list[Word]:
    if not tokens:
        return []
    frame_width, frame_height = frame_size(line.turn, width, height)
    boxes = [_within(token.box, frame_width, frame_height) for token in tokens]
    ends = [(box.left, box.right) for box in boxes]
    baselines = np.interp(ends, line.baseline_x, line.baseline_y).tolist()
    return [
        Word(
            token.text,
            box_to_scan(box, line.turn, width, height) if line.turn else box,
            round(token.confidence, 4),
            to_scan(float(box.left), start_y, line.turn, width, height),
            to_scan(float(box.right), end_y, line.turn, width, height),
            token.joined and token is not tokens[0],
        )
        for token, box, (start_y, end_y) in zip(tokens, boxes, baselines, strict=True)
    ]


def _within(box: Box, width: int, height: int) -> Box:
    left, top = min(max(box.left, 0), width - 1), min(max(box.top, 0), height - 1)
    return Box(left, top, min(max(box.right, left + 1), width), min(max(box.bottom, top + 1), height))
