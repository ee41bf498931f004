"""Ink that looks like text, and on which no word was delivered.

That is whatever the detector takes for a line, and any smudge that carries a line on: a band as high as its
letters, darker than the paper above and below, and uneven as no tint or bar is. Blur leaves such bands of words.
"""

from dataclasses import replace

import numpy as np

from scanwright.engine.layout.boxes import Boxes, join_boxes, overlaps, touches
from scanwright.engine.layout.groups import Indices, Reals, connect, mean, total
from scanwright.engine.records import Block, Box, Flags, Layout, TextLine
from scanwright.engine.selection.tracks import Tracks, tracks_of

SURE = 0.75  # the detector's score
# In ascents:
SHORTEST_LINE = 0.9  # two digits
SHORTEST_GAP = 2.6  # more than the widest blank that a line runs across
SMUDGE_REACH = 10.0  # beyond a line's ends
WITHIN, OUTSIDE = (-0.32, -0.17, 0.0), (-0.85, 0.62)  # heights above a line's middle
LEAST_DARKNESS = 12  # grey levels
LEAST_UNEVENNESS = 0.15  # of that darkness


def unread_ink(detected: list[TextLine], layout: Layout, blocks: tuple[Block, ...]) -> tuple[Box, ...]:
    height, width = layout.grey.shape
    words = [word.box for block in blocks for line in block.lines for word in line.words]
    read = Boxes(*np.array(words, np.float64).reshape(-1, 4).T)
    boxes = join_boxes(_lines(detected, read, width, height), _smudges(layout, read))
    boxes = boxes.merged(*connect(len(boxes.left), *overlaps(boxes.grown(0, -boxes.height / 4), boxes.points())))
    return tuple(map(Box._make, np.array(boxes).T.round().clip(0, [width, height] * 2).astype(int).tolist()))


def _stretches(tracks: Tracks, chosen: Flags) -> tuple[Indices, Reals, Indices]:
    """Return the stretch of each chosen point, and each stretch's length and line."""
    begins = chosen & (np.diff(np.where(chosen, tracks.line, -1), prepend=-1) != 0)
    stretch = (np.cumsum(begins) - 1)[chosen]
    return stretch, total(stretch, tracks.length[chosen], int(begins.sum())), tracks.line[begins]


def _lines(detected: list[TextLine], read: Boxes, width: int, height: int) -> Boxes:
    tracks = tracks_of([line for line in detected if line.detector_score >= SURE], width, height)
    bare = ~touches(tracks.boxes(), read)
    stretch, length, line = _stretches(tracks, bare)
    shortest = np.where(length > tracks.lengths[line] - 1e-6, SHORTEST_LINE, SHORTEST_GAP)
    return tracks.boxes(0.5).at(bare).merged(stretch, len(line)).at(length >= shortest)


def _smudges(layout: Layout, read: Boxes) -> Boxes:
    lines = [line for line in layout.lines if line.words > 1 and not line.light]
    reaches = [round(SMUDGE_REACH * line.ascent) for line in lines]
    longer = [replace(one, left=one.left - far, right=one.right + far) for one, far in zip(lines, reaches, strict=True)]
    tracks = tracks_of(longer, *layout.grey.shape[::-1])
    within, outside = ([tracks.grey_at(layout.grey, -1j * rise) for rise in rises] for rises in (WITHIN, OUTSIDE))
    darkness = np.min(outside, axis=0) - np.max(within, axis=0)
    is_read, dark = touches(tracks.boxes(), read), darkness > LEAST_DARKNESS
    dark |= np.roll(dark, 1) & np.roll(dark, -1)  # a space
    stretch, length, _ = _stretches(tracks, chosen := dark & ~is_read)
    level, mean_square = (mean(stretch, darkness[chosen] ** power, len(length)) for power in (1, 2))
    uneven = mean_square - level**2 > (LEAST_UNEVENNESS * level) ** 2
    beside = np.convolve(is_read, np.ones(7), "full")[3:-3] > 0 if len(is_read) else is_read
    found = (length >= SHORTEST_GAP) & uneven & (total(stretch, beside[chosen], len(length)) > 0)
    return tracks.boxes(0.5).at(chosen).merged(stretch, len(length)).at(found)
