"""How each shipped network is made: its model, what it learns from, and how it is exported."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from pathlib import Path
from random import Random
from typing import NamedTuple

import torch
from rapidfuzz.distance import Levenshtein

from scanwright.engine.detector.model import SHIPPED as SHIPPED_DETECTOR
from scanwright.engine.network.alphabet import HAND_CLASSES
from scanwright.engine.network.line_network import join
from scanwright.engine.network.models import CJK, DATA, LATIN, OLD, OTHER_SCRIPTS, Model
from scanwright.engine.training.data.sample import LineSource, Sample
from scanwright.engine.training.recogniser import graph as line_graph
from scanwright.engine.training.recogniser.network import (
    FOR_CJK,
    LARGE,
    SMALL,
    Network,
    Plan,
    load_weights,
    widened,
    with_classes,
)
from scanwright.engine.training.recogniser.objective import LineObjective
from tools.detector import graph as finder_graph
from tools.detector import network as finder_network
from tools.detector.material import scene_maker
from tools.detector.network import Detector
from tools.detector.objective import DetectorObjective, tile_of
from tools.network.hand_material import HandMaterial
from tools.network.material import line_maker
from tools.network.old_material import old_line_maker
from tools.network.shaped_material import shaped_line_maker

CALIBRATION_LINES, CALIBRATION_TILES = 150, 48


class Material(NamedTuple):
    source: LineSource
    held_out: Sequence[Sample] = ()
    """Real lines of writers that `source` never gives."""


class LineRecipe:
    def __init__(self, path: Path, plan: Plan, classes: Sequence[str], material: Callable[[], Material]) -> None:
        self.path, self._plan, self._classes, self._make_material = path, plan, tuple(classes), material

    @cached_property
    def _material(self) -> Material:
        return self._make_material()

    def model(self, weights: Path | None) -> Network:
        """Weights of another alphabet or a smaller plan are grown to this network's."""
        network = load_weights(weights) if weights else Network(self._classes, self._plan)
        if network.classes != self._classes:
            network = with_classes(network, self._classes)
        return network if network.plan == self._plan else widened(network, self._plan)

    def objective(self) -> LineObjective:
        return LineObjective(self._classes, self._material.source, repeat=not self._material.held_out)

    @torch.no_grad()
    def held_out_errors(self, network: Network) -> dict[str, float]:
        """Return the character error of the best path, in per cent, for each kind of held-out line."""
        edits: Counter[str] = Counter()
        lengths: Counter[str] = Counter()
        for sample in self._material.held_out:
            best = network(torch.from_numpy(join([sample.pixels])[0])[None])[0, 1:-1].argmax(1).unique_consecutive()
            text = "".join(network.classes[number] for number in best.tolist()).strip()
            edits[sample.kind] += Levenshtein.distance(text, "".join(sample.text))
            lengths[sample.kind] += len(sample.text)
        return {kind: 100 * edits[kind] / length for kind, length in lengths.items()}

    def export(self, network: Network, path: Path) -> None:
        random = Random(0)
        line_graph.export(network, [self._material.source(random).pixels for _ in range(CALIBRATION_LINES)], path)


class DetectorRecipe:
    path = SHIPPED_DETECTOR

    def model(self, weights: Path | None) -> Detector:
        return finder_network.load_weights(weights) if weights else Detector()

    def objective(self) -> DetectorObjective:
        return DetectorObjective(scene_maker().make)

    def held_out_errors(self, finder: Detector) -> dict[str, float]:
        """The finder's scenes never repeat, so its last weights are its best. `tools.detector.validate` measures it."""
        return {}

    def export(self, finder: Detector, path: Path) -> None:
        maker, random = scene_maker(), Random(0)
        finder_graph.export(finder, [tile_of(random, maker.make(random))[0] for _ in range(CALIBRATION_TILES)], path)


def _shaped_material(model: Model) -> Material:
    return Material(shaped_line_maker(model).make)


def recipes(real_lines: Path | None = None) -> dict[str, LineRecipe | DetectorRecipe]:
    """`real_lines` is the folder of the archives that the network for handwriting needs."""

    def handwriting() -> Material:
        if real_lines is None:
            raise SystemExit("The network for handwriting needs real lines: name their folder with --lines.")
        material = HandMaterial(real_lines)
        return Material(material.make, material.held_out)

    found: dict[str, LineRecipe | DetectorRecipe] = {
        "detector": DetectorRecipe(),
        "latin": LineRecipe(LATIN.path, SMALL, LATIN.classes, lambda: Material(line_maker().make)),
        "large": LineRecipe(DATA / LATIN.second_pass_file, LARGE, LATIN.classes, lambda: Material(line_maker().make)),
        "old": LineRecipe(OLD.path, SMALL, OLD.classes, lambda: Material(old_line_maker())),
        "hand": LineRecipe(DATA / "network_hand.onnx", LARGE, HAND_CLASSES, handwriting),
    }
    for model in OTHER_SCRIPTS:
        plan = FOR_CJK if model is CJK else SMALL
        found[model.name] = LineRecipe(model.path, plan, model.classes, partial(_shaped_material, model))
    return found
