"""Fit the weights of shapes, word sources and the vote by an evolutionary search (CMA-ES).

    python -m tools.fitting.weights PAGES --engine classic --save
    python -m tools.fitting.weights PAGES --engine auto --save

The pages are read once. The lattices of the phrases in doubt are kept, and each trial only searches them again, so it
does not see how other weights would have chopped or taught. A second run picks that up. Every set counts alike.
"""

import math
import random
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache

import numpy as np
from cmaes import CMA
from tqdm import trange

from scanwright.engine.classic.classic_reader import ClassicReader
from scanwright.engine.classic.glyph_lattice import lattice_of
from scanwright.engine.classic.phrase import Phrase
from scanwright.engine.network.decoding import DecodedPhrase
from scanwright.engine.rescoring.election import Ballot
from scanwright.engine.rescoring.number_formats import NumberFormats
from scanwright.engine.search.line_reader import ReadPhrase
from scanwright.engine.search.patterns import transitions
from scanwright.engine.search.sources import Sources
from scanwright.engine.search.tokens import Readings
from scanwright.engine.search.weights import SourceWeights, Weights, load_weights, save_weights
from tools.fitting.pages import ReadPage, parser_for, read_pages

FITTED = {"classic": ("shapes", "classic_sources"), "auto": ("network_sources", "vote")}
# The first sets the scale on which the code states margins. Real pages hold too few cases to fit the others.
FIXED = {"per_length", "small_capital", "raised", "foreign"}
NETWORK_SPACE = ("network_sources", "space")  # Truths part words that the print joins, and a fit would learn that.
SIGNED = {("shapes", "per_glyph"), ("classic_sources", "space")}
IN_DOUBT = 6.0  # nats of margin
LONGEST = 60  # characters; a phrase with more is junk, and slow to search
WRONG_WORD = 0.6  # against 1 for a right one; at 1, the search would learn to drop and merge whatever is hard
SOFTNESS = 0.6  # nats. Readings count by their chance at this temperature, which gives the search a slope
RIVALS = 3
STEP = 0.2  # of a weight's size, for one unit of the search
RESTRAINT = 0.004  # error, in per cent, that a squared unit of change must save

Outcome = list[tuple[float, str]]
"""A phrase's best readings, each with its cost."""


@dataclass
class Case:
    page: ReadPage
    wanted: Counter[str]
    """The words of the truth that the rest of the page leaves over."""
    read: Callable[[Weights], Outcome]
    losses: dict[str, float] = field(default_factory=dict)

    def loss(self, weights: Weights) -> float:
        outcome = self.read(weights)
        for _, text in outcome:
            if text not in self.losses:
                words = self.page.words(text)
                self.losses[text] = WRONG_WORD * (words - self.wanted).total() - (words & self.wanted).total()
        least = min(cost for cost, _ in outcome)
        chances = [math.exp((least - cost) / SOFTNESS) for cost, _ in outcome]
        return sum(chance * self.losses[text] for chance, (_, text) in zip(chances, outcome, strict=True)) / sum(
            chances
        )


_transitions = cache(transitions)


def _weighted(sources: Sources, weights: SourceWeights) -> Sources:
    following, costs = _transitions(weights)
    return sources._replace(weights=weights, following=following, pattern_cost=costs)


def _classic_reading(classic: ClassicReader, phrase: Phrase, document: np.ndarray) -> Callable[[Weights], Outcome]:
    sources, votes = classic.sources._replace(document=document), classic.classifiers.votes

    def read(weights: Weights) -> Outcome:
        edges = lattice_of(
            phrase.ink.pieces, phrase.spans, votes, classic.classifiers.classes, phrase.heights, weights.shapes
        )
        readings = Readings(_weighted(sources, weights.classic_sources), edges, phrase.readings.context)
        return list(zip(readings.costs, readings.texts, strict=True))[:RIVALS]

    return read


def _voted_reading(ballot: Ballot, document: np.ndarray) -> Callable[[Weights], Outcome]:
    phrase, sources = ballot.phrase, ballot.phrase.sources._replace(document=document)

    def read(weights: Weights) -> Outcome:
        own = DecodedPhrase(_weighted(sources, weights.network_sources), phrase.edges, phrase.context, phrase.tokens)
        again = Ballot(own, ballot.number_formats, classic=ballot.classic)
        for reading in ballot.rereadings:
            again.add_rereading(reading.edges)
        count = again.count(weights.vote)
        return list(zip(count.costs.tolist(), count.texts, strict=True))

    return read


def _cases(page: ReadPage) -> Iterator[Case]:
    if not (classic := page.read.classic):
        return
    document, found = classic.sources.document.copy(), page.words(page.text)
    phrases: list[tuple[ReadPhrase, Callable[[Weights], Outcome]]]
    if page.read.decoded:
        held = {id(ballot.phrase): ballot for ballot in page.read.ballots}
        every = (phrase for line in page.read.decoded for phrase in line.phrases)
        ballots = (held.get(id(phrase)) or Ballot(phrase, NumberFormats([])) for phrase in every)
        phrases = [(ballot.phrase, _voted_reading(ballot, document)) for ballot in ballots]
    else:
        phrases = [(phrase, _classic_reading(classic, phrase, document)) for _, phrase in classic.phrases]
    for phrase, read in phrases:
        own = page.words(text := " ".join(token.text for token in phrase.tokens))
        in_doubt = own - page.truth or any(token.margin < IN_DOUBT for token in phrase.tokens)
        if in_doubt and not own - found and len(text) <= LONGEST and not _is_broken_off(phrase):
            yield Case(page, page.truth - (found - own), read)


def _is_broken_off(phrase: ReadPhrase) -> bool:
    return len(phrase.readings.context.prefix) > 0 or any(token.text.endswith("-") for token in phrase.tokens)


def _changed(weights: Weights, groups: tuple[str, ...], steps: Iterator[float]) -> Weights:
    for name in groups:
        group = getattr(weights, name)
        values = {}
        for key, value in group._asdict().items():
            step = STEP * next(steps) * (key not in FIXED and (name, key) != NETWORK_SPACE)
            values[key] = value + step * 3 if (name, key) in SIGNED else value * math.exp(step)
        weights = weights._replace(**{name: type(group)(**{key: float(value) for key, value in values.items()})})
    return weights


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--generations", type=int, default=60)
    parser.add_argument("--sample", type=int, default=400, help="phrases that each generation is judged on")
    arguments = parser.parse_args()
    if arguments.engine not in FITTED:
        parser.error("the network's weights are fitted with --engine auto")
    cases: list[Case] = []
    sizes: Counter[tuple[str, bool]] = Counter()
    for page in read_pages(arguments):
        cases += _cases(page)
        sizes[page.set_name, page.held_out] += page.truth.total()

    def error(weights: Weights, chosen: list[Case]) -> float:
        """Return the word error in per cent, up to a constant. Sets' sizes are softened, or a small one would rule."""
        scales = {key: 100 / math.sqrt(size * sizes.total()) for key, size in sizes.items()}
        return sum(case.loss(weights) * scales[case.page.set_name, case.page.held_out] for case in chosen)

    fitted, held_out = ([case for case in cases if case.page.held_out == held] for held in (False, True))
    start, groups = load_weights(), FITTED[arguments.engine]
    search = CMA(np.zeros(sum(len(getattr(start, name)) for name in groups)), sigma=1.0, seed=1)
    draw, size = random.Random(1), min(arguments.sample, len(fitted))
    for _ in trange(arguments.generations, disable=None):
        sample = draw.sample(fitted, size)
        trials = [search.ask() for _ in range(search.population_size)]
        errors = [error(_changed(start, groups, iter(trial)), sample) * len(fitted) / size for trial in trials]
        search.tell([(trial, value + RESTRAINT * trial @ trial) for trial, value in zip(trials, errors, strict=True)])
    best = _changed(start, groups, iter(search.mean))
    for name, chosen in (("fitted", fitted), ("held-out", held_out)):
        print(
            f"{len(chosen)} phrases on {name} pages: error changes by {error(best, chosen) - error(start, chosen):+.2f}"
        )
    print(*(getattr(best, name) for name in groups), sep="\n")
    if arguments.save:
        save_weights(best)


if __name__ == "__main__":
    main()
