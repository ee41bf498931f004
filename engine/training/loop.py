"""The training loop of every network: Muon for the convolutions, AdamW for the rest, and a running average to keep.

What is learnt is an `Objective`'s business. A step depends only on the seed, the step's number, the objective's state
and the learning rate, so a run can be saved and resumed.
"""

import copy
from random import Random
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

import torch
from torch import Tensor

from scanwright.engine.training.layers import Layer, Model
from scanwright.engine.training.muon import Muon

PEAK_RATE = 3e-3
MOMENTUM = 0.92
Trained = TypeVar("Trained", bound=Model)


class Regularisation(NamedTuple):
    filter_decay: float
    other_decay: float
    """The weight decay of the convolutions, and of all other weights."""
    longest_gradient: float
    averaged_steps: int


class Objective(Protocol):
    regularisation: Regularisation

    def loss(self, model: Any, random: Random) -> tuple[Tensor, dict[str, float]]:
        """Draw a batch. Return the value to descend on, and named losses to report."""

    def state(self) -> Any:
        """Return what a resumed run needs, as tensors and plain values."""

    def restore(self, state: Any) -> None: ...


def rate_at(progress: float) -> float:
    """Return the share of the peak learning rate: a short rise, a plateau, and a straight fall to nearly nothing."""
    return max(min(progress / 0.01 + 0.02, 1.0, (1 - progress) / 0.7), 0.01)


class Trainer(Generic[Trained]):
    def __init__(self, model: Trained, objective: Objective, seed: int) -> None:
        self.model, self.averaged = model.train(), copy.deepcopy(model).eval()
        self.steps = 0
        self._objective, self._seed = objective, seed
        # Muon needs far fewer samples than Adam, but gains nothing on filters that see a single channel.
        filters = [one.weight for one in model.modules() if isinstance(one, Layer) and one.filters().shape[1] > 1]
        others = [weight for weight in model.parameters() if all(weight is not one for one in filters)]
        decays = objective.regularisation
        self._optimisers = [
            Muon(filters, decays.filter_decay, MOMENTUM),
            torch.optim.AdamW(others, betas=(0.9, 0.99), weight_decay=decays.other_decay, fused=True),
        ]

    def step(self, rate: float) -> dict[str, float]:
        """Learn from one batch at this share of the peak rate, and return its losses."""
        total, losses = self._objective.loss(self.model, Random(f"{self._seed} {self.steps}"))
        total.backward()
        torch.nn.utils.clip_grad_norm_(self.model.parameters(), self._objective.regularisation.longest_gradient)
        for optimiser in self._optimisers:
            optimiser.param_groups[0]["lr"] = PEAK_RATE * rate
            optimiser.step()
            optimiser.zero_grad()
        self.steps += 1
        self._update_average()
        return losses

    @torch.no_grad()
    def _update_average(self) -> None:
        """Early in a run the average spans fewer steps, so that it does not cling to the starting weights."""
        share = max(1 / self._objective.regularisation.averaged_steps, 8 / (self.steps + 7))
        for kept, new in zip(self.averaged.state_dict().values(), self.model.state_dict().values(), strict=True):
            if kept.is_floating_point():
                kept.lerp_(new, share)

    def _parts(self) -> list[Any]:
        return [self.model, self.averaged, *self._optimisers]

    def state(self) -> dict[str, Any]:
        """Return tensors and plain values only, which `torch.load(weights_only=True)` reads."""
        parts = [part.state_dict() for part in self._parts()]
        return {"steps": self.steps, "parts": parts, "objective": self._objective.state()}

    def restore(self, state: dict[str, Any]) -> None:
        self.steps = state["steps"]
        for part, saved in zip(self._parts(), state["parts"], strict=True):
            part.load_state_dict(saved)
        self._objective.restore(state["objective"])
