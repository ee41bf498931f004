"""The languages that a document is read in: those asked for, or those that its first page with enough text shows."""

from functools import partial

from scanwright.engine.language.catalogue import LANGUAGES, Language
from scanwright.engine.language.detection import detect_languages
from scanwright.engine.network.model import PACK_NETWORK, SHIPPED, LineNetwork
from scanwright.engine.network.strip import cut_strip
from scanwright.engine.reading.recogniser import Recogniser
from scanwright.engine.records import Bytes, EngineName, TextLine

DETECTION_LINES = 40  # that are read to tell a document's language
FALLBACK = (LANGUAGES["eng"],)  # while `auto` has seen too little text to tell


class LanguageChoice:
    def __init__(self, asked: tuple[Language, ...], engine: EngineName, words: list[str], adapt: bool, threads: int):
        self._asked, self._is_known, self._network = asked, bool(asked), None
        if engine != "classic" or not asked:
            packs = [language.pack / PACK_NETWORK for language in asked if language.pack]
            self._network = LineNetwork(next((path for path in packs if path.exists()), SHIPPED), threads)
        self._recogniser_for = partial(Recogniser, net=self._network, engine=engine, words=words, adapt=adapt)
        self.recogniser = self._recogniser_for(asked or FALLBACK)

    def choose(self, lines: list[TextLine], grey: Bytes) -> Recogniser:
        if self._network and not self._is_known:
            longest = sorted(lines, key=lambda line: (line.left - line.right) / line.ascent)[:DETECTION_LINES]
            answers = self._network.read([cut_strip(grey, line) for line in longest])
            found = detect_languages(word for frames in answers for word in self._network.best_text(frames).split())
            self._is_known = bool(found)
            if (found or FALLBACK) != self.recogniser.languages:
                self.recogniser = self._recogniser_for(found or FALLBACK)
        return self.recogniser

    def forget(self) -> None:
        self.recogniser.forget()
        self._is_known = bool(self._asked)
