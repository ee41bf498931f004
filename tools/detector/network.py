"""The line detector in PyTorch, and its weights as a file of plain arrays.

Convolutions at strides 4, 8 and 16 see about 120 pixels to each side. Their outputs are brought back to stride 4, where
each cell tells the core in its four quarters and the geometry of the one line that it can hold.
"""

from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from scanwright.engine.detector.model import CELL, FORMAT, OUTPUTS, SHIPPED
from scanwright.engine.training.layers import Layer, Model

SHIPPED_WEIGHTS = SHIPPED.with_name("finder_weights.npz")
BRIGHTNESS_SHARE = 0.1
"""The share of the first filters' mean that counts: edges matter far more than the paper's shade."""


def _square(inputs: int, outputs: int, stride: int = 1, dilation: int = 1) -> Layer:
    layer = Layer(inputs, outputs, (3, 3), (dilation, dilation), (stride, stride))
    layer.dilation = (dilation, dilation)
    return layer


class Stem(Layer):
    """The first layer, which sees 3 by 3 cells whose pixels are the channels."""

    def __init__(self, outputs: int) -> None:
        super().__init__(CELL * CELL, outputs, (3, 3), (0, 0))

    def filters(self) -> Tensor:
        filters = super().filters()
        return filters - (1 - BRIGHTNESS_SHARE) * filters.mean(dim=(1, 2, 3), keepdim=True)


def cells_of(pixels: Tensor) -> Tensor:
    """Map bytes (tiles, rows, columns) to one channel for each pixel of a cell."""
    tiles, rows, columns = pixels.shape
    cells = pixels.view(tiles, rows // CELL, CELL, columns // CELL, CELL).transpose(2, 3).flatten(3)
    return (cells / 255).permute(0, 3, 1, 2)


def doubled(x: Tensor) -> Tensor:
    """Hand a quarter of the channels to each quarter of a cell, which can so be told where a line lies within it."""
    tiles, channels, rows, columns = x.shape
    halves = x.permute(0, 2, 3, 1).reshape(tiles, rows, columns, 2, channels // 2).transpose(2, 3)
    return halves.reshape(tiles, 2 * rows, 2 * columns, channels // 4).permute(0, 3, 1, 2)


class Detector(Model):
    def __init__(self) -> None:
        super().__init__()
        self.fine = nn.Sequential(Stem(32), _square(32, 32))
        self.medium = nn.Sequential(_square(32, 64, stride=2), _square(64, 64), _square(64, 64))
        self.coarse = nn.Sequential(
            _square(64, 96, stride=2),
            *(_square(96, 96, dilation=dilation) for dilation in (1, 2, 1)),
            Layer(96, 4 * 64, (1, 1), (0, 0)),
        )
        self.medium_again = nn.Sequential(_square(64, 64), Layer(64, 4 * 32, (1, 1), (0, 0)))
        self.fine_again = nn.Sequential(_square(32, 32), Layer(32, 32, (1, 1), (0, 0)))
        self.head = nn.Linear(32, OUTPUTS)
        with torch.no_grad():
            self.head.weight *= 0.2

    def description(self) -> dict[str, Any]:
        return {"format": FORMAT}

    def forward(self, pixels: Tensor) -> Tensor:
        """Map bytes (tiles, rows, columns), with a rim of one cell, to (tiles, cell rows, cell columns, OUTPUTS)."""
        fine = self.fine(cells_of(pixels))
        medium = self.medium(fine)
        medium = self.medium_again(medium + doubled(self.coarse(medium)))
        features = self.fine_again(fine + doubled(medium)).permute(0, 2, 3, 1)
        with torch.autocast("cpu", enabled=False):
            return self.head(features.float())


def load_weights(path: Path = SHIPPED_WEIGHTS) -> Detector:
    detector = Detector()
    with np.load(path, allow_pickle=False) as arrays:
        detector.take_weights(arrays)
    return detector
