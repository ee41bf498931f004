"""One run of tuning: hold samples out, try the plain filters, search from the best, and check on what was held out."""

import math
import time
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from scanwright.engine.errors import EngineError
from scanwright.engine.ink.enhance import IDENTITY, ImageFilters, enhance
from scanwright.engine.records import EngineName, Page
from scanwright.engine.scoring import Score
from scanwright.engine.tuning.objective import Objective, Search
from scanwright.engine.tuning.samples import Read, Sample, count_errors, cut_into_pieces, first_characters
from scanwright.engine.tuning.space import DIMENSIONS, Position, kernels_at, plain_moves

Method = Literal["cma", "td3"]

HELD_OUT_SHARE = 0.25
_TRIAL_CHARACTERS = 1000  # a paragraph or two
_TRIAL_SHARE = 0.5  # of the budget, at most; on a slow machine it is the search that must give way
_MOST_CHARACTERS = 20_000  # on each side: a filter needs no more, and reading more would use up the budget
_FINAL_CHARACTERS = 6000  # enough to tell the finalists apart
_FINALISTS = 3  # the search's guesses at even steps of its budget: a noisy search does not only get better
_LEAST_SEARCH_SHARE = 0.25  # of the budget, even if reading the samples whole then overruns it
_SURE_GAIN = 2.0  # standard deviations, taking edits for independent events


class SamplesError(EngineError):
    """The samples cannot be tuned on."""


class Outcome(NamedTuple):
    found: ImageFilters
    """The filters that did best on the samples that the search saw."""
    held_out: list[Sample]
    readings_before: list[str]
    readings_after: list[str]
    evaluations: int

    @property
    def before(self) -> Score:
        return count_errors(self.held_out, self.readings_before)

    @property
    def after(self) -> Score:
        return count_errors(self.held_out, self.readings_after)

    @property
    def gained(self) -> bool:
        """Whether the held-out samples read better by more than chance."""
        before, after = self.before, self.after
        noise = _SURE_GAIN * math.sqrt(before.edits + after.edits)
        return before.edits - after.edits > noise and after.unmatched <= before.unmatched

    @property
    def kernels(self) -> ImageFilters:
        return self.found if self.gained else IDENTITY


def engine_reading(language: str, engine: EngineName) -> Read:
    """Return a function that reads each sample as a document of its own, so that no result depends on an earlier."""
    from scanwright.engine.reading.reader import Reader

    reader = Reader(language, engine=engine, compression=None)
    reader.warm_up()
    enhance(np.zeros((1, 1), np.uint8), IDENTITY)

    def read(sample: Sample, kernels: ImageFilters) -> Page:
        reader.new_document()
        return reader.read(enhance(sample.pixels, kernels))

    return read


def load_search(method: Method) -> Search:
    if method == "td3":
        from scanwright.engine.tuning.actor_critic import search
    else:
        from scanwright.engine.tuning.evolution import search
    return search


def tune(
    samples: Sequence[Sample],
    read: Read,
    search: Search,
    seconds: float,
    *,
    seed: int = 0,
    clock: Callable[[], float] = time.monotonic,
    progress: Callable[[float], object] = lambda share: None,
) -> Outcome:
    """Tune the filters for `seconds` on `clock`. `progress` is told the share of them that is gone."""
    if len(samples) < 2:
        raise SamplesError("Tuning needs two samples or more: some to learn from, and some to check the result on.")
    began = clock()

    def spent() -> float:
        progress(min(share := (clock() - began) / seconds, 1))
        return share

    shuffled = [samples[index] for index in np.random.default_rng(seed).permutation(len(samples))]
    held = max(1, round(HELD_OUT_SHARE * len(samples)))
    held_out = first_characters(shuffled[:held], _MOST_CHARACTERS)
    training = first_characters(shuffled[held:], _MOST_CHARACTERS)
    judged = first_characters(training, _FINAL_CHARACTERS)
    in_colour = any(sample.pixels.ndim == 3 for sample in training)

    def edits(position: Position, some: Sequence[Sample]) -> int:
        kernels = kernels_at(position, in_colour)
        spent()
        return count_errors(some, (read(sample, kernels).text for sample in some)).edits

    def pieces_of(some: Sequence[Sample], kernels: ImageFilters) -> list[Sample]:
        return [piece for sample in some for piece in cut_into_pieces(sample, read(sample, kernels))]

    before = [read(sample, IDENTITY).text for sample in held_out]
    trial_samples = first_characters(training, _TRIAL_CHARACTERS)
    trial_pieces = first_characters(pieces_of(trial_samples, IDENTITY), _TRIAL_CHARACTERS)
    start = _best_plain_filter(lambda position: edits(position, trial_pieces), in_colour, spent)

    cutting_began = spent()
    pieces = pieces_of(training, kernels_at(start, in_colour))
    search_began = spent()
    readings_to_come = ((_FINALISTS + 1) * len(judged) + len(held_out)) / len(training)
    share = max(1 - search_began - readings_to_come * (search_began - cutting_began), _LEAST_SEARCH_SHARE)

    objective = Objective(pieces, read, in_colour, lambda: (spent() - search_began) / share, seed)
    guesses = {-1: start}
    for position in search(objective, start, seed):
        guesses[min(int(objective.spent() * _FINALISTS), _FINALISTS - 1)] = position
    found = kernels_at(min(guesses.values(), key=lambda position: edits(position, judged)), in_colour)
    return Outcome(found, held_out, before, [read(sample, found).text for sample in held_out], objective.evaluations)


def _best_plain_filter(edits: Callable[[Position], int], in_colour: bool, spent: Callable[[], float]) -> Position:
    """Return the best of the plain moves. Near the identity, a page that is not read at all gives a search no slope."""
    best = np.zeros(DIMENSIONS)
    fewest = edits(best)
    for coordinates, choices in plain_moves(in_colour):
        for values in choices:
            if spent() > _TRIAL_SHARE:
                return best
            position = best.copy()
            position[coordinates] = values
            if (count := edits(position)) < fewest:
                best, fewest = position, count
    return best
