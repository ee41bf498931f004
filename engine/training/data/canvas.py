"""The picture operations that synthetic lines are made with. A canvas is float32: 0 is paper and 1 full ink."""

from random import Random

import numpy as np

from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.records import Bytes, Floats


@kernel
def stamp(
    canvas: Floats, glyph: Bytes, x: float, y: float, wide: float, tall: float, slant: float, gain: float, tilt: float
) -> None:
    """Add a glyph with its corner at (x, y), scaled and slanted. Its ink changes by `tilt` from top to bottom."""
    rows, columns = glyph.shape
    for row in range(max(int(y), 0), min(int(y + rows * tall) + 1, canvas.shape[0])):
        v = (row + 0.5 - y) / tall - 0.5
        if not 0 <= v < rows - 1:
            continue
        upper, lower, down = glyph[int(v)], glyph[int(v) + 1], v - int(v)
        left = x - slant * (row - y)
        strength = gain * (1 + tilt * (v / rows - 0.5)) / 255
        for column in range(max(int(left), 0), min(int(left + columns * wide) + 1, canvas.shape[1])):
            u = (column + 0.5 - left) / wide - 0.5
            if 0 <= u < columns - 1:
                k, across = int(u), u - int(u)
                before = upper[k] * (1 - down) + lower[k] * down
                after = upper[k + 1] * (1 - down) + lower[k + 1] * down
                ink = strength * (before + across * (after - before))
                canvas[row, column] = max(canvas[row, column], ink)


@kernel
def blot(canvas: Floats, x: float, y: float, half_width: float, half_height: float, ink: float) -> None:
    """Add a soft ellipse; negative ink takes some away."""
    for row in range(max(int(y - half_height), 0), min(int(y + half_height) + 1, canvas.shape[0])):
        for column in range(max(int(x - half_width), 0), min(int(x + half_width) + 1, canvas.shape[1])):
            inside = 1 - ((row - y) / half_height) ** 2 - ((column - x) / half_width) ** 2
            if inside > 0:
                canvas[row, column] = min(max(canvas[row, column] + ink * min(2 * inside, 1.0), 0.0), 1.0)


@kernel
def _blur_down_and_turn(source: Floats, sigma: float, target: Floats) -> None:
    step = source.shape[0] / target.shape[1]
    total = np.zeros(source.shape[1], np.float32)
    for row in range(target.shape[1]):
        middle = (row + 0.5) * step - 0.5
        total[:] = 0
        weights = np.float32(0)
        for y in range(max(int(middle - 2.3 * sigma + 0.5), 0), min(int(middle + 2.3 * sigma + 1.5), len(source))):
            weight = np.float32(np.exp(-0.5 * ((y - middle) / sigma) ** 2))
            weights += weight
            values = source[y]
            for x in range(len(total)):
                total[x] += weight * values[x]
        scale = np.float32(1) / weights
        for x in range(len(total)):
            target[x, row] = total[x] * scale


def blurred(canvas: Floats, down: float, across: float, shape: tuple[int, int] | None = None) -> Floats:
    """Return a Gaussian blur, its widths in pixels of the canvas, sampled at `shape`."""
    rows, columns = shape or canvas.shape
    turned, result = np.empty((canvas.shape[1], rows), np.float32), np.empty((rows, columns), np.float32)
    _blur_down_and_turn(np.ascontiguousarray(canvas, np.float32), down, turned)
    _blur_down_and_turn(turned, across, result)
    return result


@kernel
def warp(source: Floats, down: Floats, across: Floats, target: Floats) -> None:
    """Move each pixel by its own small offsets."""
    rows, columns = source.shape
    for row in range(rows):
        for column in range(columns):
            y = min(max(row + down[row, column], 0.0), rows - 1.001)
            x = min(max(column + across[row, column], 0.0), columns - 1.001)
            j, k = np.uint32(y), np.uint32(x)
            upper = source[j, k] + (x - k) * (source[j, k + 1] - source[j, k])
            lower = source[j + 1, k] + (x - k) * (source[j + 1, k + 1] - source[j + 1, k])
            target[row, column] = upper + (y - j) * (lower - upper)


def stroke_peak(canvas: Floats) -> float:
    """Return about how dark the middle of a stroke is, so that a threshold can be set which thin print survives."""
    squares = (canvas * canvas).ravel()
    return min(1.0, 1.15 * float(squares @ canvas.ravel()) / (float(squares.sum()) + 1e-3) + 1e-3)


class Noise:
    """Fields of unit variance, cut from textures made once: far cheaper than drawing random numbers for each line."""

    SHAPE = (256, 3072)

    def __init__(self) -> None:
        self._textures: dict[float, Floats] = {}

    def field(self, random: Random, shape: tuple[int, ...], grain: float) -> Floats:
        """Return a field that is smooth over `grain` pixels. Use few different grains."""
        if grain not in self._textures:
            white = np.random.default_rng(round(grain * 10)).standard_normal(self.SHAPE, np.float32)
            smooth = blurred(white, grain, grain) if grain else white
            self._textures[grain] = smooth / smooth.std()
        texture = self._textures[grain]
        if shape[1] > texture.shape[1]:
            texture = np.tile(texture, shape[1] // texture.shape[1] + 1)
        top, left = random.randint(0, len(texture) - shape[0]), random.randint(0, texture.shape[1] - shape[1])
        return texture[top : top + shape[0], left : left + shape[1]]
