"""Glyph clusters: blobs so alike that one classification, one vote and one stored symbol can serve them all.

A blob joins the closest earlier cluster whose first member differs from it only along the edge, and by little.
A difference that reaches further than a pixel from the other shape, such as the bar of an e, always keeps them apart.
Shapes are compared as one machine word per row, so glyphs larger than that are compared on every n-th pixel.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.kernels.bits import count_bits
from scanwright.engine.kernels.decorators import inlined, kernel
from scanwright.engine.records import Blobs, Ints

Rows = NDArray[np.uint64]

SIDE = 64
LARGEST_SAMPLED = 44  # rows or columns of a sampled glyph, which leaves room to centre it in the square
LARGEST_GLYPH = 400  # pixels; a letter of 24 points at 1200 dpi
SMALLEST_AREA = 3  # pixels
MOST_DIFFERENCE = 0.42  # differing pixels per edge pixel; two prints of one letter differ by about 0.3
MOST_TRIED = 48  # clusters of each size that a blob is compared with, newest first; keeps noise pages linear
FREE_CLUSTERS, CLUSTERS_PER_ROW = 8000, 6
"""The limit on clusters, which the densest print stays under. Beyond it the page is speckle, whose specks get none."""
SPECK = 24  # pixels

_CLUSTER = np.dtype(
    [("rows", np.uint64, SIDE), ("area", np.int32), ("stride", np.int32), ("older", np.int32), ("leader", np.int32)]
)


class _Known(NamedTuple):
    clusters: NDArray[np.void]
    newest: Ints
    """The newest cluster of each sampled height and width; each links to the next `older` one."""


@inlined
def _draw(blobs: Blobs, blob: int, stride: int, rows: Rows) -> None:
    """Sample the blob into `rows` with its centre of mass in the middle."""
    sum_x = sum_y = 0
    for run in range(blobs.first_run[blob], blobs.first_run[blob + 1]):
        length = blobs.run_right[run] - blobs.run_left[run]
        sum_x += length * (blobs.run_left[run] + blobs.run_right[run])
        sum_y += length * (2 * blobs.run_y[run] + 1)
    origin_x = sum_x // (2 * blobs.area[blob]) - stride * (SIDE // 2)
    origin_y = sum_y // (2 * blobs.area[blob]) - stride * (SIDE // 2)
    for y in range(SIDE):
        rows[y] = 0
    for run in range(blobs.first_run[blob], blobs.first_run[blob + 1]):
        y, left, right = blobs.run_y[run] - origin_y, blobs.run_left[run] - origin_x, blobs.run_right[run] - origin_x
        if stride > 1:
            if y % stride:
                continue
            y, left, right = y // stride, (left + stride - 1) // stride, (right + stride - 1) // stride
        left, right = max(left, 1), min(right, SIDE - 1)
        if 0 < y < SIDE - 1 and left < right:
            rows[y] |= (np.uint64(1) << np.uint64(right)) - (np.uint64(1) << np.uint64(left))


@inlined
def _sideways(row: np.uint64) -> np.uint64:
    return row | (row << np.uint64(1)) | (row >> np.uint64(1))


@inlined
def _strays(one: Rows, other: Rows) -> bool:
    """Tell whether `one` has ink further than a pixel from any of `other`."""
    stray = np.uint64(0)
    for y in range(SIDE - 2):
        stray |= one[y + 1] & ~_sideways(other[y] | other[y + 1] | other[y + 2])
    return bool(stray)


@inlined
def _difference(one: Rows, other: Rows) -> int:
    count = 0
    for y in range(SIDE):
        count += count_bits(one[y] ^ other[y])
    return count


@inlined
def _area_and_edge(rows: Rows) -> tuple[int, int]:
    area = inside = 0
    for y in range(SIDE - 2):
        row = rows[y + 1]
        area += count_bits(row)
        inside += count_bits(row & rows[y] & rows[y + 2] & (row << np.uint64(1)) & (row >> np.uint64(1)))
    return area, area - inside


@kernel
def _join(blobs: Blobs, first_blob: int, known: _Known, count: int, joined: Ints) -> int:
    """Write each blob's cluster to `joined`, founding new clusters after the first `count`. Return their new count."""
    clusters, newest = known
    rows = np.zeros(SIDE, np.uint64)
    for blob in range(len(joined)):
        width, height = blobs.right[blob] - blobs.left[blob], blobs.bottom[blob] - blobs.top[blob]
        joined[blob] = -1
        if max(width, height) > LARGEST_GLYPH or blobs.area[blob] < SMALLEST_AREA:
            continue
        if max(width, height) < SPECK and count > FREE_CLUSTERS + CLUSTERS_PER_ROW * blobs.bottom[blob]:
            continue
        stride = (max(width, height) + LARGEST_SAMPLED - 1) // LARGEST_SAMPLED
        width, height = width // stride + 1, height // stride + 1
        _draw(blobs, blob, stride, rows)
        area, edge = _area_and_edge(rows)
        least = int(MOST_DIFFERENCE * edge) + 1
        for size in range(9):
            cluster = newest[height - 1 + size // 3, width - 1 + size % 3]
            for _ in range(MOST_TRIED):
                if cluster < 0:
                    break
                other = clusters[cluster]
                if other.stride == stride and abs(other.area - area) < least:
                    difference = _difference(rows, other.rows)
                    if difference < least and not _strays(rows, other.rows) and not _strays(other.rows, rows):
                        least, joined[blob] = difference, cluster
                cluster = other.older
        if joined[blob] < 0:
            founded = clusters[count]
            for y in range(SIDE):
                founded.rows[y] = rows[y]
            founded.area, founded.stride, founded.leader = area, stride, first_blob + blob
            founded.older = newest[height, width]
            newest[height, width] = joined[blob] = count
            count += 1
    return count


def distinct(numbers: Ints) -> Ints:
    """Return the same as `np.unique`, which takes longer to import `numpy.ma` than a page takes to read."""
    return np.flatnonzero(np.bincount(numbers)).astype(np.int32)


class GlyphClusters:
    """The clusters of one page, which grow as blobs arrive."""

    def __init__(self) -> None:
        self._known = _Known(np.empty(0, _CLUSTER), np.full((SIDE, SIDE), -1, np.int32))
        self._joined: list[Ints] = [np.empty(0, np.int32)]
        self.blob_count = 0
        self.count = 0

    def add(self, blobs: Blobs) -> None:
        """Take the page's next blobs."""
        joined = np.empty(len(blobs.left), np.int32)
        if self.count + len(joined) > len(self._known.clusters):
            larger = np.empty(2 * self.count + len(joined), _CLUSTER)
            larger[: self.count] = self._known.clusters[: self.count]
            self._known = self._known._replace(clusters=larger)
        self.count = _join(blobs, self.blob_count, self._known, self.count, joined)
        self._joined.append(joined)
        self.blob_count += len(joined)

    @property
    def of_blobs(self) -> Ints:
        """Each blob's cluster; -1 for one that is no glyph, by its size."""
        if len(self._joined) > 1:
            self._joined = [np.concatenate(self._joined)]
        return self._joined[0]

    def leaders(self, clusters: NDArray[np.integer]) -> Ints:
        """Return the first blob of each of those clusters."""
        return self._known.clusters["leader"][clusters]
