"""Draws the layers as a viewer does, in grey, and measures how far each line then is from its scan.

A line's distortion is the share of the scan's variance that the drawing does not explain, at the scale of its strokes.
Sharpening an edge or darkening all the ink costs little. Lost hairlines, filled counters and posterised blur cost much.
"""

from collections.abc import Sequence

import numpy as np

from scanwright.engine.compress.coded import Colour, Raster
from scanwright.engine.compress.original import decoded
from scanwright.engine.compress.page_text import ReadLine
from scanwright.engine.ink.colour import LUMA
from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.records import Bytes, Floats, Ints

CELLS_PER_ASCENT = 10
"""A cell is about as wide as a stroke."""


def brightness(layer: Raster | Colour | None) -> Bytes:
    """Return a coded layer in grey. A plain colour is one pixel."""
    if isinstance(layer, Raster):
        image = decoded(layer)
        image.draft("L", image.size)  # which spares a JPEG's decoder the colours
        return np.array(image.convert("L"))
    colour = np.broadcast_to(layer or 255, 3)
    return np.full((1, 1), round(colour @ LUMA), np.uint8)


def drawn(paper: Bytes, ink: Bytes, cover: Bytes, full: int, step: int, patch: int) -> Bytes:
    """Return the page. Ink covers `cover / full` of each pixel; `step` and `patch` are the layers' pixel sizes."""
    columns = np.arange(cover.shape[1], dtype=np.int32)
    paper_x, ink_x = np.minimum(columns // step, paper.shape[1] - 1), np.minimum(columns // patch, ink.shape[1] - 1)
    _draw(paper, paper_x, step, ink, ink_x, patch, cover, 256 // full, page := np.empty_like(cover))
    return page


@kernel
def _draw(
    paper: Bytes, paper_x: Ints, step: int, ink: Bytes, ink_x: Ints, patch: int, cover: Bytes, share: int, page: Bytes
) -> None:
    below, above = np.empty(len(paper_x), np.int32), np.empty(len(ink_x), np.int32)
    for y in range(len(page)):
        if y % step == 0:
            source = paper[min(y // step, len(paper) - 1)]
            for x in range(len(below)):
                below[x] = source[np.uint64(paper_x[x])]
        if y % patch == 0:
            source = ink[min(y // patch, len(ink) - 1)]
            for x in range(len(above)):
                above[x] = source[np.uint64(ink_x[x])]
        covered, target = cover[y], page[y]
        for x in range(len(target)):
            target[x] = below[x] + ((above[x] - below[x]) * covered[x] * share >> 8)


def distortions(scan: Bytes, drawing: Bytes, lines: Sequence[ReadLine]) -> Floats:
    """Return each line's distortion, from 0 to 1: the root mean square over its words, so the worst weigh most."""
    line_of = np.repeat(np.arange(len(lines)), [len(line.words) for line in lines])
    boxes = np.array([box for line in lines for box in line.boxes], np.int32).reshape(-1, 4)
    cells = np.array([max(line.ascent / CELLS_PER_ASCENT, 1) for line in lines], np.float32)[line_of]
    _measure_words(scan, drawing, boxes, cells, of_words := np.empty(len(boxes), np.float32))
    weights = (boxes[:, 2:] - boxes[:, :2]).clip(1).prod(axis=1)
    squares, total = (np.bincount(line_of, each, len(lines)) for each in (weights * of_words**2, weights))
    return np.sqrt(squares / total).astype(np.float32)


@kernel
def _measure_words(scan: Bytes, drawing: Bytes, boxes: Ints, cells: Floats, distortion: Floats) -> None:
    """Set 1 - r² for each box, where r is the correlation of the two pictures' means over its cells."""
    height, width = scan.shape
    scan_sums, drawn_sums = np.empty(width, np.int32), np.empty(width, np.int32)
    for word in range(len(boxes)):
        cell = cells[word]
        left, right = max(boxes[word, 0] - int(cell), 0), min(boxes[word, 2] + int(cell), width)
        top, bottom = max(boxes[word, 1] - int(cell), 0), min(boxes[word, 3] + int(cell), height)
        rows, columns = int((bottom - top) / cell), int((right - left) / cell)
        if rows < 1 or columns < 1:
            distortion[word] = 0
            continue
        s = d = ss = dd = sd = 0.0
        for row in range(rows):
            first, end = top + int(row * cell), top + int((row + 1) * cell)
            scan_sums[: right - left], drawn_sums[: right - left] = 0, 0
            for y in range(first, end):
                scan_row, drawn_row = scan[y, left:right], drawing[y, left:right]
                for x in range(len(scan_row)):
                    scan_sums[x] += scan_row[x]
                    drawn_sums[x] += drawn_row[x]
            for column in range(columns):
                start, stop, in_scan, in_drawing = int(column * cell), int((column + 1) * cell), 0, 0
                for x in range(np.uint64(start), np.uint64(stop)):
                    in_scan, in_drawing = in_scan + scan_sums[x], in_drawing + drawn_sums[x]
                share = 1 / ((end - first) * (stop - start))
                a, b = in_scan * share, in_drawing * share
                s, d, ss, dd, sd = s + a, d + b, ss + a * a, dd + b * b, sd + a * b
        count = rows * columns
        variances = (ss - s * s / count) * (dd - d * d / count)
        distortion[word] = 1 - (sd - s * d / count) ** 2 / variances if variances > 1 else 1
