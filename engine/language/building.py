"""Turns a word list with frequencies into a vocabulary: for the shipped languages, and for a user's pack."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.errors import TrainedFileError
from scanwright.engine.language.catalogue import Language
from scanwright.engine.language.dawg import build_dawg
from scanwright.engine.language.folding import entry, is_letter
from scanwright.engine.language.vocabulary import (
    BOUNDARY,
    FIRST_LETTER,
    MOST_LETTERS,
    OTHER_LETTER,
    TRIGRAM_UNIT,
    Vocabulary,
)
from scanwright.engine.records import Bytes

CAPITALS_SHARE = 0.05
"""How often a word is set in capitals. That form needs an entry where it folds differently: STRASSE, KAPI, ΟΔΟΣ."""
COARSE_FROM = 12
"""The nats beyond which rarities are even: counts are unsure there, and equal rarities let endings be shared."""
RAREST = 20
TYPICAL_FREQUENCY = 1e-5
"""The frequency of a word that comes without one: that of an everyday word which is not on every page."""
SPELLING_POWER = 0.25
"""Trigrams weigh a word by this power of its frequency: unknown words look like rare words, not like `the`."""
DISCOUNT = 0.9
"""The words taken from each count and handed to the shorter context (absolute discounting)."""
OTHER_LETTER_PROBABILITY = 1e-4
MOST_OWN_LETTERS = 93
"""The most letters in a language's trigrams, which then take under a megabyte. Rarer ones count as foreign accents."""


def build_vocabulary(frequencies: Mapping[str, float], language: Language | None = None) -> Vocabulary:
    """Build a vocabulary from shares of running text. Counts, or 1 for every word, are scaled to typical shares.

    With a language, the trigrams cover just its letters; without, the letters of the words.
    """
    if not all(0 < frequency < math.inf for frequency in frequencies.values()):
        raise TrainedFileError("A word's frequency must be a number above 0.")
    total = sum(frequencies.values())
    scale = min(TYPICAL_FREQUENCY * len(frequencies), 1) / total if max(frequencies.values(), default=0) >= 1 else 1

    shares: dict[str, float] = defaultdict(float)
    for word, frequency in frequencies.items():
        shares[entry(word)] += frequency * scale
    alphabet = language.letters if language else _commonest_letters(shares, MOST_LETTERS)
    if language and len(alphabet) > MOST_OWN_LETTERS:
        alphabet = _commonest_letters(shares, MOST_OWN_LETTERS)
    trigram = _trigram_costs(shares, alphabet)

    for word, share in list(shares.items()):
        capitals = entry(language.upper(word) if language else word.upper())
        shares[capitals] = max(shares[capitals], share * CAPITALS_SHARE)
    return Vocabulary(build_dawg({word: _rarity(share) for word, share in shares.items()}), alphabet, trigram)


def _rarity(share: float) -> int:
    nats = -math.log(share)
    return max(1, round(nats)) if nats < COARSE_FROM else min(RAREST, 2 * round(nats / 2))


def _commonest_letters(words: Mapping[str, float], most: int) -> str:
    counts = Counter(filter(is_letter, "".join(words)))
    return "".join(sorted(letter for letter, _ in counts.most_common(most)))


def _trigram_costs(shares: Mapping[str, float], alphabet: str) -> Bytes:
    size = FIRST_LETTER + len(alphabet)
    text = np.frombuffer(("  " + "  ".join(shares) + " ").encode("utf-32-le", "surrogatepass"), "<u4")
    symbol_of = np.full(max(text.max(), *map(ord, alphabet + " ")) + 1, BOUNDARY, np.int64)
    symbol_of[[code for code in np.unique(text) if is_letter(chr(code))]] = OTHER_LETTER
    symbol_of[[ord(letter) for letter in alphabet]] = np.arange(FIRST_LETTER, size)
    symbols = symbol_of[text]
    before, last, this = symbols[:-2], symbols[1:-1], symbols[2:]
    before = np.where(last == BOUNDARY, BOUNDARY, before)

    weight = np.array(list(shares.values()), float) ** SPELLING_POWER
    weight *= len(weight) / (weight.sum() or 1)
    weights = np.repeat(weight, [len(word) + 2 for word in shares])[: len(this)]
    counts = np.bincount((before * size + last) * size + this, weights if shares else None, size**3).astype(float)
    counts = counts.reshape(size, size, size)
    counts[:, BOUNDARY, BOUNDARY] = 0

    letters = counts.sum((0, 1)) + 1
    probability = _smoothed(counts, _smoothed(counts.sum(0), letters / letters.sum()))
    probability[:, BOUNDARY] = probability[BOUNDARY, BOUNDARY]  # What precedes an apostrophe or hyphen says nothing.
    probability[:, :, OTHER_LETTER] = OTHER_LETTER_PROBABILITY
    return np.minimum(np.rint(-np.log(probability) / TRIGRAM_UNIT), 255).astype(np.uint8)


def _smoothed(counts: NDArray[np.float64], shorter: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return probabilities along the last axis. A context never seen gets those of the shorter context."""
    taken = np.minimum(counts, DISCOUNT)
    spare = taken.sum(-1, keepdims=True) + 1
    return (counts - taken + spare * shorter) / (counts.sum(-1, keepdims=True) + 1)
