"""Stands the characters of a column upright, each in its place, so that the network reads the column as a line.

The strip is cut along the column, where the characters lie on their sides. They have about one pitch, and little ink
lies between them; a character such as 三 has bare rows too, so both count.
"""

import numpy as np

from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.records import Bytes, Floats, Ints

ACROSS = slice(3, 30)
"""The strip's rows that the column takes. Beyond them lie furigana and the next column."""
SIDE = 23.0
"""Strip pixels across a character."""
PITCHES = SIDE * np.geomspace(0.72, 1.6, 120)
USUAL_PITCH, PITCH_SPREAD = 1.08 * SIDE, 0.35
OFF_PITCH, HALF_CELL = 9.0, 0.9
"""The cost of a cell's error in length, squared and in pitches, and of half a cell, as tight stops and brackets have.
A cut through an average amount of ink costs 1."""


def pitch_of(pixels: Bytes) -> float:
    if pixels.shape[1] <= 4 * SIDE:
        return USUAL_PITCH
    ink = pixels[ACROSS].mean(axis=0) ** 0.5
    beat = np.abs(np.exp(2j * np.pi * np.arange(len(ink)) / PITCHES[:, None]) @ (ink - ink.mean()))
    likely = np.exp(-0.5 * (np.log(PITCHES / USUAL_PITCH) / PITCH_SPREAD) ** 2)
    return float(PITCHES[(beat * likely).argmax()])


def rotate_characters(pixels: Bytes, pitch: float) -> Bytes:
    height = len(pixels)
    padded = np.zeros((height, pixels.shape[1] + 2 * height), np.uint8)
    padded[ACROSS, height:-height] = pixels[ACROSS]
    ink = padded.mean(axis=0, dtype=np.float32)
    ink = (ink - np.quantile(ink[height:-height], 0.05)).clip(0)
    cuts = _cuts(ink / np.float32(max(ink[height:-height].mean(), 1)), pitch).tolist()
    upright = np.zeros_like(padded)
    for start, stop in zip(cuts[1:], cuts, strict=False):
        left = min(max((start + stop - height) // 2, 0), padded.shape[1] - height)
        cell = padded[:, left : left + height].copy()
        cell[:, : max(start - left, 0)] = cell[:, stop - left :] = 0
        room = upright[:, left : left + height]
        np.maximum(room, np.rot90(cell, -1), out=room)
    return upright[:, height:-height].copy()


@kernel
def _cuts(ink: Floats, pitch: float) -> Ints:
    """Return the cuts between characters, the last first. The strip has over a cell of bare paper at each end."""
    count, edge = len(ink), int(SIDE) + 9
    cost, before = np.zeros(count, np.float32), np.full(count, -1, np.int32)
    for at in range(edge, count):
        cost[at] = np.inf
        for start in range(max(at - int(1.5 * pitch), 0), at - int(0.35 * pitch)):
            cells = (at - start) / pitch
            total = (
                cost[start] + ink[at] + min(OFF_PITCH * (cells - 1) ** 2, HALF_CELL + OFF_PITCH * (cells - 0.5) ** 2)
            )
            if total < cost[at]:
                cost[at], before[at] = total, start
    cuts, found, at = np.empty(count, np.int32), 0, count - edge + int(cost[count - edge :].argmin())
    while at >= 0:
        cuts[found], found, at = at, found + 1, before[at]
    return cuts[:found]
