"""The detector's objective, on tiles cut from scenes made as it goes.

A scene costs more to make than a tile to learn from, so each waits in a pool and is shown several times: cut elsewhere,
turned, and in other shades.
"""

from collections.abc import Callable
from random import Random

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits as cross_entropy

from scanwright.engine.detector import model
from scanwright.engine.records import Bytes
from scanwright.engine.training.loop import Regularisation
from scanwright.engine.training.muon import has_bfloat16
from tools.detector.network import Detector
from tools.detector.scenes import Scene
from tools.detector.targets import Targets, targets_of

TILE = 256
BATCH = 8
POOL = 900
"""The scenes in the pool: enough that one is forgotten before it returns."""
TURNED_SHARE = 0.38
NEGATIVE_SHARE = 0.03


def tile_of(random: Random, scene: Scene) -> tuple[Bytes, Targets]:
    """Return a tile and its targets. The pixels have the rim of one cell that the network wants."""
    side = TILE + 2 * model.CELL
    top, left = (random.randint(0, length - side) for length in scene.pixels.shape)
    pixels, segments = scene.pixels[top : top + side, left : left + side], scene.segments.copy()
    turns = random.choice([1, 2, 2, 3]) if random.random() < TURNED_SHARE else 0
    centre = complex(left + side / 2, top + side / 2)
    for end in ("start", "end"):
        segments[end] = (segments[end] - centre) * (-1j) ** turns + TILE * (0.5 + 0.5j)
    shades = np.linspace(0, 1, 256)
    if random.random() < 0.3:
        shades = shades ** random.uniform(0.75, 1.35) * random.uniform(0.8, 1)
        shades += random.uniform(0, 1 - shades[-1])
    if random.random() < NEGATIVE_SHARE:
        shades = 1 - shades
        segments["light"] ^= True
    return np.rot90((shades * 255 + 0.5).astype(np.uint8).take(pixels), turns), targets_of(segments, TILE)


def losses_of(outputs: Tensor, wanted: Targets) -> dict[str, Tensor]:
    """Return the losses by name. `wanted` holds the stacked arrays of a batch."""
    core, core_weight, weight, *geometry = map(torch.from_numpy, wanted)
    tiles, cells = weight.shape[:2]
    quarters = outputs[..., model.CORE].reshape(tiles, cells, cells, 2, 2).transpose(2, 3).reshape(core.shape)
    # The entropy of the soft edges is taken off, so that a perfect output scores nothing.
    entropy = torch.special.entr(core) + torch.special.entr(1 - core)
    losses = {"core": 6 * ((cross_entropy(quarters, core, reduction="none") - entropy) * core_weight).mean()}

    inside = weight > 0
    share = weight[inside] / (0.15 * weight.numel())
    predicted = outputs[inside].unbind(1)
    offset, forward, ascent, light, vertical = (one[inside] for one in geometry)
    to_middle = torch.complex(predicted[model.OFFSET_X], predicted[model.OFFSET_Y]) * model.OFFSET_UNIT
    miss = (to_middle - offset) * forward.conj()
    rise = predicted[model.LOG_ASCENT] - (ascent / model.USUAL_ASCENT).log()
    axis = forward * forward
    facing = predicted[model.FORWARD_X] * forward.real + predicted[model.FORWARD_Y] * forward.imag
    sideways = predicted[model.FORWARD_Y] * forward.real - predicted[model.FORWARD_X] * forward.imag
    each = {
        "middle": (miss.imag.abs() + 0.3 * miss.real.abs()) / ascent,
        "baseline": 2 * (miss.imag / ascent + rise / 2).abs(),
        "ascent": 1.5 * rise.abs(),
        "axis": 0.3 * ((predicted[model.AXIS_X] - axis.real).abs() + (predicted[model.AXIS_Y] - axis.imag).abs()),
        "forward": 0.6 * torch.nn.functional.softplus(-facing) + 0.005 * sideways.abs(),
        "light": 0.2 * cross_entropy(predicted[model.LIGHT], light, reduction="none"),
        "vertical": 0.2 * cross_entropy(predicted[model.VERTICAL], vertical, reduction="none"),
    }
    return losses | {name: (loss * share).sum() for name, loss in each.items()}


class DetectorObjective:
    regularisation = Regularisation(filter_decay=0.03, other_decay=0.005, longest_gradient=2.0, averaged_steps=300)

    def __init__(self, make_scene: Callable[[Random], Scene]) -> None:
        self._make_scene = make_scene
        self._pool: list[Scene] = []

    def loss(self, detector: Detector, random: Random) -> tuple[Tensor, dict[str, float]]:
        wanted = random.randint(0, 1) if len(self._pool) > POOL // 3 else 4
        self._pool = (self._pool + [self._make_scene(random) for _ in range(wanted)])[-POOL:]
        pixels, targets = zip(*(tile_of(random, random.choice(self._pool)) for _ in range(BATCH)), strict=True)
        with torch.autocast("cpu", torch.bfloat16, enabled=has_bfloat16()):
            outputs = detector(torch.from_numpy(np.ascontiguousarray(np.stack(pixels))))
        losses = losses_of(outputs, Targets(*map(np.stack, zip(*targets, strict=True))))
        return torch.stack(list(losses.values())).sum(), {name: loss.item() for name, loss in losses.items()}

    def state(self) -> None:
        """Save nothing: the pool is too large, and fills again within a minute or two."""

    def restore(self, state: None) -> None:
        self._pool = []
