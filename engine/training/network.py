"""The line network in PyTorch, and its weights as a file of plain arrays.

Convolutions over the strip's height and width bring it down to one column for each frame; dilated ones along the line
then see about seven letters to each side. There is no recurrence, so all frames are computed at once.
"""

import zipfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from scanwright.engine.errors import TrainedFileError
from scanwright.engine.network.alphabet import CLASSES, parts
from scanwright.engine.network.model import FORMAT, SHIPPED

SHIPPED_WEIGHTS = SHIPPED.with_name("network_weights.npz")
WIDTH = 192
DILATIONS = (1, 2, 4, 8, 1)
Pair = tuple[int, int]


class Layer(nn.Module):
    """Convolution, batch normalisation and ReLU; added to its input where the shapes allow."""

    def __init__(self, inputs: int, outputs: int, size: Pair, padding: Pair, stride: Pair = (1, 1), dilation: int = 1):
        super().__init__()
        self.size, self.padding, self.stride, self.dilation = size, padding, stride, (1, dilation)
        self.residual = inputs == outputs and stride == (1, 1)
        # A matrix, which the optimiser wants, whose memory is also that of a channels-last filter.
        fan_in = size[0] * size[1] * inputs
        self.weight = nn.Parameter(torch.randn(outputs, fan_in) * fan_in**-0.5)
        self.norm = nn.BatchNorm2d(outputs, momentum=0.03)
        nn.init.constant_(self.norm.weight, 0.5 if self.residual else 1.0)

    def filters(self) -> Tensor:
        return self.weight.view(len(self.weight), *self.size, -1).permute(0, 3, 1, 2)

    def forward(self, x: Tensor) -> Tensor:
        y = self.norm(nn.functional.conv2d(x, self.filters(), None, self.stride, self.padding, self.dilation)).relu_()
        return x + y if self.residual else y


class Network(nn.Module):
    membership: Tensor

    def __init__(self, classes: Sequence[str] = CLASSES) -> None:
        super().__init__()
        self.classes = tuple(classes)
        self.layers = nn.ModuleList(
            [
                Layer(1, 32, (4, 4), (1, 1), stride=(2, 2)),
                Layer(32, 64, (3, 3), (1, 1), stride=(2, 2)),
                Layer(64, 64, (3, 3), (1, 1), stride=(2, 1)),
                Layer(64, 64, (3, 3), (1, 1)),
                Layer(64, WIDTH, (4, 1), (0, 0)),
                *(Layer(WIDTH, WIDTH, (1, 3), (0, dilation), dilation=dilation) for dilation in DILATIONS),
            ]
        )
        shared = {part: None for name in classes for part in parts(name)}
        membership = [[float(part in own) for part in shared] for own in map(parts, classes)]
        self.register_buffer("membership", torch.tensor(membership), persistent=False)
        self.part_weight = nn.Parameter(torch.randn(len(shared), WIDTH) * 0.01)
        self.class_weight = nn.Parameter(torch.zeros(len(classes), WIDTH))
        self.class_bias = nn.Parameter(torch.zeros(len(classes)))

    def output_weight(self) -> Tensor:
        """Each class's weights are its own plus those of its base letter and accents."""
        return self.class_weight + self.membership @ self.part_weight

    def forward(self, pixels: Tensor) -> Tensor:
        """From bytes (rows, HEIGHT, columns) to scores (rows, frames, classes)."""
        x = (pixels[..., None] / 255).permute(0, 3, 1, 2)
        for layer in self.layers:
            x = layer(x)
        return nn.functional.linear(x.permute(0, 2, 3, 1).flatten(1, 2), self.output_weight(), self.class_bias)


def with_classes(network: Network, classes: Sequence[str]) -> Network:
    """The same network for another alphabet. A new class starts out unlikely everywhere."""
    grown = Network(classes)
    grown.layers.load_state_dict(network.layers.state_dict())
    old = [number for number, name in enumerate(network.classes) if name in classes]
    new = [classes.index(network.classes[number]) for number in old]
    with torch.no_grad():
        wanted = network.output_weight().mean(0).repeat(len(classes), 1)
        wanted[new] = network.output_weight()[old]
        grown.part_weight[:] = torch.linalg.lstsq(grown.membership, wanted, driver="gelsd").solution
        grown.class_weight[:] = wanted - grown.membership @ grown.part_weight
        grown.class_bias[:] = network.class_bias.min()
        grown.class_bias[new] = network.class_bias[old]
    return grown


def save_weights(network: Network, path: Path) -> None:
    """Matrices go as float16, which loses nothing that further training would miss."""
    arrays = {name: (one.half() if one.ndim == 2 else one).numpy() for name, one in network.state_dict().items()}
    with path.open("wb") as file:
        np.savez_compressed(file, format=FORMAT, classes=np.array(network.classes), **arrays)


def load_weights(path: Path = SHIPPED_WEIGHTS) -> Network:
    try:
        with np.load(path, allow_pickle=False) as arrays:
            if arrays["format"] > FORMAT:
                raise TrainedFileError(f"{path} is of a later format than this release knows. Upgrade Scanwright.")
            network = Network(arrays["classes"].tolist())
            network.load_state_dict({name: torch.from_numpy(arrays[name]) for name in network.state_dict()})
    except (OSError, EOFError, KeyError, ValueError, RuntimeError, zipfile.BadZipFile) as error:
        raise TrainedFileError(f"{path} is missing or does not hold the line network's weights: {error}") from error
    return network
