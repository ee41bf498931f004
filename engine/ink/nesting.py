"""Light ink: the holes in a dark ground, less whatever dark lies nested inside them.

A hole counts when it is set in solid dark, which tells white letters from the cells of a table and the counters of
black letters. Specks in a photograph pass too; whether light blobs make a line of text is for layout to say.
"""

import numpy as np

from scanwright.engine.ink.blobs import blobs_of, box_of, concatenate, paint, stretch
from scanwright.engine.ink.components import Components, Runs
from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.records import Blobs, Box, Bytes, Flags

_LONG_RUN = 40  # pixels: longer than any stroke of body text is wide
_LEAST_GROUND = 300  # pixels in long runs: the margins above and below the shortest light word
_LEAST_HEIGHT = 5  # pixels: no smaller letter can be read
_GREATEST_HEIGHT = 600  # pixels: a larger hole is the page inside a dark border
_DARK_AROUND = 0.7  # the share of dark in the strips above and below a light letter, a quarter of its height each


def _holes(blob: Blobs) -> Blobs:
    """Return the holes of a single blob, with whatever lies in them filled in."""
    y, box = blob.run_y, box_of(blob, 0)
    rows = np.arange(box.top - 1, box.bottom + 1, dtype=np.int32)
    # Each row has a gap before each of its runs and one after the last. The outer ones all join up around the blob.
    ends = np.searchsorted(y, rows, side="right")
    starts = np.searchsorted(y, rows, side="left")
    lefts, rights = np.insert(blob.run_right, starts, box.left - 1), np.insert(blob.run_left, ends, box.right + 1)
    gaps = Runs(np.insert(y, ends, rows), lefts, rights)
    parts = Components().add(gaps)
    return stretch(parts, 1, len(parts.left))


@kernel
def _set_in_dark(holes: Blobs, dark: Bytes) -> Flags:
    chosen = np.zeros(len(holes.left), np.bool_)
    for hole in range(len(chosen)):
        top, bottom = holes.top[hole], holes.bottom[hole]
        if bottom - top > _GREATEST_HEIGHT:
            continue
        margin = max((bottom - top) // 4, 2)
        left, right = max(holes.left[hole] - margin, 0), min(holes.right[hole] + margin, dark.shape[1])
        count = 0
        for step in range(margin):
            for y in (top - 1 - step, bottom + step):
                if 0 <= y < len(dark):
                    for pixel in dark[y, left:right]:
                        count += pixel
        chosen[hole] = count >= _DARK_AROUND * 2 * margin * (right - left)
    return chosen


def _light_in(ground: Blobs, dark: Bytes) -> Blobs | None:
    holes = _holes(ground)
    chosen = _set_in_dark(holes, dark)
    if np.count_nonzero(chosen & (holes.bottom - holes.top >= _LEAST_HEIGHT)) < 2:
        return None
    box = Box(holes.left[chosen].min(), holes.top[chosen].min(), holes.right[chosen].max(), holes.bottom[chosen].max())
    bitmap = paint(holes, np.flatnonzero(chosen), box) > dark[box.top : box.bottom, box.left : box.right]
    light = blobs_of(bitmap, int(box.left), int(box.top))
    light.light[:] = True
    return light


def with_light_blobs(blobs: Blobs, dark: Bytes) -> Blobs:
    """Return the dark blobs, and then the light ones that they enclose. `dark` is the page down to their last row."""
    lengths = blobs.run_right - blobs.run_left
    in_long_runs = np.add.reduceat(lengths * (lengths >= _LONG_RUN), blobs.first_run[:-1])
    height = blobs.bottom - blobs.top
    has_gaps = np.diff(blobs.first_run) >= height + 2 * _LEAST_HEIGHT
    grounds = np.flatnonzero((in_long_runs >= _LEAST_GROUND) & (height >= 2 * _LEAST_HEIGHT) & has_gaps)
    found = (_light_in(stretch(blobs, ground, ground + 1), dark) for ground in grounds.tolist())
    light = [part for part in found if part is not None]
    return concatenate([blobs, *light]) if light else blobs
