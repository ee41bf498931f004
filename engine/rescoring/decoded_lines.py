"""Decodes a page's lines in reading order. Their sure words become the document's own, which then settle doubts."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from scanwright.engine.network.decoding import DecodedPhrase
from scanwright.engine.network.placing import place
from scanwright.engine.network.strip import Strip
from scanwright.engine.recognition.recogniser import LineRecogniser, Recognition
from scanwright.engine.records import TextLine
from scanwright.engine.search.line_reader import PageLines
from scanwright.engine.search.sources import UNLISTED
from scanwright.engine.search.tokens import Token
from scanwright.engine.shapes.pieces import LONGEST_PHRASE, Pieces, pieces_of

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


@dataclass
class DecodedLine:
    line: TextLine
    recogniser: LineRecogniser
    strip: Strip
    ink: Pieces
    phrases: list[DecodedPhrase]
    pieces: list[tuple[int, int]] = field(default_factory=list)
    """The range of the ink's pieces that each word has."""

    @property
    def tokens(self) -> list[Token]:
        return [token for phrase in self.phrases for token in phrase.tokens]

    def place(self) -> None:
        """Give each word its box and its pieces."""
        tokens = self.recogniser.decoder.from_the_left(self.tokens)
        self.pieces = place(tokens, self.strip, self.line, self.ink) if tokens else []

    def with_pieces(self) -> list[tuple[DecodedPhrase, int, int]]:
        """Return the phrases that have ink, each with its first piece and the one past its last."""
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
        if disputed:
            self.place()
        return disputed


def decode_lines(page: PageLines, recogniser: LineRecogniser, results: Sequence[Recognition]) -> list[DecodedLine]:
    """Decode the page's lines, for each of which the recogniser has given a result."""
    lines, decoded = [], recogniser.decoder.decode([result.lattices for result in results])
    for line, result, phrases in zip(page.lines, results, decoded, strict=True):
        lines.append(DecodedLine(line, recogniser, result.strip, pieces_of(line, page.clusters_for(line)), phrases))
        lines[-1].place()
        for token in lines[-1].tokens:
            if token.source == UNLISTED and is_sure(token):
                recogniser.document_words.add(token.core)
    return lines
