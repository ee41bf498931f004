"""Decodes the frames of the CJK network: its lattices are made of columns, which then become labels."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from scanwright.engine.language.catalogue import Language
from scanwright.engine.language.cjk import letters_of
from scanwright.engine.network.alphabet import ANY_CJK, first_classes
from scanwright.engine.network.cjk_outputs import CANDIDATES, classes_at
from scanwright.engine.network.decoding import DecodedPhrase, Decoder, Lattices, lattices_of
from scanwright.engine.records import Floats, Ints

CJK_BONUS = -2.0
"""Nats. The network and the lexicon each charge for a character's rarity, which would rather leave a faint one out."""
FOREIGN_CJK = 2.0
"""Nats for a character that none of the languages has, such as the other Chinese's form of it."""
LONGEST_REREAD = 12
"""Characters. A longer phrase has more doubts than a few best readings can cover, and a vote only makes it worse."""


class CjkDecoder(Decoder):
    def _spellings(self, classes: Sequence[str], languages: Sequence[Language]) -> list[dict[str, float]]:
        own, first = {*"".join(map(letters_of, languages))}, len(first_classes(classes))
        squares = [{name: CJK_BONUS + FOREIGN_CJK * (name not in own)} for name in classes[first:]]
        return [{name: 0.0} for name in classes[:first]] + squares

    @cached_property
    def _by_column(self) -> tuple[Ints, Floats]:
        """A candidate's label is its column's number, beyond those of all true labels."""
        square = self._classes.index(ANY_CJK)
        labels = np.pad(self._labels[:square], ((0, CANDIDATES), (0, 0)), constant_values=-1)
        labels[square:, 0] = len(self.names) + np.arange(square, square + CANDIDATES)
        return labels, np.pad(self._surcharges[:square], ((0, CANDIDATES), (0, 0)))

    def can_reread(self, phrase: DecodedPhrase) -> bool:
        return sum(len(token.text) for token in phrase.tokens) <= LONGEST_REREAD

    def lattices(self, frames: Floats, as_one: bool = False) -> Lattices:
        lattices = lattices_of(frames, *self._by_column, as_one)
        edges, open_ = lattices.edges, np.flatnonzero(lattices.edges["label"] >= len(self.names))
        classes = classes_at(frames, edges["origin"][open_], edges["label"][open_] - len(self.names))
        edges["label"][open_] = self._labels[classes, 0]
        edges["cost"][open_] += self._surcharges[classes, 0]
        return lattices
