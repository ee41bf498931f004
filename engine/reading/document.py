"""What a reader keeps between pages, in two parts: the files that it has loaded, and what a document has taught."""

from collections.abc import Callable
from functools import cache, cached_property, lru_cache, partial
from pathlib import Path

from scanwright.engine.classic.classic_reader import ClassicReader
from scanwright.engine.classic.classifiers import Classifiers
from scanwright.engine.detector.line_detector import LineDetector
from scanwright.engine.detector.model import DetectorNetwork
from scanwright.engine.language.catalogue import LANGUAGES, check_classic_reads, with_included
from scanwright.engine.language.lexicon import Lexicon, load_lexicon
from scanwright.engine.layout.components.finder import find_by_components
from scanwright.engine.layout.line_finder import FoundLines
from scanwright.engine.network.line_network import LineNetwork
from scanwright.engine.network.models import Languages, grouped_by_model, in_alphabets, network_files
from scanwright.engine.recognition.recogniser import LineRecogniser
from scanwright.engine.records import EngineName, Ink
from scanwright.engine.search.sources import DocumentWords
from scanwright.engine.search.weights import load_weights
from scanwright.engine.shapes.static import misfit

FALLBACK = (LANGUAGES["eng"],)
"""The languages of a page that has too little text to tell by, and of the tables where no alphabet is named."""
MOST_GROUPS = 8  # of languages that stay loaded from one document to the next


class Library:
    """A reader's settings and its trained files, each loaded when it is first needed."""

    def __init__(self, engine: EngineName, words: list[str], adapt: bool, threads: int) -> None:
        self.engine, self.words, self.adapt, self.weights = engine, words, adapt, load_weights()
        self.network: Callable[[Path], LineNetwork] = cache(partial(LineNetwork, threads=threads))
        self.readers: Callable[[Languages], Readers] = lru_cache(MOST_GROUPS)(partial(Readers, self))
        self.detector = None if engine == "classic" else LineDetector(DetectorNetwork(threads=threads))


class Readers:
    """The line recogniser and the classic reader of one group of languages, which share their word sources."""

    def __init__(self, library: Library, languages: Languages) -> None:
        self._library, self.languages = library, languages

    @cached_property
    def lexicon(self) -> Lexicon:
        return load_lexicon(self.languages, self._library.words)

    @cached_property
    def _document_words(self) -> DocumentWords:
        return DocumentWords(self.lexicon, self._library.adapt)

    @cached_property
    def classifiers(self) -> Classifiers:
        return Classifiers(with_included(self.languages), self._library.weights.shapes, self._library.adapt)

    @cached_property
    def classic(self) -> ClassicReader:
        return ClassicReader(
            self.classifiers, self.lexicon, self._document_words, self._library.weights.classic_sources
        )

    @cached_property
    def recogniser(self) -> LineRecogniser:
        network = self._library.network(network_files(self.languages)[0])
        return LineRecogniser(self.languages, network, self.lexicon, self._document_words, self._library.weights)

    def second_pass_network(self) -> LineNetwork:
        return self._library.network(network_files(self.languages)[1])

    def find_lines(self, ink: Ink) -> FoundLines:
        """Find the component lines. The static classifier tells letters from other ink."""
        return find_by_components(ink, partial(misfit, self.classifiers.static))

    def forget(self) -> None:
        for learner in ("classifiers", "_document_words"):
            if learner in vars(self):
                getattr(self, learner).forget()


class Document:
    """All that passes from one page to the next. A new document starts with none of it."""

    def __init__(self, library: Library, named: Languages) -> None:
        """Without `named` languages, each page's own are detected."""
        self.library, self.named = library, named
        self.languages = named
        """The named languages, or else the last ones that were detected."""
        self._readers: dict[Languages, Readers] = {}

    def readers(self, languages: Languages) -> Readers:
        """Return the readers of a group of languages, which know what this document has taught, and no more."""
        if languages not in self._readers:
            if self.library.engine == "classic":
                check_classic_reads(languages)
            self._readers[languages] = self.library.readers(languages)
            self._readers[languages].forget()
        return self._readers[languages]

    @property
    def alphabetic(self) -> Readers:
        """The readers whose tables classify the page's glyphs."""
        return self.readers(in_alphabets(self.languages) or FALLBACK)

    def recognisers(self, languages: Languages) -> list[LineRecogniser]:
        return [self.readers(group).recogniser for group in grouped_by_model(languages)]

    def load(self) -> None:
        """Load what the first page needs, so that a damaged file is told at once."""
        if self.library.engine == "classic":
            _ = self.readers(self.languages or FALLBACK).classic
        else:
            _ = self.alphabetic.classifiers, self.recognisers(self.languages or FALLBACK)
