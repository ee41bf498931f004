"""The tuner against a stand-in reader that misreads in proportion to how far an image is from the clean one.

The budget is counted in readings, so nothing depends on time. The tests of the command use the real engine.
"""

import numpy as np
import pytest

from scanwright.engine.ink.enhance import IDENTITY, LIMIT, enhance
from scanwright.engine.records import Block, Box, Line, Page, Word
from scanwright.engine.tuning.objective import Objective
from scanwright.engine.tuning.report import report_page
from scanwright.engine.tuning.samples import Sample, count_errors, cut_into_pieces
from scanwright.engine.tuning.space import DIMENSIONS, kernels_at
from scanwright.engine.tuning.tuner import Outcome, SamplesError, load_search, tune
from tests.pages import PROSE, render, scanned

CLEAN = scanned(render("Quay", size=30, ink=60, paper=200, margin=2), blur=1.2, noise=0)
TEXT = "x" * 400


def page_of(rows):
    boxes = [Box(10, 40 * number + 10, 290, 40 * number + 40) for number in range(len(rows))]
    lines = [Line((Word(row, box, 1, (0, 0), (0, 0)),), box, 20, 5) for row, box in zip(rows, boxes, strict=True)]
    return Page(300, 40 * len(rows), (300, 300), (Block("text", boxes[0], tuple(lines)),))


class StandIn:
    def __init__(self):
        self.seen = []

    def read(self, sample, kernels):
        self.seen.append(sample.name)
        lost = round(8 * np.abs(enhance(sample.pixels, kernels) - CLEAN.astype(float)).mean())
        return page_of([TEXT[lost:]])

    def clock(self):
        return len(self.seen)


def samples(noise=0.0, brightness=1.0):
    grains = np.random.default_rng(0).normal(0, noise, (4, *CLEAN.shape))
    images = (brightness * CLEAN + grains).clip(0, 255).astype(np.uint8)
    return [Sample(f"{number}.png", pixels, TEXT) for number, pixels in enumerate(images)]


@pytest.mark.parametrize("method", ["cma", "td3"])
def test_each_search_finds_what_no_plain_filter_does(method):
    reader, dim = StandIn(), samples(brightness=0.85)
    objective = Objective(dim, reader.read, False, lambda: reader.clock() / 700, 0)
    *_, found = load_search(method)(objective, np.zeros(DIMENSIONS), 0)
    assert objective.edits(found, dim) < 0.4 * objective.edits(np.zeros(DIMENSIONS), dim)


def test_noise_is_tuned_away_within_the_budget_without_learning_from_held_out_samples():
    reader, shares = StandIn(), []
    outcome = tune(samples(noise=30), reader.read, load_search("cma"), 300, clock=reader.clock, progress=shares.append)
    assert outcome.kernels == outcome.found != IDENTITY
    assert outcome.after.edits < 0.5 * outcome.before.edits
    assert [reader.seen.count(sample.name) for sample in outcome.held_out] == [2]  # before and after
    assert 280 <= reader.clock() <= 305
    assert shares == sorted(shares) and shares[-1] > 0.95


def test_clean_samples_keep_the_identity():
    reader = StandIn()
    assert tune(samples(), reader.read, load_search("cma"), 150, clock=reader.clock).kernels == IDENTITY


def test_a_gain_within_chance_keeps_the_identity():
    found = kernels_at(np.ones(DIMENSIONS), False)
    assert Outcome(found, samples()[:1], [TEXT[10:]], [TEXT[7:]], 1).kernels == IDENTITY
    assert Outcome(found, samples()[:1], [TEXT[40:]], [TEXT[7:]], 1).kernels == found


def test_one_sample_is_too_few():
    with pytest.raises(SamplesError, match="two samples"):
        tune(samples()[:1], StandIn().read, load_search("cma"), 10)


def test_the_search_space_starts_at_the_identity_keeps_flat_paper_and_stays_in_bounds():
    assert kernels_at(np.zeros(DIMENSIONS), True) == IDENTITY
    position = np.r_[0, np.random.default_rng(0).normal(0, 1, DIMENSIONS - 1)]
    assert np.all(enhance(np.full((9, 9, 3), 200, np.uint8), kernels_at(position, True)) == 200)
    assert np.abs(kernels_at(100 * position, True).numbers).max() == LIMIT


def test_a_sharpening_beyond_the_limit_is_shared_out_and_still_undoes_blur_under_grain():
    sharp = render("minimum", size=42, ink=90, paper=200, margin=12)
    soft = scanned(sharp, blur=2.3, noise=4)
    kernels = kernels_at(np.array([0, 0, 0, 2, 2, -5.5, 0.0]), False)
    assert np.abs(kernels.numbers).max() == LIMIT
    assert np.all(enhance(np.full((9, 9), 200, np.uint8), kernels) == 200)
    assert np.std(enhance(soft, kernels) - sharp.astype(float)) < 0.9 * np.std(soft - sharp.astype(float))


def test_pieces_get_their_own_part_of_the_text_despite_misreadings():
    rows = PROSE.split("\n")
    sample = Sample("page", np.arange(340).astype(np.uint8)[:, None].repeat(300, 1), PROSE)
    pieces = cut_into_pieces(sample, page_of([row.replace("e", "c").replace("th", "m") for row in rows]))
    assert [piece.text for piece in pieces] == [" ".join(rows[:4]), " ".join(rows[4:])]
    assert [(piece.pixels[0, 0], len(piece.pixels)) for piece in pieces] == [(6, 158), (166, 158)]


def test_a_page_that_is_not_read_at_all_stays_whole():
    sample = Sample("page", CLEAN, PROSE)
    assert cut_into_pieces(sample, page_of(["#" * 60] * 8))[0] is sample


def test_line_breaks_and_kinds_of_quotes_are_no_errors():
    errors = count_errors([Sample("", CLEAN, "the harbour’s  book")], ["the har-\nbour's\nhook"])
    assert (errors.edits, errors.characters, errors.word_error) == (1, 18, pytest.approx(100 / 3))


def test_the_report_shows_pictures_and_keeps_text_as_text():
    page = report_page(Outcome(IDENTITY, [Sample("<b>.png", CLEAN, "a <i> c")], ["a <u> c"], ["a <i> c"], 1))
    assert page.count("data:image/png") == 2
    assert "<mark>&lt;u&gt;</mark>" in page and "&lt;b&gt;.png" in page and "<i>" not in page
