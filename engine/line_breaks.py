"""What a line break stands for in running text: a space, but nothing within Chinese, Japanese or Thai."""

import unicodedata
from collections.abc import Iterable
from itertools import pairwise


def joined_lines(lines: Iterable[str]) -> str:
    return "".join(gap_between(before, line) + line for before, line in pairwise(["", *lines]))


def gap_between(line: str, following: str) -> str:
    return " " * (bool(line) and not (following and _is_unspaced(line[-1]) and _is_unspaced(following[0])))


def _is_unspaced(character: str) -> bool:
    return "ก" <= character <= "๎" or (unicodedata.east_asian_width(character) in "WF" and not "가" <= character <= "힣")
