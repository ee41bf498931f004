"""Drops what was read but is no text: a line of noise, or a scrap at either end of a line."""

from scanwright.engine.language.cjk import length_of
from scanwright.engine.search.tokens import Token

JUNK_LINE = 0.17  # mean legibility below which a line is a picture, a stamp or handwriting
JUNK_WORD = 0.3  # the same for a scrap of one or two characters at either end of a line
LONGEST_SCRAP = 2
STANDS_ALONE = "$€£₹%&☐☒✓✗"  # signs that make a line without a letter or figure


def without_junk(tokens: list[Token]) -> list[Token]:
    if not any(character.isalnum() or character in STANDS_ALONE for token in tokens for character in token.text):
        return []
    words = [token for token in tokens if token.core] or tokens
    if sum(token.legibility for token in words) < JUNK_LINE * len(words):
        return []
    start, stop = 0, len(tokens)
    while start < stop and _is_scrap(tokens[start]):
        start += 1
    while start < stop and _is_scrap(tokens[stop - 1]):
        stop -= 1
    return tokens[start:stop]


def _is_scrap(token: Token) -> bool:
    return token.confidence < JUNK_WORD and length_of(token.core) <= LONGEST_SCRAP
