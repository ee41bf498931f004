"""Runs of dark pixels, joined into 8-connected components as the rows arrive.

A union-find forest over the runs says what belongs together, and a ring through each component's runs lets it be
collected in time proportional to its size, however long it stayed open.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.kernel import inlined, kernel
from scanwright.engine.records import Blobs, Bytes, Ints


class Runs(NamedTuple):
    """Sorted by row, then column."""

    y: Ints
    left: Ints
    right: Ints


class _Forest(NamedTuple):
    y: Ints
    left: Ints
    right: Ints
    parent: Ints
    """The root is a component's first run."""
    ring: Ints
    last_row: Ints
    """At a root, the lowest row of its component so far; _COLLECTED once that has been handed out."""


_COLLECTED = np.iinfo(np.int32).max


def find_runs(bitmap: Bytes, top: int = 0) -> Runs:
    """The runs of a bitmap whose first row is row `top` of the page."""
    height, width = bitmap.shape
    flat = np.zeros(height * (width + 1) + 1, np.bool_)
    flat[1:].reshape(height, width + 1)[:, :width] = bitmap.view(np.bool_)
    edges = np.flatnonzero(flat[1:] != flat[:-1])
    y = edges[::2] // (width + 1)
    start = y * (width + 1)
    return Runs((y + top).astype(np.int32), *((edges[side::2] - start).astype(np.int32) for side in (0, 1)))


def gather(runs: Runs, first_run: Ints) -> Blobs:
    """Dark blobs from runs that are sorted by blob, then row, then column. No blob is empty."""
    starts = first_run[:-1]
    return Blobs(
        np.minimum.reduceat(runs.left, starts),
        runs.y[starts],
        np.maximum.reduceat(runs.right, starts),
        runs.y[first_run[1:] - 1] + 1,
        np.add.reduceat(runs.right - runs.left, starts, dtype=np.int32),
        np.zeros(len(starts), np.bool_),
        first_run,
        *runs,
    )


@inlined
def root_of(parent: Ints, item: int) -> int:
    while parent[item] != item:
        parent[item] = parent[parent[item]]
        item = parent[item]
    return item


@kernel
def _join(forest: _Forest, above: int, first: int, end: int) -> None:
    """Join the runs `first:end` to those they touch in the row above, of which none comes before `above`."""
    y, left, right, parent, ring, last_row = forest
    for run in range(first, end):
        parent[run], ring[run] = run, run
        while y[above] < y[run] - 1 or (y[above] < y[run] and right[above] < left[run]):
            above += 1
        root, other = run, above
        while y[other] < y[run] and left[other] <= right[run]:
            other_root = root_of(parent, other)
            if other_root != root:
                ring[root], ring[other_root] = ring[other_root], ring[root]
                parent[max(root, other_root)] = min(root, other_root)
                root = min(root, other_root)
            other += 1
        last_row[root] = y[run]


@kernel
def _collect(forest: _Forest, first: int, end: int, open_row: int, keys: NDArray[np.int64]) -> int:
    """Write root and run of the finished components among the runs `first:end` to `keys`. Returns how many."""
    count = 0
    for run in range(first, end):
        root = root_of(forest.parent, run)
        if forest.last_row[root] < open_row:
            forest.last_row[root] = _COLLECTED
            member = root
            while True:
                keys[count] = (root << 32) | member
                count += 1
                member = forest.ring[member]
                if member == root:
                    break
    return count


class Components:
    def __init__(self) -> None:
        self._forest = _Forest(*np.empty((6, 0), np.int32))
        self._count = 0
        self._first_open = 0  # the first run of the last row

    def add(self, runs: Runs, open_row: int = _COLLECTED) -> Blobs:
        """Take further rows, and return the blobs that now end above `open_row`, in order of their first pixel."""
        first, end = self._count, self._count + len(runs.y)
        if end > len(self._forest.y):
            larger = _Forest(*np.empty((6, 2 * end), np.int32))
            for new, old in zip(larger, self._forest, strict=True):
                new[:first] = old[:first]
            self._forest = larger
        forest = self._forest
        forest.y[first:end], forest.left[first:end], forest.right[first:end] = runs
        _join(forest, self._first_open, first, end)
        keys = np.empty(end, np.int64)
        keys = keys[: _collect(forest, self._first_open, end, open_row, keys)]
        keys.sort()
        self._count, self._first_open = end, first + int(np.searchsorted(runs.y, open_row))
        members = keys & 0xFFFFFFFF
        first_run = np.append(np.flatnonzero(members == keys >> 32), len(keys)).astype(np.int32)
        return gather(Runs(forest.y[members], forest.left[members], forest.right[members]), first_run)
