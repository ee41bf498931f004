"""The learned preprocessor: a mix of the colour channels, then four 3 by 3 convolutions with ReLU between them.

The convolutions are symmetric about the horizontal, the vertical and the two diagonals, so 27 numbers describe it all
(Symmetry 2020, 12(5), 715). `scanwright tune` finds them. They count in pixels, so they suit the resolution at which
they were tuned. The page's edges are continued outwards.
"""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from scanwright.engine.errors import TrainedFileError
from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.records import Bytes, Floats, Pixels

VERSION = 1
LIMIT = 4.0
"""The largest magnitude that a number may have."""
SYMMETRIES = {
    "horizontal": ((0, 1, 2), (3, 4, 5), (0, 1, 2)),
    "vertical": ((0, 3, 0), (1, 4, 1), (2, 5, 2)),
    "diagonal": ((0, 1, 2), (1, 4, 3), (2, 3, 5)),
    "antidiagonal": ((2, 1, 0), (3, 4, 1), (5, 3, 2)),
}
"""Where each of a convolution's six numbers stands. Number 4 is always the centre."""
_PLACES = np.array(list(SYMMETRIES.values()))
_ROWS_AT_ONCE = 32  # so that the layers' rows stay in the processor's cache
_LARGEST_FILE = 1 << 16  # bytes


@dataclass(frozen=True)
class ImageFilters:
    numbers: tuple[float, ...]
    """The weights of red, green and blue, then six for each convolution."""

    @property
    def mix(self) -> Floats:
        return np.array(self.numbers[:3], np.float32)

    @property
    def convolutions(self) -> Floats:
        """The convolutions' weights, of shape (4, 3, 3)."""
        return np.array(self.numbers[3:], np.float32).reshape(4, 6)[np.arange(4)[:, None, None], _PLACES]

    def to_json(self) -> str:
        groups = {"mix": self.numbers[:3]} | {
            name: self.numbers[3 + 6 * place : 9 + 6 * place] for place, name in enumerate(SYMMETRIES)
        }
        rows = "".join(f',\n  "{name}": {json.dumps(numbers)}' for name, numbers in groups.items())
        return f'{{\n  "version": {VERSION}{rows}\n}}\n'


IDENTITY = ImageFilters((77 / 256, 150 / 256, 29 / 256) + (0.0, 0.0, 0.0, 0.0, 1.0, 0.0) * 4)
"""The filters that give exactly the grey that is read without a preprocessor."""


def load_kernels(path: Path | str) -> ImageFilters:
    try:
        with Path(path).open("rb") as file:
            stored = json.loads(file.read(_LARGEST_FILE))
        if stored["version"] > VERSION:
            raise TrainedFileError(f"{path} was tuned by a later release. Upgrade Scanwright, or tune again.")
        groups = [[float(number) for number in stored[name]] for name in ("mix", *SYMMETRIES)]
    except OSError as error:
        raise TrainedFileError(f"{path} cannot be read: {error.strerror}.") from error
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError) as error:
        cause = f"it has no {error}" if isinstance(error, KeyError) else error
        raise TrainedFileError(f"{path} is not a file made by `scanwright tune` ({cause}).") from error
    numbers = tuple(number for group in groups for number in group)
    if [len(group) for group in groups] != [3, 6, 6, 6, 6] or not all(abs(number) <= LIMIT for number in numbers):
        raise TrainedFileError(f"{path} must hold 3 numbers for the mix and 6 for each kernel, all from -4 to 4.")
    return ImageFilters(numbers)


@kernel
def _convolve(rows: Floats, weights: Floats, result: Floats) -> None:
    """Convolve, with ReLU. `rows` has a row more than `result` above and below; both have a spare column each side."""
    a, b, c = weights[0, 0], weights[0, 1], weights[0, 2]
    d, e, f = weights[1, 0], weights[1, 1], weights[1, 2]
    g, h, i = weights[2, 0], weights[2, 1], weights[2, 2]
    for y in range(len(result)):
        above, level, below, target = rows[y], rows[y + 1], rows[y + 2], result[y]
        for x in range(len(target) - 2):
            total = a * above[x] + b * above[x + 1] + c * above[x + 2]
            total += d * level[x] + e * level[x + 1] + f * level[x + 2]
            total += g * below[x] + h * below[x + 1] + i * below[x + 2]
            target[x + 1] = total if total > 0 else np.float32(0)
        target[0], target[-1] = target[1], target[-2]


class Enhancer:
    """Preprocesses one page. Rows come out four behind those that go in, the same however they are cut into bands."""

    def __init__(self, kernels: ImageFilters) -> None:
        self._mix = kernels.mix
        self._convolutions = kernels.convolutions
        self._width = 0
        self._held: dict[int, Floats] = {}
        """The last two rows of each convolution that has had a row."""

    def feed(self, band: Pixels) -> Bytes:
        self._width = band.shape[1]
        starts = range(0, max(len(band), 1), _ROWS_AT_ONCE)
        return np.concatenate([self._pass_on(self._mixed(band[top : top + _ROWS_AT_ONCE])) for top in starts])

    def finish(self) -> Bytes:
        return self._pass_on(np.empty((0, self._width + 2), np.float32), last=True)

    def _mixed(self, band: Pixels) -> Floats:
        rows = np.empty((len(band), band.shape[1] + 2), np.float32)
        red, green, blue = self._mix
        if band.ndim == 2:
            np.multiply(band, red + green + blue, out=rows[:, 1:-1])
        else:
            rows[:, 1:-1] = red * band[..., 0] + green * band[..., 1] + blue * band[..., 2]
        rows[:, 0], rows[:, -1] = rows[:, 1], rows[:, -2]
        return np.maximum(rows, 0, out=rows)

    def _pass_on(self, rows: Floats, last: bool = False) -> Bytes:
        for layer, weights in enumerate(self._convolutions):
            above = self._held.get(layer, rows[:1])
            if not len(above):
                continue
            below = (rows if len(rows) else above)[-1:] if last else rows[:0]
            source = np.concatenate([above, rows, below])
            self._held[layer] = source[-2:]
            rows = np.empty((len(source) - 2, source.shape[1]), np.float32)
            _convolve(source, weights, rows)
        return np.minimum(rows[:, 1:-1] + np.float32(0.5), 255).astype(np.uint8)


def enhance(pixels: Pixels, kernels: ImageFilters) -> Bytes:
    """Preprocess a whole image at once."""
    enhancer = Enhancer(kernels)
    return np.concatenate([enhancer.feed(pixels), enhancer.finish()])
