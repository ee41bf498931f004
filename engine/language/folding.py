"""The one form in which words are stored and looked up: small letters, and one kind of apostrophe.

Folding goes letter by letter, since a decoder folds each letter before it knows the rest of the word.
"""

import re
import unicodedata

from scanwright.engine.language.cjk import FULL_WIDTH

SMALL_FIGURES, FRACTIONS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻₀₁₂₃₄₅₆₇₈₉", "½¼¾⅓⅔⅛⅜⅝⅞"
LETTER = rf"[^\W\d_{SMALL_FIGURES}{FRACTIONS}]"
"""A pattern for a letter. To `re`, small figures and fractions are parts of a word, and no digits."""
UNREAD_MARKS = "\u0640\u064b-\u0652\u0670\u05b0-\u05bd\u05c1\u05c2\u200d"
"""The stroke that stretches an Arabic word, its vowel marks, Hebrew's points, and the joiner, for a pattern."""
ARABIC_LOOKALIKES = str.maketrans("یىکہھۂۃ", "ييكههۀة", "\u200c")
"""Letters that look the same in some or all of their places, and the non-joiner, which is easily missed."""
OTHER_SCRIPT = re.compile("[\u0590-\u1cff\u2e80-\ufaff\ufb1d-\ufdff]")
"""A character of any script but Latin, Cyrillic and Greek."""
_UNREAD = re.compile(f"[{UNREAD_MARKS}]")
ANY_DIGITS = {
    zero + digit: ord("0") + digit for zero in (0x660, 0x6F0, 0x966, 0x9E6, 0xCE6, 0xE50) for digit in range(10)
}
_SEARCHABLE = ARABIC_LOOKALIKES | ANY_DIGITS | str.maketrans("أإآ", "ااا")
_SEARCHABLE |= {wide: narrow for narrow, wide in FULL_WIDTH.items()}
MARKED_LETTERS = "\u0900-\u0963\u0981-\u09e3\u0b82-\u0bd7\u0c00-\u0c63\u0c81-\u0ce3\u0e01-\u0e4e\u200c"
"""The letters of the scripts whose vowel signs are no letters to `re`, and the non-joiner, for a pattern."""
_SPECIAL = {"İ": "i", "’": "'", "ʼ": "'", "ۀ": "ه"}
_STROKED = dict(zip("øłđıħðß", "oldihds", strict=True))
"""Letters that Unicode does not take apart into a base and a mark."""
_SPECIAL_TABLE = str.maketrans(_SPECIAL | {"Σ": "σ"})  # str.lower would choose a sigma by its place.


def is_letter(character: str) -> bool:
    """Tell whether a character is a letter. India's vowel signs are, and so is the non-joiner within a Persian word."""
    return character.isalpha() or character == "\u200c" or unicodedata.category(character) in ("Mn", "Mc")


def is_word(text: str) -> bool:
    return text.isalpha() or (not text.isascii() and all(map(is_letter, text)))


def fold(text: str) -> str:
    return text.translate(_SPECIAL_TABLE).lower()


def entry(word: str) -> str:
    """Return a word of a list as the lexicon holds it. The full stop after an abbreviation is read as punctuation."""
    return fold(_UNREAD.sub("", unicodedata.normalize("NFC", word))).removesuffix(".")


def searchable(text: str) -> str:
    """Return the text without what differs between keyboards, or between a page and someone who looks for it."""
    text = _UNREAD.sub("", unicodedata.normalize("NFC", text)).casefold()
    return text.translate(_SEARCHABLE)


def base_letter(letter: str) -> str:
    """Return a small letter without its accents."""
    return _STROKED.get(letter) or unicodedata.normalize("NFD", letter)[0]
