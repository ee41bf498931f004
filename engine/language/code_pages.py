"""Reads text that was saved in a legacy code page, where its languages settle which.

Such a file does not say which code page it is in, and decoding hardly ever fails: `Dvořák` just becomes `Dvoøák`. So
it is decoded in the code pages of the named languages and in Windows-1252, and a reading counts only if its words could
be written so. A text with one or two short foreign words may still pass for Western.
"""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress

from scanwright.engine.language.catalogue import LANGUAGES, Language, with_included

_WESTERN_PAGE, _CENTRAL_PAGES = "cp1252", ("cp1250", "iso8859-2")
_WIDE_PAGES = {"Hans": ("gb18030",), "Hant": ("cp950",), "Jpan": ("cp932", "euc_jp"), "Kore": ("cp949",)}
_PAGES = {
    **dict.fromkeys(("ces", "pol", "hun", "ron", "slk", "slv", "hrv", "srp_latn"), _CENTRAL_PAGES),
    **dict.fromkeys(("lav", "lit"), ("cp1257",)),
    **{"tur": ("cp1254",), "vie": ("cp1258",), "Cyrl": ("cp1251", "koi8-u"), "Grek": ("cp1253",)},
    **{"Arab": ("cp1256",), "Hebr": ("cp1255",), "Thai": ("cp874",)},
    **_WIDE_PAGES,
}
"""The code pages by language or else by script, the usual one first."""
_WESTERN = ("deu", "fra", "spa", "ita", "por", "nld", "dan", "swe", "nor", "fin", "cat")
_ALPHABETS = [set(LANGUAGES[code].letters) for code in _WESTERN] + [set("áéíóúýčšž")]
"""Western alphabets, and last the letters that Czech and Slovene have at the same places in both code pages."""
_SIGNS = "£¥ª¯³¹º¼¾¿±¶"
"""Signs in places where other code pages have letters. At either end of a word they are signs: m³, Nº, ¿Qué."""
_WORD = re.compile(rf"[^\W\d_{_SIGNS}]+(?:[{_SIGNS}]+[^\W\d_{_SIGNS}]+)*")
_LOOSE_WORD = re.compile(r"[^\0-@\[-`{-\x7f\xa0°§·«»„“”‚‘’–—…•€™،؛؟]+")
"""A word, with the signs and control codes that stand where a wrong code page lacks a letter."""
_CEDILLAS = str.maketrans("şţ", "șț")
"""A translation to Romanian's letters with a comma, which code pages lack."""
_COMMON_CYRILLIC = "оеаинтсрвл"
"""The letters that make two thirds of a text. Both Cyrillic code pages give letters, the wrong one fewer of these."""
_LEAST_COMMON, _TELLING_LETTERS = 0.4, 10
"""The least share of those letters, among so many or more. Bytes of another script give a third."""
_FEWEST_OWN = 0.75
"""The share of words beyond ASCII that the named languages must be able to spell. The rest may be foreign names."""


def decode_legacy(data: bytes, languages: Sequence[Language]) -> str:
    """Decode the data. Raise `UnicodeDecodeError` at the first doubtful place unless one reading is the best."""
    languages = with_included(languages)
    named = [language for language in languages if _pages_of(language)]
    scores: dict[str, tuple[float, float]] = {}
    for language in named:
        for page in _pages_of(language):
            with suppress(UnicodeDecodeError):
                text = data.decode(page)
                text = unicodedata.normalize("NFC", text) if page == "cp1258" else text
                share = _wide_share(text, page) if language.script in _WIDE_PAGES else _spelt_share(text, language)
                scores[text] = max(scores.get(text, (0, 0)), (share, _common_cyrillic(text)))
    try:
        western = _western(data)
    except UnicodeDecodeError:
        if max(scores.values(), default=(0, 0))[0] < _FEWEST_OWN:
            raise
    else:
        shares = [_spelt_share(western, language) for language in languages if language not in named]
        # Foreign names are read as Western where the named languages have no better reading.
        scores[western] = max(scores.get(western, (0, 0)), (max([_FEWEST_OWN - 0.01, *shares]), 0))
    best, *rivals = (text for text, score in scores.items() if score == max(scores.values()))
    if rivals:
        place = next(place for place, (one, other) in enumerate(zip(best, rivals[0], strict=False)) if one != other)
        raise UnicodeDecodeError("", data, place, place + 1, "it can be read in more than one code page")
    return best


def _pages_of(language: Language) -> tuple[str, ...]:
    """Return a language's code pages; none for a Western language."""
    return _PAGES.get(language.code) or _PAGES.get(language.script, ())


def _western(data: bytes) -> str:
    text = data.decode(_WESTERN_PAGE)
    if word := _garbled_word(text):
        raise UnicodeDecodeError(_WESTERN_PAGE, data, text.find(word), text.find(word) + 1, "another code page")
    for page in (page for pages in _WIDE_PAGES.values() for page in pages):
        try:
            wide = data.decode(page)
        except UnicodeDecodeError:
            continue
        if _wide_share(wide, page) > 0.5:
            place = next(place for place, byte in enumerate(data) if byte > 127)
            raise UnicodeDecodeError(_WESTERN_PAGE, data, place, place + 1, "an East Asian code page")
    return text


def _garbled_word(text: str) -> str | None:
    """Return the first word that no Western language could spell, if any."""
    for word in dict.fromkeys(_WORD.findall(text)):
        accented = _beyond_ascii(word)
        other_script = len(accented) == len(word) > 2
        # Italian has ì only at a word's end. Within one, it is Czech's ě.
        if other_script or "ì" in word[:-1] or not any(alphabet.issuperset(accented) for alphabet in _ALPHABETS):
            return word
    return None


def _beyond_ascii(word: str) -> list[str]:
    return [letter for letter in word.replace("İ", "I").lower() if not letter.isascii() and letter != "µ"]


def _spelt_share(text: str, language: Language) -> float:
    """Return the share of the words that are not plain ASCII which the language could have."""
    letters = set(language.letters)

    def is_spelt(word: str) -> bool:
        own = "".join(_beyond_ascii(word))
        one_script = language.script == "Latn" or len(own) == len(word)
        allowed = (word[1:].lower(), word[1:].upper()) if word[0].isupper() else (word[1:].lower(),)
        even_case = word[1:] in allowed or language.script == "Latn"
        return one_script and even_case and letters.issuperset(own.translate(_CEDILLAS) if "ș" in letters else own)

    words = [word for word in set(_LOOSE_WORD.findall(text)) if not word.isascii()]
    own = "".join(_beyond_ascii("".join(words)))
    if language.script == "Cyrl" and len(own) >= _TELLING_LETTERS and _common_cyrillic(own) < _LEAST_COMMON * len(own):
        return 0
    return sum(map(is_spelt, words)) / len(words) if words else 0


def _common_cyrillic(text: str) -> int:
    return sum(map(text.lower().count, _COMMON_CYRILLIC))


def _wide_share(text: str, page: str) -> float:
    """Return the share of two-byte runs that are not just accents or signs paired with the byte after them."""

    def is_wide(run: re.Match[str]) -> bool:
        data = run[0].encode(page, "replace")
        if len(data) < 2 * len(run[0]) or not any(map(str.isalpha, run[0])):
            return False
        if len(run[0]) > 1:
            return not re.fullmatch(rb"(?:[\x92\xc0-\xff][A-Za-z])+", data)
        beside = text[max(run.start() - 2, 0) : run.start()] + " " + text[run.end() : run.end() + 2]
        return data[1] > 127 and data[0] != data[1] and not re.search(r"[A-Za-z] ?[A-Za-z]", beside)

    runs = list(re.finditer(r"[^\0-\x7f]+", text))
    return sum(map(is_wide, runs)) / len(runs) if runs else 0
