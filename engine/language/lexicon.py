"""The languages in use and the user's own words, joined into one record of arrays for the decoders' kernels."""

import unicodedata
from collections.abc import Iterable, Sequence
from functools import reduce
from pathlib import Path
from typing import NamedTuple

import numpy as np

from scanwright.engine.errors import TrainedFileError
from scanwright.engine.language.catalogue import Language, with_included
from scanwright.engine.language.dawg import Dawg, build_dawg, union
from scanwright.engine.language.folding import base_letter, entry, fold
from scanwright.engine.language.vocabulary import (
    FIRST_LETTER,
    MOST_LETTERS,
    OTHER_LETTER,
    TRIGRAM_UNIT,
    Vocabulary,
    load_vocabulary,
)
from scanwright.engine.records import Bytes, Flags, Floats, Ints

PACK_WORDS = "words.lexicon"
"""The file in a pack's folder that holds its words, if it has any."""
USER_WORD = 255
"""The rarity that marks a user's word."""
USER_WORD_COST = 9.0
"""The nats of one of a language's thousand commonest words, since people list what is often on their pages."""
CODE_POINTS = 0x10000
"""The tables cover Unicode's basic plane, which holds every living script."""
_LETTER_RANGES = ((0x41, 0x250), (0x370, 0x530), (0x1E00, 0x2000))
"""Latin, Greek and Cyrillic: where a reader may find letters that the languages in use lack."""
_CJK_RANGES = ((0x3005, 0x3008), (0x3041, 0xD7A4))
"""The CJK characters, which are too many for trigrams. Each is a word of the lexicon."""


class Lexicon(NamedTuple):
    first_edge: Ints
    label: Ints
    target: Ints
    rarity: Bytes
    """The `Dawg` of all words, folded, in four fields. A word that ends in an apostrophe runs on into the next."""
    word_cost: Floats
    """The cost of each rarity: -ln of such a word's share of running text; infinite for 0."""
    fold: Ints
    """The label to look for, by code point."""
    symbol: Bytes
    """Each code point's trigram symbol: 0, the word boundary, for all that is no letter."""
    foreign: Flags
    """Whether each code point is a letter of other languages only. It then has its base letter's symbol, if any."""
    trigram: Bytes
    """`trigram[a, b, c] * TRIGRAM_UNIT` is -ln P(symbol c after a and b). Words start after 0, 0."""
    compounds: bool

    def cost_of(self, word: str) -> float:
        """Return -ln of the word's share of running text; infinite if it is not listed."""
        return float(self.word_cost[Dawg(*self[:4]).rarity_of(entry(word))])


def shipped_path(code: str) -> Path:
    return Path(__file__).parents[1] / "data" / f"{code}.lexicon"


def load_lexicon(languages: Sequence[Language], user_words: Iterable[str] = ()) -> Lexicon:
    """Load the joint lexicon. A word or a trigram costs what it does in the language where it is likeliest.

    With no language, only the user's words are listed, and all spellings cost the same.
    """
    languages = with_included(languages)
    paths = [shipped_path(language.code) for language in languages]
    paths += [path for language in languages if language.pack and (path := language.pack / PACK_WORDS).exists()]
    vocabularies = [load_vocabulary(path) for path in dict.fromkeys(paths)]
    graphs = [vocabulary.words for vocabulary in vocabularies]
    own = {entry(form): USER_WORD for word in _single_words(user_words) for form in (word, word.upper())}
    if own or not graphs:
        graphs.append(build_dawg(own))

    word_cost = np.arange(256, dtype=np.float32)
    word_cost[[0, USER_WORD]] = np.inf, USER_WORD_COST
    try:
        words = reduce(lambda one, other: union(one, other, word_cost), graphs)
    except ValueError as error:
        raise TrainedFileError(f"A pack's {PACK_WORDS} is damaged ({error}). Train the pack again.") from error
    alphabet = "".join(dict.fromkeys("".join(vocabulary.alphabet for vocabulary in vocabularies)))[:MOST_LETTERS]
    compounds = any(language.compounds for language in languages)
    return Lexicon(*words, word_cost, *_letter_tables(alphabet), _joint_trigrams(vocabularies, alphabet), compounds)


def _single_words(entries: Iterable[str]) -> list[str]:
    """Split phrases into words. Readers look up one word at a time, so `Müller & Söhne` is three entries."""
    return [word for phrase in entries for word in unicodedata.normalize("NFC", phrase).split()]


def _letter_tables(alphabet: str) -> tuple[Ints, Bytes, Flags]:
    folded = np.arange(CODE_POINTS, dtype=np.int32)
    symbol = np.zeros(CODE_POINTS, np.uint8)
    foreign = np.zeros(CODE_POINTS, bool)
    symbol_of = {letter: number for number, letter in enumerate(alphabet, FIRST_LETTER)}
    others = "".join(chr(code) for start, end in _LETTER_RANGES for code in range(start, end))
    characters = alphabet + others + "’ʼ"
    for character, small in zip(characters, fold(characters), strict=True):
        if (code := ord(character)) >= CODE_POINTS:
            continue
        folded[code] = ord(small)
        if small in symbol_of:
            symbol[code] = symbol_of[small]
        elif small.isalpha():
            symbol[code] = symbol_of.get(base_letter(small), OTHER_LETTER)
            foreign[code] = bool(alphabet)
    for start, end in _CJK_RANGES:
        symbol[start:end] = OTHER_LETTER
    return folded, symbol, foreign


def _joint_trigrams(vocabularies: Sequence[Vocabulary], alphabet: str) -> Bytes:
    if len(vocabularies) == 1:
        return vocabularies[0].trigram
    size = FIRST_LETTER + len(alphabet)
    if not vocabularies:
        return np.full((size,) * 3, round(np.log(26) / TRIGRAM_UNIT), np.uint8)
    joint = np.full((size,) * 3, 255, np.uint8)
    for vocabulary in vocabularies:
        own = {letter: number for number, letter in enumerate(vocabulary.alphabet, FIRST_LETTER)}
        symbols = [*range(FIRST_LETTER), *(own.get(letter, OTHER_LETTER) for letter in alphabet)]
        costs = vocabulary.trigram.take(symbols, 0).take(symbols, 1).take(symbols, 2)
        np.minimum(joint, costs, out=joint)
    return joint
