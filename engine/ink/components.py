"""Runs of dark pixels, joined into 8-connected components as the rows arrive.

A union-find forest over the runs says what belongs together. Finished components are collected by a counting sort of
the runs since the oldest of them began, so one that stays open for long costs nothing meanwhile.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.kernels.bits import count_bits, lowest_bit
from scanwright.engine.kernels.decorators import inlined, kernel
from scanwright.engine.records import Blobs, Bytes, Ints


class Runs(NamedTuple):
    """Runs of dark pixels, sorted by row, then column."""

    y: Ints
    left: Ints
    right: Ints


class _Forest(NamedTuple):
    y: Ints
    left: Ints
    right: Ints
    parent: Ints
    """Each run's parent. The root is a component's first run."""
    last_row: Ints
    """The lowest row so far of a root's component; _COLLECTED once that has been handed out."""


_COLLECTED = np.iinfo(np.int32).max


def find_runs(bitmap: Bytes, top: int = 0) -> Runs:
    """Return the runs of a bitmap whose first row is row `top` of the page."""
    height, width = bitmap.shape
    packed = np.zeros((height, width // 64 * 8 + 8), np.uint8)  # with a spare pixel, at which a row's last run ends
    packed[:, : (width + 7) // 8] = np.packbits(bitmap, axis=1, bitorder="little")
    return _runs_in(packed.view("<u8"), int(top))


@kernel
def _runs_in(words: NDArray[np.uint64], top: int) -> Runs:
    """Return the runs in `words` (64 pixels each, the first in the lowest bit), which are left holding their edges."""
    count = 0
    for y in range(len(words)):
        before = np.uint64(0)
        for word in range(words.shape[1]):
            bits = words[y, word]
            words[y, word], before = bits ^ (bits << np.uint64(1) | before), bits >> np.uint64(63)
            count += count_bits(words[y, word])
    ys, xs = np.empty(count // 2, np.int32), np.empty((2, count // 2), np.int32)
    edge = 0
    for y in range(len(words)):
        for word in range(words.shape[1]):
            edges = words[y, word]
            while edges:
                ys[edge >> 1], xs[edge & 1, edge >> 1] = top + y, 64 * word + np.int64(lowest_bit(edges))
                edges &= edges - np.uint64(1)
                edge += 1
    return Runs(ys, xs[0], xs[1])


def gather(runs: Runs, first_run: Ints) -> Blobs:
    """Make dark blobs from runs that are sorted by blob, then row, then column. No blob is empty."""
    left, top, right, bottom, area = _extents(runs, first_run)
    return Blobs(left, top, right, bottom, area, np.zeros(len(left), np.bool_), first_run, *runs)


@kernel
def _extents(runs: Runs, first_run: Ints) -> Ints:
    extents = np.empty((5, len(first_run) - 1), np.int32)
    for blob in range(len(first_run) - 1):
        first, end = first_run[blob], first_run[blob + 1]
        left, right, area = runs.left[first], runs.right[first], 0
        for run in range(np.uint64(first), np.uint64(end)):
            left, right = min(left, runs.left[run]), max(right, runs.right[run])
            area += runs.right[run] - runs.left[run]
        for place, value in enumerate((left, runs.y[first], right, np.int32(runs.y[end - 1] + 1), np.int32(area))):
            extents[place, blob] = value
    return extents


@inlined
def root_of(parent: Ints, item: int) -> int:
    while parent[item] != item:
        parent[item] = parent[parent[item]]
        item = parent[item]
    return item


@kernel
def _join(forest: _Forest, above: int, first: int, end: int) -> None:
    """Join the runs `first:end` to those they touch in the row above, of which none comes before `above`."""
    y, left, right, parent, last_row = forest
    for run in range(first, end):
        parent[run] = run
        while y[above] < y[run] - 1 or (y[above] < y[run] and right[above] < left[run]):
            above += 1
        root, other = run, above
        while y[other] < y[run] and left[other] <= right[run]:
            other_root = root_of(parent, other)
            parent[max(root, other_root)] = min(root, other_root)
            root = min(root, other_root)
            other += 1
        last_row[root] = y[run]


@kernel
def _collect(forest: _Forest, first: int, end: int, open_row: int) -> tuple[Runs, Ints]:
    """Return the runs of the finished components that reach into `first:end`, and where each component's begin."""
    parent, last_row, oldest = forest.parent, forest.last_row, end
    for run in range(first, end):
        root = root_of(parent, run)
        if last_row[root] < open_row:
            oldest = min(oldest, root)
    blob_of, places = np.full(end - oldest, -1, np.int32), np.zeros(end - oldest + 1, np.int32)
    blobs = 0
    for run in range(oldest, end):
        if oldest <= parent[run] < run:
            blob_of[run - oldest] = blob_of[parent[run] - oldest]
        elif parent[run] == run and last_row[run] < open_row:
            blob_of[run - oldest], last_row[run] = blobs, _COLLECTED
            blobs += 1
        if blob_of[run - oldest] >= 0:
            places[blob_of[run - oldest] + 1] += 1
    for blob in range(blobs):
        places[blob + 1] += places[blob]
    first_run, total = places[: blobs + 1].copy(), places[blobs]
    runs = Runs(np.empty(total, np.int32), np.empty(total, np.int32), np.empty(total, np.int32))
    for run in range(oldest, end):
        if blob_of[run - oldest] >= 0:
            place = places[blob_of[run - oldest]]
            runs.y[place], runs.left[place], runs.right[place] = forest.y[run], forest.left[run], forest.right[run]
            places[blob_of[run - oldest]] += 1
    return runs, first_run


class Components:
    def __init__(self) -> None:
        self._forest = _Forest(*np.empty((5, 0), np.int32))
        self._count = 0
        self._first_open = 0  # the first run of the last row

    def add(self, runs: Runs, open_row: int = _COLLECTED) -> Blobs:
        """Take further rows, and return the blobs that now end above `open_row`, in order of their first pixel."""
        first, end = self._count, self._count + len(runs.y)
        if end > len(self._forest.y):
            larger = _Forest(*np.empty((5, 2 * end), np.int32))
            for new, old in zip(larger, self._forest, strict=True):
                new[:first] = old[:first]
            self._forest = larger
        forest = self._forest
        forest.y[first:end], forest.left[first:end], forest.right[first:end] = runs
        _join(forest, self._first_open, first, end)
        finished = gather(*_collect(forest, self._first_open, end, int(open_row)))
        self._count, self._first_open = end, first + int(np.searchsorted(runs.y, np.int32(open_row)))
        return finished
