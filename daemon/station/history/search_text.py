"""How a search is compared with a text: without letter case, accents, hyphens or the differences between keyboards.

A word matches anywhere, also within a longer one, since many languages join words or write no spaces. Folding goes
character by character, so a match can be traced back to its place in the text.
"""

import itertools
import re
import unicodedata

from scanwright.daemon.station.view import Span
from scanwright.engine.language.folding import base_letter, searchable
from scanwright.engine.line_breaks import gap_between

EXCERPT_CHARACTERS = 200
MOST_TERMS = 20
_HYPHENS = "-‐‑¬⸗\xad"
_QUOTES = '"“”„«»'
_TERM = re.compile(f"[{_QUOTES}]([^{_QUOTES}]*)[{_QUOTES}]?|([^\\s{_QUOTES}]+)")
_ACCENT = re.compile("[\u0300-\u036f]")
_SPECIAL = {"œ": "oe", "æ": "ae", "’": "'", "‘": "'", "ʼ": "'", "\0": ""} | dict.fromkeys(_HYPHENS + _QUOTES, "")
_CHUNK_CHARACTERS = 256


class _Folding(dict[int, str]):
    def __missing__(self, code: int) -> str:
        plain = _ACCENT.sub("", unicodedata.normalize("NFKD", searchable(chr(code)))).casefold()
        letters = (letter if letter >= "\u0370" else base_letter(letter) for letter in plain)
        self[code] = unicodedata.normalize("NFC", "".join(_SPECIAL.get(letter, letter) for letter in letters))
        return self[code]


_FOLDING = _Folding()


def fold(text: str) -> str:
    """Fold text that is in Unicode's composed form, as `running_text` returns it."""
    return text.translate(_FOLDING)


def running_text(text: str) -> str:
    """Join lines into one. After a hyphen no space is put, so that the two halves fold into one word."""
    lines = [" ".join(words) for line in text.splitlines() if (words := line.split())]
    parts = []
    for before, line in itertools.pairwise(["", *lines]):
        is_broken = len(before) > 1 and before[-1] in _HYPHENS and before[-2] != " "
        parts.append(line if is_broken else gap_between(before, line) + line)
    return unicodedata.normalize("NFC", "".join(parts).encode(errors="replace").decode())


def terms_of(search: str) -> list[str]:
    """Return the folded words and quoted phrases of a search."""
    terms = (fold(running_text(phrase or word)).strip() for phrase, word in _TERM.findall(search))
    return list(dict.fromkeys(filter(None, terms)))[:MOST_TERMS]


def marks_in(text: str, terms: list[str]) -> tuple[Span, ...]:
    """Return where the terms are in a short text, in order and without overlaps."""
    if not terms or not any(term in fold(text) for term in terms):
        return ()
    parts = [_FOLDING[ord(character)] for character in text]
    folded, places = "".join(parts), [place for place, part in enumerate(parts) for _ in part]
    found = (match.span() for term in terms for match in re.finditer(re.escape(term), folded))
    marks: list[Span] = []
    for start, end in sorted((places[start], places[end - 1] + 1) for start, end in found):
        if marks and start <= marks[-1][1]:
            marks[-1] = marks[-1][0], max(end, marks[-1][1])
        else:
            marks.append((start, end))
    return tuple(marks)


def excerpt_of(text: str, terms: list[str]) -> str:
    """Return the part of a running text around the first term that it has, or else its start."""
    folded = fold(text) if terms else ""
    wanted = next((place for term in terms if (place := folded.find(term)) >= 0), 0)
    place = 0
    for step in (_CHUNK_CHARACTERS, 16, 1):
        while place < len(text) and (length := len(fold(text[place : place + step]))) < wanted:
            place, wanted = place + step, wanted - length
    start = max(0, place - EXCERPT_CHARACTERS // 4)
    if start and (space := text.find(" ", start, place)) >= 0:
        start = space + 1
    return text[start : start + EXCERPT_CHARACTERS]
