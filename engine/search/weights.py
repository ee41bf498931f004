"""The weights by which evidence of shapes and of language is added up. Costs are in nats: lower is likelier.

They are fitted to real pages by `tools.fitting.weights`, and stored with a format version in data/weights.json.
"""

import json
from pathlib import Path
from typing import NamedTuple

VERSION = 1
SHIPPED = Path(__file__).parents[1] / "data" / "weights.json"


class ShapeWeights(NamedTuple):
    """What the classic reader pays to read some pieces of ink as one character."""

    per_length: float
    """The cost of each unit of distance and x-height of outline, so that longer and shorter readings compare."""
    per_distance: float
    clear: float
    """How much more a difference counts between small distances: a clean glyph is read as it is printed."""
    per_glyph: float
    stature: float
    width: float
    """The share of the stature's weight that the width has."""
    adapted_trust: float
    """How far the distance moves to the adaptive classifier's, where that is the smaller."""
    adapted_doubt: float
    """How far it moves where that is the larger."""
    adapted_bias: float
    cluster_vote: float
    """Paid for going against all the sure readings in a glyph's cluster."""
    small_capital: float
    raised: float
    """The cost of a superscript or subscript."""
    speck: float
    """The cost of each x-height in the size of a piece that is left out as dirt."""
    speck_distance: float
    """The distance at which such a piece's outline is rated."""
    dropped_mark: float
    gap: float
    """The cost of each x-height of white between pieces that are joined."""
    cut: float
    """The cost of each x-height of ink that a chop cuts through."""
    crowded: float
    """The cost of each cell's worth of room that a character lacks in fixed-pitch text."""
    space: float
    """The weight of layout's odds for and against a space."""


class SourceWeights(NamedTuple):
    """What a reading pays for the source of its words."""

    dictionary: float
    """The weight of a listed word's rarity; frequent words thus pay least."""
    document: float
    """The cost of a word that was read with confidence earlier in the document."""
    unlisted: float
    """The cost of the top choice of the shapes, which no source knows."""
    spelling: float
    """The weight of such a word's letter trigrams."""
    capitals_spelling: float
    """The weight of the trigrams of capitals, which are often codes."""
    foreign: float
    compound: float
    digit: float
    number: float
    punctuation: float
    unusual: float
    """The cost of a change of case or kind that codes and names have."""
    odd: float
    """The cost of such a change that print hardly ever has."""
    lookalike: float
    """The cost of an O, I or l beside a digit."""
    context: float
    """Saved by capitals after capitals, and by a number after a number."""
    space: float


class VoteWeights(NamedTuple):
    first_pass: float
    """The first pass's weight, where each later recognition has 1."""
    agreement: float
    """The weight of the recognitions' mean cost: several that agree are surer than one."""
    custom: float
    """The weight of how the page writes its other figures."""
    classic: float
    """The weight of the classic reader's cost beside the network's."""
    classic_limit: float
    """The most that it can hold against a reading."""
    unseen: float
    """What the network charges for a character that it did not consider."""
    unmatched: float
    """What the classic reader charges for such a character."""


class Weights(NamedTuple):
    shapes: ShapeWeights
    classic_sources: SourceWeights
    network_sources: SourceWeights
    vote: VoteWeights
    confidence: dict[str, list[float]]
    """The coefficients of `confidence.calibrate`: by engine for the Latin model, and else by `ENGINE MODEL`."""

    def confidence_for(self, engine: str, model: str) -> list[float]:
        return self.confidence.get(f"{engine} {model}", self.confidence[engine])


def load_weights() -> Weights:
    stored = json.loads(SHIPPED.read_bytes())
    return Weights(
        ShapeWeights(**stored["shapes"]),
        SourceWeights(**stored["classic_sources"]),
        SourceWeights(**stored["network_sources"]),
        VoteWeights(**stored["vote"]),
        stored["confidence"],
    )


def save_weights(weights: Weights) -> None:
    groups = {
        name: group if isinstance(group, dict) else {key: round(float(x), 3) for key, x in group._asdict().items()}
        for name, group in weights._asdict().items()
    }
    SHIPPED.write_text(json.dumps({"version": VERSION, **groups}, indent=1) + "\n")
