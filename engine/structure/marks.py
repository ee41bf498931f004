"""Dashes and bullets that stand alone. Elsewhere than in a table or before a list, such a mark is dirt, so no reader
has delivered it. They are sought in the grey page, at the height of a line's small letters.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.layout.groups import Reals
from scanwright.engine.records import Box, Bytes, Flags, Word
from scanwright.engine.structure.phrases import Level, Phrase, Placed, box_of

BULLET = "•"
CONTRAST = 60  # grey levels from the ground
_CONFIDENCE = 0.9
_SOLID = 0.68  # of its box: a disc has more ink, a letter less
# In ascents:
STEP = 1 / 14  # between samples along the line
CLEAR = 0.6  # of blank on each side: the dots of a leader and the parts of a broken rule stand closer
_MIDDLE = (0.22, 0.62)  # above the baseline
_SMALLEST = 0.2
_THICKEST_DASH, _LARGEST_BULLET = 0.25, 0.95
_DASHES = {"-": 0.6, "–": 1.05, "—": 2.0}  # the longest of each


def pixels_at(points: NDArray[np.complex128], grey: Bytes) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Return the rows and columns of the points."""
    return points.imag.astype(np.intp).clip(0, len(grey) - 1), points.real.astype(np.intp).clip(0, grey.shape[1] - 1)


def lone_marks(level: Level, along: Reals, grey: Bytes, direction: complex, ascent: float) -> Iterator[Placed]:
    """Yield the marks at the places `along`, which are `STEP` apart, on the baseline of the level's last phrase."""
    top, base = level[-1].top, level[-1].bottom
    rises = np.arange(0.95 * ascent, -0.05 * ascent, -max(ascent / 30, 1))
    y, x = pixels_at((along + 1j * (base - rises)[:, None]) * direction, grey)
    strip = grey[y, x].astype(np.int16)
    ink, read = np.abs(strip - strip[0]) > CONTRAST, np.zeros(len(along), np.bool_)
    for phrase in level:
        read |= (along > phrase.left) & (along < phrase.right)
    starts, stops = np.flatnonzero(np.diff(ink.any(axis=0) | read, prepend=False, append=False)).reshape(-1, 2).T
    blanks = np.append(starts, len(along)) - np.append(0, stops)
    alone = np.minimum(blanks[:-1], blanks[1:]) * STEP > CLEAR
    for start, stop in zip(starts[alone], stops[alone], strict=True):
        own = ink[:, start:stop]
        if not read[start:stop].any() and (text := _sign(own, rises / ascent)):
            xs, ys = x[:, start:stop][own], y[:, start:stop][own]
            box = Box(int(xs.min()), int(ys.min()), int(xs.max()) + 1, int(ys.max()) + 1)
            left, right = float(along[start]), float(along[stop - 1])
            a, b = complex(left, base) * direction, complex(right, base) * direction
            yield Placed(Word(text, box, _CONFIDENCE, (a.real, a.imag), (b.real, b.imag)), left, top, right, base)


def _sign(ink: Flags, rises: Reals) -> str:
    rows = ink.any(axis=1)
    length, heights, thickness = ink.shape[1] * STEP, rises[rows], np.ptp(rises[rows])
    if length < _SMALLEST or not _MIDDLE[0] < heights.mean() < _MIDDLE[1]:
        return ""
    if thickness < min(_THICKEST_DASH, length / 2):
        return next((sign for sign, longest in _DASHES.items() if length < longest), "")
    is_stout = max(length, thickness) < _LARGEST_BULLET and thickness < 1.4 * length and ink[rows].mean() > _SOLID
    return BULLET if is_stout else ""


def with_dashes(levels: list[Level], grey: Bytes, direction: complex, ascent: float) -> list[Level]:
    """Return the levels of a table, with the dashes that stand for a lacking figure."""
    left, _, right, _ = box_of(phrase for level in levels for phrase in level)
    along = np.arange(left - ascent, right + 2 * ascent, STEP * ascent)
    found: list[Placed] = []
    result = []
    for level in levels:
        marks = (one for one in lone_marks(level, along, grey, direction, ascent) if one.word.text != BULLET)
        # Levels overlap where cells are centred.
        new = [a for a in marks if all(abs(a.left - b.left) + a.bottom - b.bottom > ascent for b in found)]
        found += new
        dashes = [Phrase(level[-1].line, [one]) for one in new]
        result.append(sorted(level + dashes, key=lambda phrase: phrase.left))
    return result
