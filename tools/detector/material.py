"""The mix of fonts, scripts and languages that the shipped detector learns from."""

import unicodedata
from collections import Counter, defaultdict
from random import Random
from typing import NamedTuple

import wordfreq

from scanwright.engine.language.catalogue import LANGUAGES
from scanwright.engine.training.data.texts import Vocabulary
from tools.detector.scenes import SceneMaker
from tools.detector.sheet import AnyHand, Hands
from tools.detector.writing import SIGNS, Hand, ShapedHand, invented_corpus
from tools.fonts.catalogue import catalogue, script_fonts

ALPHABETS = {"eng": ("en", 10), "deu": ("de", 3), "fra": ("fr", 2), "ces": ("cs", 1), "vie": ("vi", 0.5)}
ALPHABETS |= {"rus": ("ru", 8), "ell": ("el", 1.5)}
"""Each language's name in wordfreq, and its share of the fonts that have its letters."""
WORDS = 6000
PEN_FAITH = 0.68
"""The faith in handwriting. It is a line, to be reported, but the readers will seldom make anything of it."""
_DEVANAGARI = range(0x900, 0x980)


class Script(NamedTuple):
    probe: str
    """The letters whose height is the script's ascent."""
    share: float
    word_lists: str
    """The names of its word lists in wordfreq."""
    block: int = 0
    """The Unicode block of a script with no list, which borrows Hindi words: the Indian blocks are in step."""
    spaced: bool = True
    cjk: bool = False
    marks: str = ""
    """Vowel marks, which only some words are printed with."""


SCRIPTS = {
    "arabic": Script("ا", 3.5, "ar fa ur", marks="\u064e\u064f\u0650\u0651\u0652"),
    "hebrew": Script("ה", 1.2, "he", marks="\u05b0\u05b4\u05b6\u05b7\u05b8"),
    "devanagari": Script("क", 1.6, "hi"),
    "bengali": Script("ক", 0.8, "bn"),
    "tamil": Script("க", 1, "ta"),
    "kannada": Script("ಕ", 1, "hi", block=0xC80),
    "telugu": Script("క", 0.7, "hi", block=0xC00),
    "thai": Script("ป", 1, "", spaced=False),
    "chinese": Script("国", 2, "zh", spaced=False, cjk=True),
    "japanese": Script("国", 1.6, "ja", spaced=False, cjk=True),
    "korean": Script("한", 1, "ko", cjk=True),
}


def _thai_syllable(random: Random) -> str:
    consonants = "กขคงจชดตทนบปผพมยรลวสหอ"
    parts = (["", "", "", *"เแโไ"], consonants, ["", "", *"ัิีึืุู"], ["", "", *"่้"], ["", *"าาะนงมกยว"])
    return "".join(random.choice(part) for part in parts)


def _words_of(script: Script, random: Random) -> list[str]:
    if not script.word_lists:
        return [_thai_syllable(random) for _ in range(WORDS)]
    listed = (word for name in script.word_lists.split() for word in wordfreq.top_n_list(name, 1500, "small"))
    words = [word for word in listed if min(word) > "\u0500"]
    if script.block:
        moved = (word.translate({code: code - _DEVANAGARI[0] + script.block for code in _DEVANAGARI}) for word in words)
        words = [word for word in moved if all(unicodedata.name(letter, "") for letter in word)]
    if script.marks:
        words += ["".join(letter + random.choice(script.marks) for letter in word) for word in words[::8]]
    if script.cjk:
        return list("".join(words)) + list("、。" * (0 if script.spaced else len(words) // 15))
    return words


def scene_maker(held_out: bool = False) -> SceneMaker:
    """Return the maker of training scenes. `held_out` takes the Latin fonts that training never sees."""
    random, corpora = Random(0), {}
    for code, (name, _) in ALPHABETS.items():
        words = list(wordfreq.get_frequency_dict(name, "small").items())[:WORDS]
        corpora[code] = invented_corpus(Vocabulary(LANGUAGES[code], words))
    hands: dict[str, list[tuple[AnyHand, float]]] = defaultdict(list)
    for font in (font for font in catalogue() if font.held_out == held_out):
        codes = [code for code in corpora if code == "eng" or set(LANGUAGES[code].letters) <= set(font.characters)]
        code = random.choices(codes, [ALPHABETS[code][1] for code in codes])[0]
        hands[font.kind].append((Hand(font.path, corpora[code], font.characters), font.share))

    vocabularies = {name: _words_of(script, random) for name, script in SCRIPTS.items()}
    counts = Counter(name for name, _, _ in script_fonts())
    for name, _, path in script_fonts():
        if script := SCRIPTS.get(name):
            hand = ShapedHand(path, vocabularies[name], script.probe, script.spaced, script.cjk)
            hands["script"].append((hand, script.share / counts[name]))
        else:
            hands[name].append((Hand(path, corpora["eng"], SIGNS[:94], PEN_FAITH if name == "pen" else 1), 1))
    return SceneMaker(Hands(hands))
