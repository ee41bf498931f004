"""The search of Symmetry 2020, 12(5), 715: TD3 on episodes of one step.

The state is always the starting point, an action is added to it, and the reward is the fall in edit distance. Twin
critics learn the reward from a replay of all steps, and the actor, updated half as often, climbs the lower of the
two. With no next state there is nothing to bootstrap from, so TD3's target networks fall away. Needs PyTorch.
"""

from collections.abc import Iterator

import numpy as np
import torch
from torch import nn

from scanwright.engine.tuning.objective import Objective, gain
from scanwright.engine.tuning.space import DIMENSIONS, Position

REACH = 2.0
"""The largest action in each coordinate. The networks see actions as shares of this."""
RANDOM_SPREAD = 0.25
NOISE = 0.15
"""The uniform noise around the actor's action. The paper's 5 % is lost in the noise of small batches."""
EXPLORING = 0.25
"""The share of the budget after which only one action in ten is still random, and the actor begins to learn."""
WIDTH = 64
REPLAY_BATCH = 64
ACTOR_DELAY = 2
CRITIC_RATE, ACTOR_RATE = 2e-3, 1e-4


def _network(outputs: int) -> nn.Sequential:
    layers = nn.Linear(DIMENSIONS, WIDTH), nn.ReLU(), nn.Linear(WIDTH, WIDTH), nn.ReLU(), nn.Linear(WIDTH, outputs)
    return nn.Sequential(*layers)


class _Agent:
    """The actor and its critics, which see the action alone, since the state never changes."""

    def __init__(self, start: Position, seed: int) -> None:
        with torch.random.fork_rng():
            torch.manual_seed(seed)
            self._actor, self._critics = _network(DIMENSIONS), nn.ModuleList([_network(1), _network(1)])
        for parameter in self._actor[-1].parameters():  # The first action is to stay.
            nn.init.zeros_(parameter)
        self._state = torch.tensor(start, dtype=torch.float32)
        self._actor_steps = torch.optim.Adam(self._actor.parameters(), ACTOR_RATE)
        self._critic_steps = torch.optim.Adam(self._critics.parameters(), CRITIC_RATE)

    def action(self) -> Position:
        with torch.no_grad():
            return self._actor(self._state).tanh().double().numpy()

    def teach_critics(self, actions: list[Position], rewards: list[float]) -> None:
        inputs, wanted = (torch.tensor(np.array(values), dtype=torch.float32) for values in (actions, rewards))
        self._critic_steps.zero_grad()
        for critic in self._critics:
            nn.functional.mse_loss(critic(inputs)[:, 0], wanted).backward()
        self._critic_steps.step()

    def teach_actor(self) -> None:
        action = self._actor(self._state).tanh()
        self._actor_steps.zero_grad()
        (-torch.minimum(*(critic(action) for critic in self._critics))).sum().backward()
        self._actor_steps.step()


def search(objective: Objective, start: Position, seed: int) -> Iterator[Position]:
    random = np.random.default_rng(seed)
    agent = _Agent(start, seed)
    edits_at_start: dict[int, int] = {}
    actions: list[Position] = []
    rewards: list[float] = []
    while (spent := objective.spent()) < 1:
        if random.random() < 0.1 ** (spent / EXPLORING):
            action = random.normal(0, RANDOM_SPREAD, DIMENSIONS).clip(-1, 1)
        else:
            action = (agent.action() + random.uniform(-NOISE, NOISE, DIMENSIONS)).clip(-1, 1)
        batch = objective.batch()
        for piece in batch:
            if id(piece) not in edits_at_start:
                edits_at_start[id(piece)] = objective.edits(start, [piece])
        before = sum(edits_at_start[id(piece)] for piece in batch)
        actions.append(action)
        rewards.append(gain(objective.edits(start + REACH * action, batch), before))

        replayed = random.integers(len(actions), size=REPLAY_BATCH)
        agent.teach_critics([actions[step] for step in replayed], [rewards[step] for step in replayed])
        if spent > EXPLORING and len(actions) % ACTOR_DELAY == 0:
            agent.teach_actor()
        yield start + REACH * agent.action()
