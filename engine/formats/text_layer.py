"""The invisible text of a PDF page, in reading order.

Viewers search and copy best when a line is one straight baseline of whole words with real spaces between them. So each
word and each space is stretched to its width on the page, and a word leaves the line's baseline only where it must.
The unit is the scan's pixel, with y upwards. Points are complex numbers, so that dividing by a direction turns them.
"""

from scanwright.engine.formats.facts import writable
from scanwright.engine.formats.glyphless_font import ADVANCE, EM, GlyphlessFont
from scanwright.engine.formats.pdf_file import reals
from scanwright.engine.records import Line, Page

LEVEL_DRIFT = 0.25
"""Font sizes. A line that rises or falls less than this from end to end is set level."""
MOST_OFFSET = 0.25
"""Font sizes. A word further than this from the baseline, as on a curved line, gets one of its own."""
LEAST_SPACE = 0.2
"""Font sizes. Some viewers join words that are closer, whatever stands between them."""


def text_operators(page: Page, font: GlyphlessFont) -> str:
    lines = [_line(line, page, font) for block in page.blocks for line in block.lines if line.words]
    return "BT 3 Tr\n" + "".join(lines) + "ET\n" if lines else ""


def _line(line: Line, page: Page, font: GlyphlessFont) -> str:
    size = max(1, round(line.ascent + line.descent))
    starts = [complex(word.start[0], page.height - word.start[1]) for word in line.words]
    ends = [complex(word.end[0], page.height - word.end[1]) for word in line.words]
    origin, direction = _baseline(starts[0], ends[-1], size, page.rotation)
    starts, ends = ([(point - origin) / direction for point in points] for points in (starts, ends))
    turn = reals(direction.real, direction.imag, -direction.imag, direction.real, digits=4)
    operators = [f"/F {size} Tf {turn} {origin.real:.0f} {origin.imag:.0f} Tm"]
    line_start = pen = 0j

    def show(text: str, until: float) -> None:
        nonlocal pen
        natural = len(text) * size * ADVANCE / EM
        percent = max(1, round(100 * (until - pen.real) / natural))
        operators.append(f"{percent} Tz{font.encode(text)}Tj")
        pen += natural * percent / 100

    for number, word in enumerate(line.words):
        height = (starts[number].imag + ends[number].imag) / 2
        if abs(height - pen.imag) > MOST_OFFSET * size or abs(starts[number].real - pen.real) > size:
            pen = complex(round(starts[number].real), round(height))
            operators.append(f"{pen.real - line_start.real:.0f} {pen.imag - line_start.imag:.0f} Td")
            line_start = pen
        text = writable(word.text) or "\ufffd"
        if number + 1 < len(starts):
            following = starts[number + 1].real
            middle = (starts[number].real + ends[number].real) / 2
            show(text, max(middle, min(ends[number].real, following - LEAST_SPACE * size)))
            show(" ", following)
        else:
            show(text, ends[number].real)
    return " ".join(operators) + "\n"


def _baseline(start: complex, end: complex, size: int, rotation: int) -> tuple[complex, complex]:
    """Where a line begins, in whole pixels, and its direction, of length 1."""
    span = end - start or 1j ** (rotation // 90)
    axis = max((1 + 0j, 1j, -1 + 0j, -1j), key=lambda axis: (span / axis).real)
    drift = (span / axis).imag
    direction = span / abs(span)
    if abs(drift) < LEVEL_DRIFT * size:
        start, direction = start + axis * 1j * drift / 2, axis
    return complex(round(start.real), round(start.imag)), direction
