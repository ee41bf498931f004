"""The characters of Chinese, Japanese and Korean, as their national standards list them."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache

from scanwright.engine.language.catalogue import CJK_SCRIPTS, Language

HAN, KANA, HANGUL = "\u4e00-\u9fff々〇", "ぁ-んァ-ヶー", "가-힣"
CJK_LETTERS = HAN + KANA + HANGUL
"""Ranges of characters, for patterns."""
CJK_LETTER = re.compile(f"[{CJK_LETTERS}]")
CJK_LENGTH = 3
"""The letters of an alphabet that one CJK character says as much as."""
FULL_WIDTH = {code: code + 0xFEE0 for code in range(ord("!"), ord("~") + 1)}
"""A translation from ASCII to the full-width forms."""
_STANDARDS = {
    "Hans": ("gb2312", 0xB0A1, 0xF7FE),  # both levels of GB 2312
    "Hant": ("big5", 0xA440, 0xC67E),  # the frequent characters of Big5
    "Jpan": ("euc_jp", 0xA4A1, 0xCFD3),  # the kana and the first level of JIS X 0208
    "Kore": ("euc_kr", 0xB0A1, 0xC8FE),  # the syllables of KS X 1001
}
_BEYOND = {
    "Hans": "〇堃喆玥珺昇镕祎旻芃淏頔瞭啰",
    "Hant": "〇裏啟峯綫邨着鈎碁堃喆酶鈦肽胺酯烯酮婕嫻晟昕煜珮琇芸淼嘅咗喺哋啲",
    "Jpan": "々〇ー丼傲刹哺喩嗅嘲毀彙恣惧慄憬拉摯曖楷鬱璧瘍箋籠緻羞訃諧貪踪辣錮塡頰剝"
    "髙澤齋齊邊邉濱廣國學條櫻惠眞實藝會瀨德",
    "Kore": "",
}
"""Characters common in names, in Hong Kong or on Japan's list for general use, but too late for the standard."""


@cache
def cjk_characters(script: str) -> str:
    codec, first, last = _STANDARDS[script]
    seconds = {*range(0x40, 0x7F if codec == "big5" else 0), *range(0xA1, 0xFF)}
    pairs = b"\n".join(code.to_bytes(2) for code in range(first, last + 1) if code & 0xFF in seconds)
    listed = pairs.decode(codec, "ignore") + _BEYOND[script]
    return "".join(dict.fromkeys(CJK_LETTER.findall(listed)))


def is_full_width(character: str) -> bool:
    """Tell whether a character is full-width in these scripts."""
    return unicodedata.east_asian_width(character) in "WF" or character in "…·※℃○●◎△▲◆■□★→①②③④⑤⑥⑦⑧⑨⑩ⅠⅡⅢⅣ―"


def letters_of(language: Language) -> str:
    return cjk_characters(language.script) if language.script in CJK_SCRIPTS else language.letters


def length_of(text: str) -> int:
    """Return a text's length in letters of an alphabet."""
    return len(text) if text.isascii() else len(text) + (CJK_LENGTH - 1) * len(CJK_LETTER.findall(text))


def count_in(text: str, is_counted: Callable[[str], bool]) -> int:
    """Return the `length_of` the text's characters that are counted."""
    return length_of("".join(filter(is_counted, text)))
