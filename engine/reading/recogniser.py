"""The line finder and the line reader that an engine's name stands for, in one set of languages."""

import unicodedata
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from scanwright.engine.classic.classic_reader import ClassicReader
from scanwright.engine.classic.classifiers import Classifiers
from scanwright.engine.joining.joiner import Joiner
from scanwright.engine.language.catalogue import LANGUAGES, Language, check_classic_reads, with_included
from scanwright.engine.language.direction import runs_right_to_left
from scanwright.engine.language.lexicon import load_lexicon
from scanwright.engine.layout.components.finder import find_by_components
from scanwright.engine.layout.line_finder import FoundLines, LineFinder
from scanwright.engine.network.decoding import Decoder
from scanwright.engine.network.families import family_in, family_of
from scanwright.engine.network.family_decoding import FamilyDecoder
from scanwright.engine.network.model import SHIPPED, SHIPPED_LARGE, LineNetwork, network_for
from scanwright.engine.network.network_reader import NetworkReader
from scanwright.engine.network.square_decoding import SquareDecoder
from scanwright.engine.reading.other_scripts import longest
from scanwright.engine.records import EngineName, Ink, TextLine
from scanwright.engine.search.confidence import calibrate
from scanwright.engine.search.final_pass import finish_line
from scanwright.engine.search.line_reader import LineReader
from scanwright.engine.search.sources import DocumentWords
from scanwright.engine.search.square_signs import finish_squares
from scanwright.engine.search.tokens import Token
from scanwright.engine.search.weights import load_weights
from scanwright.engine.shapes.static import misfit
from scanwright.engine.vote.voting_reader import VotingReader

DIRECTION_LINES = 12


class Recogniser:
    def __init__(
        self,
        languages: Sequence[Language],
        open_network: Callable[[Path], LineNetwork],
        engine: EngineName,
        words: list[str],
        adapt: bool,
    ) -> None:
        if engine == "classic":
            check_classic_reads(languages)
        weights = load_weights()
        self.languages, self.family = languages, family_in(languages)
        self._reads_squares = bool(self.family and self.family.is_square)
        self._confidence = weights.confidence["network" if self.family else engine]
        self._lexicon = lexicon = load_lexicon(languages, words)
        self._document = document = DocumentWords(lexicon, adapt)
        self._alphabetic = [language for language in languages if not family_of(language)] or [LANGUAGES["eng"]]
        classifiers = Classifiers(with_included(self._alphabetic), weights.shapes, adapt)
        self.tables = classifiers.static
        self.find_lines: LineFinder = partial(find_by_components, misfit=partial(misfit, self.tables))
        self.classic = ClassicReader(classifiers, lexicon, document, weights.classic_sources)
        self.network: NetworkReader | None = None
        self.voting: VotingReader | None = None
        self._joiner: Joiner | None = None
        if engine != "classic":
            net = open_network(network_for(languages))
            decoding = SquareDecoder if self._reads_squares else FamilyDecoder if self.family else Decoder
            framing = self.family.framing if self.family else None
            decoder = decoding(net.classes, with_included(languages), lexicon, document, weights.network_sources)
            self.network = NetworkReader(net, decoder, document, framing)
            self._joiner = Joiner(self.network, weights.confidence["network"], self.family)
            if engine == "auto" and not self.family:
                second = partial(open_network, SHIPPED_LARGE if net.path == SHIPPED else net.path)
                self.voting = VotingReader(self.network, second, self.classic, weights.vote)
        self.reader: LineReader = self.voting or self.network or self.classic

    def forget(self) -> None:
        self.classic.classifiers.forget()
        self._document.forget()

    def join(self, by_ink: FoundLines, learned: list[TextLine], ink: Ink) -> tuple[FoundLines, list[TextLine]]:
        return self._joiner.join(by_ink, learned, ink) if self._joiner else (by_ink, [])

    @property
    def reorders(self) -> bool:
        """Whether lines may run from the right."""
        return bool(self.network and self.network.decoder.reorders)

    def runs_right_to_left(self, found: FoundLines) -> bool:
        """Whether the page does, by a first reading of its longest lines."""
        if not self.network or not self.reorders:
            return False
        lines = self.network.first_words(longest(found.lines, DIRECTION_LINES), found.grey)
        return runs_right_to_left(" ".join(token.text for tokens in lines for token in tokens))

    def finish(self, lines: list[list[Token]]) -> list[list[Token]]:
        """Each line's words as they are delivered."""
        calibrate(lines, self._confidence)
        for token in (token for tokens in lines if self.family for token in tokens):
            token.text = unicodedata.normalize("NFC", token.text)
        lines = [finish_line(tokens, self._alphabetic, self._lexicon) for tokens in lines]
        for tokens in lines if self._reads_squares else ():
            finish_squares(tokens, self.languages[0])
        return lines
