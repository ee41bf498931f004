"""Lays out words that were not read from ink, such as a PDF's own, by the stages that lay out read words.

The order in which a file draws its words says little, so only their places count. Each word stands in for a blob.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scanwright.engine.ink.blobs import no_blobs
from scanwright.engine.language.direction import has_right_to_left, runs_right_to_left, stretches
from scanwright.engine.layout.boxes import Boxes, join_boxes, overlaps
from scanwright.engine.layout.frames import to_frame
from scanwright.engine.layout.groups import cheapest, connect
from scanwright.engine.layout.line_finder import FoundLines
from scanwright.engine.layout.order.reading_order import arrange
from scanwright.engine.records import Blobs, Block, Bytes, Ints, Line, Page, Region, TextLine, Word, enclosing
from scanwright.engine.structure.bullets import with_bullets
from scanwright.engine.structure.directions import with_structure
from scanwright.engine.structure.tables import with_tables

# In ascents:
WIDEST_SPACE = 1.3  # a wider gap may be a gutter, or part two cells
OVERLAP = 0.5  # by which a word may begin before the end of the last
OFF_BASELINE = 0.3
DESCENT = 0.3
SIZE_RATIO = 1.8  # between two words of a line


class SizedWord(NamedTuple):
    word: Word
    ascent: float


def laid_out(page: Page, words: Sequence[SizedWord], grey: Bytes) -> Page:
    """Return the page with these words as its text. `grey` is what it shows, in which rules and bullets are sought."""
    pictures = [block.box for block in page.blocks if block.kind == "picture"]
    turns = np.array([_turn_of(each.word) for each in words], np.intp)
    lines = [line for turn in range(4) for line in _lines(words, np.flatnonzero(turns == turn), turn, page)]
    upright = int(np.bincount(turns, [len(each.word.text) for each in words], 4).argmax())
    text = " ".join(each.word.text for each in words)
    right_to_left = runs_right_to_left(text)
    slope = math.tan(math.radians(page.skew))
    layout = arrange(
        FoundLines(lines, upright, page.skew, join_boxes(), slope, pictures, grey, no_blobs()), right_to_left
    )
    blocks = tuple(_block(region, words, right_to_left) for region in layout.regions)
    turned = replace(page, blocks=blocks, rotation=90 * upright)
    if has_right_to_left(text):
        turned = with_structure(turned, grey, right_to_left, _with_tables_and_bullets)
    else:
        turned = _with_tables_and_bullets(turned, grey)
    return replace(turned, rotation=page.rotation)


def _with_tables_and_bullets(page: Page, grey: Bytes) -> Page:
    return with_bullets(with_tables(page, grey), grey)


def _turn_of(word: Word) -> int:
    """Return the quarter turns clockwise after which the word's baseline runs to the right."""
    return round(-cmath.phase(complex(*word.end) - complex(*word.start)) / (math.pi / 2)) % 4


def _lines(words: Sequence[SizedWord], numbers: np.ndarray, turn: int, page: Page) -> Iterator[TextLine]:
    """Chain each of these words to the nearest one that goes on along its baseline."""
    if not len(numbers):
        return
    x0, y0, x1, y1, ascent = np.array([(*words[n].word.start, *words[n].word.end, words[n].ascent) for n in numbers]).T
    (x0, y0), (x1, y1) = (to_frame(x, y, turn, page.width, page.height) for x, y in ((x0, y0), (x1, y1)))
    ascent = ascent.clip(1)
    reach = Boxes(x1 - OVERLAP * ascent, y1, x1 + WIDEST_SPACE * ascent, y1).grown(0, OFF_BASELINE * ascent)
    first, second = overlaps(reach, Boxes(x0, y0, x0, y0))
    follows = (x0[second] > x0[first]) & (np.abs(np.log(ascent[first] / ascent[second])) < math.log(SIZE_RATIO))
    first, second = first[follows], second[follows]
    nearest = cheapest(first, x0[second])
    line, _ = connect(len(numbers), first[nearest], second[nearest])
    order = np.lexsort((x0, line))
    for own in np.split(order, np.flatnonzero(np.diff(line[order])) + 1):
        size, left, right = float(np.median(ascent[own])), x0[own], np.maximum(x1[own], x0[own] + 1)
        yield TextLine(
            turn,
            int(left[0]),
            math.ceil(right.max()),
            baseline_x=np.array([left[0], right.max()], np.float32),
            baseline_y=np.array([y0[own[0]], y1[own[-1]]], np.float32),
            x_height=0.7 * size,
            ascent=size,
            descent=DESCENT * size,
            light=False,
            blobs=_as_blobs(*np.array([left, y0[own] - size, right, y0[own]]).round().astype(np.int32)),
            source=numbers[own].astype(np.int32),
            space_before=(np.arange(len(own)) > 0).astype(np.float32),
            words=len(own),
        )


def _as_blobs(left: Ints, top: Ints, right: Ints, bottom: Ints) -> Blobs:
    """Return blobs with these boxes, each of one run."""
    first_run, light = np.arange(len(left) + 1, dtype=np.int32), np.zeros(len(left), np.bool_)
    return Blobs(left, top, right, bottom, right - left, light, first_run, top, left, right)


def _block(region: Region, words: Sequence[SizedWord], right_to_left: bool) -> Block:
    if not region.lines:
        return Block("picture", region.box)
    rows: list[Line] = []
    for line in region.lines:
        own = _in_reading_order([words[number].word for number in line.source], right_to_left)
        own = (replace(own[0], joined=False), *own[1:])
        if line.continues_row:
            own = rows[-1].words + own
            rows[-1] = replace(rows[-1], words=own, box=enclosing([word.box for word in own]))
        else:
            box = enclosing([word.box for word in own])
            rows.append(Line(own, box, line.ascent, line.descent, line.starts_paragraph))
    return Block("text", enclosing([row.box for row in rows]), tuple(rows))


def _in_reading_order(from_left: list[Word], page_from_right: bool) -> tuple[Word, ...]:
    """Return a line's words as they are read. Each has its own letters in that order already."""
    if not any(has_right_to_left(word.text) for word in from_left):
        return tuple(from_left)
    kinds = "".join(_kind_of(word.text) for word in from_left)
    parts = stretches(kinds, page_from_right or runs_right_to_left(" ".join(word.text for word in from_left)))
    return tuple(word for start, stop, back in parts for word in from_left[start:stop][:: -1 if back else 1])


def _kind_of(text: str) -> str:
    """Return a character that is ordered as the word is: from the right, from the left, or as its neighbours are."""
    if has_right_to_left(text):
        return "א"
    return "a" if any(map(str.isalpha, text)) else "?"
