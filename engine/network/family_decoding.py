"""Decodes the frames of a family's network.

The network reads from the left in any script. The frames of a right-to-left line are put in reading order before the
search, so that it spells words, numbers and punctuation as it does in any other. An edge keeps its true frame.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.language.catalogue import Language
from scanwright.engine.language.direction import MIRRORED, RIGHT_TO_LEFT, runs_right_to_left, stretches
from scanwright.engine.language.folding import is_letter
from scanwright.engine.language.lexicon import Lexicon
from scanwright.engine.network.decoding import Decoder, Lattices
from scanwright.engine.network.families import family_of, spellings
from scanwright.engine.records import Floats
from scanwright.engine.search.sources import DocumentWords
from scanwright.engine.search.weights import SourceWeights

LATER_LANGUAGE = 0.2
"""Nats for a spelling that the first language lacks. It settles only what no lexicon does, such as the digits."""
FOREIGN_LETTER = 1.5
"""Nats for a letter of the family that none of the languages has."""


def in_reading_order(frames: Floats, classes: Sequence[str]) -> tuple[Floats, NDArray[np.intp]]:
    """The frames, with brackets the other way round where they run backwards, and the place that each had."""
    best = frames.argmax(axis=1)
    starts = np.flatnonzero((best > 0) & (np.diff(best, prepend=0) != 0))
    text = "".join(classes[number][0] for number in best[starts])
    parts = stretches(text, runs_right_to_left(text))
    if not any(part.backwards for part in parts):
        return frames, np.arange(len(frames))
    stops = np.flatnonzero((best > 0) & (np.diff(best, append=0) != 0)) + 1
    cuts = [0, *((stops[:-1] + starts[1:]) // 2), len(frames)]
    pieces = [np.arange(cuts[start], cuts[stop])[:: -1 if backwards else 1] for start, stop, backwards in parts]
    places, turned = np.concatenate(pieces), np.repeat([part.backwards for part in parts], [*map(len, pieces)])
    pairs = np.array([(classes.index(one), classes.index(MIRRORED[one])) for one in MIRRORED if one in classes])
    ordered = frames[places]
    ordered[np.ix_(turned, pairs[:, 0])] = ordered[np.ix_(turned, pairs[:, 1])]
    return ordered, places


class FamilyDecoder(Decoder):
    def __init__(
        self,
        classes: Sequence[str],
        languages: Sequence[Language],
        lexicon: Lexicon,
        document: DocumentWords,
        weights: SourceWeights,
    ) -> None:
        self._classes, self._own = classes, [language for language in languages if family_of(language)]
        self.reorders = self._own[0].script in RIGHT_TO_LEFT
        super().__init__(classes, languages, lexicon, document, weights)

    def _spellings(self, classes: Sequence[str], languages: Sequence[Language]) -> list[dict[str, float]]:
        letters = {letter for language in languages for letter in language.letters}
        return [self._spelt(name, letters) for name in classes]

    def _spelt(self, name: str, letters: set[str]) -> dict[str, float]:
        # Hebrew has no say in how an Arabic shape is spelled.
        concerned = [one for one in self._own if one.script == "Arab"] or self._own
        costs: dict[str, float] = {}
        for place, language in enumerate(concerned):
            for spelling in spellings(name, language):
                foreign = spelling > "\u0590" and is_letter(spelling[0]) and spelling[0] not in letters
                costs.setdefault(spelling, LATER_LANGUAGE * bool(place) + FOREIGN_LETTER * foreign)
        return costs

    def lattices(self, frames: Floats) -> Lattices:
        if not self.reorders:
            return super().lattices(frames)
        frames, places = in_reading_order(frames, self._classes)
        lattices = super().lattices(frames)
        lattices.edges["origin"] = places.take(lattices.edges["origin"], mode="clip")
        return lattices
