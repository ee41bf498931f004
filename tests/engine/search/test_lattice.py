import itertools
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scanwright.engine.search.lattice import BEAM_MARGIN, cost_of_text
from scanwright.engine.search.sources import (
    FREQUENT,
    IN_DOCUMENT,
    LISTED,
    MALFORMED,
    UNLISTED,
)
from scanwright.engine.search.tokens import hyphenated_start
from tests.engine.search.lattices import NAMES, lattice, read, setting


@given(
    st.lists(
        st.dictionaries(st.sampled_from(["", "a", "t", "1", " ", "fi"]), st.floats(0, 4), min_size=1, max_size=2),
        min_size=1,
        max_size=3,
    )
)
def test_the_search_agrees_with_trying_every_path(slots):
    chances = {}
    for path in itertools.product(*(slot.items() for slot in slots)):
        text = "".join(name for name, _ in path)
        chances[text] = chances.get(text, 0) + math.exp(-sum(cost for _, cost in path))
    costs = {text: read(text or {"": 0}).costs[0] - math.log(chance) for text, chance in chances.items()}
    found = read(*slots)
    assert found.costs[0] == pytest.approx(min(costs.values()), abs=1e-3)
    assert found.costs[0] == pytest.approx(costs[found.texts[0]], abs=1e-3)


@pytest.mark.parametrize(
    ("slots", "expected"),
    [
        (("th", {"c": 0, "e": 1}), "the"),
        (("wi", {"1": 0, "l": 1}, {"I": 0, "l": 1}), "will"),
        (("2", {"O": 0, "0": 1}, {"l": 0, "1": 1}, "9"), "2019"),
        (("12.5", {"O": 0, "0": 1}), "12.50"),
        (("DE89", {"3": 0}, "7", {"O": 0, "0": 1}, "4"), "DE893704"),
        (("TOTA", {"l": 0, "L": 1}), "TOTAL"),
        (({"l": 0, "I": 0.5},), "I"),
        (("don", {"’": 0}, {"l": 0, "t": 1}), "don’t"),
        (("of", {"": 0, " ": 1}, "the"), "of the"),
        (("to", {" ": 0, "": 1}, "gether"), "together"),
        (("anna", {"": 0, " ": 1.5}, "92@mail.org"), "anna92@mail.org"),
        (("www.example.", {"": 0, " ": 1.5}, "org"), "www.example.org"),
        (("5 ", {"p": 0, "μ": 0.5}, "mol/", {"I": 0, "l": 0.5}), "5 μmol/l"),
        (("17", {"½": 0, "%": 1}), "17%"),
    ],
)
def test_the_sources_settle_a_doubt(slots, expected):
    assert read(*slots).texts[0] == expected


def test_a_clearly_read_name_or_code_is_not_corrected():
    assert read("H", {"a": 0, "o": 12}, "usc").texts[0] == "Hausc"
    assert read("AB", {"1": 0, "L": 12}, "E7").texts[0] == "AB1E7"


@pytest.mark.parametrize("word", ["10³", "H₂O", "word³", "1½", "μg", "anna92@mail.org", "http://a.org/x1y"])
def test_small_figures_units_and_addresses_are_well_formed(word):
    assert read(word).tokens()[0].source != MALFORMED
    assert read("anna92").tokens()[0].source == MALFORMED


def test_the_ink_decides_between_a_raised_and_a_plain_digit():
    assert [read("10", {"³": ink, "3": 0.5}).texts[0] for ink in (0, 1)] == ["10³", "103"]


def test_a_catalan_word_goes_on_through_its_raised_dot():
    assert read("col·legi", language="cat").tokens()[0].is_listed


def test_a_word_says_which_source_vouches_for_it():
    assert [token.source for token in read("the walrus Xqzv").tokens()] == [FREQUENT, LISTED, UNLISTED]


def test_the_users_words_count():
    slots = "Zorb", {"c": 0, "e": 2}, {"x": 0}
    assert read(*slots, words=("Zorbex",)).tokens()[0].is_listed
    assert not read(*slots).tokens()[0].is_listed


def test_a_name_read_twice_becomes_a_word_of_the_document():
    document = setting("eng", ("private",))[1]
    for expected in (UNLISTED, IN_DOCUMENT):
        document.add("Qwerzak")
        assert read("QWERZAK", words=("private",)).tokens()[0].source == expected
    document.forget()
    assert read("QWERZAK", words=("private",)).tokens()[0].source == UNLISTED


def test_a_word_broken_at_the_end_of_a_line_is_looked_up_whole():
    start = read("extraor-", ends_line=True).tokens()
    assert start[0].is_listed
    assert not read("extraor-").tokens()[0].is_listed
    rest = read("dinar", {"s": 0, "y": 1}, prefix=hyphenated_start(start))
    assert rest.texts[0] == "dinary"
    assert read("dinar", {"s": 0, "y": 1}).texts[0] == "dinars"


def test_german_compounds_and_french_elisions_are_listed():
    assert read("Zitronenfalterflügelmuster", language="deu").tokens()[0].is_listed
    assert read("Versicherungsgurke", language="deu").tokens()[0].is_listed
    assert read("l’ethnographie", language="fra").tokens()[0].is_listed
    assert not read("walrusteapot").tokens()[0].is_listed


def test_no_word_mixes_scripts():
    assert read({"M": 0, "М": 1}, {"o": 0, "о": 1}, "сква", language="eng+rus").texts[0] == "Москва"


def test_the_margin_ignores_doubt_about_closing_punctuation():
    assert read("house", {".": 0, ",": 0}).tokens()[0].margin > 10
    assert read("1", {"3": 0, "8": 1.5}).tokens()[0].margin == pytest.approx(1.5, abs=0.01)


@pytest.mark.parametrize(
    ("text", "cost"), [("fin’", 1), ("fia’", 2), ("in’", 12), ("finn’", 11), ("fin'", 2.5), ("fià’", 3.5)]
)
def test_forcing_a_text_costs_its_path_and_what_must_be_changed(text, cost):
    edges = lattice({"fi": 0, "i": 11}, {"n": 1, "a": 2}, "’")
    assert cost_of_text(setting()[0], edges, text, 10.0, lenient=True) == cost


@given(
    st.lists(
        st.dictionaries(st.sampled_from(["", "a", "t", ".", " ", "fi"]), st.floats(0, 6), min_size=1, max_size=3),
        min_size=1,
        max_size=6,
    )
)
def test_words_and_their_margins_agree_with_a_plain_reference(slots):
    found = read(*slots)
    rivals = [(cost - found.costs[0], text) for cost, text in zip(found.costs[1:], found.texts[1:], strict=True)]
    for tokens in (found.tokens(), found.tokens_against(0, rivals)):
        assert [token.text for token in tokens] == found.texts[0].split()
        for token in tokens:
            without = (behind for behind, text in rivals if token.core not in [w.strip(".") for w in text.split()])
            assert token.margin == pytest.approx(min(next(without, BEAM_MARGIN), BEAM_MARGIN), abs=1e-3)
            assert "".join(NAMES[glyph.label] for glyph in token.glyphs) == token.text
            assert (token.first_origin, token.last_origin) == (token.glyphs[0].origin, token.glyphs[-1].origin)
