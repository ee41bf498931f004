"""The one form in which words are stored and looked up: small letters, and one kind of apostrophe.

Folding goes letter by letter, since a decoder folds each letter before it knows the rest of the word.
"""

import unicodedata

SMALL_FIGURES, FRACTIONS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻₀₁₂₃₄₅₆₇₈₉", "½¼¾⅓⅔⅛⅜⅝⅞"
LETTER = rf"[^\W\d_{SMALL_FIGURES}{FRACTIONS}]"
"""A pattern. To `re`, those are parts of a word, and no digits."""
_SPECIAL = {"İ": "i", "’": "'", "ʼ": "'"}
_STROKED = dict(zip("øłđıħðß", "oldihds", strict=True))
"""Letters that Unicode does not take apart into a base and a mark."""
_SPECIAL_TABLE = str.maketrans(_SPECIAL | {"Σ": "σ"})  # str.lower would choose a sigma by its place.


def fold(text: str) -> str:
    return text.translate(_SPECIAL_TABLE).lower()


def entry(word: str) -> str:
    """A word of a list as the lexicon holds it. The full stop after an abbreviation is read as punctuation."""
    return fold(unicodedata.normalize("NFC", word)).removesuffix(".")


def base_letter(letter: str) -> str:
    """A small letter without its accents."""
    return _STROKED.get(letter) or unicodedata.normalize("NFD", letter)[0]
