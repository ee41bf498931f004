"""The vote of the two readers on one phrase.

Each reader's best readings are rated by the other, and the reading that costs least in both together, with its word
sources, wins. The classic reader's objection is limited, since ink that the threshold spoilt misleads only it.
"""

import math
from bisect import bisect_left
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from scanwright.engine.network.decoding import DecodedPhrase, Decoder
from scanwright.engine.search.lattice import EDGE, Edges, cost_of_text
from scanwright.engine.search.sources import Sources
from scanwright.engine.search.tokens import Readings, Token
from scanwright.engine.search.weights import VoteWeights

MOST_FROM_NETWORK = 6
MOST_FROM_CLASSIC = 3
WORTH_A_VOTE = 9.0  # nats behind a reader's best reading


class Candidate(NamedTuple):
    text: str
    readings: Readings
    path: int
    network_cost: float
    """With the word sources."""
    classic_cost: float


def _proposals(readings: Readings, most: int) -> list[str]:
    return readings.texts[: min(bisect_left(readings.costs, readings.costs[0] + WORTH_A_VOTE), most)]


def _shared_start(texts: list[str]) -> int:
    return len(list(takewhile(lambda characters: len(set(characters)) == 1, zip(*texts, strict=False))))


def disputed_frames(phrase: DecodedPhrase) -> tuple[int, int]:
    """The frames of the characters on either side of all that the network's proposals disagree on."""
    texts = [text.replace(" ", "") for text in _proposals(phrase.readings, MOST_FROM_NETWORK)]
    frames = [glyph.origin for token in phrase.tokens for glyph in token.glyphs]
    first, last = _shared_start(texts) - 1, len(frames) - _shared_start([text[::-1] for text in texts])
    first, last = (min(max(place, 0), len(frames) - 1) for place in sorted((first, last)))
    return frames[first], frames[last]


def _as_lattice(text: str, phrase: DecodedPhrase, decoder: Decoder) -> Edges:
    """A lattice that reads as nothing but the text, spread evenly over the phrase's frames."""
    edges = np.zeros(len(text), EDGE)
    edges["start"], edges["stop"] = np.arange(len(text)), np.arange(1, len(text) + 1)
    edges["label"] = [decoder.label_of[character] for character in text]
    first, last = phrase.tokens[0].first_origin, phrase.tokens[-1].last_origin
    edges["origin"] = np.linspace(first, last, len(text)).round()
    return edges


def candidates(
    phrase: DecodedPhrase, decoder: Decoder, classic: Readings, classic_sources: Sources, weights: VoteWeights
) -> list[Candidate]:
    def classic_cost(text: str) -> float:
        return cost_of_text(classic_sources, classic.edges, text, weights.unmatched, lenient=True)

    own = phrase.readings
    texts = _proposals(own, MOST_FROM_NETWORK)
    found = [Candidate(text, own, path, own.costs[path], classic_cost(text)) for path, text in enumerate(texts)]
    for text in _proposals(classic, MOST_FROM_CLASSIC):
        if text.strip() and text not in texts and all(character in decoder.label_of for character in text):
            ink_cost = cost_of_text(decoder.sources, own.edges, text, weights.unseen, lenient=False)
            if ink_cost < own.ink_cost(0) + WORTH_A_VOTE + weights.classic * weights.classic_limit:
                edges = _as_lattice(text, phrase, decoder)
                edges["misfit"] = edges["cost"] = ink_cost / len(text)
                alone = Readings(decoder.sources, edges, own.context)
                found.append(Candidate(text, alone, 0, alone.costs[0], classic_cost(text)))
    return found


def joint_costs(found: list[Candidate], weights: VoteWeights) -> list[float]:
    least, limit = min(candidate.classic_cost for candidate in found), weights.classic_limit
    return [c.network_cost + weights.classic * limit * math.tanh((c.classic_cost - least) / limit) for c in found]


def elect(found: list[Candidate], classic: Readings, weights: VoteWeights) -> list[Token]:
    """The words of the winning candidate."""
    costs = joint_costs(found, weights)
    winner = found[costs.index(min(costs))]
    rivals = [(cost - min(costs), c.text) for cost, c in zip(costs, found, strict=True) if c is not winner]
    tokens = winner.readings.tokens_against(winner.path, sorted(rivals))
    for token in tokens:
        token.dissent = max(winner.classic_cost - classic.ink_cost(0), 0.0)
    return tokens
