"""A line's ink as a row of pieces: the units that are classified, chopped and joined.

At first a piece is a blob, together with the marks stacked on it (dots, accents, the halves of a colon). Chopping
makes more. A run of pieces between two sure spaces is a phrase: one word, or several with fuzzy spaces between them.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.ink.outlines import trace_bitmap
from scanwright.engine.kernels.decorators import inlined, kernel, whole
from scanwright.engine.records import Blobs, Bytes, Floats, Ints, TextLine
from scanwright.engine.shapes.features import Paths, smooth_paths

PIECE = np.dtype(
    [
        ("left", np.int32),
        ("top", np.int32),
        ("right", np.int32),
        ("bottom", np.int32),
        ("area", np.int32),
        ("first_run", np.int32),  # its runs are first_run:stop_run, and its marks' begin at first_mark_run
        ("first_mark_run", np.int32),
        ("stop_run", np.int32),
        ("blob", np.int32),  # the page's blob that it is, or was cut from, marks aside; else -1
        ("cluster", np.int32),  # -1 unless it is one whole blob
        ("baseline", np.float32),  # y under its middle
        ("space", np.float32),  # how likely a space lies before it
        ("cut", np.float32),  # pixels of ink that were cut through to its left
        ("chop_tried", np.bool_),
    ],
    align=True,
)
RUN = np.dtype([("y", np.int32), ("left", np.int32), ("right", np.int32)])

STACK_OVERLAP = 0.12  # x-heights that a mark may overlap its base vertically
MARK_REACH = 0.12  # x-heights by which its middle may lie beside the base, as an italic i's dot does
LARGEST_MARK = 0.75  # x-heights tall
DUST = 0.09  # x-heights: the side of a square with the area of a speck that is never ink of a letter
NEIGHBOURS = 4  # blobs on either side among which a mark looks for its base
WIDE_GAP = 0.5  # x-heights
WIDE_GAP_IN_CELLS = 0.9
SEVERAL_LETTERS = 1.5  # x-heights of a blob's width
LIKELY_SPACE = 0.5
POSSIBLE_SPACE = 0.05  # beside a single letter: a figure 1 has that much room on its sides
SPECK = 0.17  # x-heights: the side of a square with the area of the largest dirt that a gap is measured past
LONGEST_PHRASE = 48  # pieces; a longer one is cut at its widest gap, which bounds the search


class Pieces(NamedTuple):
    pieces: NDArray[np.void]
    runs: NDArray[np.void]


@inlined
def _base_of(blobs: Blobs, mark: int, x_height: float) -> int:
    """Return the larger blob that this one is stacked on, by the nearest end; itself if there is none."""
    base, least = mark, math.inf
    if blobs.bottom[mark] - blobs.top[mark] > LARGEST_MARK * x_height:
        return base
    middle = (blobs.left[mark] + blobs.right[mark]) / 2
    for other in range(max(mark - NEIGHBOURS, 0), min(mark + NEIGHBOURS + 1, len(blobs.left))):
        if blobs.area[other] < blobs.area[mark] or (blobs.area[other] == blobs.area[mark] and other >= mark):
            continue
        if not blobs.left[other] - MARK_REACH * x_height <= middle <= blobs.right[other] + MARK_REACH * x_height:
            continue
        # Only the ink in the mark's own columns counts, as the base may be several letters that touch.
        above = below = False
        nearest = math.inf
        for run in range(blobs.first_run[other], blobs.first_run[other + 1]):
            aside = max(blobs.run_left[run] - middle, middle - blobs.run_right[run], 0.0)
            if aside <= max(MARK_REACH * x_height, (blobs.right[mark] - blobs.left[mark]) / 2):
                y = blobs.run_y[run]
                above |= y < blobs.bottom[mark] - STACK_OVERLAP * x_height
                below |= y >= blobs.top[mark] + STACK_OVERLAP * x_height
                nearest = min(nearest, math.hypot(2 * aside, max(blobs.top[mark] - y, y - blobs.bottom[mark], 0)))
        overhung = above and blobs.bottom[other] > blobs.top[mark] + STACK_OVERLAP * x_height  # the stop of "r."
        if above != below and not overhung and nearest < least:
            base, least = other, nearest
    return base


@inlined
def enclose(piece: np.record, runs: NDArray[np.void]) -> None:
    """Set a piece's box and area from its runs."""
    piece.left = piece.top = 1 << 30
    piece.right = piece.bottom = -(1 << 30)
    piece.area = 0
    for run in runs[piece.first_run : piece.stop_run]:
        piece.left, piece.right = min(piece.left, run.left), max(piece.right, run.right)
        piece.top, piece.bottom = min(piece.top, run.y), max(piece.bottom, run.y + 1)
        piece.area += run.right - run.left


@inlined
def _copy_runs(blobs: Blobs, blob: int, runs: NDArray[np.void], count: int) -> int:
    for run in range(blobs.first_run[blob], blobs.first_run[blob + 1]):
        runs[count].y, runs[count].left, runs[count].right = blobs.run_y[run], blobs.run_left[run], blobs.run_right[run]
        count += 1
    return count


@kernel
def make_pieces(
    blobs: Blobs, source: Ints, cluster: Ints, space_before: Floats, baseline: Floats, x_height: float
) -> Pieces:
    """Return the pieces of a line, from its blobs and, for each, its page blob, cluster, space and baseline."""
    count = len(blobs.left)
    base = np.empty(count, np.int32)
    for blob in range(count):
        base[blob] = -1 if blobs.area[blob] < (DUST * x_height) ** 2 else _base_of(blobs, blob, x_height)
    for blob in range(count):
        while base[blob] >= 0 and base[base[blob]] != base[blob]:
            base[blob] = base[base[blob]]
    pieces, runs = np.zeros(count, PIECE), np.empty(len(blobs.run_y), RUN)
    made = copied = 0
    space = 0.0
    for blob in range(count):
        space = max(space, space_before[blob])
        if base[blob] != blob:
            continue
        piece = pieces[made]
        piece.first_run = copied
        piece.first_mark_run = copied = _copy_runs(blobs, blob, runs, copied)
        for mark in range(max(blob - 3 * NEIGHBOURS, 0), min(blob + 3 * NEIGHBOURS + 1, count)):
            if base[mark] == blob and mark != blob:
                copied = _copy_runs(blobs, mark, runs, copied)
        piece.stop_run = copied
        enclose(piece, runs)
        piece.blob, piece.cluster = source[blob], cluster[blob] if piece.first_mark_run == copied else -1
        piece.baseline, piece.space = baseline[blob], space
        made, space = made + 1, 0.0
    return Pieces(pieces[:made], runs[:copied])


@kernel
def paint_span(ink: Pieces, start: int, stop: int, bare: bool) -> tuple[Bytes, int, int]:
    """Return a bitmap of some pieces, without their marks if `bare`, and where its corner lies."""
    pieces, runs = ink
    left, top, right, bottom = 1 << 30, 1 << 30, -(1 << 30), -(1 << 30)
    for piece in pieces[start:stop]:
        for run in runs[piece.first_run : piece.first_mark_run if bare else piece.stop_run]:
            left, right, top, bottom = min(left, run.left), max(right, run.right), min(top, run.y), max(bottom, run.y)
    bitmap = np.zeros((bottom + 1 - top, right - left), np.uint8)
    for piece in pieces[start:stop]:
        for run in runs[piece.first_run : piece.first_mark_run if bare else piece.stop_run]:
            for x in range(run.left - left, run.right - left):
                bitmap[run.y - top, x] = 1
    return bitmap, left, top


@kernel
def outline_of(bitmap: Bytes) -> Paths:
    return smooth_paths(trace_bitmap(bitmap), whole(0))


def pieces_of(line: TextLine, cluster: Ints | None) -> Pieces:
    """Return a line's pieces. `cluster` has each page blob's, or is None if the line's blobs stand otherwise."""
    blobs = line.blobs
    own = np.full(len(line.source), -1, np.int32)
    if cluster is not None and len(cluster):
        own = np.where(line.source >= 0, cluster[line.source], own)
    baseline = np.interp((blobs.left + blobs.right) / 2, line.baseline_x, line.baseline_y).astype(np.float32)
    return make_pieces(blobs, line.source, own, _spaces(line), baseline, float(line.x_height))


def _spaces(line: TextLine) -> Floats:
    """Return layout's spaces, and a fuzzy one in each wide gap: layout may have been misled by dirt in it, or have
    taken it for letter-spacing where whole words touch."""
    blobs, spaces = line.blobs, line.space_before.copy()
    solid = np.flatnonzero(blobs.area > (SPECK * line.x_height) ** 2)
    gaps = blobs.left[solid[1:]] - np.maximum.accumulate(blobs.right[solid[:-1]])
    touching = (blobs.right - blobs.left)[solid] > SEVERAL_LETTERS * line.x_height
    wide = gaps > (WIDE_GAP_IN_CELLS * line.pitch or WIDE_GAP * line.x_height)
    probability = np.where(touching[1:] & touching[:-1] | bool(line.pitch), LIKELY_SPACE, POSSIBLE_SPACE) * wide
    spaces[solid[1:]] = np.maximum(spaces[solid[1:]], probability)
    return spaces
