"""The search by CMA-ES. It needs only the ranks within a generation, so each generation gets a batch of its own."""

from collections.abc import Iterator

from cmaes import CMA

from scanwright.engine.tuning.objective import Objective
from scanwright.engine.tuning.space import Position

FIRST_SPREAD = 0.6
POPULATION = 8
"""Below the usual 13: two minutes buy only some hundreds of steps, and more generations then count for more."""


def search(objective: Objective, start: Position, seed: int) -> Iterator[Position]:
    strategy = CMA(start.copy(), FIRST_SPREAD, seed=seed, population_size=POPULATION)
    while True:
        batch, generation = objective.batch(), []
        for _ in range(strategy.population_size):
            if objective.spent() >= 1:
                return
            position = strategy.ask()
            generation.append((position, float(objective.edits(position, batch))))
        strategy.tell(generation)
        yield strategy.mean.copy()
