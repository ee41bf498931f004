import numpy as np
import pytest

from scanwright.engine.language.catalogue import CJK_SCRIPTS, LANGUAGES
from scanwright.engine.language.detection import detect_languages
from scanwright.engine.language.lookalikes import fold
from scanwright.engine.network.models import model_of
from scanwright.engine.network.script_classes import shapes
from tests.engine.language.sentences import SENTENCES, SHAPED_SENTENCES
from tests.pages import PROSE


def detected(text):
    return [language.code for language in detect_languages(text.split())]


@pytest.mark.parametrize("code", [code for code in SENTENCES if code != "deu_latf"])
def test_two_sentences_tell_the_language_with_look_alikes_read_as_latin(code):
    assert detected(fold(SENTENCES[code])) == [code]


@pytest.mark.parametrize("code", [code for code in SHAPED_SENTENCES if code in LANGUAGES])
def test_two_sentences_tell_the_language_among_those_of_its_model(code):
    words = shapes(SHAPED_SENTENCES[code]).split()
    assert detect_languages(words, model_of(LANGUAGES[code]).scripts) == (LANGUAGES[code],)


def test_old_german_is_german_since_only_the_ink_shows_fraktur():
    assert detected(SENTENCES["deu_latf"]) == ["deu"]


def test_polytonic_greek_is_told_from_a_reading_that_knows_only_the_tonos():
    assert detected("Τήν έπιστολήν σου έλάβομεν καί μετά έπτά ήμέρας γράψω σοι. Εί δέ τι θέλεις, έλθέ.") == ["grc"]


def test_a_bilingual_letter_gets_both_languages():
    assert sorted(detected(SENTENCES["eng"] + " " + SENTENCES["deu"])) == ["deu", "eng"]
    assert sorted(detected(SENTENCES["fra"] + " " + SENTENCES["rus"])) == ["fra", "rus"]


def test_a_foreign_address_does_not_make_a_mixture():
    assert detected(PROSE + " Müller und Söhne, An der Alten Straße 5") == ["eng"]


@pytest.mark.parametrize("text", ["", "12.50 3 x 4.20 A-17", "Hotel Roma", "i l . , a e o ii la de"])
def test_too_little_text_gives_no_answer(text):
    assert detected(text) == []


def test_the_junk_read_from_a_photograph_gives_no_answer():
    random = np.random.default_rng(0)
    junk = ["".join(random.choice(list("aeilnorstuvw"), random.integers(1, 6))) for _ in range(400)]
    assert detect_languages(junk) == ()


def test_square_characters_that_make_no_words_tell_no_language():
    assert detect_languages(["で人に一〇ーーワらくの一ヘへエっへ一ハヘヘヘハ人"], CJK_SCRIPTS) == ()
    assert [one.code for one in detect_languages([SHAPED_SENTENCES["jpn"]], CJK_SCRIPTS)] == ["jpn"]
