"""The invisible text of a PDF page, in reading order.

Each word, and the real space after it, is stretched to its width on the page. Words are set level, because pdf.js takes
every word of a sloping line for a line of its own; on a skewed page that is not straightened they follow the print in
small steps. Poppler ends a line where the steps add up to half the font size, so a line of moderate slope is flattened
to stay within that.

Right-to-left text is set as it is printed, from the left, since every viewer reverses it.

The unit is the scan's pixel, with y upwards. Points are complex numbers, so that dividing by a direction turns them.
"""

import math
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from scanwright.engine.formats.facts import writable
from scanwright.engine.formats.glyphless_font import ADVANCE, EM, GlyphlessFont
from scanwright.engine.formats.page_frame import PageFrame
from scanwright.engine.formats.pdf_file import reals
from scanwright.engine.language.direction import has_right_to_left, other_order, runs_right_to_left
from scanwright.engine.records import Line, Page
from scanwright.engine.structure.directions import from_left

LEVEL, ONE_LINE, MOST_FLATTENING = 0.1, 0.22, 0.25
"""Font sizes from a line's middle height: that are ignored, that Poppler tolerates, and that a word may be moved."""
STEEPEST_STAIRS = 0.15
"""The slope, about 9 degrees, beyond which a line is turned as a whole."""
LINE_BREAK = 0.52
"""Font sizes. With a smaller step from one line to the next, pdf.js joins them and PDFium shuffles their words."""
SURE_LINE_BREAK = 0.9
"""Font sizes. With a step of under 0.8, pypdf goes on without a line break or a space."""
LEAST_SPACE = 0.2
"""Font sizes. Some viewers join words that are closer, whatever stands between them."""
WIDEST_SPACE, WIDEST_CLOSED = 0.5, 2.5
"""Font sizes. pdf.js reverses only what has no wider space in it, so right-to-left words reach over such gaps."""
MOST_DRIFT = 1.0
"""Font sizes by which a line with words that no spaces part may climb and still be set level."""
_AXES = (1 + 0j, 1j, -1 + 0j, -1j)


class _Setting(NamedTuple):
    """Where a line's words go, along its direction and across it."""

    size: int
    direction: complex
    lefts: list[float]
    rights: list[float]
    heights: list[int]


def text_operators(page: Page, frame: PageFrame, font: GlyphlessFont) -> str:
    lines = [_as_printed(line) for block in page.blocks for line in block.lines if line.words]
    settings = [_setting(line, page, frame) for line in lines]
    for setting, following in pairwise(settings):
        _part(setting, following)
    run_on = [*(_runs_on(*pair) for pair in pairwise(settings)), False]
    operators = "".join(_operators(*each, font) for each in zip(lines, settings, run_on, strict=False))
    return f"BT 3 Tr\n{operators}ET\n" if lines else ""


def _as_printed(line: Line) -> Line:
    if (words := from_left(line)) is line.words:
        return line
    texts = other_order(line.text, runs_right_to_left(line.text)).split(" ")
    if len(texts) != len(words) or not has_right_to_left(line.text):
        texts = [other_order(word.text, runs_right_to_left(word.text)) for word in words]
    return replace(line, words=tuple(replace(word, text=text) for word, text in zip(words, texts, strict=True)))


def _setting(line: Line, page: Page, frame: PageFrame) -> _Setting:
    size = max(1, round(line.ascent + line.descent))
    starts = [frame.turned(*word.start).conjugate() + 1j * page.height for word in line.words]
    ends = [frame.turned(*word.end).conjugate() + 1j * page.height for word in line.words]
    direction = _direction(ends[-1] - starts[0] or _AXES[page.rotation // 90 % 4])
    lefts, rights = ([(point / direction).real for point in points] for points in (starts, ends))
    heights = [((start + end) / direction).imag / 2 for start, end in zip(starts, ends, strict=True)]
    for number in range(len(lefts) - 1) if has_right_to_left(line.text) else ():
        if WIDEST_SPACE * size < (gap := lefts[number + 1] - rights[number]) < WIDEST_CLOSED * size:
            rights[number] += (gap - WIDEST_SPACE * size) / 2
            lefts[number + 1] -= (gap - WIDEST_SPACE * size) / 2
    stepped = _flattened(heights, size)
    joined = any(word.joined for word in line.words)
    return _Setting(size, direction, lefts, rights, _levelled(stepped, size) if joined else stepped)


def _part(line: _Setting, following: _Setting) -> None:
    """Where skew makes a line begin at the height at which the one before it ends, move those two words apart."""
    step = line.heights[-1] - following.heights[0]
    missing = math.ceil((LINE_BREAK * line.size - abs(step)) / 2)
    if missing > 0 and line.direction == following.direction and following.lefts[0] < line.lefts[-1]:
        line.heights[-1] += missing if step >= 0 else -missing
        following.heights[0] -= missing if step >= 0 else -missing


def _runs_on(line: _Setting, following: _Setting) -> bool:
    """Return whether a reader may take the next line for more of this one, and so needs a space between them."""
    step = abs(line.heights[-1] - following.heights[0])
    return line.direction != following.direction or step < SURE_LINE_BREAK * max(line.size, following.size)


def _operators(line: Line, setting: _Setting, runs_on: bool, font: GlyphlessFont) -> str:
    size, direction, lefts, rights, heights = setting
    anchor = pen = complex(round(lefts[0]), heights[0])
    origin = anchor * direction
    matrix = reals(direction.real, direction.imag, -direction.imag, direction.real, origin.real, origin.imag, digits=4)
    operators = [f"/{font.name} {size} Tf {matrix} Tm"]

    def show(text: str, until: float) -> None:
        nonlocal pen
        natural = len(text) * size * ADVANCE / EM
        percent = max(1, round(100 * (until - pen.real) / natural))
        operators.append(f"{percent} Tz{font.encode(text)}Tj")
        pen += natural * percent / 100

    for number, word in enumerate(line.words):
        if heights[number] != pen.imag or abs(lefts[number] - pen.real) > size:
            pen = complex(round(lefts[number]), heights[number])
            operators.append(f"{pen.real - anchor.real:.0f} {pen.imag - anchor.imag:.0f} Td")
            anchor = pen
        text = writable(word.text) or "\ufffd"
        if number + 1 < len(lefts) and line.words[number + 1].joined:
            show(text, lefts[number + 1])
        elif number + 1 < len(lefts):
            middle = (lefts[number] + rights[number]) / 2
            show(text, max(middle, min(rights[number], lefts[number + 1] - LEAST_SPACE * size)))
            show(" ", lefts[number + 1])
        else:
            show(text, rights[number])
            if runs_on:
                show(" ", rights[number] + LEAST_SPACE * size)
    return " ".join(operators) + "\n"


def _direction(span: complex) -> complex:
    axis = max(_AXES, key=lambda axis: (span / axis).real)
    return axis if abs((span / axis).imag) <= STEEPEST_STAIRS * abs(span) else span / abs(span)


def _flattened(heights: list[float], size: int) -> list[int]:
    middle, swing = (max(heights) + min(heights)) / 2, (max(heights) - min(heights)) / 2 / size
    if swing > ONE_LINE + MOST_FLATTENING:
        return [round(height) for height in heights]
    share = 0 if swing <= LEVEL else min(1, ONE_LINE / swing)
    return [round(middle + share * (height - middle)) for height in heights]


def _levelled(heights: list[int], size: int) -> list[int]:
    """Viewers put a space at any step, so a line with words that have none between them takes as few as it can."""
    start = 0
    while start < len(heights):
        far = (at for at in range(start, len(heights)) if abs(heights[at] - heights[start]) > MOST_DRIFT * size)
        stop = next(far, len(heights))
        heights[start:stop] = [(heights[start] + heights[stop - 1]) // 2] * (stop - start)
        start = stop
    return heights
