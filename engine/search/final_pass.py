"""Finishes a line's words: quotes, stray marks, small capitals and parted numbers are put right."""

import math
import re
from collections.abc import Sequence

from scanwright.engine.language.catalogue import Language, with_included
from scanwright.engine.language.lexicon import Lexicon
from scanwright.engine.language.lookalikes import by_script_of, in_one_script
from scanwright.engine.records import enclosing
from scanwright.engine.search.tokens import Token

NUMBER_GAP = 0.7  # heights of a figure; a typewriter's real space is wider than 1
SURE_CASE = 3.0  # nats of margin with which a word such as McDONALD keeps its mixed case

_SMALL_CAPITALS = re.compile("A+a{2,}A{2,}[Aa]*|A{2,}a{2,}A[Aa]*")
_DECIMAL = re.compile(r"[(+\-–$£€]*[\d,]*\d\.\d+[%)]*")
_ORDINAL = re.compile(r"\d+\.")  # as in the date 3. 11. 2019
_DOUBLED = {"''": '"', "‘‘": "“", "’’": "”", "——": "—", "—-": "—", "-—": "—", ",,": "„"}
_DOUBLES = re.compile("|".join(_DOUBLED))
_TRAILING = re.compile(r"[,.][\"'”’)]?|[)\]”][,.;:]?")
"""Marks that belong to the word before, however far off they were set."""


def finish_line(tokens: list[Token], languages: Sequence[Language], lexicon: Lexicon) -> list[Token]:
    languages = with_included(languages)
    if len({language.script for language in languages}) > 1:
        languages = by_script_of(" ".join(token.text for token in tokens), languages)
    finished: list[Token] = []
    is_cell = not any(character.isalpha() for token in tokens for character in token.text)
    for token in tokens:
        token.text = _DOUBLES.sub(lambda double: _DOUBLED[double[0]], token.text)
        if not token.text.isascii() or any(language.script != "Latn" for language in languages):
            token.text = in_one_script(token.text, languages, lexicon)
        if token.margin < SURE_CASE and _SMALL_CAPITALS.fullmatch(_cases(token.core)):
            token.text = _in_one_case(token, languages[0], lexicon)
        if finished and (_trails(token, finished[-1]) or _ends_number(token, finished, is_cell, token is tokens[-1])):
            word = finished[-1]
            word.text, word.box = word.text + token.text, enclosing([word.box, token.box])
            word.confidence = min(word.confidence, token.confidence) if token.core else word.confidence
        else:
            finished.append(token)
    return finished


def _cases(word: str) -> str:
    return "".join("A" if letter.isupper() else "a" if letter.islower() else "-" for letter in word)


def _in_one_case(token: Token, language: Language, lexicon: Lexicon) -> str:
    """Small capitals are now one case and now the other to a reader. A listed word gets the case of most of them."""
    core = token.core
    if math.isinf(lexicon.cost_of(core)):
        return token.text
    capitals = 2 * sum(map(str.isupper, core)) >= len(core)
    return token.text.replace(core, language.upper(core) if capitals else core[0] + core[1:].lower())


def _trails(mark: Token, word: Token) -> bool:
    near = max(mark.box.left - word.box.right, word.box.left - mark.box.right) < word.box.bottom - word.box.top
    return near and word.text[-1].isalnum() and bool(_TRAILING.fullmatch(mark.text))


def _ends_number(token: Token, before: list[Token], is_cell: bool, is_last: bool) -> bool:
    """Tell whether the token is the rest of a number that was parted at its point, which typewriters set widely.

    In prose, "1953. 20" may well be two sentences, so there only cents at the end of the line are joined.
    """
    start = before[-1]
    if token.box.left - start.box.right > NUMBER_GAP * (start.box.bottom - start.box.top):
        return False
    if token.box.right <= start.box.left:  # in a line that runs from the right
        return False
    if not _DECIMAL.fullmatch(start.text + token.text) or (len(before) > 1 and _ORDINAL.fullmatch(before[-2].text)):
        return False
    if token.text.startswith("."):
        return True
    return start.text.endswith(".") and (is_cell or (is_last and len(token.text) == 2))
