"""Reading with the line network, and the classic reader as its second opinion.

The network reads every line. Its sure words teach the adaptive classifier and vote in their glyphs' clusters. Then the
classic reader reads each doubtful phrase for itself, and the two vote.
"""

import zlib
from collections.abc import Sequence

import numpy as np

from scanwright.engine.classic.classic_reader import ClassicReader
from scanwright.engine.classic.glyph_lattice import NOT_TO_LEARN
from scanwright.engine.classic.line_ink import heights_of
from scanwright.engine.classic.phrase import Phrase
from scanwright.engine.network.decoding import DecodedPhrase
from scanwright.engine.network.network_reader import NetworkReader, ReadLine, is_sure
from scanwright.engine.records import Ints
from scanwright.engine.search.line_reader import PageLines
from scanwright.engine.search.sources import NO_LETTERS
from scanwright.engine.search.tokens import Context, Token
from scanwright.engine.search.weights import VoteWeights
from scanwright.engine.vote.election import candidates, disputed_frames, elect

CLASSIC_ROUNDS = 2
LESSONS_PER_PAGE = 5  # for each class; more cost time, and settled no more of the few words that are put to the vote
SAFE_MARGIN = 7.0  # nats that both readers must have before a glyph may be stored as its cluster's shape
SHORTEST_SAFE_WORD = 3


class VotingReader:
    def __init__(self, network: NetworkReader, classic: ClassicReader, weights: VoteWeights) -> None:
        self._network, self._classic, self._weights = network, classic, weights
        self._lines: list[ReadLine] = []
        self.consulted: list[tuple[DecodedPhrase, Phrase]] = []
        """The votes that were held on the last page."""

    def read(self, page: PageLines) -> list[list[DecodedPhrase]]:
        self._classic.start_page(page)
        self._lines, self.consulted = self._network.first_pass(page), []
        for read in self._lines:
            if not read.line.learned:
                self._learn_from(read)
        for read in self._lines:
            self._settle(read)
        return [read.phrases for read in self._lines]

    def _learn_from(self, read: ReadLine) -> None:
        lessons, classifiers = [], self._classic.classifiers
        for token, (start, stop) in zip(read.tokens, read.pieces, strict=True):
            if is_sure(token) and (token.is_listed or token.source == NO_LETTERS) and stop - start == len(token.text):
                shapes = map(classifiers.shape_of.get, token.text)
                lessons += [(piece, piece + 1, shape) for piece, shape in enumerate(shapes, start) if shape is not None]
        if lessons:
            classifiers.learn(read.ink, lessons, heights_of(read.line).x_height, LESSONS_PER_PAGE)

    def _settle(self, read: ReadLine) -> None:
        disputed = read.reconsider()
        for phrase, start, stop in () if read.line.learned else disputed:  # its blobs may lack letters
            second = self._second_opinion(read, phrase, start, stop, disputed_frames(phrase))
            found = candidates(phrase, self._network.decoder, second.readings, self._classic.sources, self._weights)
            phrase.tokens = elect(found, second.readings, self._weights) or phrase.tokens
            self.consulted.append((phrase, second))
        if disputed:
            read.place()

    def _second_opinion(
        self, read: ReadLine, phrase: DecodedPhrase, start: int, stop: int, frames: tuple[int, int] | None = None
    ) -> Phrase:
        second = self._classic.phrase(read.line, read.ink, start, stop, heights_of(read.line))
        self._classic.classifiers.classify_clusters(second.ink)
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
                if not read.line.learned and any(map(_is_safe, phrase.tokens)):
                    second = self._second_opinion(read, phrase, start, stop)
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
