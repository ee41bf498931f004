"""Invents the text of a Chinese, Japanese or Korean line.

Running text would show half the characters too seldom to learn them, so nearly half of a line is drawn singly.
"""

import re
from collections.abc import Sequence
from itertools import accumulate
from random import Random

from scanwright.engine.language.catalogue import Language
from scanwright.engine.language.cjk import FULL_WIDTH
from scanwright.engine.network.script_classes import CJK_SIGNS, CJK_UNITS
from scanwright.engine.training.data.shaped.conventions import CONVENTIONS
from scanwright.engine.training.data.shaped.texts import invent_number
from scanwright.engine.training.data.texts import Vocabulary, invent

SINGLE_SHARE = 0.5
SINGLE_FLATTENING = 0.22
"""Power of a character's frequency by which it is drawn singly. The rarest come a thirtieth as often as the top."""
_UNITS = (*CJK_UNITS, *"㎡" * 9, "m²", "m²", "m³", "m", "m", "m", "cm", "mm")


class CjkVocabulary(Vocabulary):
    def __init__(self, language: Language, words: Sequence[tuple[str, float]]) -> None:
        super().__init__(language, words)
        single = [(word, share) for word, share in words if len(word) == 1] or list(words)
        self._single = [word for word, _ in single]
        self._single_shares = list(accumulate(share**SINGLE_FLATTENING for _, share in single))

    def singles(self, random: Random, count: int) -> str:
        return "".join(random.choices(self._single, cum_weights=self._single_shares, k=count))


def invent_cjk(random: Random, vocabulary: CjkVocabulary, latin: Vocabulary, length: int, figures: float) -> str:
    """Invent about `length` characters. `figures` is the share of numbers and Latin among the words."""
    language, conventions = vocabulary.language, CONVENTIONS[vocabulary.language.script]
    gaps = 0.7 if language.spaced else random.choice([0.01, 0.01, 0.01, 0.25])
    boxes, wide = random.random() < 0.04, random.random() < (0.3 if language.script == "Jpan" else 0.06)
    text = ""
    while len(text) <= length:
        if (chance := random.random()) < figures:
            own = conventions.digits if random.random() < conventions.own_digits else "0123456789"
            token = invent_number(random, own) if random.random() < 0.6 else _latin(random, latin)
            token = token.translate(FULL_WIDTH) if wide and len(token) < 6 else token
            gap = _perhaps(random, 0.2, " ")
            token = gap + token + gap + _perhaps(random, 0.4, random.choice(conventions.signs))
        elif chance > 0.965:
            token = str(random.randint(1, 999) / random.choice([1, 10])).removesuffix(".0") + random.choice(_UNITS)
        elif chance > 0.943:
            token = random.choice(CJK_SIGNS)
        elif random.random() < SINGLE_SHARE:
            token = vocabulary.singles(random, random.randint(1, 3))
        else:
            token = vocabulary.word(random)
        if boxes and random.random() < 0.6:
            token = " " + random.choice("☐☐□□□☒☒✓✗") + _perhaps(random, 0.3, " ") + token
        if random.random() < 0.06:
            opening, closing = tuple(random.choice(conventions.pairs.split()))
            token = random.choice([opening + token, token + closing, opening + token + closing])
        text += token + _perhaps(random, 0.13, random.choice(conventions.stops)) + _perhaps(random, gaps, " ")
    return " ".join(text.split())


def _perhaps(random: Random, chance: float, text: str) -> str:
    return text if random.random() < chance else ""


def _latin(random: Random, latin: Vocabulary) -> str:
    return re.sub("[\x01-\x04]", "", invent(random, latin, random.choice([0, 0, 0, 8]), 0.5, 0.2))
