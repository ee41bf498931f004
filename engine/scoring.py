"""Word and character error of a text against its truth.

Word error is one minus the F1 score of the two bags of words. It ignores order, and says how well a search would
find the page. Character error is the edit distance over the truth's length, so it counts reading order too. Both
first remove what transcribers do differently: styles of quotes and dashes, hyphens at line ends, and spacing.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

_VARIANTS = {"'": "‘’‚`´", '"': "“”„«»", "-": "‐‑‒–—−\xad"}
_TO_PLAIN = {ord(variant): plain for plain, variants in _VARIANTS.items() for variant in variants}
_BROKEN_WORD = re.compile(r"(?<=[^\W\d])-[ \t]*\n\s*(?=[^\W\d])")
_TIGHT_BEFORE, _TIGHT_AFTER = ';:?!"-', '"-'  # marks whose spacing differs from one house style to the next


class Score(NamedTuple):
    words: int
    """In the truth and the text together."""
    unmatched: int
    characters: int
    """In the truth."""
    edits: int

    @property
    def word_error(self) -> float:
        """In per cent."""
        return 100 * self.unmatched / max(self.words, 1)

    @property
    def character_error(self) -> float:
        return 100 * self.edits / max(self.characters, 1)


def plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", text.translate(_TO_PLAIN)).replace("''", '"')
    text = " ".join(re.sub("-+", "-", _BROKEN_WORD.sub("", text)).split())
    for mark in _TIGHT_BEFORE:
        text = text.replace(" " + mark, mark)
    for mark in _TIGHT_AFTER:
        text = text.replace(mark + " ", mark)
    return text


def words_of(text: str) -> Counter[str]:
    """The words of a plain text, each from its first letter or digit to its last."""
    pieces = text.translate(dict.fromkeys(map(ord, _TIGHT_BEFORE), " ")).split()
    return Counter(core[0] for piece in pieces if (core := re.search(r"[^\W_](?:.*[^\W_])?", piece)))


def score(truth: str, text: str, *, ignore_case: bool = False) -> Score:
    if ignore_case:
        truth, text = truth.upper(), text.upper()
    truth, text = plain(truth), plain(text)
    wanted, found = words_of(truth), words_of(text)
    words = wanted.total() + found.total()
    return Score(words, words - 2 * (wanted & found).total(), len(truth), Levenshtein.distance(truth, text))


def together(scores: Iterable[Score]) -> Score:
    return Score(*map(sum, zip(Score(0, 0, 0, 0), *scores, strict=True)))
