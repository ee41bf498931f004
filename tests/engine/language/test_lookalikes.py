import pytest

from scanwright.engine.language.catalogue import LANGUAGES, parse_languages, with_included
from scanwright.engine.language.lexicon import load_lexicon
from scanwright.engine.language.lookalikes import by_script_of, fold, in_one_script
from tests.engine.language.sentences import SENTENCES


@pytest.mark.parametrize("code", SENTENCES)
def test_shared_classes_are_spelled_in_the_languages_script(code):
    language = LANGUAGES[code]
    for word in f"{SENTENCES[code]} {language.upper(SENTENCES[code])}".split():
        assert in_one_script(fold(word), [language]) == word


@pytest.mark.parametrize(
    ("names", "word"),
    [
        ("rus", "Windows"),
        ("rus", "XIX"),
        ("rus", "IT-компания"),
        ("ukr", "п'ять"),
        ("eng", "Dvořák"),
        ("eng", "Москва"),
        ("eng", "λόγος"),
        ("eng", "2π"),
        ("eng", "kΩ"),
        ("eng", "Москва¹²"),
        ("ell", "μA"),
        ("rus", "μS"),
    ],
)
def test_words_of_another_script_keep_it(names, word):
    assert in_one_script(fold(word), parse_languages(names)) == word


@pytest.mark.parametrize(("names", "read", "meant"), [("rus", "кнuгa", "книга"), ("eng", "marкet", "market")])
def test_a_letter_mistaken_for_a_near_twin_is_put_right(names, read, meant):
    assert in_one_script(read, parse_languages(names)) == meant


@pytest.mark.parametrize("line", ["ово је моја кућа, а оно је твоја", "ovo je moja kuća, a ono je tvoja"])
def test_serbian_words_that_fit_both_scripts_follow_their_line(line):
    serbian = parse_languages("srp")
    languages, lexicon = by_script_of(fold(line), with_included(serbian)), load_lexicon(serbian)
    assert [in_one_script(word, languages, lexicon) for word in fold(line).split()] == line.split()


def test_the_lexicon_decides_where_both_scripts_fit():
    languages = parse_languages("eng+rus")
    lexicon = load_lexicon(languages)
    assert [in_one_script(word, languages, lexicon) for word in ("caxap", "ОРЕС")] == ["сахар", "OPEC"]
