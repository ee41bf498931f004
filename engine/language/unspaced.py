"""Chinese, Japanese and Thai, whose words no spaces part, and the signs that the first two set in a whole square."""

import re
from collections.abc import Iterable
from itertools import pairwise

from scanwright.engine.language.squares import FULL_WIDTH, HAN, KANA

THAI = "\u0e01-\u0e3a\u0e40-\u0e4e"
UNSPACED_LETTERS = HAN + KANA + THAI
"""Both are for patterns."""
ROOMY_SIGN = re.compile("^[、。，：；？！）」』】》〉]|[（「『【《〈]$")
"""In the two characters on either side of a gap."""
_SIGNS = "、-〃〈-】〔〕・！-～"
_FLOWS_ON = re.compile(f"[{UNSPACED_LETTERS}{_SIGNS}]")
_SQUARE = f"[{HAN}{KANA}{_SIGNS}]"
_BRACKETS = re.compile(r"\([^()]*\)?|[^()]*\)")
_STOP = re.compile(f"(?<={_SQUARE})[,:;?!~]|(?<={_SQUARE}[”’])[,:;?!]|[,:;?!~](?=[“‘]?{_SQUARE})")
_WIDE_BRACKETS = str.maketrans("()", "（）")


def joined_lines(lines: Iterable[str]) -> str:
    """With a space for each break, except in the middle of such text."""
    return "".join(gap_between(before, line) + line for before, line in pairwise(["", *lines]))


def gap_between(line: str, following: str) -> str:
    return " " * (bool(line) and not (_FLOWS_ON.match(line[-1]) and _FLOWS_ON.match(following)))


def with_full_width_signs(line: str, japanese: bool) -> str:
    """Signs beside Chinese or Japanese get the forms that they have there. The text keeps its length."""

    def brackets(found: re.Match[str]) -> str:
        around = line[max(found.start() - 1, 0) : found.end() + 1]
        return found[0].translate(_WIDE_BRACKETS) if re.search(_SQUARE, around) else found[0]

    line = _STOP.sub(lambda stop: stop[0].translate(FULL_WIDTH), _BRACKETS.sub(brackets, line))
    return line.replace("·", "・") if japanese and re.search(_SQUARE, line) else line
