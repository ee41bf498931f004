import io
from pathlib import Path
from random import Random

import numpy as np
import pytest
import torch
from rapidfuzz.distance import Levenshtein

from scanwright.engine.errors import TrainedFileError
from scanwright.engine.language.catalogue import LANGUAGES
from scanwright.engine.network.alphabet import CLASSES
from scanwright.engine.network.line_network import LineNetwork, join
from scanwright.engine.network.models import LATIN
from scanwright.engine.network.strip import FRAME, Strip
from scanwright.engine.training.data.glyphs import Face
from scanwright.engine.training.data.lines import HABITS, LineMaker
from scanwright.engine.training.data.sample import Sample
from scanwright.engine.training.data.texts import Vocabulary
from scanwright.engine.training.data.typesetting import typeset
from scanwright.engine.training.loop import Trainer
from scanwright.engine.training.muon import Muon
from scanwright.engine.training.recogniser import objective
from scanwright.engine.training.recogniser.alignment import subtract_targets
from scanwright.engine.training.recogniser.graph import export
from scanwright.engine.training.recogniser.network import (
    LARGE,
    Network,
    load_weights,
    weights_of,
    widened,
    with_classes,
)
from scanwright.engine.training.recogniser.objective import LineObjective
from tests.pages import PROSE, load_font


@pytest.fixture(scope="module")
def maker():
    faces = [(Face(Path(load_font(name).path)), 1) for name in ("serif", "mono")]
    vocabulary = Vocabulary(LANGUAGES["eng"], [(word.strip(".,:"), 1) for word in PROSE.split()])
    return LineMaker(dict.fromkeys(HABITS, faces), [(vocabulary, 1)])


@pytest.fixture(scope="module")
def samples(maker):
    random = Random(0)
    return [maker.make(random) for _ in range(150)]


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr(objective, "BATCH_FRAMES", 600)


def readings(network, samples):
    return [network.best_text(frames) for frames in network.read([Strip(sample.pixels, 0, 1) for sample in samples])]


def error(truths, texts):
    return sum(map(Levenshtein.distance, truths, texts)) / sum(map(len, truths))


@pytest.mark.parametrize("labels", [[], [3], [1, 2, 2, 4, 1]])
def test_with_no_limit_on_places_the_loss_and_its_gradient_are_pytorchs(labels):
    scores = torch.randn(14, 5, generator=torch.Generator().manual_seed(1), requires_grad=True)
    targets = torch.tensor(labels, dtype=torch.int64)
    expected = torch.nn.functional.ctc_loss(scores.log_softmax(1), targets, (14,), (len(labels),), reduction="sum")
    expected.backward()
    chances = scores.detach().softmax(1).numpy()
    loss = subtract_targets(chances, np.array(labels, np.int32), np.tile(np.float32([0, 14]), (len(labels), 1)))
    assert loss == pytest.approx(expected.item(), rel=1e-5)
    assert chances == pytest.approx(scores.grad.numpy(), abs=1e-5)


def test_a_character_is_taught_only_near_its_place():
    chances = np.full((20, 3), 1 / 3, np.float32)
    subtract_targets(chances, np.int32([2]), np.float32([[9, 10]]))
    assert np.flatnonzero(chances[:, 2] < 0.33).tolist() == [8, 9, 10]


def test_letters_closer_than_the_frames_teach_nothing():
    chances = np.full((20, 3), 1 / 3, np.float32)
    assert subtract_targets(chances, np.int32([1, 1, 1]), np.float32([[9, 9]] * 3)) == -1
    assert not chances.any()


def test_lines_repeat_from_their_seed(maker, samples):
    again = maker.make(Random(0))
    assert again.text == samples[0].text
    assert np.array_equal(again.pixels, samples[0].pixels)


def test_labels_lie_inside_their_strips_and_some_strips_have_none(samples):
    for sample in samples:
        assert set(sample.text) <= set(CLASSES)
        assert len(sample.spans) == len(sample.text)
        assert all(-1 < middle < sample.pixels.shape[1] / FRAME + 1 for middle in sample.spans.mean(axis=1))
    assert 0 < sum(not sample.text for sample in samples) < 20


def test_what_a_font_lacks_is_left_out_of_the_label():
    face = Face(Path(load_font("serif").path), "abc ")
    assert typeset(Random(0), "abx xx cab", face, face, "office").text == "ab cab"


def test_the_shipped_weights_are_those_of_the_shipped_network_and_export_keeps_their_reading(samples, tmp_path):
    exact, shipped = load_weights(weights_of(LATIN.path)).eval(), LineNetwork()
    pixels, starts = join([sample.pixels for sample in samples])
    with torch.no_grad():
        scores = exact(torch.from_numpy(pixels)[None])[0].numpy()
    texts = [shipped.best_text(frames[:-1]) for frames in np.split(scores, starts)[1:]]
    export(exact, [sample.pixels for sample in samples[:40]], tmp_path / "again.onnx")
    assert error([sample.text for sample in samples], texts) < 0.05
    assert error(texts, readings(shipped, samples)) < 0.012
    assert error(texts, readings(LineNetwork(tmp_path / "again.onnx"), samples)) < 0.012


def trainer_on(source, seed):
    return Trainer(Network(), LineObjective(CLASSES, source), seed)


@pytest.mark.parametrize("places_known", [True, False])
def test_training_learns_a_line_that_it_keeps_seeing(samples, small_batches, places_known):
    torch.manual_seed(0)
    line = next(sample for sample in samples if 10 < len(sample.text) < 25)
    trainer = trainer_on(lambda random: line if places_known else Sample(line.pixels, line.text), seed=0)
    losses = [trainer.step(1.0)["loss"] for _ in range(12)]
    assert losses[-1] < losses[0] / 3


def test_a_resumed_run_goes_on_exactly_as_the_unbroken_one(maker, small_batches):
    unbroken, resumed, saved = trainer_on(maker.make, 3), trainer_on(maker.make, 3), io.BytesIO()
    unbroken.step(1.0)
    torch.save(unbroken.state(), saved)
    resumed.restore(torch.load(io.BytesIO(saved.getvalue()), weights_only=True))
    assert resumed.step(1.0) == unbroken.step(1.0)
    assert all(map(torch.equal, resumed.averaged.parameters(), unbroken.averaged.parameters()))


def test_damaged_weights_are_named(tmp_path):
    (tmp_path / "cut.npz").write_bytes(weights_of(LATIN.path).read_bytes()[:9000])
    with pytest.raises(TrainedFileError, match=r"cut\.npz"):
        load_weights(tmp_path / "cut.npz")


def test_a_network_with_more_classes_scores_the_old_ones_as_before():
    shipped = load_weights(weights_of(LATIN.path)).eval()
    grown = with_classes(shipped, (*shipped.classes, "ſ")).eval()
    pixels = torch.from_numpy(np.random.default_rng(0).integers(0, 256, (1, 32, 64), np.uint8))
    with torch.no_grad():
        before, after = shipped(pixels), grown(pixels)
    assert torch.allclose(after[..., :-1], before, atol=1e-2)
    assert after.softmax(2)[..., -1].max() < 0.01


def test_a_widened_network_starts_out_reading_as_before(samples):
    shipped, pixels = load_weights(weights_of(LATIN.path)).eval(), join([sample.pixels for sample in samples[:9]])[0]
    with torch.no_grad():
        before, after = (one(torch.from_numpy(pixels[None])) for one in (shipped, widened(shipped, LARGE).eval()))
    assert (before.argmax(2) == after.argmax(2)).float().mean() > 0.99


def test_muon_steps_as_pytorchs_does():
    torch.manual_seed(0)
    start, gradients = torch.randn(24, 16), torch.randn(3, 24, 16)
    ours, theirs = (torch.nn.Parameter(start.clone()) for _ in range(2))
    reference = torch.optim.Muon([theirs], weight_decay=0.04, momentum=0.92, adjust_lr_fn="match_rms_adamw")
    for matrix, optimiser in ((ours, Muon([ours], 0.04, 0.92)), (theirs, reference)):
        optimiser.param_groups[0]["lr"] = 0.1
        for gradient in gradients:
            matrix.grad = gradient.clone()
            optimiser.step()
    assert (ours - theirs).norm() < 0.05 * (theirs - start).norm()
