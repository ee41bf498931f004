"""The line network in PyTorch, and its weights as a file of plain arrays.

Convolutions over the strip's height and width bring it down to one column for each frame; dilated ones along the line
then see about seven letters to each side. There is no recurrence, so all frames are computed at once.

Scoring twelve thousand CJK characters in every frame would cost more than all the layers. The frames only say that
one is there, and a second output names it, once for each.
"""

import zipfile
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from scanwright.engine.errors import TrainedFileError
from scanwright.engine.network.alphabet import CLASSES, first_classes, parts
from scanwright.engine.network.line_network import FORMAT
from scanwright.engine.training.layers import Layer, Model

NEW_LIKENESS = 0.5  # of its parts' weights that a new class starts with; with all, ā would tie with a


class Plan(NamedTuple):
    """The channels of the first layer, of those that still have height, and of those along the line."""

    first: int
    tall: int
    wide: int
    dilations: tuple[int, ...]


SMALL = Plan(32, 64, 192, (1, 2, 4, 8, 1))
LARGE = Plan(32, 96, 256, (1, 2, 4, 8, 1, 16))
"""The plan for the rescoring pass. It sees twice as far, and costs twice as much."""
FOR_CJK = Plan(32, 96, 256, (1, 2, 4, 1))
CJK_EMBEDDING = 128
"""The numbers that describe a CJK character."""


class Network(Model):
    membership: Tensor

    def __init__(self, classes: Sequence[str] = CLASSES, plan: Plan = SMALL) -> None:
        super().__init__()
        self.classes, self.plan = tuple(classes), plan
        first, tall, wide, dilations = plan
        self.layers = nn.ModuleList(
            [
                Layer(1, first, (4, 4), (1, 1), stride=(2, 2)),
                Layer(first, tall, (3, 3), (1, 1), stride=(2, 2)),
                Layer(tall, tall, (3, 3), (1, 1), stride=(2, 1)),
                Layer(tall, tall, (3, 3), (1, 1)),
                Layer(tall, wide, (4, 1), (0, 0)),
                *(Layer(wide, wide, (1, 3), (0, dilation), dilation=dilation) for dilation in dilations),
            ]
        )
        classes = first_classes(classes)
        if cjk_count := len(self.classes) - len(classes):
            self.square_code, self.square_scores = nn.Linear(wide, CJK_EMBEDDING), nn.Linear(CJK_EMBEDDING, cjk_count)
        shared = {part: None for name in classes for part in parts(name)}
        membership = [[float(part in own) for part in shared] for own in map(parts, classes)]
        self.register_buffer("membership", torch.tensor(membership), persistent=False)
        self.part_weight = nn.Parameter(torch.randn(len(shared), wide) * 0.01)
        self.class_weight = nn.Parameter(torch.zeros(len(classes), wide))
        self.class_bias = nn.Parameter(torch.zeros(len(classes)))

    def description(self) -> dict[str, Any]:
        return {"format": FORMAT, "classes": np.array(self.classes), "plan": [*self.plan[:3], *self.plan.dilations]}

    def output_weight(self) -> Tensor:
        """Return each class's weights: its own plus those of its base letter and accents."""
        return self.class_weight + self.membership @ self.part_weight

    def features(self, pixels: Tensor) -> Tensor:
        """Map bytes (rows, HEIGHT, columns) to features (rows, frames, channels)."""
        x = (pixels[..., None] / 255).permute(0, 3, 1, 2)
        for layer in self.layers:
            x = layer(x)
        return x.permute(0, 2, 3, 1).flatten(1, 2)

    def scores(self, features: Tensor) -> Tensor:
        """Return a score for each of the `first_classes`."""
        return nn.functional.linear(features, self.output_weight(), self.class_bias)

    def forward(self, pixels: Tensor) -> Tensor:
        return self.scores(self.features(pixels))


def with_classes(network: Network, classes: Sequence[str]) -> Network:
    """Return the same network for another alphabet. A new class starts out unlikely, and shaped like its parts."""
    grown = Network(classes, network.plan)
    grown.layers.load_state_dict(network.layers.state_dict())
    old = [number for number, name in enumerate(network.classes) if name in first_classes(classes)]
    new = [classes.index(network.classes[number]) for number in old]
    with torch.no_grad():
        known, mean = network.output_weight()[old], network.output_weight().mean(0)
        grown.part_weight[:] = torch.linalg.lstsq(grown.membership[new], known - mean, driver="gelsd").solution
        wanted = mean + NEW_LIKENESS * grown.membership @ grown.part_weight
        wanted[new] = known
        grown.class_weight[:] = wanted - grown.membership @ grown.part_weight
        grown.class_bias[:] = network.class_bias.min()
        grown.class_bias[new] = network.class_bias[old]
    return grown


@torch.no_grad()
def widened(network: Network, plan: Plan) -> Network:
    """Return a larger network that starts out reading as this one does: nothing listens to its new channels yet.

    With a shorter plan it loses its last layers, and soon learns to do without.
    """
    grown = Network(network.classes, plan)
    layers: list[Any] = [network.layers, grown.layers]
    for old, new in zip_longest(*layers):
        if new is None:
            break
        if old is None:
            nn.init.constant_(new.norm.weight, 0.03)  # not 0, where the ReLU passes no gradient
            continue
        outputs, inputs = old.filters().shape[:2]
        new.weight *= old.weight.std() / new.weight.std()
        new.filters()[:outputs] = 0
        new.filters()[:outputs, :inputs] = old.filters()
        for name in ("weight", "bias", "running_mean", "running_var"):
            getattr(new.norm, name)[:outputs] = getattr(old.norm, name)
    for name in ("part_weight", "class_weight"):
        getattr(grown, name).zero_()[:, : network.plan.wide] = getattr(network, name)
    grown.class_bias[:] = network.class_bias
    return grown


def weights_of(shipped: Path) -> Path:
    """Return the file from which a shipped network can be trained on."""
    return shipped.with_name(f"{shipped.stem}_weights.npz")


def load_weights(path: Path) -> Network:
    try:
        with np.load(path, allow_pickle=False) as arrays:
            if arrays["format"] > FORMAT:
                raise TrainedFileError(f"{path} is of a later format than this release knows. Upgrade Scanwright.")
            first, tall, wide, *dilations = arrays["plan"].tolist() if "plan" in arrays else [*SMALL[:3], *SMALL[3]]
            network = Network(arrays["classes"].tolist(), Plan(first, tall, wide, tuple(dilations)))
            network.take_weights(arrays)
    except (OSError, EOFError, KeyError, ValueError, RuntimeError, zipfile.BadZipFile) as error:
        raise TrainedFileError(f"{path} is missing or does not hold the line network's weights: {error}") from error
    return network
