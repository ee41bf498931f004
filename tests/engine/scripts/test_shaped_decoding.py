"""Frames that say what is printed, from the left, give words in reading order."""

import numpy as np
import pytest

from scanwright.engine.language.catalogue import LANGUAGES
from scanwright.engine.language.direction import other_order, runs_right_to_left
from scanwright.engine.language.lexicon import load_lexicon
from scanwright.engine.network.models import model_of
from scanwright.engine.network.script_classes import shapes
from scanwright.engine.scripts.writing_systems import writing_system_of
from scanwright.engine.search.sources import DocumentWords
from scanwright.engine.search.weights import load_weights


def decoder_of(code, text):
    model, lexicon = model_of(LANGUAGES[code]), load_lexicon([], text.split())
    document, weights = DocumentWords(lexicon, False), load_weights().network_sources
    return writing_system_of(model).decoder(model.classes, [LANGUAGES[code]], lexicon, document, weights)


def decoded(code, text, doubts=()):
    """Each of the `doubts` is a class, and another that the network takes it for."""
    model, decoder = model_of(LANGUAGES[code]), decoder_of(code, text)
    names = model.one_class.findall(other_order(shapes(text), runs_right_to_left(text)))
    numbers = [0, *(number for name in names for number in (model.classes.index(name), 0))]
    frames = np.full((len(numbers), len(model.classes)), -20, np.float32)
    frames[np.arange(len(numbers)), numbers] = 0
    for right, wrong in doubts:
        frames[numbers.index(model.classes.index(right)), [*map(model.classes.index, (right, wrong))]] = -1, -0.5
    return [token for phrase in decoder.decode([decoder.lattices(frames)])[0] for token in phrase.tokens]


@pytest.mark.parametrize(
    ("code", "text"),
    [
        ("ara", "وصلت (الشحنة) في عام ١٩٦٤، من Acme Trading."),
        ("ara", "Only Latin (here), 12.50"),
        ("fas", "یکی می‌شود ۱۳۹۹/۰۲/۱۵"),
        ("urd", "ہم نے کھانا یہ تھا۔"),
        ("heb", "סך 1,250.50 שקל"),
        ("san", "श्रुतिः अर्थात् १२ ॥"),
    ],
)
def test_each_language_spells_the_shapes_in_its_own_way(code, text):
    assert " ".join(token.text for token in decoded(code, text)) == text


def test_words_keep_their_places_although_a_stop_has_moved_to_the_phrases_other_end():
    ordered = decoder_of("ara", "").from_the_left(decoded("ara", "من شركة Acme Trading."))
    assert [token.text for token in ordered] == ["Acme", "Trading.", "شركة", "من"]
    ends = [origin for token in ordered for origin in (token.first_origin, token.last_origin)]
    assert ends == sorted(ends)


@pytest.mark.parametrize("doubts", [[("١", "ا")], [("٠", ".")], [("١", "ا"), ("٩", "و"), ("٠", "ه")]])
def test_a_number_whose_digits_look_like_letters_is_never_read_backwards(doubts):
    words = [token.text for token in decoded("ara", "في سنة ١٩٠ كان", doubts)]
    assert "".join(filter(str.isdecimal, words[2])) in "١٩٠"
    assert words[2] == "١٩٠" or doubts[1:]
