"""What all networks are built of, and how their weights are stored."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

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


class Model(nn.Module):
    """A network whose weights go into a file of plain arrays."""

    def description(self) -> dict[str, Any]:
        """Return the arrays that are stored beside the weights: the format, and what it takes to build the model."""
        raise NotImplementedError

    def save_weights(self, path: Path) -> None:
        """Save the weights. Matrices go as float16, which loses nothing that further training would miss."""
        arrays = {name: (one.half() if one.ndim == 2 else one).numpy() for name, one in self.state_dict().items()}
        with path.open("wb") as file:
            np.savez_compressed(file, **self.description(), **arrays)

    def take_weights(self, arrays: Mapping[str, np.ndarray]) -> None:
        self.load_state_dict({name: torch.from_numpy(arrays[name]) for name in self.state_dict()})
