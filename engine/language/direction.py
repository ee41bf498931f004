"""Between the order in which a line is printed, from the left, and the order in which it is read and stored.

Unicode's bidirectional algorithm leads from the second to the first only, and several texts may print alike. This is
the plainest way back: right-to-left text is reversed, while numbers and Latin phrases within it keep their order. Done
twice, it gives the line again, so it also serves to print one.

The algorithm would print the groups of a telephone number from the right, so typists mark it as a piece that runs from
the left. Print does not show such marks. Groups of digits therefore keep their order where they have a number's form.
"""

import re
from typing import NamedTuple

RIGHT_TO_LEFT = ("Arab", "Hebr")
MIRRORED = dict(zip("()[]{}<>«»‹›≤≥⁽⁾", ")(][}{><»«›‹≥≤⁾⁽", strict=True))
"""The signs that right-to-left text prints as their mirror images."""
LATIN_WEIGHT = 1 / 3
"""What a Latin letter counts for in a line's direction. Arabic quotes English far more often than the reverse."""

_LETTERS = "\u05d0-\u05f4\u0621-\u064a\u066e-\u06d3\ufdf0-\ufdfb"
_SIGNS = "،؛؟۔٪٫٬٠-٩۰-۹"
_LATIN = "A-Za-zÀ-ÖØ-öø-ɏͰ-ԯ"
_OWN_LETTER, _OWN_SIGN, _LATIN_LETTER = (re.compile(f"[{kind}]") for kind in (_LETTERS, _SIGNS, _LATIN))
_BRACKETED = f"\\([^{_LETTERS}{_SIGNS}()]*\\)"
_PHRASE = f"(?:[0-9][0-9.,]*)?[{_LATIN}](?:[^{_LETTERS}{_SIGNS}()]*(?:[{_LATIN}0-9]|{_BRACKETED}))*"
_GROUPED = "|".join(
    [
        r"\+\d+(?:[ -](?:\(\d+\)|\d+))*",  # +972 3 555 0142
        r"(?:\([0٠۰]\d{1,3}\)|[0٠۰]\d{1,3})(?=(?:[ -]?\d){6})(?:[ -]\d{2,8})+",  # (03) 555 0142
        r"\d{1,4}(?: \d{3,4}){2,}(?:[.,]\d\d)?",  # 1 800 555 019, or a card's number
        r"\d{1,3} (?:0\d\d(?:[.,]\d\d)?|\d{3}[.,]\d\d)",  # 12 000
    ]
)
_WESTERN = "[$€£₪#]?[0-9]+(?:[-+.,:/،٫٬][0-9]+|['’][0-9]{3})*[%°]?"
_EASTERN = r"\d+(?:[.,:/،٫٬]\d+|['’]\d{3})*"
_LEFTWARD = re.compile(f"{_PHRASE}|(?<!\\S)(?:{_GROUPED})(?![\\d ]*[+/:]\\d|[\\d ]*\\+|\\d)|{_WESTERN}|{_EASTERN}")
_RANGE = re.compile("([1-9][0-9]*)-([0-9]+)")
_ARABIC = re.compile("[\u0621-\u06d3]")
_QUOTED = re.compile(f"[{_LETTERS}](?:[^{_LATIN}]*[{_LETTERS}])?")
_MIRROR = str.maketrans(MIRRORED)


class Stretch(NamedTuple):
    start: int
    stop: int
    backwards: bool


def has_right_to_left(text: str) -> bool:
    return bool(_OWN_LETTER.search(text) or _OWN_SIGN.search(text))


def runs_right_to_left(text: str) -> bool:
    """Tell whether the line as a whole runs from the right. It may be given in either order."""
    if not has_right_to_left(text):
        return False
    return len(_OWN_LETTER.findall(text)) >= LATIN_WEIGHT * len(_LATIN_LETTER.findall(text))


def stretches(text: str, right_to_left: bool) -> list[Stretch]:
    """Return the parts of a line with that direction, as they follow each other in the other order."""
    found, done = [], 0
    for inner in (_LEFTWARD if right_to_left else _QUOTED).finditer(text):
        start, stop = inner.span()
        found.append(Stretch(done, start, right_to_left))
        within = _within_leftward(inner[0], text) if right_to_left else stretches(inner[0], True)
        found += [Stretch(start + one.start, start + one.stop, one.backwards) for one in within]
        done = stop
    found.append(Stretch(done, len(text), right_to_left))
    return [one for one in found[:: -1 if right_to_left else 1] if one.start < one.stop]


def _within_leftward(piece: str, line: str) -> list[Stretch]:
    """In Arabic, unlike Hebrew, a hyphen parts two numbers: the range 19-24 is printed as 24-19."""
    numbers = _RANGE.fullmatch(piece)
    if not (numbers and int(numbers[1]) > int(numbers[2]) and _ARABIC.search(line)):
        return [Stretch(0, len(piece), False)]
    # The caller reverses all stretches once more.
    hyphen = numbers.end(1)
    return [Stretch(0, hyphen, False), Stretch(hyphen, hyphen + 1, False), Stretch(hyphen + 1, len(piece), False)]


def other_order(text: str, right_to_left: bool) -> str:
    parts = ((text[start:stop], backwards) for start, stop, backwards in stretches(text, right_to_left))
    return "".join(part[::-1].translate(_MIRROR) if backwards else part for part, backwards in parts)
