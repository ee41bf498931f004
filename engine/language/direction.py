"""Between the order in which a line is printed, from the left, and the order in which it is read and stored.

Unicode's bidirectional algorithm leads from the second to the first only, and several texts may print alike. This is
the plainest way back: right-to-left text is reversed, while numbers and Latin phrases within it keep their order. Done
twice, it gives the line again, so it also serves to print one.
"""

import re
from typing import NamedTuple

RIGHT_TO_LEFT = ("Arab", "Hebr")
MIRRORED = dict(zip("()[]{}<>«»‹›≤≥⁽⁾", ")(][}{><»«›‹≥≤⁾⁽", strict=True))
"""In right-to-left text, each of these is printed as the other."""
LATIN_WEIGHT = 1 / 3
"""What a Latin letter counts for in a line's direction. Arabic quotes English far more often than the reverse."""

_LETTERS = "\u05d0-\u05f4\u0621-\u064a\u066e-\u06d3\ufdf0-\ufdfb"
_SIGNS = "،؛؟۔٪٠-٩۰-۹"
_LATIN = "A-Za-zÀ-ÖØ-öø-ɏͰ-ԯ"
_OWN_LETTER, _OWN_SIGN, _LATIN_LETTER = (re.compile(f"[{kind}]") for kind in (_LETTERS, _SIGNS, _LATIN))
_BRACKETED = f"\\([^{_LETTERS}{_SIGNS}()]*\\)"
_PHRASE = f"(?:[0-9][0-9.,]*)?[{_LATIN}](?:[^{_LETTERS}{_SIGNS}()]*(?:[{_LATIN}0-9]|{_BRACKETED}))*"
_LEFTWARD = re.compile(f"{_PHRASE}|[$€£₪#]?[0-9]+(?:[-+.,:/][0-9]+)*[%°]?|\\d+(?:[.,:/٫٬]\\d+)*")
_QUOTED = re.compile(f"[{_LETTERS}](?:[^{_LATIN}]*[{_LETTERS}])?")
_MIRROR = str.maketrans(MIRRORED)


class Stretch(NamedTuple):
    start: int
    stop: int
    backwards: bool


def has_right_to_left(text: str) -> bool:
    return bool(_OWN_LETTER.search(text) or _OWN_SIGN.search(text))


def runs_right_to_left(text: str) -> bool:
    """Whether the line as a whole does. It may be given in either order."""
    if not has_right_to_left(text):
        return False
    return len(_OWN_LETTER.findall(text)) >= LATIN_WEIGHT * len(_LATIN_LETTER.findall(text))


def stretches(text: str, right_to_left: bool) -> list[Stretch]:
    """The parts of a line with that direction, as they follow each other in the other order."""
    found, done = [], 0
    for inner in (_LEFTWARD if right_to_left else _QUOTED).finditer(text):
        start, stop = inner.span()
        found.append(Stretch(done, start, right_to_left))
        within = [Stretch(0, stop - start, False)] if right_to_left else stretches(inner[0], True)
        found += [Stretch(start + one.start, start + one.stop, one.backwards) for one in within]
        done = stop
    found.append(Stretch(done, len(text), right_to_left))
    return [one for one in found[:: -1 if right_to_left else 1] if one.start < one.stop]


def other_order(text: str, right_to_left: bool) -> str:
    parts = ((text[start:stop], backwards) for start, stop, backwards in stretches(text, right_to_left))
    return "".join(part[::-1].translate(_MIRROR) if backwards else part for part, backwards in parts)
