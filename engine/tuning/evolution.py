"""The search by CMA-ES. It needs only the ranks within a generation, so each generation gets a batch of its own."""

from collections.abc import Iterator

from cmaes import CMA

from scanwright.engine.tuning.objective import Objective
from scanwright.engine.tuning.space import Position

FIRST_SPREAD = 0.5


def search(objective: Objective, start: Position, seed: int) -> Iterator[Position]:
    strategy = CMA(start.copy(), FIRST_SPREAD, seed=seed)
    while True:
        batch, generation = objective.batch(), []
        for _ in range(strategy.population_size):
            if objective.spent() >= 1:
                return
            position = strategy.ask()
            generation.append((position, float(objective.edits(position, batch))))
        strategy.tell(generation)
        yield strategy.mean.copy()
