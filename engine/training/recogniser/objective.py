"""The line network's objective: CTC on batches of strips laid end to end, and naming its CJK characters."""

from collections.abc import Sequence
from random import Random
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor

from scanwright.engine.network.alphabet import first_classes
from scanwright.engine.network.line_network import join
from scanwright.engine.network.strip import FRAME, HEIGHT
from scanwright.engine.records import Floats, Ints
from scanwright.engine.training.data.sample import LineSource, Sample
from scanwright.engine.training.loop import Regularisation
from scanwright.engine.training.muon import has_bfloat16
from scanwright.engine.training.recogniser.alignment import subtract_targets
from scanwright.engine.training.recogniser.network import Network

BATCH_FRAMES = 3072
"""The frames of a batch: about 45 lines. All have one shape, so the library prepares its convolutions only once."""
ROWS = 3
WAITING_LINES = 4000
"""Lines kept to be shown again, which saves making new ones: enough that a line is forgotten before it returns."""
LEGIBLE_LOSS, LEGIBLE_LOSS_EACH = 5.0, 0.4
"""Nats for a line and for each character. A line with more is mostly noise, and its gradient is scaled down."""
REPEAT_EASY, REPEAT_HARD = 0.35, 0.7
"""The probability of another showing. Lines with a mistake or two teach most; hopeless ones count as easy."""


class _Line(NamedTuple):
    sample: Sample
    seen: bool = False
    """Whether the network has been trained on these very pixels before."""


Placed = Sequence[tuple[int, int, _Line]]
"""A batch's lines, each after its row and first frame."""


class LineObjective:
    regularisation = Regularisation(filter_decay=0.04, other_decay=0.01, longest_gradient=1.0, averaged_steps=200)

    def __init__(self, classes: Sequence[str], source: LineSource, repeat: bool = True) -> None:
        """`repeat` shows lines again unchanged, which pays where a new one costs as much as learning from it."""
        self._source, self._repeat = source, repeat
        self._numbers = {name: number for number, name in enumerate(classes)}
        self._last_first = len(first_classes(classes)) - 1
        self._waiting: list[_Line] = []

    def loss(self, network: Network, random: Random) -> tuple[Tensor, dict[str, float]]:
        """Return a batch's loss, and one to report: in nats a character, without the partly remembered repeats."""
        rows = [self._row(random) for _ in range(ROWS)]
        pixels = np.zeros((ROWS, HEIGHT, BATCH_FRAMES // ROWS * FRAME), np.uint8)
        placed = []
        for number, row in enumerate(rows):
            joined, starts = join([line.sample.pixels for line in row])
            pixels[number, :, : joined.shape[1]] = joined
            placed += [(number, start, line) for start, line in zip(starts, row, strict=True)]
        with torch.autocast("cpu", torch.bfloat16, enabled=has_bfloat16()):
            features = network.features(torch.from_numpy(pixels))
            scores = network.scores(features)
            probabilities = scores.detach().float().softmax(2).numpy()
            misnamed = self._naming_losses(random, network, features, probabilities, placed)
        gradient, weights, loss = self._gradient(random, probabilities, placed, misnamed.tolist())
        total = (scores * torch.from_numpy(gradient).to(scores.dtype)).sum() + misnamed @ torch.tensor(weights)
        return total, {"loss": loss}

    def _row(self, random: Random) -> list[_Line]:
        row: list[_Line] = []
        misfits: list[_Line] = []
        room, pool = BATCH_FRAMES // ROWS - 1, WAITING_LINES if self._repeat else 0
        while room > 12 and len(misfits) < 5:
            if self._waiting and (misfits or len(self._waiting) > pool):
                line = self._waiting.pop(random.randrange(len(self._waiting)))
            else:
                line = _Line(self._source(random))
                if not self._numbers.keys() >= set(line.sample.text):  # a letter that only another network has
                    continue
            frames = line.sample.pixels.shape[1] // FRAME + 1
            if frames <= room:
                row.append(line)
                room -= frames
            else:
                misfits.append(line)
        self._waiting += [line for line in misfits if line.sample.pixels.shape[1] < BATCH_FRAMES // ROWS * FRAME // 2]
        return row

    def _labels(self, sample: Sample) -> Ints:
        return np.array([self._numbers[character] for character in sample.text], np.int32)

    def _naming_losses(
        self, random: Random, network: Network, features: Tensor, probabilities: Floats, placed: Placed
    ) -> Tensor:
        """Return each line's nats for naming its CJK characters, each in one of the frames that announce it."""
        found = [
            (line, row, start + frame, label - self._last_first - 1)
            for line, (row, start, (sample, _)) in enumerate(placed)
            for label, frame in zip(self._labels(sample).tolist(), _spans(sample).mean(axis=1).tolist(), strict=True)
            if label > self._last_first
        ]
        if not found:
            return torch.zeros(len(placed))
        # The library prepares its products anew for each shape, so their rows are padded to few.
        lines, rows, middles, labels = np.array(found + [(0, 0, 0, -1)] * (-len(found) % 32), np.int64).T
        near = (middles[:, None] + np.arange(-1, 2)).clip(0, probabilities.shape[1] - 1)
        luck = np.random.default_rng(random.getrandbits(64)).exponential(size=near.shape)
        frames = near[np.arange(len(near)), ((probabilities[rows[:, None], near, -1] + 0.03) / luck).argmax(axis=1)]
        scores = network.square_scores(network.square_code(features[rows, frames]))
        losses = torch.nn.functional.cross_entropy(scores, torch.tensor(labels), reduction="none", ignore_index=-1)
        return torch.zeros(len(placed)).index_add(0, torch.tensor(lines), losses)

    def _gradient(
        self, random: Random, probabilities: Floats, placed: Placed, misnamed: Sequence[float]
    ) -> tuple[Floats, list[float], float]:
        """Return the gradient of the scores, the weight of each line, and the loss."""
        gradient, weights = np.zeros_like(probabilities), [0.0] * len(placed)
        total, characters = 0.0, 1
        for line, (row, start, (sample, seen)) in enumerate(placed):
            frames = slice(start, start + sample.pixels.shape[1] // FRAME)
            labels = np.minimum(self._labels(sample), self._last_first)
            loss = subtract_targets(probabilities[row, frames], labels, _spans(sample))
            if not loss >= 0:
                continue
            loss, legible = loss + misnamed[line], LEGIBLE_LOSS + LEGIBLE_LOSS_EACH * len(labels)
            weights[line] = 3 / BATCH_FRAMES * legible / max(loss, legible)
            gradient[row, frames] = probabilities[row, frames] * weights[line]
            if not seen:
                total, characters = total + loss, characters + len(labels)
            if self._repeat and random.random() < (REPEAT_HARD if 0.5 < loss < legible else REPEAT_EASY):
                self._waiting.append(_Line(sample, seen=True))
        return gradient, weights, total / characters

    def state(self) -> list[Any]:
        return [
            (torch.tensor(sample.pixels), sample.text, sample.kind, torch.tensor(_spans(sample)), seen)
            for sample, seen in self._waiting
        ]

    def restore(self, state: list[Any]) -> None:
        self._waiting = [
            _Line(Sample(pixels.numpy(), text, kind, spans.numpy()), seen) for pixels, text, kind, spans, seen in state
        ]


def _spans(sample: Sample) -> Floats:
    """Return each character's frames. Where they are unknown, it may be in any that leaves room for the others."""
    if sample.spans is not None:
        return sample.spans
    before = np.arange(len(sample.text), dtype=np.float32)
    return np.stack([before, sample.pixels.shape[1] // FRAME - before[::-1]], axis=1)
