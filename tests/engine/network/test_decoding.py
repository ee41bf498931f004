import itertools
import math

import pytest

from tests.engine.network.frames import decode, decoder_for, words


@pytest.fixture(scope="module")
def english():
    return decoder_for("eng")


def test_a_readings_ink_cost_is_the_ctc_probability_of_its_text(english):
    rows = [{"a": 0.6, "": 0.4}, {"a": 0.5, "n": 0.3, "": 0.2}, {"n": 0.7, "": 0.3}]
    probabilities = {}
    for path in itertools.product(*(row.items() for row in rows)):
        text = "".join(name for name, _ in itertools.groupby(name for name, _ in path))
        probabilities[text] = probabilities.get(text, 0) + math.prod(chance for _, chance in path)
    readings = decode(english, *rows)[0].readings
    assert len(readings.texts) == len(probabilities)
    for path, text in enumerate(readings.texts):
        assert readings.ink_cost(path) == pytest.approx(-math.log(probabilities[text]), abs=1e-3)


def test_the_lexicon_settles_a_doubt_but_not_clear_ink(english):
    assert words(english, "wh", {"c": 0.6, "e": 0.4}, "n") == ["when"]
    assert words(english, "wh", {"c": 0.9999, "e": 0.0001}, "n") == ["whcn"]


def test_letters_that_look_like_figures_follow_their_neighbours(english):
    assert words(english, "5OOMG l4th l OIL 100") == ["500MG", "14th", "I", "OIL", "100"]


def test_each_word_gets_the_script_that_spells_it():
    assert words(decoder_for("rus+eng"), "Москва and сорок copy") == ["Москва", "and", "сорок", "copy"]


def test_a_line_of_nothing_has_no_words(english):
    assert words(english, "") == words(english, " ") == []


def test_a_name_made_of_two_words_stays_one(english):
    assert words(english, "Quiet", {"": 0.95, " ": 0.05}, "Flow") == ["QuietFlow"]


@pytest.mark.parametrize(("likely", "other"), ["x×", "×x"])
def test_only_the_ink_tells_an_x_from_a_times_sign(english, likely, other):
    assert words(english, "80", {likely: 0.7, other: 0.3}, "60") == [f"80{likely}60"]


def test_a_words_misfits_are_those_of_its_glyphs(english):
    _, token = (phrase.tokens[0] for phrase in decode(english, "a wh", {"e": 0.6, "c": 0.4}, {"n": 0.8, "m": 0.2}))
    misfits = [0, 0, -math.log(0.6), -math.log(0.8)]
    assert [glyph.misfit for glyph in token.glyphs] == pytest.approx(misfits)
    measures = token.worst_misfit, token.total_misfit, token.mean_misfit
    assert measures == pytest.approx((max(misfits), sum(misfits), sum(misfits) / 4))
