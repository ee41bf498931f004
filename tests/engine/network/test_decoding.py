import itertools
import math

import numpy as np
import pytest

from scanwright.engine.language.catalogue import parse_languages
from scanwright.engine.language.lexicon import load_lexicon
from scanwright.engine.language.lookalikes import fold
from scanwright.engine.network.alphabet import CLASSES
from scanwright.engine.network.decoding import Decoder
from scanwright.engine.search.lattice import EDGE
from scanwright.engine.search.sources import DocumentWords
from scanwright.engine.search.tokens import Context, Readings
from scanwright.engine.search.weights import load_weights
from scanwright.engine.vote.election import candidates, elect


def decoder_for(language):
    languages = parse_languages(language)
    lexicon = load_lexicon(languages)
    return Decoder(CLASSES, languages, lexicon, DocumentWords(lexicon, True), load_weights().network_sources)


@pytest.fixture(scope="module")
def english():
    return decoder_for("eng")


def frames_of(*parts):
    """A string is sure characters with blanks between them; a dictionary is one frame's chances."""
    rows = [row for part in parts for row in ([part] if isinstance(part, dict) else sure_frames(part))]
    frames = np.full((len(rows), len(CLASSES)), -30, np.float32)
    for frame, row in zip(frames, rows, strict=True):
        frame[[CLASSES.index(name) for name in row]] = np.log(list(row.values()))
    return frames


def sure_frames(text):
    return [{"": 1}, *(row for character in fold(text) for row in ({character: 1}, {"": 1}))]


def decode(decoder, *parts):
    return decoder.decode([decoder.lattices(frames_of(*parts))])[0]


def words(decoder, *parts):
    return [token.text for phrase in decode(decoder, *parts) for token in phrase.tokens]


def test_a_readings_ink_cost_is_the_ctc_probability_of_its_text(english):
    rows = [{"a": 0.6, "": 0.4}, {"a": 0.5, "n": 0.3, "": 0.2}, {"n": 0.7, "": 0.3}]
    chances = {}
    for path in itertools.product(*(row.items() for row in rows)):
        text = "".join(name for name, _ in itertools.groupby(name for name, _ in path))
        chances[text] = chances.get(text, 0) + math.prod(chance for _, chance in path)
    readings = decode(english, *rows)[0].readings
    assert len(readings.texts) == len(chances)
    for path, text in enumerate(readings.texts):
        assert readings.ink_cost(path) == pytest.approx(-math.log(chances[text]), abs=1e-3)


def test_the_lexicon_settles_a_doubt_but_not_clear_ink(english):
    assert words(english, "wh", {"c": 0.6, "e": 0.4}, "n") == ["when"]
    assert words(english, "wh", {"c": 0.9999, "e": 0.0001}, "n") == ["whcn"]


def test_letters_that_look_like_figures_follow_their_neighbours(english):
    assert words(english, "5OOMG l4th l OIL 100") == ["500MG", "14th", "I", "OIL", "100"]


def test_each_word_gets_the_script_that_spells_it():
    assert words(decoder_for("rus+eng"), "Москва and сорок copy") == ["Москва", "and", "сорок", "copy"]


def test_a_line_of_nothing_has_no_words(english):
    assert words(english, "") == words(english, " ") == []


@pytest.mark.parametrize(("classic_costs", "expected"), [((9, 0), "1984"), ((0, 9), "1934"), ((0, 0), "1934")])
def test_the_classic_reader_decides_what_the_network_doubts(english, classic_costs, expected):
    phrase = decode(english, "19", {"3": 0.55, "8": 0.45}, "4")[0]
    choices = [(0, "1", 0), (1, "9", 0), (2, "3", classic_costs[0]), (2, "8", classic_costs[1]), (3, "4", 0)]
    edges = np.array([(at, at + 1, english.label_of[name], cost, at, 0) for at, name, cost in choices], EDGE)
    classic, weights = Readings(english.sources, edges, Context()), load_weights().vote
    found = candidates(phrase, english, classic, english.sources, weights)
    assert [token.text for token in elect(found, classic, weights)] == [expected]


def test_a_words_misfits_are_those_of_its_glyphs(english):
    _, token = (phrase.tokens[0] for phrase in decode(english, "a wh", {"e": 0.6, "c": 0.4}, {"n": 0.8, "m": 0.2}))
    misfits = [0, 0, -math.log(0.6), -math.log(0.8)]
    assert [glyph.misfit for glyph in token.glyphs] == pytest.approx(misfits)
    measures = token.worst_misfit, token.total_misfit, token.mean_misfit
    assert measures == pytest.approx((max(misfits), sum(misfits), sum(misfits) / 4))
