import math
from dataclasses import replace

import numba
import numpy as np
import pytest

from scanwright.engine.errors import TrainedFileError
from scanwright.engine.language.building import build_vocabulary
from scanwright.engine.language.catalogue import LANGUAGES, parse_languages
from scanwright.engine.language.lexicon import PACK_WORDS, USER_WORD_COST, load_lexicon, shipped_path
from scanwright.engine.language.vocabulary import TRIGRAM_UNIT, load_vocabulary
from tests.engine.language.sentences import SENTENCES, SHAPED_SENTENCES, words_in


def spelling_cost(lexicon, word):
    symbols = np.r_[0, 0, lexicon.symbol[[*map(ord, word)]], 0]
    return int(lexicon.trigram[symbols[:-2], symbols[1:-1], symbols[2:]].sum())


def lexicon(names, user_words=()):
    return load_lexicon(parse_languages(names), user_words)


WITHOUT_SPACES = {
    "tha": "เรา ได้ รับ จดหมาย สัปดาห์ คำถาม",
    "chi_sim": "我们 已经 收到 问题 电话 鑫",
    "chi_tra": "我們 已經 收到 問題 電話 龔",
    "jpn": "手紙 来週 メール 質問 ください 髙",
    "kor": "편지 를 다음 답장 질문 습니다",
}


@pytest.mark.parametrize("code", WITHOUT_SPACES)
def test_a_language_whose_words_no_spaces_part_knows_them_singly(code):
    costs = [lexicon(code).cost_of(word) for word in WITHOUT_SPACES[code].split()]
    assert max(costs) <= 20 and costs[0] < 12


@pytest.mark.parametrize("code", [code for code in LANGUAGES if code not in WITHOUT_SPACES])
def test_each_language_knows_its_everyday_words_also_in_capitals(code):
    known = lexicon(code)
    sentences = (SENTENCES | SHAPED_SENTENCES)[code]
    for text in (sentences, LANGUAGES[code].upper(sentences)):
        assert [word for word in words_in(text) if math.isinf(known.cost_of(word))] == []
    words = words_in(sentences)
    assert sum(spelling_cost(known, w) for w in words) < 0.9 * sum(spelling_cost(known, w[::-1]) for w in words)
    chances = np.exp(-TRIGRAM_UNIT * load_vocabulary(shipped_path(code)).trigram).sum(2)
    assert 0.99 < np.median(chances) <= chances.max() < 1.05


@pytest.mark.parametrize(
    ("code", "listed", "unlisted"),
    [
        ("eng", "colour color don’t e.g. Mrs. shew connexion Thompson", "tbe wiht definately recieve"),
        ("deu", "Straße STRASSE daß Theil z.B.", "nciht Strase"),
        ("fra", "l’ qu' aujourd'hui étoit cœur coeur", "etre francais"),
        ("rus", "ещё еще", "eщe"),
        ("frk", "Haus frey seyn Thür Verhältniß studiren Ueber giebt", "ſein nathürlich Universithät"),
        ("lat", "jam iam cælum caelum", "the which"),
        ("grc", "καὶ καί ἀλλ’ τῷδε ΛΟΓΟΣ", "καὶὶ είναι"),
        ("srp", "време vreme љубав инјекција", "лјубав ињекција"),
        ("hrv", "vrijeme", "vreme"),
        ("cat", "l’ col·lecció", "colleccio"),
    ],
)
def test_older_forms_are_listed_and_the_webs_misspellings_are_not(code, listed, unlisted):
    known = lexicon(code)
    assert [word for word in f"{listed} {unlisted}".split() if known.cost_of(word) < math.inf] == listed.split()


def test_a_cost_is_the_logarithm_of_the_words_frequency():
    english = lexicon("eng")
    assert english.cost_of("The") == round(-math.log(0.054))
    assert english.cost_of("the") < english.cost_of("house") < english.cost_of("arid") < english.cost_of("tenrecs")


def test_languages_and_the_users_words_are_joined():
    joined = lexicon("eng+deu+rus", ["Zwolfix & Söhne", "XR-17b", "the", "Grüßaulix"])
    assert joined.cost_of("the") == lexicon("eng").cost_of("the")
    assert joined.cost_of("und") == lexicon("deu").cost_of("und")
    assert spelling_cost(joined, "молоко") <= spelling_cost(lexicon("rus"), "молоко")
    assert {joined.cost_of(word) for word in ("zwolfix", "xr-17B", "GRÜSSAULIX")} == {USER_WORD_COST}
    assert joined.compounds and not lexicon("eng").compounds


def test_every_lexicon_has_one_type_so_that_kernels_compile_once():
    assert len({numba.typeof(lexicon(*names)) for names in [("eng",), ("vie+ell", ["x"]), ("auto",)]}) == 1


def test_a_foreign_accent_is_spelled_like_its_base_letter_and_marked():
    english = lexicon("eng")
    assert spelling_cost(english, "Dvořák") == spelling_cost(english, "dvorak")
    assert [bool(english.foreign[ord(character)]) for character in "řŘrя-"] == [True, True, False, True, False]
    assert "".join(chr(english.fold[ord(character)]) for character in "AİΣ’Я7") == "aiσ'я7"


def test_a_pack_adds_its_words_to_its_language(tmp_path):
    build_vocabulary({"Zwolfix": 1, "Qarnel": 1}).save(tmp_path / PACK_WORDS)
    joined = load_lexicon([replace(LANGUAGES["eng"], pack=tmp_path)])
    assert [joined.cost_of(word) for word in ("the", "zwolfix", "zwolfi")] == [3, 12, math.inf]


def test_a_pack_may_have_no_words(tmp_path):
    build_vocabulary({}).save(tmp_path / PACK_WORDS)
    assert load_lexicon([replace(LANGUAGES["eng"], pack=tmp_path)]).cost_of("the") == 3


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "later release"),
        ({"target_low": np.array([999], np.uint16)}, "leads nowhere"),
        ({"alphabet": np.array([97])}, "do not fit"),
        ({"rarity": np.array([{}], object)}, "damaged"),
        (None, "damaged"),
    ],
)
def test_a_damaged_or_later_file_is_refused(tmp_path, change, message):
    path = tmp_path / PACK_WORDS
    build_vocabulary({"cat": 1, "hat": 1}).save(path)
    whole = path.read_bytes()
    with np.load(path) as stored:
        arrays = dict(stored)
    with path.open("wb") as file:
        np.savez(file, **arrays | change) if change else file.write(whole[:300])
    with pytest.raises(TrainedFileError, match=message):
        load_lexicon([replace(LANGUAGES["eng"], pack=tmp_path)])
