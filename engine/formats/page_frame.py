"""Where a scan's pixels lie on its PDF page: cropped, at their true size, and turned if the page is straightened."""

import cmath
import math
from typing import NamedTuple

from scanwright.engine.records import Box, Page

LONGEST_SIDE = 14400
"""In PDF units: the limit of PDF/A. A larger page gets a larger unit."""


class PageFrame(NamedTuple):
    shown: Box
    """In pixels of the scan, after it is turned."""
    unit: int
    across: float
    down: float
    """PDF units to a pixel."""
    turn: complex
    middle: complex
    """Points are x + iy with y downwards, and turn about this one."""

    def turned(self, x: float, y: float) -> complex:
        return (complex(x, y) - self.middle) * self.turn + self.middle

    def matrix(self, left: float, top: float, right: float, bottom: float) -> tuple[float, ...]:
        """Return the matrix that puts the unit square on this part of the scan."""
        origin = self.turned(left, bottom) - complex(self.shown.left, self.shown.bottom)
        vectors = (right - left) * self.turn, (top - bottom) * 1j * self.turn, origin
        return tuple(value for vector in vectors for value in (vector.real * self.across, -vector.imag * self.down))


def frame_of(page: Page) -> PageFrame:
    shown = page.crop or Box(0, 0, page.width, page.height)
    middle = complex(shown.left + shown.right, shown.top + shown.bottom) / 2
    frame = PageFrame(shown, 1, 1, 1, cmath.rect(1, -math.radians(page.skew)) if page.straight else 1, middle)
    if page.straight:
        shown = _with_all_words(frame, page)
    inches = max((shown.right - shown.left) / page.dpi[0], (shown.bottom - shown.top) / page.dpi[1])
    unit = math.ceil(72 * inches / LONGEST_SIDE)
    return frame._replace(shown=shown, unit=unit, across=72 / page.dpi[0] / unit, down=72 / page.dpi[1] / unit)


def _with_all_words(frame: PageFrame, page: Page) -> Box:
    """Turning moves the scan's corners off the page. Where they hold words, the page grows."""
    left, top, right, bottom = shown = frame.shown
    for box in (word.box for word in page.words):
        if shown.left <= (box.left + box.right) / 2 <= shown.right and shown.top <= box.bottom <= shown.bottom:
            corners = [frame.turned(x, y) for x in (box.left, box.right) for y in (box.top, box.bottom)]
            xs, ys = [round(corner.real) for corner in corners], [round(corner.imag) for corner in corners]
            left, top, right, bottom = min(left, *xs), min(top, *ys), max(right, *xs), max(bottom, *ys)
    return Box(left, top, right, bottom)
