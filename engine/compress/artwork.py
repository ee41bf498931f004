"""Finds what a page shows besides words and rules, on maps with one value for each block of the residual.

A *figure* is ink that no word explains: a signature, a stamp, a logo, a barcode, a drawing. A *picture* is a
photograph, or a ground of fine lines as on an identity card. What surrounds the sheet, such as a scanner's lid or a
table, is neither.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from scanwright.engine.compress.patch_maps import any_in, local_mean
from scanwright.engine.compress.picture_areas import Areas
from scanwright.engine.compress.separation import BLOCK, PATCH, Layers
from scanwright.engine.ink.blobs import blobs_of, box_of, paint
from scanwright.engine.ink.cells import Cells, dilate, erode, measure_cells
from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.records import Box, Bytes, Flags

RULE_LENGTH, RULE_WIDTH = 5, 2
"""Patches to each side. A rule is straight for 7 mm, and thinner than 3 mm, which a barcode's bars together are not."""
SMALLEST_FIGURE, LEAST_INK = 4, 0.06
"""Patches (3 mm) each way, and the share of a patch that ink must cover to count."""
FEWEST_PATCHES = 30
"""Of a figure: more than a punched hole's rim, a tick or a stray letter has."""
STROKE_CONTRAST, STROKED, COMPACT = 60, 0.5, 0.4
"""Grey levels within a patch of strokes; and the shares of such patches in a figure at the page's edge, and of its box
that it fills. A lid, a thumb or a table has fewer."""
SMALLEST_PHOTOGRAPH, PHOTOGRAPH_TONES, MOST_WORDS = 22, 18, 0.25
"""Patches (15 mm) each way, the deviation of their grey levels, and the share of them in words."""
BLEEDING_FILL, BLEEDING_SIDE = 0.8, 0.3
"""The shares of its box, and of the page's shorter side, that a photograph at the page's edge fills."""
LARGEST_LABEL = 4000
"""Patches (20 square centimetres). A smaller screen or panel is a logo or a label, and a larger one a ground."""
RIM = 3
"""Patches from the page's edge within which something touches it."""
LINE_ENERGY, COHERENCE = 30, 0.55
"""Of a block with fine lines: the mean square of the steps over two cells across them, beyond that of those along
them; and the share of all steps' squares that this is. Grain and show-through have no one direction."""
PATTERN_REACH, PATTERN_SHARE = 4, 0.45
"""Blocks to each side (12 mm across), and the share of them that have fine lines in a pattern."""
PATTERN_GAP = 8
"""Blocks to each side over which a pattern is taken to go on behind print."""
LEAST_WORDS = 0.05
"""The share of words on a pattern at the page's edge, which the grain of a table lacks."""
FEW_WORDS = 12
"""A page with no more may be a photographic print, which fills it to the edge."""


class Artwork(NamedTuple):
    figures: Bytes
    pictures: Bytes


def covered(boxes: Sequence[Box], side: int, shape: tuple[int, ...], margin: int = 0) -> Bytes:
    """Return 1 for each square of `side` pixels that a box, grown by `margin` pixels, reaches into."""
    squares = np.zeros(shape, np.uint8)
    for left, top, right, bottom in boxes:
        rows = slice(max(top - margin, 0) // side, (bottom + margin - 1) // side + 1)
        squares[rows, max(left - margin, 0) // side : (right + margin - 1) // side + 1] = 1
    return squares


def find_artwork(layers: Layers, step: int, inked: Bytes, areas: Areas, words: Sequence[Box]) -> Artwork:
    """Return the page's artwork. `inked` is the 255ths of each patch that the threshold made dark."""
    side, per_block = PATCH * step, BLOCK // PATCH
    green = layers.whole.shape[2] // 2
    patches = measure_cells(np.ascontiguousarray(layers.whole[..., green]))
    in_words = covered(words, side, inked.shape, side // 2)
    photographs = _photographs(areas, patches, in_words, len(words) <= FEW_WORDS)
    unexplained = (inked > 255 * LEAST_INK).view(np.uint8) & (1 - (in_words | _rules((inked > 0).view(np.uint8))))
    unexplained |= areas.picture & (1 - areas.photograph)  # a panel in which the mask has swallowed detail
    figures = _figures(unexplained & (1 - (photographs | areas.screen)), patches, in_words)
    for box, piece, _ in _pieces(areas.screen, SMALLEST_FIGURE, 0):
        if piece.sum() <= LARGEST_LABEL:
            figures[box] |= piece
    pictures = any_in(photographs, per_block)
    for box, piece, edges in _pieces(_patterns(layers, any_in(areas.photograph, per_block)), 0, 0):
        if not edges or any_in(in_words, per_block)[box][piece].mean() > LEAST_WORDS:
            pictures[box] |= piece
    return Artwork(_closed(any_in(dilate(figures, 1, 1), per_block), 2), pictures)


def _opened(bitmap: Bytes, across: int, down: int) -> Bytes:
    return dilate(erode(bitmap, across, down), across, down)


def _closed(bitmap: Bytes, reach: int) -> Bytes:
    return erode(dilate(np.pad(bitmap, reach), reach, reach), reach, reach)[reach:-reach, reach:-reach]


def _rules(inked: Bytes) -> Bytes:
    straight = _opened(inked, RULE_LENGTH, 0) | _opened(inked, 0, RULE_LENGTH)
    return straight & (1 - _opened(inked, RULE_WIDTH, RULE_WIDTH))


def _pieces(area: Bytes, smallest: int, fewest: int) -> Iterator[tuple[tuple[slice, slice], Flags, int]]:
    """Yield each connected piece that is large enough: its box, its patches there, and the page's edges at it."""
    if not area.any():
        return
    rows, columns = area.shape
    pieces = blobs_of(np.ascontiguousarray(area))
    sides = np.minimum(pieces.right - pieces.left, pieces.bottom - pieces.top)
    for number in np.flatnonzero((sides >= smallest) & (pieces.area >= fewest)).tolist():
        left, top, right, bottom = box = box_of(pieces, number)
        edges = sum(gap < RIM for gap in (left, top, columns - right, rows - bottom))
        yield np.s_[top:bottom, left:right], paint(pieces, [number], box) > 0, edges


def _figures(unexplained: Bytes, patches: Cells, in_words: Bytes) -> Bytes:
    figures = np.zeros_like(unexplained)
    for box, piece, edges in _pieces(_closed(unexplained, 1), SMALLEST_FIGURE, FEWEST_PATCHES):
        if piece.sum() > LARGEST_LABEL and in_words[box].mean() > MOST_WORDS:
            continue  # a panel or a frame, with its text
        stroked = np.mean((patches.lightest[box] - patches.darkest[box])[piece] > STROKE_CONTRAST)
        if not edges or (stroked > STROKED and piece.mean() > COMPACT and min(piece.shape) >= 2 * SMALLEST_FIGURE):
            figures[box] |= piece
    return figures


def _photographs(areas: Areas, patches: Cells, in_words: Bytes, is_print: bool) -> Bytes:
    """Return the photographs that are no screens, nor the stains and shadows of the paper, nor what surrounds it."""
    photographs = np.zeros_like(in_words)
    toned = areas.photograph
    if is_print:  # a sky or a studio's backdrop is not busy, but is darker than any paper beside it
        darker = patches.lightest < np.percentile(patches.mean, 99) - PHOTOGRAPH_TONES
        toned = toned | _opened(darker.view(np.uint8), SMALLEST_FIGURE, SMALLEST_FIGURE)
    for box, piece, edges in _pieces(toned & (1 - areas.screen), SMALLEST_PHOTOGRAPH, 0):
        is_toned = patches.mean[box][piece].std() > PHOTOGRAPH_TONES and in_words[box][piece].mean() < MOST_WORDS
        bleeds = piece.mean() > BLEEDING_FILL and min(piece.shape) > BLEEDING_SIDE * min(photographs.shape)
        if is_toned and (not edges or bleeds or is_print):
            photographs[box] |= piece
    return photographs


def _patterns(layers: Layers, photograph: Bytes) -> Bytes:
    green = layers.paper.shape[2] // 2
    paper = np.ascontiguousarray(layers.paper[..., green])
    near_ink = dilate((paper != layers.whole[..., green]).view(np.uint8), 2, 2)
    _find_fine_lines(paper, near_ink, lined := np.zeros_like(photograph))
    dense = local_mean((lined & (1 - photograph)) * np.uint8(255), PATTERN_REACH) > 255 * PATTERN_SHARE
    pattern = _opened(np.pad(dense.view(np.uint8), 1), 2, 2)[1:-1, 1:-1]
    if not pattern.any():
        return pattern
    for _ in range(4 * PATTERN_GAP):  # out to its edges, and in between the lines of print
        pattern = pattern | dilate(pattern, 2, 2) & lined
    return _closed(dilate(pattern, 1, 1), PATTERN_GAP)


@kernel
def _find_fine_lines(paper: Bytes, near_ink: Bytes, lined: Bytes) -> None:
    """Mark the blocks whose steps, clear of the ink, mostly cross one direction, by their structure tensor."""
    height, width = paper.shape
    sums = np.zeros((4, width), np.int32)
    for row in range(len(lined)):
        sums[:] = 0
        xx, yy, xy, counts = sums[0], sums[1], sums[2], sums[3]
        for y in range(max(BLOCK * row, 1), min(BLOCK * row + BLOCK, height - 1)):
            above, below, before, after, hidden = (
                paper[y - 1, 1:],
                paper[y + 1, 1:],
                paper[y],
                paper[y, 2:],
                near_ink[y, 1:],
            )
            for x in range(width - 2):
                clear = np.int32(1 - hidden[x])
                across = np.int32((np.int32(after[x]) - np.int32(before[x])) * clear)
                down = np.int32((np.int32(below[x]) - np.int32(above[x])) * clear)
                xx[x] += across * across
                yy[x] += down * down
                xy[x] += across * down
                counts[x] += clear
        for column in range(lined.shape[1]):
            a = b = c = count = 0.0
            for x in range(BLOCK * column, min(BLOCK * column + BLOCK, width)):
                a, b, c, count = a + xx[x], b + yy[x], c + xy[x], count + counts[x]
            directed = np.sqrt((a - b) ** 2 + 4 * c * c)
            lined[row, column] = 2 * count >= BLOCK**2 and directed > max(LINE_ENERGY * count, COHERENCE * (a + b))
