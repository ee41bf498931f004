"""Reading with the line network, alone or with the classic reader as its second opinion.

The network reads every line. Its sure words teach the adaptive classifier, vote in their glyphs' clusters and become
the document's own words. Then the classic reader reads each doubtful phrase for itself, and the two vote.
"""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scanwright.engine.network.decoding import DecodedPhrase, Decoder, Lattices
from scanwright.engine.network.placing import place
from scanwright.engine.network.strip import Strip
from scanwright.engine.network.vote import candidates, disputed_frames, elect
from scanwright.engine.records import Ints, TextLine
from scanwright.engine.words.classic import ClassicReader
from scanwright.engine.words.glyph_lattice import NOT_TO_LEARN
from scanwright.engine.words.line_ink import LONGEST_PHRASE, heights_of, pieces_of
from scanwright.engine.words.phrase import Phrase
from scanwright.engine.words.pieces import Pieces
from scanwright.engine.words.sources import NO_LETTERS, UNLISTED, DocumentWords
from scanwright.engine.words.tokens import Context, Token
from scanwright.engine.words.weights import VoteWeights

SURE_MARGIN = 4.5  # nats; a word with less is put to the vote
SURE_MISFIT = 0.7  # nats for any one character
HOPELESS_MISFIT = 0.5  # nats for each character, with two to spare: handwriting or a picture, which no vote will mend
CLASSIC_ROUNDS = 2
LESSONS_PER_PAGE = 5  # for each class; more cost time, and settled no more of the few words that are put to the vote
SAFE_MARGIN = 7.0  # nats that both readers must have before a glyph may be stored as its cluster's shape
SHORTEST_SAFE_WORD = 3


def is_sure(token: Token) -> bool:
    return token.margin >= SURE_MARGIN and token.worst_misfit < SURE_MISFIT


def _is_disputed(token: Token) -> bool:
    if token.margin >= SURE_MARGIN:
        return False
    return token.total_misfit < HOPELESS_MISFIT * (len(token.edges) + 2)


@dataclass
class ReadLine:
    line: TextLine
    strip: Strip
    ink: Pieces
    phrases: list[DecodedPhrase]
    pieces: list[tuple[int, int]]
    """Those of each word, as (start, stop)."""

    @property
    def tokens(self) -> list[Token]:
        return [token for phrase in self.phrases for token in phrase.tokens]

    def place(self) -> None:
        self.pieces = place(tokens, self.strip, self.line, self.ink) if (tokens := self.tokens) else []

    def with_pieces(self) -> list[tuple[DecodedPhrase, int, int]]:
        """The phrases that the classic reader has ink for, each with its first piece and the one past its last."""
        found, first = [], 0
        for phrase in self.phrases:
            start, stop = self.pieces[first][0], self.pieces[first + len(phrase.tokens) - 1][1]
            if 0 < stop - start <= LONGEST_PHRASE:
                found.append((phrase, start, stop))
            first += len(phrase.tokens)
        return found


class VotingReader:
    def __init__(
        self, decoder: Decoder, classic: ClassicReader | None, document: DocumentWords, weights: VoteWeights
    ) -> None:
        self.decoder, self._classic, self._document, self._weights = decoder, classic, document, weights
        self._lines: list[ReadLine] = []
        self.consulted: list[tuple[TextLine, DecodedPhrase, Phrase]] = []
        """The votes that were held on the last page."""

    def read(
        self,
        lines: Sequence[TextLine],
        strips: Sequence[Strip],
        lattices: Sequence[Lattices],
        cluster: Ints,
        turn: int,
    ) -> list[list[Token]]:
        """The words of each line. `cluster` is that of the page's blobs, as they stand when turned by `turn`."""
        self._lines, self.consulted = [], []
        for line, strip, phrases in zip(lines, strips, self.decoder.decode(lattices), strict=True):
            read = ReadLine(line, strip, pieces_of(line, cluster if line.turn == turn else None), phrases, [])
            read.place()
            self._learn_from(read)
            self._lines.append(read)
        for read in self._lines:
            self._settle(read)
        return [read.tokens for read in self._lines]

    def _learn_from(self, read: ReadLine) -> None:
        lessons = []
        for token, (start, stop) in zip(read.tokens, read.pieces, strict=True):
            if not is_sure(token):
                continue
            if token.source == UNLISTED:
                self._document.add(token.core)
            vouched = token.is_listed or token.source == NO_LETTERS
            if self._classic and vouched and stop - start == len(token.text):
                shapes = map(self._classic.classifiers.shape_of.get, token.text)
                lessons += [(piece, piece + 1, shape) for piece, shape in enumerate(shapes, start) if shape is not None]
        if self._classic and lessons:
            self._classic.classifiers.learn(read.ink, lessons, heights_of(read.line).x_height, LESSONS_PER_PAGE)

    def _settle(self, read: ReadLine) -> None:
        if not any(map(_is_disputed, read.tokens)):
            return
        doubtful = [entry for entry in read.with_pieces() if any(map(_is_disputed, entry[0].tokens))]
        for phrase, start, stop in doubtful:
            phrase.tokens = phrase.readings.tokens() or phrase.tokens  # the document may know its words by now
            if self._classic:
                second = self._second_opinion(self._classic, read, phrase, start, stop, disputed_frames(phrase))
                found = candidates(phrase, self.decoder, second.readings, self._classic.sources, self._weights)
                phrase.tokens = elect(found, second.readings, self._weights) or phrase.tokens
                self.consulted.append((read.line, phrase, second))
        read.place()

    @staticmethod
    def _second_opinion(
        classic: ClassicReader,
        read: ReadLine,
        phrase: DecodedPhrase,
        start: int,
        stop: int,
        frames: tuple[int, int] | None = None,
    ) -> Phrase:
        second = classic.phrase(read.ink, start, stop, heights_of(read.line))
        classic.classifiers.classify_clusters(second.ink)
        if frames:
            second.focus = read.strip.x_of(frames[0] - 1), read.strip.x_of(frames[1] + 1)
        state, _, ends_line = phrase.context
        second.read(Context(state, ends_line=ends_line), CLASSIC_ROUNDS)
        return second

    def agreed(self, blob_count: int) -> Ints:
        """For each blob of the last page, a number for the letters that both readers are sure of in a listed word.

        It is 0 for all else: digits, codes, marks, letters in pieces, and whatever either reader doubts.
        """
        agreed = np.zeros(blob_count, np.int32)
        for read in self._lines:
            for phrase, start, stop in read.with_pieces():
                if self._classic and any(map(_is_safe, phrase.tokens)):
                    second = self._second_opinion(self._classic, read, phrase, start, stop)
                    safe = {token.text for token in phrase.tokens if _is_safe(token) and is_sure(token)}
                    for token in second.tokens:
                        if token.text in safe and _is_safe(token):
                            _mark_letters(agreed, token, second, self._classic.names)
        return agreed


def _is_safe(token: Token) -> bool:
    core = token.core
    return token.is_listed and token.margin >= SAFE_MARGIN and len(core) >= SHORTEST_SAFE_WORD and core.isalpha()


def _mark_letters(agreed: Ints, token: Token, phrase: Phrase, names: Sequence[str]) -> None:
    blobs = phrase.ink.pieces["blob"].tolist()
    for glyph in token.glyphs:
        own, name = set(blobs[glyph.start // 2 : glyph.stop // 2]), names[glyph.label]
        whole = len(own) == 1 and blobs.count(min(own)) == glyph.stop // 2 - glyph.start // 2
        if whole and min(own) >= 0 and name.isalpha() and glyph.origin < NOT_TO_LEARN:
            agreed[min(own)] = zlib.crc32(name.encode()) >> 1 or 1
