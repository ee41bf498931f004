"""Rescoring of one phrase: the N-best lists of all its recognitions are merged, and scored in every lattice.

The text wins whose mean cost, with that of its word sources, is least. The classic reader adds a score but no texts,
and its score is capped, since ink that the threshold spoilt misleads it alone.
"""

from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.network.decoding import DecodedPhrase
from scanwright.engine.rescoring.number_formats import NumberFormats
from scanwright.engine.search.lattice import Edges, cost_of_text
from scanwright.engine.search.sources import Sources
from scanwright.engine.search.tokens import Readings, Token
from scanwright.engine.search.weights import VoteWeights

MOST_PROPOSALS = 5  # from each recognition
WORTH_A_VOTE = 9.0  # nats behind a recognition's best text


class Count(NamedTuple):
    """The candidates, best first."""

    texts: list[str]
    costs: NDArray[np.float64]
    dissent: float
    """Nats by which the voters, on average, prefer others to the winner."""


@dataclass
class Ballot:
    phrase: DecodedPhrase
    number_formats: NumberFormats
    rereadings: list[Readings] = field(default_factory=list)
    """The recognitions after the first pass."""
    classic: tuple[Sources, Edges] | None = None

    @property
    def is_overturned(self) -> bool:
        text = "".join(token.text if token.joined else " " + token.text for token in self.phrase.tokens)
        return text.split() != self.phrase.readings.texts[0].split()

    def add_rereading(self, edges: Edges) -> None:
        self.rereadings.append(Readings(self.phrase.sources, edges, self.phrase.context))

    def proposals(self) -> dict[str, tuple[Readings, int]]:
        """Return each candidate, with the first recognition that proposed it and its path there."""
        found: dict[str, tuple[Readings, int]] = {}
        for readings in (self.phrase.readings, *self.rereadings):
            for path, text in enumerate(readings.texts[:MOST_PROPOSALS]):
                if readings.costs[path] < readings.costs[0] + WORTH_A_VOTE:
                    found.setdefault(text, (readings, path))
        return found

    def count(self, weights: VoteWeights) -> Count:
        proposals, voters = self.proposals(), [self.phrase.readings, *self.rereadings]
        ink = np.array([[self._ink_cost(reading, text, weights) for reading in voters] for text in proposals])
        shares = np.array([weights.first_pass] + [1.0] * len(self.rereadings))
        objections = (ink - ink.min(axis=0)) @ (shares / shares.sum())
        if self.rereadings:
            objections *= weights.agreement
        if self.classic:
            classic = np.array([cost_of_text(*self.classic, text, weights.unmatched, True) for text in proposals])
            limit = weights.classic_limit
            objections += weights.classic * limit * np.tanh((classic - classic.min()) / limit)
        sources = [readings.costs[path] - readings.ink_cost(path) for readings, path in proposals.values()]
        texts = list(proposals)
        costs = objections + sources + weights.custom * self.number_formats.strangeness(texts)
        order = costs.argsort(kind="stable")
        return Count([texts[place] for place in order], costs[order], float(objections[order[0]]))

    def _ink_cost(self, reading: Readings, text: str, weights: VoteWeights) -> float:
        if text in reading.texts:
            return reading.ink_cost(reading.texts.index(text))
        return cost_of_text(self.phrase.sources, reading.edges, text, weights.unseen, lenient=False)

    def elect(self, weights: VoteWeights) -> list[Token]:
        """Return the winner's words. If it is no text at all, return the next one's, with no margin."""
        texts, costs, dissent = self.count(weights)
        winner = next((place for place, text in enumerate(texts) if text.strip()), 0)
        rivals = [(max(cost - costs[winner], 0), text) for cost, text in zip(costs, texts, strict=True)]
        readings, path = self.proposals()[texts[winner]]
        tokens = readings.tokens_against(path, rivals[:winner] + rivals[winner + 1 :])
        for token in tokens:
            token.dissent = dissent
        return tokens

    def disputed_frames(self) -> tuple[int, int]:
        """Return the frames of the characters on either side of all that the candidates disagree on."""
        texts = [text.replace(" ", "") for text in self.proposals()]
        frames = [glyph.origin for token in self.phrase.tokens for glyph in token.glyphs]
        first, last = _shared_start(texts) - 1, len(frames) - _shared_start([text[::-1] for text in texts])
        first, last = (min(max(place, 0), len(frames) - 1) for place in sorted((first, last)))
        return frames[first], frames[last]


def _shared_start(texts: list[str]) -> int:
    return len(list(takewhile(lambda characters: len(set(characters)) == 1, zip(*texts, strict=False))))
