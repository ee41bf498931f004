"""The search by CMA-ES. It needs only the ranks within a generation, so each generation gets a batch of its own."""

from collections import deque
from collections.abc import Iterator

import numpy as np
from cmaes import CMA

from scanwright.engine.tuning.objective import Objective
from scanwright.engine.tuning.space import Position

FIRST_SPREAD = 0.6
POPULATION = 8
AVERAGED = 4
"""The generations whose means are averaged for a guess, since each batch pulls the mean its own way."""


def search(objective: Objective, start: Position, seed: int) -> Iterator[Position]:
    strategy = CMA(start.copy(), FIRST_SPREAD, seed=seed, population_size=POPULATION)
    means: deque[Position] = deque(maxlen=AVERAGED)
    while True:
        batch, generation = objective.batch(), []
        for _ in range(strategy.population_size):
            if objective.spent() >= 1:
                return
            position = strategy.ask()
            generation.append((position, float(objective.edits(position, batch))))
        strategy.tell(generation)
        means.append(strategy.mean.copy())
        yield np.mean(means, axis=0)
