"""Notices text that was saved in another code page and decoded as Windows-1252.

Such a file does not say which code page it is in, and decoding never fails: `Dvořák` just becomes `Dvoøák`. What gives
it away is a word that no Western language could spell. A short text may hold no such word.
"""

import re

from scanwright.engine.language.catalogue import LANGUAGES

_WESTERN = ("deu", "fra", "spa", "ita", "por", "nld", "dan", "swe", "nor", "fin")
_ALPHABETS = [set(LANGUAGES[code].letters) for code in _WESTERN] + [set("àçèéíïòóúü"), set("áéíóúýčšž")]
"""The last two are Catalan's, and the letters that Czech and Slovene have at the same places in both code pages."""
_SIGNS = "£¥ª¯³¹º¼¾¿"
"""Where Windows-1250 has letters. At either end of a word they are signs: m³, Nº, ¿Qué."""
_WORD = re.compile(rf"[^\W\d_{_SIGNS}]+(?:[{_SIGNS}]+[^\W\d_{_SIGNS}]+)*")


def garbled_word(text: str) -> str | None:
    """The first word that shows the text not to be Windows-1252, if any."""
    for word in dict.fromkeys(_WORD.findall(text)):
        accented = [letter for letter in word.lower() if not letter.isascii() and letter != "µ"]
        other_script = len(accented) == len(word) > 2
        if other_script or not any(alphabet.issuperset(accented) for alphabet in _ALPHABETS):
            return word
    return None
