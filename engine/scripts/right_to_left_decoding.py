"""Decodes lines that may run from the right.

The network reads from the left in any script. The frames of a right-to-left line are put in reading order before the
search, so that it spells words, numbers and punctuation as it does in any other. An edge keeps its true frame.
"""

import re
import sys
from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.language.direction import MIRRORED, runs_right_to_left, stretches
from scanwright.engine.language.folding import OTHER_SCRIPT
from scanwright.engine.network.decoding import DecodedPhrase, Lattices
from scanwright.engine.records import Flags, Floats
from scanwright.engine.scripts.shaped_decoding import ShapedDecoder
from scanwright.engine.search.tokens import Token

MAY_BE_DIGIT = -2.5
"""The log-probability of a digit, where something else is likelier."""
_STROKE_IN_LATIN = re.compile("(?<![^ (-])[اון](?=[A-Z])|(?<=[A-Z])[اון](?=[A-Z0-9-])")
"""A letter of one upright stroke among Latin capitals is an I, and stays with them."""


def in_reading_order(frames: Floats, classes: tuple[str, ...]) -> tuple[Floats, NDArray[np.intp]]:
    """Return the frames in reading order, with brackets mirrored where they run backwards, and their old places."""
    best = frames.argmax(axis=1)
    starts = np.flatnonzero((best > 0) & (np.diff(best, prepend=0) != 0))
    digits, leftward, pairs = _kinds(classes)
    text = "".join(classes[number][0] for number in best[starts])
    doubtful = frames[np.ix_(starts, digits)].max(axis=1) > MAY_BE_DIGIT
    parts = stretches(_STROKE_IN_LATIN.sub("I", _with_whole_numbers(text, doubtful)), runs_right_to_left(text))
    if not any(part.backwards for part in parts):
        return frames, np.arange(len(frames))
    stops = np.flatnonzero((best > 0) & (np.diff(best, append=0) != 0)) + 1
    cuts = [0, *((stops[:-1] + starts[1:]) // 2), len(frames)]
    pieces = [np.arange(cuts[start], cuts[stop])[:: -1 if backwards else 1] for start, stop, backwards in parts]
    places, turned = np.concatenate(pieces), np.repeat([part.backwards for part in parts], [*map(len, pieces)])
    ordered = frames[places]
    ordered[np.ix_(turned, pairs[:, 0])] = ordered[np.ix_(turned, pairs[:, 1])]
    ordered[np.ix_(turned, leftward)] = -np.inf  # or the search might spell a number backwards
    return ordered, places


@cache
def _kinds(classes: tuple[str, ...]) -> tuple[NDArray[np.intp], ...]:
    """Return the classes of the digits, of digits and Latin letters, and of each bracket with its mirror image."""
    digits = [number for number, name in enumerate(classes) if name.isdecimal()]
    latin = [number for number, name in enumerate(classes) if name.isalpha() and not OTHER_SCRIPT.match(name)]
    pairs = [(classes.index(one), classes.index(other)) for one, other in MIRRORED.items() if one in classes]
    return np.array(digits), np.array(digits + latin), np.array(pairs)


def _with_whole_numbers(text: str, may_be_digit: Flags) -> str:
    """An alef beside a digit may be a one, a stop a zero. They stay with the number until the search has chosen."""
    kinds = "".join(
        "d" if name.isdecimal() else "?" if may else " " for name, may in zip(text, may_be_digit, strict=True)
    )
    for number in re.finditer(r"\?*d[d?]*", kinds):
        start, stop = number.span()
        digit = text[kinds.index("d", start)]
        text = text[:start] + digit * (stop - start) + text[stop:]
    return text


class RightToLeftDecoder(ShapedDecoder):
    def can_reread(self, phrase: DecodedPhrase) -> bool:
        """Which end of a number or a Latin word a mark belongs to depends on the line's direction."""
        text = "".join(token.text for token in phrase.tokens)
        steps = np.diff(np.concatenate([token.edges["origin"] for token in phrase.tokens]))
        is_arabic_or_hebrew = any(one.isalpha() and OTHER_SCRIPT.match(one) for one in text)
        return bool((steps <= 0).all()) if is_arabic_or_hebrew else text[0].isalnum() and text[-1].isalnum()

    def lattices(self, frames: Floats, as_one: bool = False) -> Lattices:
        frames, places = in_reading_order(frames, self._classes)
        lattices = super().lattices(frames, as_one)
        lattices.edges["origin"] = places.take(lattices.edges["origin"], mode="clip")
        return lattices

    def from_the_left(self, words: Sequence[Token]) -> Sequence[Token]:
        """Sort the words as they are printed, and set each one's origins to its left and right end.

        The stop after a Latin phrase in a right-to-left line is printed at the phrase's other end, and is not counted.
        """
        origins = {token: sorted(token.edges["origin"].tolist()) for token in words}
        middle = {token: own[len(own) // 2] for token, own in origins.items()}
        ordered = sorted(words, key=middle.__getitem__)
        limits = [-1, *(middle[token] for token in ordered), sys.maxsize]
        for before, token, after in zip(limits, ordered, limits[2:], strict=False):
            own = [origin for origin in origins[token] if before <= origin <= after]
            token.first_origin, token.last_origin = own[0], own[-1]
        return ordered
