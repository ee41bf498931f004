"""A text line made ready for the classic reader: its phrases, and its heights as the shapes on it show them.

Layout measures heights without knowing the letters, so it can take a line of capitals for small letters, or the
reverse. The static classifier needs no line, so its choices can put that right before a word is read.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from scanwright.engine.classic.ratings import Heights, Spans
from scanwright.engine.records import TextLine
from scanwright.engine.shapes.pieces import LONGEST_PHRASE, Pieces
from scanwright.engine.shapes.static import MOST_CHOICES

SHORT = "aemnrабвгдежзийклмнпэяαεπσω"
"""Letters of x-height whose shape no capital has, and below, the reverse."""
TALL = "bdhkABDEFGHKLMNRT23456789βδθλΔΛΣ"
CLEAR_SHAPE = 0.3  # the static distance within which a glyph's height is believed
USUAL_ASCENT = 1.42  # x-heights
LEAST_ASCENT = 1.15
TOLERANCE = 0.1  # the share by which the shapes must differ from layout's height to overrule it
SURE_SPACE = 0.98


def heights_of(line: TextLine) -> Heights:
    x_height = max(float(line.x_height), 3.0)
    return Heights(x_height, max(float(line.ascent), LEAST_ASCENT * x_height), float(line.pitch), x_height)


def phrase_bounds(ink: Pieces) -> list[tuple[int, int]]:
    pieces = ink.pieces
    cuts = [0, *(np.flatnonzero(pieces["space"][1:] >= SURE_SPACE) + 1).tolist(), len(pieces)]
    bounds = []
    for start, stop in pairwise(cuts):
        while stop - start > LONGEST_PHRASE:
            window = pieces[start + LONGEST_PHRASE // 2 : start + LONGEST_PHRASE]
            cut = start + LONGEST_PHRASE // 2 + 1 + int(np.argmax(window["left"][1:] - window["right"][:-1]))
            bounds.append((start, cut))
            start = cut
        if start < stop:
            bounds.append((start, stop))
    return bounds


class HeightClasses(NamedTuple):
    is_short: np.ndarray
    is_tall: np.ndarray

    @classmethod
    def of(cls, names: Sequence[str]) -> "HeightClasses":
        return cls(*(np.array([len(name) == 1 and name in letters for name in names]) for letters in (SHORT, TALL)))


def heights_by_shape(heights: Heights, spans: Spans, classes: HeightClasses, fewest: int) -> Heights:
    """Return the heights that at least `fewest` clearly shaped letters among the rated spans show."""
    static = spans["static"]
    distances = np.where(np.arange(MOST_CHOICES) < static["count"][:, None], static["distance"], 1)
    shapes = static["shape"][np.arange(len(spans)), distances.argmin(1)]
    seated = (distances.min(1) < CLEAR_SHAPE) & (np.abs(spans["bottom"]) < 0.2 * spans["top"])
    short, tall = (np.sort(spans["top"][seated & kind[shapes]]).tolist() for kind in classes)
    x_height, ascent = heights.x_height, heights.ascent
    seen_ascent = tall[len(tall) * 3 // 4] if len(tall) >= fewest else 0.0
    if len(short) >= max(fewest, len(tall) // 6):
        seen_x_height = short[len(short) // 2]
    elif seen_ascent and tall[len(tall) // 4] < seen_ascent / LEAST_ASCENT:  # small capitals
        seen_x_height = tall[len(tall) // 4]
    else:
        seen_x_height = 0.0
    if seen_x_height and abs(seen_x_height / x_height - 1) > TOLERANCE:
        x_height = seen_x_height
    if seen_ascent > LEAST_ASCENT * seen_x_height and abs(seen_ascent / ascent - 1) > TOLERANCE:
        ascent = seen_ascent
    if not LEAST_ASCENT <= ascent / x_height <= 1.9:
        x_height, ascent = (x_height, x_height * USUAL_ASCENT) if seen_x_height else (ascent / USUAL_ASCENT, ascent)
    x_height = max(x_height, 3.0)
    return Heights(x_height, max(ascent, LEAST_ASCENT * x_height), heights.pitch, x_height)
