"""The languages that a document is read in: those asked for, or those that its first page with enough text shows."""

import re
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from scanwright.engine.language.catalogue import LANGUAGES, Language
from scanwright.engine.language.detection import detect_languages
from scanwright.engine.network.alphabet import LONG_S
from scanwright.engine.network.model import SHIPPED, SHIPPED_OLD, LineNetwork
from scanwright.engine.network.strip import Strip, cut_strip
from scanwright.engine.reading.recogniser import Recogniser
from scanwright.engine.records import Bytes, EngineName, TextLine

DETECTION_LINES = 40  # that are read to tell a document's language
FALLBACK = (LANGUAGES["eng"],)  # while `auto` has seen too little text to tell
FRAKTUR, POLYTONIC = LANGUAGES["deu_latf"], LANGUAGES["grc"]
UNFAMILIAR = 0.13  # nats of doubt for each character, from which old print is tried too; Fraktur has 0.2
LONG_S_SHARE = 0.008  # of the characters; in old print it is about 0.03
GREEK_SHARE, POLYTONIC_SHARE = 0.1, 0.025  # the same for Greek letters, and for those with breathings and old accents
_GREEK_LETTERS, _POLYTONIC_LETTERS = "[α-ω]", "[\u1f00-\u1fff]"


class _Glance(NamedTuple):
    text: str
    doubt: float
    """Nats for each character."""

    def share_of(self, letters: str) -> float:
        return len(re.findall(letters, self.text)) / max(len(self.text), 1)


def _glance(network: LineNetwork, strips: list[Strip]) -> _Glance:
    answers = network.read(strips)
    text = " ".join(map(network.best_text, answers))
    return _Glance(text, -sum(float(frames.max(axis=1).sum()) for frames in answers) / max(len(text), 1))


class LanguageChoice:
    def __init__(self, asked: tuple[Language, ...], engine: EngineName, words: list[str], adapt: bool, threads: int):
        self._asked, self._is_known, self._engine = asked, bool(asked), engine
        self._open: Callable[[Path], LineNetwork] = cache(partial(LineNetwork, threads=threads))
        self._recogniser_for = partial(Recogniser, open_network=self._open, engine=engine, words=words, adapt=adapt)
        self.recogniser = self._recogniser_for(asked or FALLBACK)

    def choose(self, lines: list[TextLine], grey: Bytes) -> Recogniser:
        if not self._is_known:
            longest = sorted(lines, key=lambda line: (line.left - line.right) / line.ascent)[:DETECTION_LINES]
            found = self._detect([cut_strip(grey, line) for line in longest])
            self._is_known = bool(found)
            if (found or FALLBACK) != self.recogniser.languages:
                self.recogniser = self._recogniser_for(found or FALLBACK)
        return self.recogniser

    def _detect(self, strips: list[Strip]) -> tuple[Language, ...]:
        modern = _glance(self._open(SHIPPED), strips)
        found = tuple(language for language in detect_languages(modern.text.split()) if not language.old_print)
        if self._engine == "classic" or (modern.doubt < UNFAMILIAR and modern.share_of(_GREEK_LETTERS) < GREEK_SHARE):
            return found
        old = _glance(self._open(SHIPPED_OLD), strips)
        in_old = detect_languages(old.text.replace(LONG_S, "s").split())
        if in_old and old.doubt < modern.doubt and old.share_of(LONG_S) > LONG_S_SHARE:
            others = [language for language in in_old if language.code != FRAKTUR.includes]
            return (*others, FRAKTUR) if in_old[0] in others else (FRAKTUR, *others)
        if old.doubt < modern.doubt and old.share_of(_POLYTONIC_LETTERS) > POLYTONIC_SHARE:
            return (POLYTONIC, *(language for language in in_old if language.script != POLYTONIC.script))
        return found

    def forget(self) -> None:
        self.recogniser.forget()
        self._is_known = bool(self._asked)
