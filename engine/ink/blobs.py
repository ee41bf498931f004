"""Making, choosing, joining, turning and painting sets of blobs."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from scanwright.engine.ink.components import Components, Runs, find_runs, gather
from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.records import Blobs, Box, Bytes, Ints


def blobs_of(bitmap: NDArray[Any], left: int = 0, top: int = 0) -> Blobs:
    """Return the 8-connected components of a bitmap of zeros and ones whose corner lies at (left, top)."""
    runs = find_runs(bitmap if bitmap.itemsize == 1 else bitmap != 0, top)
    return Components().add(Runs(runs.y, runs.left + left, runs.right + left))


@cache
def no_blobs() -> Blobs:
    none = np.empty(0, np.int32)
    return gather(Runs(none, none, none), np.zeros(1, np.int32))


def select(blobs: Blobs, indices: ArrayLike) -> Blobs:
    """Return the blobs at the given indices, in that order, or those where a mask is true."""
    chosen = np.asarray(indices)
    chosen = np.flatnonzero(chosen) if chosen.dtype == np.bool_ else chosen.astype(np.intp, copy=False)
    left, top, right, bottom, area = (values[chosen] for values in blobs[:5])
    return Blobs(left, top, right, bottom, area, blobs.light[chosen], *_runs_of(blobs, np.array(chosen)))


@kernel
def _runs_of(blobs: Blobs, chosen: NDArray[np.intp]) -> tuple[Ints, Ints, Ints, Ints]:
    """Return where each chosen blob's runs begin, and the runs."""
    first_run = np.zeros(len(chosen) + 1, np.int32)
    for place, blob in enumerate(chosen):
        first_run[place + 1] = first_run[place] + blobs.first_run[blob + 1] - blobs.first_run[blob]
    count = first_run[-1]
    ys, lefts, rights = np.empty(count, np.int32), np.empty(count, np.int32), np.empty(count, np.int32)
    for place, blob in enumerate(chosen):
        to = np.uint64(first_run[place])
        for run in range(np.uint64(blobs.first_run[blob]), np.uint64(blobs.first_run[blob + 1])):
            ys[to], lefts[to], rights[to] = blobs.run_y[run], blobs.run_left[run], blobs.run_right[run]
            to += np.uint64(1)
    return first_run, ys, lefts, rights


def stretch(blobs: Blobs, start: int, stop: int) -> Blobs:
    """Return the blobs `start:stop`, sharing their memory."""
    first_run = blobs.first_run[start : stop + 1]
    first, end = first_run[0], first_run[-1]
    left, top, right, bottom, area = (values[start:stop] for values in blobs[:5])
    light = blobs.light[start:stop]
    return Blobs(left, top, right, bottom, area, light, first_run - first, *(values[first:end] for values in blobs[7:]))


def concatenate(parts: Sequence[Blobs]) -> Blobs:
    if not parts:
        return no_blobs()
    joined = Blobs(*(np.concatenate(values) for values in zip(*parts, strict=True)))
    first_run = np.zeros(len(joined.left) + 1, np.int32)
    np.cumsum(np.concatenate([np.diff(part.first_run) for part in parts]), out=first_run[1:])
    return joined._replace(first_run=first_run)


@kernel
def _paint(blobs: Blobs, indices: Ints, canvas: Bytes, left: int, top: int, value: int) -> None:
    height, width = canvas.shape
    for blob in indices:
        for run in range(blobs.first_run[blob], blobs.first_run[blob + 1]):
            y = blobs.run_y[run] - top
            if 0 <= y < height:
                row = canvas[y, max(blobs.run_left[run] - left, 0) : max(min(blobs.run_right[run] - left, width), 0)]
                for x in range(len(row)):
                    row[x] = value


def paint(blobs: Blobs, indices: ArrayLike, box: Box) -> Bytes:
    """Return a bitmap of the box, 1 on the given blobs."""
    canvas = np.zeros((box.bottom - box.top, box.right - box.left), np.uint8)
    paint_on(canvas, blobs, indices, box.left, box.top)
    return canvas


def paint_on(canvas: Bytes, blobs: Blobs, indices: ArrayLike, left: int = 0, top: int = 0) -> None:
    """Paint the given blobs with 1 on a canvas whose corner lies at (left, top)."""
    _paint(blobs, np.array(indices, np.int32), canvas, int(left), int(top), 1)


def box_of(blobs: Blobs, index: int) -> Box:
    return Box(int(blobs.left[index]), int(blobs.top[index]), int(blobs.right[index]), int(blobs.bottom[index]))


@kernel
def _column_runs(blobs: Blobs, page_height: int) -> tuple[Ints, Ints, Ints, Ints]:
    """Return the runs of the blobs turned a quarter clockwise, and where each blob's begin."""
    pixels = 0
    for area in blobs.area:
        pixels += area
    ys, lefts, rights = np.empty(pixels, np.int32), np.empty(pixels, np.int32), np.empty(pixels, np.int32)
    first_run = np.zeros(len(blobs.left) + 1, np.int32)
    count = 0
    for blob in range(len(blobs.left)):
        left, bottom = blobs.left[blob], blobs.bottom[blob]
        canvas = np.zeros((blobs.right[blob] - left, bottom - blobs.top[blob] + 1), np.uint8)
        for run in range(blobs.first_run[blob], blobs.first_run[blob + 1]):
            for x in range(blobs.run_left[run] - left, blobs.run_right[run] - left):
                canvas[x, bottom - 1 - blobs.run_y[run]] = 1
        for y in range(len(canvas)):
            inside = 0
            for x in range(canvas.shape[1]):
                if canvas[y, x] > inside:
                    ys[count], lefts[count] = left + y, page_height - bottom + x
                elif canvas[y, x] < inside:
                    rights[count] = page_height - bottom + x
                    count += 1
                inside = canvas[y, x]
        first_run[blob + 1] = count
    return first_run, ys[:count], lefts[:count], rights[:count]


def turned(blobs: Blobs, turn: int, width: int, height: int) -> Blobs:
    """Return the blobs of a scan of the given size, in the same order, after `turn` quarter turns clockwise."""
    if turn % 2:
        first_run, *runs = _column_runs(blobs, int(height))
        blobs = gather(Runs(*(values.copy() for values in runs)), first_run)._replace(light=blobs.light)
        width, height = height, width
    if turn % 4 >= 2:
        ends = np.repeat(blobs.first_run[:-1] + blobs.first_run[1:] - 1, np.diff(blobs.first_run))
        order = ends - np.arange(len(ends))
        width, height = int(width), int(height)
        flipped = Runs(height - 1 - blobs.run_y[order], width - blobs.run_right[order], width - blobs.run_left[order])
        blobs = gather(flipped, blobs.first_run)._replace(light=blobs.light)
    return blobs
