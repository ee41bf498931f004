"""What the searches minimise: edit distance on a small random batch of pieces, within a budget."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from scanwright.engine.tuning.samples import Read, Sample, count_errors, first_characters
from scanwright.engine.tuning.space import Position, kernels_at

BATCH_CHARACTERS = 400
"""The size of a batch. Many noisy steps get further than a few exact ones."""
_FEW_EDITS = 4
"""Edits added to each count, so that one more or less on a well-read batch does not look like a large change."""


class Objective:
    def __init__(
        self, pieces: Sequence[Sample], read: Read, in_colour: bool, spent: Callable[[], float], seed: int
    ) -> None:
        self._pieces, self._read, self._in_colour = pieces, read, in_colour
        self._random = np.random.default_rng(seed)
        self.spent = spent
        """The share of the search's budget that is gone."""
        self.evaluations = 0

    def batch(self) -> list[Sample]:
        order = self._random.permutation(len(self._pieces))
        return first_characters((self._pieces[index] for index in order), BATCH_CHARACTERS)

    def edits(self, position: Position, batch: Sequence[Sample]) -> int:
        self.evaluations += 1
        kernels = kernels_at(position, self._in_colour)
        return count_errors(batch, (self._read(piece, kernels).text for piece in batch)).edits


def gain(edits: int, edits_before: int) -> float:
    """Return a gain that is above 0 for an improvement, and alike for easy and hard batches."""
    return math.log((edits_before + _FEW_EDITS) / (edits + _FEW_EDITS))


Search = Callable[[Objective, Position, int], Iterator[Position]]
"""A search, which from a start and a seed yields its best guess after each step, until the budget is spent."""
