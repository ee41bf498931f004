"""Outlines of ink, followed along the cracks between pixels.

Ink is 8-connected, so where two dark pixels meet at a corner the path turns towards the second. Outer outlines run
clockwise on the page and holes anticlockwise: the ink is always on the right hand.
"""

import numpy as np

from scanwright.engine.kernels.decorators import inlined, kernel
from scanwright.engine.records import Blobs, Bytes, Ints, Outlines

_TOP_EDGE_TRACED = 3  # an ink pixel whose top edge lies on a traced outline


@inlined
def _follow(canvas: Bytes, start_x: int, start_y: int, xs: Ints, ys: Ints, count: int) -> int:
    """Walk from the top left corner of an ink pixel, eastwards, until back there. Return the new corner count."""
    x, y, dx, dy = start_x, start_y, 1, 0
    while True:
        if dx == 1:
            canvas[y, x] = _TOP_EDGE_TRACED
        x += dx
        y += dy
        ink_ahead_left = canvas[y + ((dy - dx - 1) >> 1), x + ((dx + dy - 1) >> 1)] != 0
        ink_ahead_right = canvas[y + ((dy + dx - 1) >> 1), x + ((dx - dy - 1) >> 1)] != 0
        if ink_ahead_left or not ink_ahead_right:
            dx, dy = (dy, -dx) if ink_ahead_left else (-dy, dx)
            xs[count] = x
            ys[count] = y
            count += 1
        if x == start_x and y == start_y and dx == 1:
            return count


@kernel
def trace_bitmap(bitmap: Bytes) -> Outlines:
    """Return all the outlines in a bitmap of 0 and 1, in its own coordinates, as if they were those of one blob."""
    height, width = bitmap.shape
    canvas = np.zeros((height + 2, width + 2), np.uint8)
    runs = 0
    for y in range(height):
        for x in range(width):
            canvas[y + 1, x + 1] = bitmap[y, x]
            runs += bitmap[y, x] > canvas[y + 1, x]
    first_corner = np.zeros(runs + 1, np.int32)
    xs, ys = np.empty(4 * runs, np.int32), np.empty(4 * runs, np.int32)
    outlines = 0
    for y in range(height):
        for x in range(width):
            if canvas[y + 1, x + 1] == 1 and canvas[y, x + 1] == 0:
                first_corner[outlines + 1] = _follow(canvas, x + 1, y + 1, xs, ys, first_corner[outlines])
                outlines += 1
    corners = first_corner[outlines]
    for corner in range(corners):
        xs[corner] -= 1
        ys[corner] -= 1
    first_outline = np.zeros(2, np.int32)
    first_outline[1] = outlines
    return Outlines(first_outline, first_corner[: outlines + 1], xs[:corners], ys[:corners])


@kernel
def trace_blobs(blobs: Blobs) -> Outlines:
    """Return the nested outlines of every blob."""
    count, runs = len(blobs.left), len(blobs.run_y)
    first_outline = np.zeros(count + 1, np.int32)
    first_corner = np.zeros(runs + 1, np.int32)
    xs, ys = np.empty(4 * runs, np.int32), np.empty(4 * runs, np.int32)  # a run has no more than four corners
    outlines = 0
    for blob in range(count):
        left, top = blobs.left[blob] - 1, blobs.top[blob] - 1
        canvas = np.zeros((blobs.bottom[blob] - top + 1, blobs.right[blob] - left + 1), np.uint8)
        for run in range(blobs.first_run[blob], blobs.first_run[blob + 1]):
            for x in range(blobs.run_left[run] - left, blobs.run_right[run] - left):
                canvas[blobs.run_y[run] - top, x] = 1
        for run in range(blobs.first_run[blob], blobs.first_run[blob + 1]):
            y = blobs.run_y[run] - top
            for x in range(blobs.run_left[run] - left, blobs.run_right[run] - left):
                if canvas[y - 1, x] == 0 and canvas[y, x] != _TOP_EDGE_TRACED:
                    first_corner[outlines + 1] = _follow(canvas, x, y, xs, ys, first_corner[outlines])
                    outlines += 1
        first_outline[blob + 1] = outlines
        for corner in range(first_corner[first_outline[blob]], first_corner[outlines]):
            xs[corner] += left
            ys[corner] += top
    corners = first_corner[outlines]
    return Outlines(first_outline, first_corner[: outlines + 1], xs[:corners], ys[:corners])
