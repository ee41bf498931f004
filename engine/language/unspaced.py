"""Chinese, Japanese and Thai, whose words no spaces part, and the signs that the first two set in a whole square."""

import re

from scanwright.engine.language.cjk import FULL_WIDTH, HAN, KANA

THAI = "\u0e01-\u0e3a\u0e40-\u0e4e"
UNSPACED_LETTERS = HAN + KANA + THAI
"""Ranges of characters, for patterns."""
ROOMY_SIGN = re.compile("^[、。，：；？！）」』】》〉]|[（「『【《〈]$")
"""A pattern for a sign that brings its own blank, in the two characters on either side of a gap."""
_SIGNS = "、-〃〈-】〔〕・！-～"
_CJK = f"[{HAN}{KANA}{_SIGNS}]"
_BRACKETS = re.compile(r"\([^()]*\)?|[^()]*\)")
_STOP = f"(?<={_CJK})[,:;?!~]|(?<={_CJK}[”’])[,:;?!]|[,:;?!~](?=[“‘]?{_CJK})"
_WIDE_BRACKETS = str.maketrans("()", "（）")


def with_full_width_signs(line: str, japanese: bool) -> str:
    """Give the signs beside Chinese or Japanese the forms that they have there. The text keeps its length."""

    def brackets(found: re.Match[str]) -> str:
        around = line[max(found.start() - 1, 0) : found.end() + 1]
        return found[0].translate(_WIDE_BRACKETS) if re.search(_CJK, around) else found[0]

    line = re.sub(_STOP, lambda stop: stop[0].translate(FULL_WIDTH), _BRACKETS.sub(brackets, line))
    return line.replace("·", "・") if japanese and re.search(_CJK, line) else line
