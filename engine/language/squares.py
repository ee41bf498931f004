"""The characters of Chinese, Japanese and Korean, as their national standards list them."""

import re
from functools import cache

HAN, KANA, HANGUL = "\u4e00-\u9fff々〇", "ぁ-んァ-ヶー", "가-힣"
SQUARE_LETTERS = HAN + KANA + HANGUL
"""These four are for patterns."""
_STANDARDS = {
    "Hans": ("gb2312", 0xB0A1, 0xF7FE),  # both levels of GB 2312
    "Hant": ("big5", 0xA440, 0xC67E),  # the frequent characters of Big5
    "Jpan": ("euc_jp", 0xA4A1, 0xCFD3),  # the kana and the first level of JIS X 0208
    "Kore": ("euc_kr", 0xB0A1, 0xC8FE),  # the syllables of KS X 1001
}
_BEYOND = {
    "Hans": "〇堃喆玥珺昇镕祎旻芃淏頔瞭啰",
    "Hant": "〇裏啟峯綫邨着鈎碁堃喆酶鈦肽胺酯烯酮婕嫻晟昕煜珮琇芸淼嘅咗喺哋啲",
    "Jpan": "々〇ー丼傲刹哺喩嗅嘲毀彙恣惧慄憬拉摯曖楷鬱璧瘍箋籠緻羞訃諧貪踪辣錮塡頰剝髙澤齋齊邊邉濱廣國學條櫻惠眞實藝會瀨德",
    "Kore": "",
}
"""Common in names, in Hong Kong or on Japan's list for general use, though the standard came too early for them."""


@cache
def squares_of(script: str) -> str:
    codec, first, last = _STANDARDS[script]
    pairs = (code.to_bytes(2) for code in range(first, last + 1) if code & 0xFF >= (0x40 if codec == "big5" else 0xA1))
    listed = "".join(pair.decode(codec, "ignore") for pair in pairs) + _BEYOND[script]
    return "".join(dict.fromkeys(re.findall(f"[{SQUARE_LETTERS}]", listed)))
