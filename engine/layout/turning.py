"""Turns a line to another orientation, and picks out the lines that tell most about a page."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from scanwright.engine.ink.blobs import no_blobs
from scanwright.engine.layout.frames import frame_size
from scanwright.engine.records import TextLine


def upside_down(line: TextLine, width: int, height: int) -> TextLine:
    """Turn the line over: the top of its letters becomes its baseline."""
    width, height = frame_size(line.turn, width, height)
    x, y = width - line.baseline_x[::-1], height - (line.baseline_y[::-1] - np.float32(line.ascent))
    line = replace(line, blobs=no_blobs(), source=line.source[:0], space_before=line.space_before[:0])
    left, right = width - line.right, width - line.left
    return replace(line, turn=(line.turn + 2) % 4, left=left, right=right, baseline_x=x, baseline_y=y)


def row_or_column(line: TextLine, upright: int, width: int, height: int) -> TextLine:
    """Take the line as on a page whose turn is `upright`: for a row if it runs along the page, and else a column."""
    vertical = (line.turn - upright) % 2 == 1
    if (line.turn + vertical) % 4 != upright:
        line = upside_down(line, width, height)
    return replace(line, vertical=vertical)


def longest(lines: Iterable[TextLine], count: int) -> list[TextLine]:
    return sorted(lines, key=lambda line: -line.length)[:count]


def total_width(lines: Iterable[TextLine]) -> int:
    """Return the pixels that the lines cover along their baselines."""
    return sum(line.right - line.left for line in lines)
