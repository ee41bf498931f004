"""Reading with the line network alone. Its sure words become the document's own, and then help with its doubts."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from scanwright.engine.network.decoding import DecodedPhrase, Decoder, Lattices
from scanwright.engine.network.model import LineNetwork
from scanwright.engine.network.placing import from_the_left, place
from scanwright.engine.network.strip import Framing, Strip, cut_strip
from scanwright.engine.records import Bytes, Flags, TextLine
from scanwright.engine.search.lattice import SPACE
from scanwright.engine.search.line_reader import PageLines
from scanwright.engine.search.sources import UNLISTED, DocumentWords
from scanwright.engine.search.tokens import Token
from scanwright.engine.shapes.pieces import LONGEST_PHRASE, Pieces, pieces_of

LONG_STRIP = 192
"""Columns, about 15 letters. Such a line is read alone, so that its reading does not depend on its neighbours."""
SHORT_AT_ONCE = 32  # strips whose frames are held together; a frame is 2 kB, and only its lattice is kept

CLEAR = 0.25  # the chance of another text, in any one frame
SURE_MARGIN = 4.5  # nats
DISPUTED_MARGIN = 3.0  # nats; the second pass hardly ever overturns a word with more
SURE_MISFIT = 0.7  # nats for any one character
HOPELESS_MISFIT = 0.5  # nats for each character, with two to spare: handwriting or a picture, which no vote will mend


def is_sure(token: Token) -> bool:
    return token.margin >= SURE_MARGIN and token.worst_misfit < SURE_MISFIT


def is_disputed(phrase: DecodedPhrase) -> bool:
    return any(
        token.margin < DISPUTED_MARGIN and token.total_misfit < HOPELESS_MISFIT * (len(token.edges) + 2)
        for token in phrase.tokens
    )


def _has_text(lattices: Lattices) -> bool:
    return bool(((lattices.edges["label"] > SPACE) & (lattices.edges["cost"] < SURE_MISFIT)).any())


def _is_long(strip: Strip) -> bool:
    return strip.pixels.shape[1] >= LONG_STRIP


@dataclass
class ReadLine:
    line: TextLine
    strip: Strip
    ink: Pieces
    phrases: list[DecodedPhrase]
    pieces: list[tuple[int, int]]
    """Those of each word, as (start, stop)."""
    reordered: bool = False
    """True if its words may not run from the left."""

    @property
    def tokens(self) -> list[Token]:
        return [token for phrase in self.phrases for token in phrase.tokens]

    def place(self) -> None:
        tokens = from_the_left(self.tokens) if self.reordered else self.tokens
        self.pieces = place(tokens, self.strip, self.line, self.ink) if tokens else []

    def with_pieces(self) -> list[tuple[DecodedPhrase, int, int]]:
        """The phrases that have ink, each with its first piece and the one past its last."""
        found, first = [], 0
        for phrase in self.phrases:
            start, stop = self.pieces[first][0], self.pieces[first + len(phrase.tokens) - 1][1]
            if 0 < stop - start <= LONGEST_PHRASE:
                found.append((phrase, start, stop))
            first += len(phrase.tokens)
        return found

    def reconsider(self) -> list[DecodedPhrase]:
        """Search the disputed phrases again, as the document may know their words by now, and return them."""
        disputed = [phrase for phrase in self.phrases if is_disputed(phrase)]
        for phrase in disputed:
            phrase.tokens = phrase.readings.tokens() or phrase.tokens
        return disputed


class NetworkReader:
    def __init__(
        self, network: LineNetwork, decoder: Decoder, document: DocumentWords, framing: Framing | None = None
    ) -> None:
        self._network, self.decoder, self._document, self._framing = network, decoder, document, framing
        self.ahead: dict[bytes, Lattices] = {}
        """Those of the coming page's long strips, under their pixels."""
        self._cut: dict[TextLine, tuple[Strip, Lattices]] = {}
        """The lines of the page at hand that have been through the network."""

    def read(self, page: PageLines) -> list[list[DecodedPhrase]]:
        lines = self.first_pass(page)
        for line in filter(ReadLine.reconsider, lines):
            line.place()
        return [line.phrases for line in lines]

    def first_pass(self, page: PageLines) -> list[ReadLine]:
        cut, lines = self._through_network(page.lines, page.grey), []
        self.ahead, self._cut = {}, {}
        for line, (strip, _), phrases in zip(
            page.lines, cut, self.decoder.decode([one[1] for one in cut]), strict=True
        ):
            ink = pieces_of(line, page.clusters_for(line))
            lines.append(read := ReadLine(line, strip, ink, phrases, [], self.decoder.reorders))
            read.place()
            for token in read.tokens:
                if token.source == UNLISTED and is_sure(token):
                    self._document.add(token.core)
        return lines

    def are_clear(self, lines: Sequence[TextLine], grey: Bytes) -> Flags:
        """Whether the network sees some text in each line, and is sure of it all."""
        found = (lattices for _, lattices in self._through_network(lines, grey))
        return np.array([one.doubt < CLEAR and _has_text(one) for one in found], np.bool_)

    def first_words(self, lines: Sequence[TextLine], grey: Bytes, mirrored: bool = False) -> list[list[Token]]:
        """A reading of each line by itself, which teaches nothing."""
        cut = self._through_network(lines, grey)
        lattices: Iterable[Lattices] = (own for _, own in cut)
        if mirrored:
            lattices = self._lattices([strip._replace(pixels=strip.pixels[:, ::-1]) for strip, _ in cut])
        return [[token for phrase in self.decoder.decode([one])[0] for token in phrase.tokens] for one in lattices]

    def spaces_in(self, line: TextLine, words: Sequence[Token]) -> list[float]:
        """The x of each space between the line's `first_words`."""
        words = from_the_left(words) if self.decoder.reorders else words
        return [self._cut[line][0].x_of((one.last_origin + other.first_origin) / 2) for one, other in pairwise(words)]

    def _through_network(self, lines: Sequence[TextLine], grey: Bytes) -> list[tuple[Strip, Lattices]]:
        strips = {line: cut_strip(grey, line, framing=self._framing) for line in lines if line not in self._cut}
        short = self._lattices([strip for strip in strips.values() if not _is_long(strip)])
        for line, strip in strips.items():
            self._cut[line] = strip, self._kept_lattices(strip) if _is_long(strip) else next(short)
        return [self._cut[line] for line in lines]

    def read_ahead(self, lines: Sequence[TextLine], grey: Bytes) -> None:
        for strip in filter(_is_long, (cut_strip(grey, line, framing=self._framing) for line in lines)):
            self._kept_lattices(strip)

    def _kept_lattices(self, strip: Strip) -> Lattices:
        if (pixels := strip.pixels.tobytes()) not in self.ahead:
            (self.ahead[pixels],) = self._lattices([strip])
        return self.ahead[pixels]

    def _lattices(self, strips: Sequence[Strip]) -> Iterator[Lattices]:
        for first in range(0, len(strips), SHORT_AT_ONCE):
            yield from map(self.decoder.lattices, self._network.read(strips[first : first + SHORT_AT_ONCE]))
