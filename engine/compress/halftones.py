"""Finds halftone screens in the mask, by their dots: dark ones in light tones, and holes in dark tones.

Even the smallest print has far fewer closed shapes to a square millimetre than the coarsest newspaper screen.
"""

import numpy as np

from scanwright.engine.compress.patch_maps import local_mean
from scanwright.engine.compress.separation import PATCH
from scanwright.engine.ink.cells import dilate, erode
from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.records import Blobs, Bytes, Ink, Ints

LARGEST_DOT = 3
"""Cells across: half a millimetre, a little more than the period of a screen of 60 lines an inch."""
REACH, FEWEST_DOTS = 3, 1.2
"""Patches to each side, and dots to a patch among them. Such a screen has 2.6, and print of five points about 0.6."""
LEAST_SCREEN = (7, 3)
"""Patches to each side, across and down: 10 by 5 mm. Worn or dithered letters crumble into dots over less."""
_SCALE = 32


def dotted(ink: Ink, step: int, shape: tuple[int, ...]) -> tuple[Bytes, Bytes]:
    """Return 1 for each patch that lies among many dots, and for each of those that is part of a screen."""
    counts = np.zeros(shape, np.int32)
    _count_dots(ink.blobs, ink.dark, LARGEST_DOT * step, PATCH * step, counts)
    dots = np.minimum(_SCALE * counts, 255).astype(np.uint8)
    dense = (local_mean(dots, REACH) >= _SCALE * FEWEST_DOTS).view(np.uint8)
    return dense, dilate(erode(dense, *LEAST_SCREEN), *LEAST_SCREEN)


@kernel
def _count_dots(blobs: Blobs, dark: Bytes, largest: int, side: int, counts: Ints) -> None:
    """Count dots, and holes at their tops: a short gap with ink all along above it, and again a little below."""
    for blob in range(len(blobs.left)):
        if blobs.light[blob]:
            continue
        if max(blobs.right[blob] - blobs.left[blob], blobs.bottom[blob] - blobs.top[blob]) <= largest:
            counts[blobs.top[blob] // side, blobs.left[blob] // side] += 1
            continue
        for run in range(blobs.first_run[blob] + 1, blobs.first_run[blob + 1]):
            y, left, right = blobs.run_y[run], blobs.run_right[run - 1], blobs.run_left[run]
            if y == 0 or blobs.run_y[run - 1] != y or right - left > largest:
                continue
            roofed, floored = 1, 0
            for x in range(left, right):
                roofed &= dark[y - 1, x]
            for below in range(y + 1, min(y + 1 + roofed * largest, len(dark))):
                floored |= dark[below, (left + right) // 2]
            counts[y // side, left // side] += floored
