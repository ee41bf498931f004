import io
from pathlib import Path
from random import Random

import numpy as np
import pytest
import torch

from scanwright.engine.detector import model
from scanwright.engine.detector.baselines import baselines_of
from scanwright.engine.detector.maps import maps_of
from scanwright.engine.language.catalogue import LANGUAGES
from scanwright.engine.training.data.texts import Vocabulary
from scanwright.engine.training.loop import Trainer
from tests.pages import PROSE, load_font
from tools.detector import objective
from tools.detector.graph import export
from tools.detector.network import Detector, cells_of, load_weights
from tools.detector.objective import DetectorObjective, losses_of, tile_of
from tools.detector.scenes import SceneMaker
from tools.detector.sheet import Hands, Sheet, Style
from tools.detector.targets import Targets
from tools.detector.validate import findings
from tools.detector.writing import SIGNS, Hand, invented_corpus


@pytest.fixture(scope="module", autouse=True)
def one_thread():
    """Threads that wait for a busy core cost more than they save on so small a network."""
    before = torch.get_num_threads()
    torch.set_num_threads(1)
    yield
    torch.set_num_threads(before)


@pytest.fixture(scope="module")
def hands():
    corpus = invented_corpus(Vocabulary(LANGUAGES["eng"], [(word.strip(".,:"), 1) for word in PROSE.split()]), 20)
    return Hands({name: [(Hand(Path(load_font(name).path), corpus, SIGNS), 1)] for name in ("serif", "mono")})


@pytest.fixture(scope="module")
def scenes(hands):
    maker = SceneMaker(hands)
    return [maker.make(Random(number)) for number in range(16)]


def test_a_line_is_marked_where_its_capitals_are_printed(hands):
    sheet = Sheet(Random(0), hands, 100, 400)
    style = Style(hands.pick(sheet.random, "serif"), ascent=22)
    sheet.write(style, style.set(["THE", "HEM"]), 30, 60)
    rows, columns = np.nonzero(sheet.ink > 100)
    (line,) = sheet.lines
    assert (rows.min(), rows.max() + 1) == pytest.approx((60 - 22, 60), abs=1)
    assert (line.start, line.end) == pytest.approx((columns.min() + 49j, columns.max() + 1 + 49j), abs=1.5)


def test_lines_run_over_narrow_gaps_and_break_at_wide_ones(hands):
    sheet = Sheet(Random(0), hands, 100, 400)
    sheet.mark([(0, 50), (60, 100), (120, 150), (200, 250)], y=50, ascent=10)
    spans = {(line.start.real, line.end.real, line.moot) for line in sheet.lines}
    assert spans == {(0, 100, False), (100, 120, True), (120, 150, False), (200, 250, False)}


def test_the_shipped_finder_agrees_with_the_scenes_about_their_lines(scenes):
    network = model.DetectorNetwork()
    found = [one for scene in scenes for one in findings(scene, baselines_of(maps_of(network.run, scene.pixels, 1)))]
    assert np.mean([value for name, value in found if name == "% of pieces lost"]) < 5
    assert np.mean([value for name, value in found if name == "error of the baseline"]) < 0.06


def test_the_shipped_weights_fit_the_targets_of_turned_tiles(scenes):
    pixels, targets = zip(*(tile_of(Random(number), scene) for number, scene in enumerate(scenes)), strict=True)
    with torch.no_grad():
        outputs = load_weights().eval()(torch.from_numpy(np.stack(pixels).copy()))
    wanted = Targets(*map(np.stack, zip(*targets, strict=True)))
    right, mismatched = losses_of(outputs, wanted), losses_of(outputs.roll(1, 0), wanted)
    assert all(right[name] < mismatched[name] / 2.5 for name in ("core", "baseline", "ascent", "axis"))
    assert right["forward"] < mismatched["forward"] / 1.5


def test_the_exported_finder_answers_as_the_weights_do(scenes, tmp_path):
    detector, tiles = load_weights(), [tile_of(Random(0), scene)[0] for scene in scenes[:8]]
    export(detector, tiles, tmp_path / "finder.onnx")
    pixels = torch.from_numpy(np.stack(tiles).copy())
    cells = (cells_of(pixels) * 255).round().byte().permute(0, 2, 3, 1).numpy()
    network = model.DetectorNetwork(tmp_path / "finder.onnx")
    rough = (np.stack([network.run(one) for one in cells]).astype(float) - model.ZERO) * model.STEPS
    exact = detector(pixels).detach().numpy()
    core = exact[..., model.CORE] > 0
    assert ((rough[..., model.CORE] > 0) != core).sum() < 0.05 * core.sum()
    assert abs(rough - exact)[core.any(axis=-1), model.LOG_ASCENT].mean() < 0.03


def test_training_lowers_the_loss_and_resumes_where_it_stopped(scenes, monkeypatch):
    monkeypatch.setattr(objective, "TILE", 64)
    scene = max(scenes, key=lambda one: len(one.segments))
    torch.manual_seed(0)
    first, second = (Trainer(Detector(), DetectorObjective(lambda _: scene), seed=0) for _ in range(2))
    losses = [first.step(1.0)["core"] for _ in range(8)]
    assert max(losses[-2:]) < 0.9 * losses[0]

    file = io.BytesIO()
    torch.save(first.state(), file)
    second.restore(torch.load(io.BytesIO(file.getvalue()), weights_only=True))
    assert second.steps == 8
    assert torch.equal(second.averaged.head.weight, first.averaged.head.weight)
