"""From a page's lines to their words, with the readers that an engine's name stands for, in one set of languages."""

from collections.abc import Iterator, Sequence

import numpy as np

from scanwright.engine.language.catalogue import Language
from scanwright.engine.language.lexicon import load_lexicon
from scanwright.engine.network.decoding import Decoder, Lattices
from scanwright.engine.network.model import LineNetwork
from scanwright.engine.network.strip import Strip, cut_strip
from scanwright.engine.network.voting_reader import VotingReader
from scanwright.engine.records import Bytes, EngineName, Ints, TextLine
from scanwright.engine.words.classic import ClassicReader
from scanwright.engine.words.classifiers import Classifiers
from scanwright.engine.words.confidence import calibrate
from scanwright.engine.words.final_pass import finish_line
from scanwright.engine.words.phrase import Phrase
from scanwright.engine.words.sources import DocumentWords
from scanwright.engine.words.tokens import Token
from scanwright.engine.words.weights import Weights

LONG_STRIP = 192
"""Columns, about 15 letters. Such a line is read alone, so that its reading does not depend on its neighbours."""
SHORT_AT_ONCE = 32  # strips whose frames are held together; a frame is 2 kB, and only its lattice is kept


def strips_of(lines: Sequence[TextLine], grey: Bytes) -> list[Strip]:
    return [cut_strip(np.rot90(grey, -line.turn) if line.turn else grey, line) for line in lines]


def _is_long(strip: Strip) -> bool:
    return strip.pixels.shape[1] >= LONG_STRIP


class Recogniser:
    def __init__(
        self,
        languages: Sequence[Language],
        engine: EngineName,
        network: LineNetwork | None,
        user_words: Sequence[str],
        weights: Weights,
        adapt: bool,
    ) -> None:
        self.languages, self._engine, self._network, self._weights = languages, engine, network, weights
        self._lexicon = load_lexicon(languages, user_words)
        self._document = DocumentWords(self._lexicon, adapt)
        self.classifiers = Classifiers(languages, weights.shapes, adapt)
        self.classic = ClassicReader(self.classifiers, self._lexicon, self._document, weights.classic_sources)
        self.voting: VotingReader | None = None
        if network and engine != "classic":
            decoder = Decoder(network.classes, languages, self._lexicon, self._document, weights.network_sources)
            self.voting = VotingReader(
                decoder, self.classic if engine == "auto" else None, self._document, weights.vote
            )

    def forget(self) -> None:
        self.classifiers.forget()
        self._document.forget()

    def read(
        self, lines: Sequence[TextLine], grey: Bytes, cluster: Ints, turn: int, ahead: dict[bytes, Lattices]
    ) -> list[list[Token]]:
        """The words of each line, junk too. `cluster` is that of the page's blobs when turned by `turn`."""
        if not self.voting:
            return self.classic.read(lines, grey, cluster, turn)
        strips = strips_of(lines, grey)
        self.read_ahead(strips, ahead)
        short = self._lattices([strip for strip in strips if not _is_long(strip)])
        lattices = [ahead[strip.pixels.tobytes()] if _is_long(strip) else next(short) for strip in strips]
        return self.voting.read(lines, strips, lattices, cluster, turn)

    def read_ahead(self, strips: Sequence[Strip], ahead: dict[bytes, Lattices]) -> None:
        """Keep the lattices of the long strips under their pixels, for `read`."""
        for strip in filter(_is_long, strips):
            if (pixels := strip.pixels.tobytes()) not in ahead:
                (ahead[pixels],) = self._lattices([strip])

    def _lattices(self, strips: Sequence[Strip]) -> Iterator[Lattices]:
        assert self.voting and self._network
        for first in range(0, len(strips), SHORT_AT_ONCE):
            yield from map(self.voting.decoder.lattices, self._network.read(strips[first : first + SHORT_AT_ONCE]))

    def finish(self, lines: list[list[Token]]) -> list[list[Token]]:
        """Each line's words as they are delivered."""
        calibrate(lines, self._weights.confidence[self._engine])
        return [finish_line(tokens, self.languages, self._lexicon) for tokens in lines]

    def classic_phrases(self) -> list[tuple[TextLine, Phrase]]:
        """What the classic reader read of the last page."""
        if self.voting:
            return [(line, phrase) for line, _, phrase in self.voting.consulted]
        return [(line, phrase) for line, phrases in self.classic.lines for phrase in phrases]
