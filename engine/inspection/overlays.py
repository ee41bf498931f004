"""The stages that decide about geometry and words, drawn as SVG elements in the scan's coordinates."""

import math
from collections.abc import Iterable, Iterator
from html import escape

import numpy as np

from scanwright.engine.layout.frames import to_scan
from scanwright.engine.records import Box, Layout, Page, TextLine

Segment = tuple[float, float, float, float]
"""The x and y of a line's start, then of its end."""

_FUZZY = (0.1, 0.9)  # probabilities of a space between which it is drawn as doubtful
_RED, _GREEN = 0.5, 1.0  # confidences at the ends of the colour scale


def _rectangle(box: Box, attributes: str, tooltip: str) -> str:
    place = f'x="{box.left}" y="{box.top}" width="{box.right - box.left}" height="{box.bottom - box.top}"'
    return f"<rect {place} {attributes}><title>{escape(tooltip)}</title></rect>"


def _polyline(xs: Iterable[float], ys: Iterable[float], style: str) -> str:
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(xs, ys, strict=True))
    return f'<polyline class="{style}" points="{points}"/>'


def blocks(layout: Layout, width: int) -> Iterator[str]:
    boxes = [region.box for region in layout.regions if region.lines]
    centres = [((box.left + box.right) / 2, (box.top + box.bottom) / 2) for box in boxes]
    yield _polyline((x for x, _ in centres), (y for _, y in centres), "order")
    for number, region in enumerate(layout.regions, 1):
        box, kind = region.box, "text" if region.lines else "picture"
        yield _rectangle(box, f'class="{kind}"', f"{number}: {kind}, {len(region.lines)} lines")
        yield f'<text class="number" x="{box.left}" y="{box.top}" font-size="{width / 60:.1f}">{number}</text>'


def _guides(line: TextLine, width: int, height: int) -> Iterator[str]:
    x = np.linspace(line.left, line.right, len(line.baseline_x))
    y = np.interp(x, line.baseline_x, line.baseline_y)
    base = "base detected" if line.is_detected else "base"
    for style, rise in ((base, 0), ("mean", line.x_height), ("outer", line.ascent), ("outer", -line.descent)):
        yield _polyline(*to_scan(x, y - rise, line.turn, width, height), style)
    for blob in np.flatnonzero(line.space_before > _FUZZY[0]):
        at = np.full(2, line.blobs.left[blob] - 0.15 * line.ascent)
        ends = np.interp(at, line.baseline_x, line.baseline_y) - [0, line.x_height]
        style = "space" if line.space_before[blob] > _FUZZY[1] else "fuzzy"
        yield _polyline(*to_scan(at, ends, line.turn, width, height), style)


def baselines(layout: Layout, width: int, height: int) -> Iterator[str]:
    return (guide for line in layout.lines for guide in _guides(line, width, height))


def chops(segments: Iterable[Segment]) -> Iterator[str]:
    return (_polyline(segment[::2], segment[1::2], "chop") for segment in segments)


def cells(page: Page) -> Iterator[str]:
    for cell in (cell for block in page.blocks for cell in block.cells):
        style = ("text", "table")[(cell.row + cell.column) % 2]
        place = f"row {cell.row}, column {cell.column}, {cell.row_span} by {cell.column_span}"
        yield _rectangle(cell.box, f'class="{style}"', f"{place}: {cell.text}")


def unread(page: Page) -> Iterator[str]:
    return (_rectangle(box, 'class="unread"', "not read") for box in page.unread)


def words(page: Page) -> Iterator[str]:
    for block in page.blocks:
        for line in block.lines:
            for word in line.words:
                hue = 120 * min(max((word.confidence - _RED) / (_GREEN - _RED), 0), 1)
                (x, y), (end_x, end_y) = word.start, word.end
                angle, length = math.degrees(math.atan2(end_y - y, end_x - x)), math.dist(word.start, word.end)
                yield (
                    f'<text transform="translate({x:.1f} {y:.1f}) rotate({angle:.1f})" textLength="{length:.1f}" '
                    f'lengthAdjust="spacingAndGlyphs" font-size="{1.35 * line.ascent:.1f}">{escape(word.text)}</text>'
                )
                yield _rectangle(word.box, f'fill="hsl({hue:.0f} 90% 50% / .35)"', f"{word.text} {word.confidence:.3f}")
