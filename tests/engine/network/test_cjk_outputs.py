"""The two answers of the square characters' network, and the words that the search makes of them."""

import numpy as np
import pytest

from scanwright.engine.language.catalogue import parse_languages
from scanwright.engine.language.lexicon import load_lexicon
from scanwright.engine.network.alphabet import ANY_CJK
from scanwright.engine.network.cjk_outputs import CANDIDATES, with_candidates
from scanwright.engine.network.models import CJK
from scanwright.engine.scripts.cjk_decoding import CjkDecoder
from scanwright.engine.search.sources import DocumentWords
from scanwright.engine.search.weights import load_weights

CLASSES = CJK.classes
FIRST = CLASSES.index(ANY_CJK) + 1


def answer(*printed, presence=(0.2, 0.999, 0.2)):
    """Five frames for each of `printed`: a character, or the chances of the square ones that it may be."""
    frames, peaks, probabilities, characters = np.full((5 * len(printed), FIRST), 1e-9), [], [], []
    for number, one in enumerate(printed):
        if isinstance(one, str) and CLASSES.index(one) < FIRST:
            frames[5 * number + 2, CLASSES.index(one)] = 0.9999
            continue
        named = {one: 0.9999} if isinstance(one, str) else one
        frames[5 * number + 1 : 5 * number + 4, -1] = presence
        peaks.append(5 * number + 2)
        probabilities.append([*named.values(), *[1e-9] * CANDIDATES][:CANDIDATES])
        characters.append([*(CLASSES.index(name) - FIRST for name in named), *range(CANDIDATES)][:CANDIDATES])
    frames[:, 0] = 1 - frames[:, 1:].sum(axis=1)
    logs = (np.log(one).astype(np.float32) for one in (frames, probabilities))
    return with_candidates(next(logs), np.array(peaks), next(logs), np.array(characters))


def tokens(code, frames):
    languages = parse_languages(code)
    lexicon = load_lexicon(languages)
    decoder = CjkDecoder(CLASSES, languages, lexicon, DocumentWords(lexicon, False), load_weights().network_sources)
    return [token for phrase in decoder.decode([decoder.lattices(frames)])[0] for token in phrase.tokens]


@pytest.mark.parametrize("presence", [(0.2, 0.999, 0.2), (0.9, 0.95, 0.9), (0.45, 0.5, 0.45)])
def test_a_character_comes_once_however_its_chance_is_spread(presence):
    frames = answer(*"谢谢", presence=presence)
    assert np.allclose(np.exp(frames).sum(axis=1), 1, atol=1e-3)
    assert [token.text for token in tokens("chi_sim", frames)] == ["谢谢"]


def test_words_end_without_spaces_and_keep_their_marks():
    found = tokens("chi_sim", answer(*"他说「我们今天付款25元」。 OK"))
    assert [token.text for token in found] == ["他", "说", "「我们", "今天", "付款", "25", "元」。", "OK"]
    assert [token.joined for token in found] == [False, *[True] * 6, False]


def test_the_lexicon_settles_a_doubt_but_leaves_clear_ink_and_only_that_word_is_in_doubt():
    settled = tokens("chi_sim", answer(*"我们", {"己": 0.6, "已": 0.4}, *"经收到"))
    assert [token.text for token in settled] == ["我们", "已经", "收到"]
    assert settled[1].margin < 6 < min(settled[0].margin, settled[2].margin)
    clear = tokens("chi_sim", answer(*"我们", {"己": 0.9995, "已": 0.0005}, *"经收到"))
    assert "".join(token.text for token in clear) == "我们己经收到"


@pytest.mark.parametrize(("code", "text"), [("chi_tra", "說明"), ("jpn", "説明")])
def test_the_language_picks_its_own_form_of_a_character(code, text):
    assert [token.text for token in tokens(code, answer({"說": 0.5, "説": 0.5}, "明"))] == [text]


def test_a_korean_word_keeps_its_ending():
    assert [token.text for token in tokens("kor", answer(*"편지를 10월에"))] == ["편지를", "10월에"]
