"""Small print, thresholded again from its grey pixels at a larger size.

At 100 or 150 dpi a stroke is one pixel wide, so an outline that follows pixel edges says little and neighbours touch.
The grey levels know where the edge lies between the pixels. Only the surroundings of the line's own ink are taken, so
rules that layout took off stay off.
"""

from dataclasses import replace

import numpy as np
from PIL import Image

from scanwright.engine.ink.blobs import blobs_of, paint, select
from scanwright.engine.records import Box, Bytes, TextLine

SMALL_ASCENT = 25.0  # pixels
WANTED_ASCENT = 36.0
MOST_FACTOR = 4
INK_LEVEL = 0.47  # of the way from the paper to the line's darker ink
DARKER_INK = 0.25  # the quantile of the ink's pixels that stands for it
LEAST_GREY_SHARE = 0.1  # of the ink's pixels that must be paler than its darkest, or the scan is only black and white
_MARGIN = 2  # pixels


def enlarged(line: TextLine, grey: Bytes) -> tuple[TextLine, int]:
    """Return the line with all its coordinates multiplied, and the factor; itself and 1 if nothing is gained."""
    blobs = line.blobs
    if line.ascent >= SMALL_ASCENT or not len(blobs.left):
        return line, 1
    grey = np.rot90(grey, -line.turn)
    left, top = max(int(blobs.left.min()) - _MARGIN, 0), max(int(blobs.top.min()) - _MARGIN, 0)
    right, bottom = min(blobs.right.max() + _MARGIN, grey.shape[1]), min(blobs.bottom.max() + _MARGIN, grey.shape[0])
    levels = 255 - grey[top:bottom, left:right] if line.light else grey[top:bottom, left:right]
    own = paint(blobs, np.arange(len(blobs.left)), Box(left, top, right, bottom)).view(np.bool_)
    ink, ground = np.sort(levels[own], kind="stable"), np.sort(levels[~own], kind="stable")
    if not len(ground) or ink[int(len(ink) * (1 - LEAST_GREY_SHARE))] == ink[0]:
        return line, 1
    paper = float(ground[len(ground) * 2 // 3])
    level = paper + INK_LEVEL * (ink[int(len(ink) * DARKER_INK)] - paper)
    near = own.copy()
    near[1:] |= own[:-1]
    near[:-1] |= own[1:]
    near[:, 1:] |= near[:, :-1]
    near[:, :-1] |= near[:, 1:]
    factor = min(max(round(WANTED_ASCENT / max(line.ascent, 1.0)), 2), MOST_FACTOR)
    image = Image.fromarray(np.where(near, levels, np.uint8(paper)))
    dark = np.asarray(image.resize((image.width * factor, image.height * factor), Image.Resampling.LANCZOS)) < level
    found = blobs_of(dark.view(np.uint8), left * factor, top * factor)
    if not len(found.left):
        return line, 1
    found = select(found, np.argsort(found.left, kind="stable"))
    spaces = np.zeros(len(found.left) + 1, np.float32)
    np.maximum.at(spaces, found.left.searchsorted((blobs.left - 1) * factor), line.space_before)
    lengths = {name: getattr(line, name) * factor for name in _LENGTHS}
    source = np.full(len(found.left), -1, np.int32)
    return replace(line, blobs=found, source=source, space_before=spaces[:-1], **lengths), factor


_LENGTHS = ("left", "right", "baseline_x", "baseline_y", "x_height", "ascent", "descent", "pitch")
