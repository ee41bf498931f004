"""Joins lines into running text. A hyphen at a line's end goes, unless it is the word's own, as in well-known."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

from scanwright.engine.language.catalogue import LANGUAGES
from scanwright.engine.language.folding import MARKED_LETTERS, is_word
from scanwright.engine.language.lexicon import Lexicon, load_lexicon
from scanwright.engine.line_breaks import gap_between

_WORD = rf"[\w{MARKED_LETTERS}]+"
_BROKEN = re.compile(rf"({_WORD})([-‐¬⸗\xad])$")
_SHORTEST_PART = 3  # letters: shorter syllables are too often words by chance
_RAREST = 16.5  # -ln of a word's share of running text; rarer entries may be slips, such as "wellknown"
_CONJUNCTIONS = {"and", "or", "und", "oder", "bzw", "sowie", "og", "och", "eller"}
"""After these a hyphen stands for a part that two words share: "pre- and post-war"."""


class LineJoiner:
    def __init__(self, languages: Sequence[str]) -> None:
        self._languages = [LANGUAGES[code] for code in languages if code in LANGUAGES]

    @cached_property
    def _lexicon(self) -> Lexicon:
        return load_lexicon(self._languages)

    def joined(self, lines: Iterable[str]) -> str:
        text = ""
        for line in lines:
            broken, start = _BROKEN.search(text.rpartition(" ")[2]), re.match(_WORD, line)
            if not broken or not start or start[0] in _CONJUNCTIONS:
                text += gap_between(text, line) + line
            elif broken[2] in "-‐" and self._is_its_own(broken[1], start[0]):
                text += line
            else:
                text = text[:-1] + line
        return text

    def _is_its_own(self, head: str, tail: str) -> bool:
        if not is_word(head + tail) or head[-1].isupper() != tail[0].isupper():
            return len(head) > 1 or not (head + tail).istitle()
        if not self._languages or self._lexicon.compounds or min(len(head), len(tail)) < _SHORTEST_PART:
            return False
        cost_of = self._lexicon.cost_of
        return cost_of(head + tail) > max(cost_of(head) + cost_of(tail), _RAREST)
