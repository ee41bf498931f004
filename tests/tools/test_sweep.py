import numpy as np
import pytest

from scanwright.engine import Reader
from scanwright.engine.scoring import score
from tests.pages import PROSE, render, scanned
from tools.bench.sweep import LEVELS, Trial, faults, some_levels, sweep

NOISE = np.random.default_rng(3).integers(0, 256, (500, 400), np.uint8)


@pytest.fixture(scope="module", params=["classic", "auto"])
def reader(request):
    return Reader(engine=request.param, compression=None)


def test_a_seeded_slice_of_the_sweep_never_crashes_and_reads_the_middle_levels(reader):
    grey = scanned(render(size=34, ink=30, paper=225, margin=30), blur=1, noise=8)
    trials = list(sweep(reader, grey, some_levels(12, seed=1)))
    assert [trial.crash for trial in trials if trial.crash] == []
    assert min(score(PROSE, trial.text).word_error for trial in trials) < 5


@pytest.mark.parametrize(
    "pixels", [NOISE * 0, NOISE | 255, NOISE, NOISE[:1, :1]], ids=["black", "white", "noise", "pixel"]
)
def test_a_page_without_text_gives_no_words(reader, pixels):
    assert reader.read(pixels).words == []


def test_the_full_sweep_has_two_hundred_levels():
    assert some_levels(200, seed=0) == sorted(set(LEVELS))
    assert len(set(LEVELS)) == 200


def test_crashes_and_slow_levels_are_faults():
    trials = [Trial(1, 0.1, "", ""), Trial(2, 0.1, "", "Traceback"), Trial(3, 0.1, "", ""), Trial(4, 1.2, "", "")]
    assert faults(trials) == ["level 2 crashed:\nTraceback", "level 4 took 12.0 times the median"]
