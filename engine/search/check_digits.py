"""Check digits settle doubts: of the readings that a number's ink supports, one that passes its check wins.

It must lie behind the ink's best by less than the check is worth, so a wrong number that is clearly printed stays
wrong. Where two readings pass, neither is taken: a wrong number that passes is worse than one that fails.
"""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from heapq import nsmallest
from itertools import accumulate, islice, pairwise
from typing import NamedTuple

from scanwright.engine.language.lookalikes import fold
from scanwright.engine.search.checked_numbers import CheckedNumber, checked_numbers, compact
from scanwright.engine.search.ink_readings import ink_readings
from scanwright.engine.search.line_reader import ReadPhrase

MOST_DOUBT = 7.0  # nats; ink that speaks against a reading by more, a thousand to one, is clear
LEAST_LEAD = 1.0  # nats over the next reading that passes
MOST_READINGS = 200


class _Part(NamedTuple):
    """A phrase's share of a number. The rest of its letters and digits are `before` and `after`."""

    phrase: ReadPhrase
    start: int
    """Where the part begins in the phrase's text."""
    printed: str
    before: str
    after: str


class _Gain(NamedTuple):
    nats: float
    """What the reading's further checks are worth, less what the ink has against it."""
    text: str
    pieces: list[str]


def settle_by_check_digits(lines: Sequence[Sequence[ReadPhrase]]) -> None:
    """Correct the numbers that fail their checks, changing the text of the words in place."""
    line_before = ""
    for phrases in lines:
        numbers: list[CheckedNumber] = []
        for number in checked_numbers(_line_text(phrases), line_before):
            if not any(number.start < other.stop and other.start < number.stop for other in numbers):
                numbers.append(number)
        for number in sorted(numbers, key=lambda number: -number.start):  # A new length moves all that follows.
            parts = _parts(number, phrases)
            for part, new in zip(parts, _best_reading(number, parts), strict=True):
                _rewrite(part, new)
        line_before = _line_text(phrases)


def _text(phrase: ReadPhrase) -> str:
    return " ".join(token.text for token in phrase.tokens)


def _line_text(phrases: Sequence[ReadPhrase]) -> str:
    return fold(" ".join(map(_text, phrases)))


def _parts(number: CheckedNumber, phrases: Sequence[ReadPhrase]) -> list[_Part]:
    parts, at = [], 0
    for phrase in phrases:
        text = fold(_text(phrase))
        start, stop = max(number.start - at, 0), max(number.stop - at, 0)
        if compact(text[start:stop]):
            parts.append(_Part(phrase, start, text[start:stop], compact(text[:start]), compact(text[stop:])))
        at += len(text) + 1
    return parts


def _best_reading(number: CheckedNumber, parts: list[_Part]) -> list[str]:
    """Return each part's letters and digits."""
    read = [compact(part.printed) for part in parts]
    own = number.in_form("".join(read))
    own_worth = number.worth(own) if own else 0.0
    gains = _gains(number, parts, own_worth) if own_worth < number.most_worth else []
    if gains and gains[0].nats > 0 and (len(gains) == 1 or gains[0].nats - gains[1].nats >= LEAST_LEAD):
        return _cut_like(gains[0].text, gains[0].pieces)
    return _cut_like(own, read) if own and own_worth else read


def _gains(number: CheckedNumber, parts: list[_Part], own_worth: float) -> list[_Gain]:
    """Return the readings that pass more checks than the one at hand, best first."""
    readings = _readings(parts, min(number.most_worth - own_worth + LEAST_LEAD, MOST_DOUBT))
    gains: dict[str, _Gain] = {}
    for behind, pieces in readings:
        text = number.in_form("".join(pieces))
        if not text or text in gains or _makes_twin(readings[0][1], pieces):
            continue
        if (worth := number.worth(text)) > own_worth:
            gains[text] = _Gain(worth - own_worth - behind, text, pieces)
    return sorted(gains.values(), reverse=True)


def _makes_twin(best: list[str], pieces: list[str]) -> bool:
    """Tell whether a reading just swaps O for 0 or l for 1. A lattice always offers those, so they are no doubt."""
    return any(one + other in ("0O", "1l") for one, other in zip("".join(best), "".join(pieces), strict=False))


def _readings(parts: list[_Part], reach: float) -> list[tuple[float, list[str]]]:
    """Return what the ink of all parts together may say, best first, with the nats behind the best."""
    joined: list[tuple[float, list[str]]] = [(0.0, [])]
    for part in parts:
        lattice = part.phrase.readings
        found = ink_readings(lattice.sources, lattice.edges, lambda label: compact(fold(label)), reach)
        around = re.compile(f"{re.escape(part.before)}(.+){re.escape(part.after)}")
        own = [(behind, piece[1]) for behind, text in islice(found, MOST_READINGS) if (piece := around.fullmatch(text))]
        longer = ((cost + behind, [*pieces, piece]) for cost, pieces in joined for behind, piece in own)
        joined = nsmallest(MOST_READINGS, (reading for reading in longer if reading[0] <= reach))
    return joined


def _cut_like(text: str, pieces: list[str]) -> list[str]:
    return [text[start:stop] for start, stop in pairwise(accumulate(map(len, pieces), initial=0))]


def _rewrite(part: _Part, new: str) -> None:
    """Put in the new letters and digits, and leave the spaces and marks between them where they are."""
    old, characters = compact(part.printed), list(_text(part.phrase))
    places = [place for place, character in enumerate(part.printed, part.start) if compact(character)]
    for place, character in zip(places, _aligned(old, new), strict=True):
        characters[place] = character
    if all(words := "".join(characters).split(" ")):
        for token, word in zip(part.phrase.tokens, words, strict=True):
            token.text = word


def _aligned(old: str, new: str) -> list[str]:
    """Return what each of the old characters becomes: one of the new, none, or several."""
    if len(old) == len(new):
        return list(new)
    becomes = [""] * len(old)
    for _, start, stop, new_start, new_stop in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        for offset, character in enumerate(new[new_start:new_stop]):
            becomes[max(min(start + offset, stop - 1), 0)] += character
    return becomes
