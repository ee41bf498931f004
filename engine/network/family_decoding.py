"""Decodes the frames of a family's network.

The network reads from the left in any script. The frames of a right-to-left line are put in reading order before the
search, so that it spells words, numbers and punctuation as it does in any other. An edge keeps its true frame.
"""

import re
from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.language.catalogue import LANGUAGES, Language
from scanwright.engine.language.direction import MIRRORED, RIGHT_TO_LEFT, runs_right_to_left, stretches
from scanwright.engine.language.folding import OTHER_SCRIPT, is_letter
from scanwright.engine.network.decoding import Decoder, Lattices
from scanwright.engine.network.families import family_of, spellings
from scanwright.engine.records import Flags, Floats

LATER_LANGUAGE = 0.2
"""Nats for a spelling that the first language lacks. It settles only what no lexicon does, such as the digits."""
FOREIGN_LETTER = 1.5
"""Nats for a letter of the family that none of the languages has."""
OWN_LETTER = -2.5
"""Nats for one that Arabic lacks and they have: it is commoner in them than in the network's mixed training."""
MAY_BE_DIGIT = -2.5
"""The log-probability of a digit, where something else is likelier."""
_EVERYONES = {*LANGUAGES["ara"].letters, *LANGUAGES["heb"].letters, *LANGUAGES["eng"].letters}


def in_reading_order(frames: Floats, classes: tuple[str, ...]) -> tuple[Floats, NDArray[np.intp]]:
    """The frames, with brackets the other way round where they run backwards, and the place that each had."""
    best = frames.argmax(axis=1)
    starts = np.flatnonzero((best > 0) & (np.diff(best, prepend=0) != 0))
    digits, leftward, pairs = _kinds(classes)
    text = "".join(classes[number][0] for number in best[starts])
    doubtful = frames[np.ix_(starts, digits)].max(axis=1) > MAY_BE_DIGIT
    parts = stretches(_with_whole_numbers(text, doubtful), runs_right_to_left(text))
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
    """The digits, those with the Latin letters, and each bracket with its mirror image."""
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


class FamilyDecoder(Decoder):
    @cached_property
    def _own(self) -> list[Language]:
        return [language for language in self._languages if family_of(language)]

    @property
    def reorders(self) -> bool:
        return self._own[0].script in RIGHT_TO_LEFT

    def _spellings(self, classes: Sequence[str], languages: Sequence[Language]) -> list[dict[str, float]]:
        letters = {letter for language in languages for letter in language.letters}
        return [self._spelt(name, letters) for name in classes]

    def _spelt(self, name: str, letters: set[str]) -> dict[str, float]:
        # Hebrew has no say in how an Arabic shape is spelled.
        concerned = [one for one in self._own if one.script == "Arab"] or self._own
        costs: dict[str, float] = {}
        for place, language in enumerate(concerned):
            for spelling in spellings(name, language):
                foreign = bool(OTHER_SCRIPT.match(spelling)) and is_letter(spelling[0]) and spelling[0] not in letters
                own = language.script == "Arab" and name.isalpha() and name in letters - _EVERYONES
                costs.setdefault(spelling, LATER_LANGUAGE * bool(place) + FOREIGN_LETTER * foreign + OWN_LETTER * own)
        return costs

    def lattices(self, frames: Floats) -> Lattices:
        if not self.reorders:
            return super().lattices(frames)
        frames, places = in_reading_order(frames, self._classes)
        lattices = super().lattices(frames)
        lattices.edges["origin"] = places.take(lattices.edges["origin"], mode="clip")
        return lattices
