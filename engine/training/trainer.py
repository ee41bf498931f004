"""Trains the line network on lines made as it goes.

Each step depends only on the seed, the step's number, the lines waiting to be shown again and the learning rate that
the caller gives, so a run can be saved and resumed. The convolutions learn by Muon, which needs far fewer lines than
Adam does; the weights to keep are a running average.
"""

import copy
from collections.abc import Callable, Sequence
from random import Random
from typing import Any

import numpy as np
import torch
from torch import Tensor

from scanwright.engine.network.alphabet import first_classes
from scanwright.engine.network.model import join
from scanwright.engine.network.strip import FRAME, HEIGHT
from scanwright.engine.records import Floats, Ints
from scanwright.engine.training.alignment import subtract_targets
from scanwright.engine.training.lines import Sample
from scanwright.engine.training.muon import Muon, has_bfloat16
from scanwright.engine.training.network import Network

BATCH_FRAMES = 3072
"""About 45 lines. Every batch has one shape, so the library prepares its convolutions only once."""
ROWS = 3
PEAK_RATE = 3e-3
WEIGHT_DECAY = 0.04
AVERAGED_STEPS = 200
WAITING_LINES = 4000
"""Lines kept to be shown again, which saves making new ones: enough that a line is forgotten before it returns."""
LEGIBLE_LOSS, LEGIBLE_LOSS_EACH = 5.0, 0.4
"""Nats for a line and for each character. A line with more is mostly noise, and its gradient is scaled down."""
REPEAT_EASY, REPEAT_HARD = 0.35, 0.7
"""The chance of another showing. Lines with a mistake or two teach most; hopeless ones count as easy."""
Placed = Sequence[tuple[int, int, Sample]]
"""A batch's lines, each after its row and first frame."""


def rate_at(progress: float) -> float:
    """The share of the peak learning rate: a short rise, a plateau, and a straight fall to nearly nothing."""
    return max(min(progress / 0.01 + 0.02, 1.0, (1 - progress) / 0.7), 0.01)


@torch.no_grad()
def average_in(network: torch.nn.Module, averaged: torch.nn.Module, steps: int, span: int) -> None:
    """Keep a running average of the weights over about `span` steps, and over fewer early in a run."""
    share = max(1 / span, 8 / (steps + 7))
    for kept, new in zip(averaged.state_dict().values(), network.state_dict().values(), strict=True):
        if kept.is_floating_point():
            kept.lerp_(new, share)


class Trainer:
    def __init__(self, network: Network, make_line: Callable[[Random], Sample], seed: int) -> None:
        self.network, self.averaged = network.train(), copy.deepcopy(network).eval()
        self.steps = self.lines = 0
        self._make_line, self._seed = make_line, seed
        self._numbers = {name: number for number, name in enumerate(network.classes)}
        self._last_first = len(first_classes(network.classes)) - 1
        self._waiting: list[Sample] = []
        filters = [weight for name, weight in network.layers[1:].named_parameters() if name.count(".") == 1]
        others = [weight for weight in network.parameters() if all(weight is not one for one in filters)]
        self._optimisers = [
            Muon(filters, WEIGHT_DECAY, momentum=0.92),
            torch.optim.AdamW(others, betas=(0.9, 0.99), weight_decay=0.01, fused=True),
        ]

    def step(self, rate: float) -> float:
        """Learn from one batch at this share of the peak rate, and return its loss for each character.

        Only lines shown for the first time count. The others are partly remembered, the less so as the rate falls.
        """
        random = Random(f"{self._seed} {self.steps}")
        rows = [self._row(random) for _ in range(ROWS)]
        pixels = np.zeros((ROWS, HEIGHT, BATCH_FRAMES // ROWS * FRAME), np.uint8)
        placed = []
        for number, row in enumerate(rows):
            joined, starts = join([sample.pixels for sample in row])
            pixels[number, :, : joined.shape[1]] = joined
            placed += [(number, start, sample) for start, sample in zip(starts, row, strict=True)]
        with torch.autocast("cpu", torch.bfloat16, enabled=has_bfloat16()):
            features = self.network.features(torch.from_numpy(pixels))
            scores = self.network.scores(features)
            chances = scores.detach().float().softmax(2).numpy()
            misnamed = self._naming_losses(features, chances, placed)
        gradient, weights, loss = self._gradient(random, chances, placed, misnamed.tolist())
        ((scores * torch.from_numpy(gradient).to(scores.dtype)).sum() + misnamed @ torch.tensor(weights)).backward()
        torch.nn.utils.clip_grad_norm_(self.network.parameters(), 1.0)
        for optimiser in self._optimisers:
            optimiser.param_groups[0]["lr"] = PEAK_RATE * rate
            optimiser.step()
            optimiser.zero_grad()
        self.steps += 1
        self.lines += len(placed)
        average_in(self.network, self.averaged, self.steps, AVERAGED_STEPS)
        return loss

    def _row(self, random: Random) -> list[Sample]:
        row: list[Sample] = []
        misfits: list[Sample] = []
        room = BATCH_FRAMES // ROWS - 1
        while room > 12 and len(misfits) < 5:
            if self._waiting and (misfits or len(self._waiting) > WAITING_LINES):
                sample = self._waiting.pop(random.randrange(len(self._waiting)))
            else:
                sample = self._make_line(random)
                if not self._numbers.keys() >= set(sample.text):  # a letter that only another network has
                    continue
            frames = sample.pixels.shape[1] // FRAME + 1
            if frames <= room:
                row.append(sample)
                room -= frames
            else:
                misfits.append(sample)
        self._waiting += [sample for sample in misfits if sample.pixels.shape[1] < BATCH_FRAMES // ROWS * FRAME // 2]
        return row

    def _labels(self, sample: Sample) -> Ints:
        return np.array([self._numbers[character] for character in sample.text], np.int32)

    def _naming_losses(self, features: Tensor, chances: Floats, placed: Placed) -> Tensor:
        """Each line's nats for naming its square characters, each in one of the frames that announce it."""
        found = [
            (line, row, start + frame, label - self._last_first - 1)
            for line, (row, start, sample) in enumerate(placed)
            for label, frame in zip(self._labels(sample).tolist(), sample.spans.mean(axis=1).tolist(), strict=True)
            if label > self._last_first
        ]
        if not found:
            return torch.zeros(len(placed))
        # The library prepares its products anew for each shape, so their rows are padded to few.
        lines, rows, middles, labels = np.array(found + [(0, 0, 0, -1)] * (-len(found) % 32), np.int64).T
        near = (middles[:, None] + np.arange(-1, 2)).clip(0, chances.shape[1] - 1)
        luck = np.random.default_rng([self._seed, self.steps]).exponential(size=near.shape)
        frames = near[np.arange(len(near)), ((chances[rows[:, None], near, -1] + 0.03) / luck).argmax(axis=1)]
        scores = self.network.square_scores(self.network.square_code(features[rows, frames]))
        losses = torch.nn.functional.cross_entropy(scores, torch.tensor(labels), reduction="none", ignore_index=-1)
        return torch.zeros(len(placed)).index_add(0, torch.tensor(lines), losses)

    def _gradient(
        self, random: Random, chances: Floats, placed: Placed, misnamed: Sequence[float]
    ) -> tuple[Floats, list[float], float]:
        """That of the scores, the weight of each line, and the loss."""
        gradient, weights = np.zeros_like(chances), [0.0] * len(placed)
        total, characters = 0.0, 1
        for line, (row, start, sample) in enumerate(placed):
            frames = slice(start, start + sample.pixels.shape[1] // FRAME)
            labels = np.minimum(self._labels(sample), self._last_first)
            loss = subtract_targets(chances[row, frames], labels, sample.spans)
            if not loss >= 0:
                continue
            loss, legible = loss + misnamed[line], LEGIBLE_LOSS + LEGIBLE_LOSS_EACH * len(labels)
            weights[line] = 3 / BATCH_FRAMES * legible / max(loss, legible)
            gradient[row, frames] = chances[row, frames] * weights[line]
            if not sample.seen:
                total, characters = total + loss, characters + len(labels)
            if random.random() < (REPEAT_HARD if 0.5 < loss < legible else REPEAT_EASY):
                self._waiting.append(sample._replace(seen=True))
        return gradient, weights, total / characters

    def _parts(self) -> list[Any]:
        return [self.network, self.averaged, *self._optimisers]

    def state(self) -> dict[str, Any]:
        """Tensors and plain values only, so that `torch.load(weights_only=True)` reads it."""
        return {
            "counts": (self.steps, self.lines),
            "parts": [part.state_dict() for part in self._parts()],
            "waiting": [(torch.tensor(s.pixels), s.text, torch.tensor(s.spans), *s[3:]) for s in self._waiting],
        }

    def restore(self, state: dict[str, Any]) -> None:
        self.steps, self.lines = state["counts"]
        for part, saved in zip(self._parts(), state["parts"], strict=True):
            part.load_state_dict(saved)
        self._waiting = [
            Sample(pixels.numpy(), text, spans.numpy(), *rest) for pixels, text, spans, *rest in state["waiting"]
        ]
