"""Reading in two passes, of which the second spends time only on doubts.

The line network reads every line. Its sure words vote in their glyphs' clusters, and show how the page writes its
figures. Each doubtful phrase is then cut anew and read by a larger network. If that leaves a doubt or overturns the
first reading, it is read at two more sizes and by the classic reader, and all vote.

The adaptive classifier is not taught here: that would take 3 % of the time, and settle hardly any more phrases.
"""

import zlib
from collections.abc import Callable, Sequence

import numpy as np

from scanwright.engine.classic.classic_reader import ClassicReader
from scanwright.engine.classic.glyph_lattice import NOT_TO_LEARN
from scanwright.engine.classic.line_ink import heights_of
from scanwright.engine.classic.phrase import Phrase
from scanwright.engine.network.decoding import DecodedPhrase
from scanwright.engine.network.model import LineNetwork
from scanwright.engine.network.network_reader import NetworkReader, ReadLine, is_disputed, is_sure
from scanwright.engine.records import Bytes, Ints
from scanwright.engine.search.line_reader import PageLines
from scanwright.engine.search.sources import NO_LETTERS
from scanwright.engine.search.tokens import Context, Token
from scanwright.engine.search.weights import VoteWeights
from scanwright.engine.vote.customs import Customs
from scanwright.engine.vote.election import Ballot
from scanwright.engine.vote.looks import LARGER, SMALLER, WIDER, Cut, look_again

CLASSIC_ROUNDS = 2
SAFE_MARGIN = 7.0  # nats that both readers must have before a glyph may be stored as its cluster's shape
SHORTEST_SAFE_WORD = 3
CUSTOMARY_MARGIN = 1.5  # nats that a figure must have to count as the page's custom


class VotingReader:
    def __init__(
        self, network: NetworkReader, second: Callable[[], LineNetwork], classic: ClassicReader, weights: VoteWeights
    ) -> None:
        """`second` opens the network of the second pass, which has the first one's classes."""
        self._network, self._second, self._classic, self._weights = network, second, classic, weights
        self.lines: list[ReadLine] = []
        self.ballots: list[Ballot] = []
        """Those of the last page."""

    def read(self, page: PageLines) -> list[list[DecodedPhrase]]:
        self._classic.start_page(page)
        self.lines, self.ballots = self._network.first_pass(page), []
        for read in self.lines:
            if not read.line.learned:
                self._learn_from(read)
        customs = Customs(token.text for read in self.lines for token in read.tokens if token.margin > CUSTOMARY_MARGIN)
        for read in self.lines:
            if ballots := [Ballot(phrase, customs) for phrase in read.reconsider()]:
                self._settle(read, ballots, page.grey)
                self.ballots += ballots
        return [read.phrases for read in self.lines]

    def _learn_from(self, read: ReadLine) -> None:
        glyphs, classifiers = [], self._classic.classifiers
        for token, (start, stop) in zip(read.tokens, read.pieces, strict=True):
            if is_sure(token) and (token.is_listed or token.source == NO_LETTERS) and stop - start == len(token.text):
                shapes = map(classifiers.shape_of.get, token.text)
                glyphs += [(piece, piece + 1, shape) for piece, shape in enumerate(shapes, start) if shape is not None]
        classifiers.learn(read.ink, glyphs, read.line.x_height, most=0)  # they only vote

    def _settle(self, read: ReadLine, ballots: list[Ballot], grey: Bytes) -> None:
        self._look(read, ballots, grey, SMALLER)
        self._elect(read, ballots)
        if ballots := [ballot for ballot in ballots if is_disputed(ballot.phrase) or ballot.is_overturned]:
            self._look(read, ballots, grey, WIDER)
            self._look(read, ballots, grey, LARGER)
            if not read.line.learned:  # its blobs may lack letters
                self._ask_classic(read, ballots)
            self._elect(read, ballots)

    def _look(self, read: ReadLine, ballots: list[Ballot], grey: Bytes, cut: Cut) -> None:
        phrases = [ballot.phrase for ballot in ballots]
        lattices = look_again(self._second(), self._network.decoder, cut, grey, read, phrases)
        for ballot, edges in zip(ballots, lattices, strict=True):
            ballot.add_look(edges)

    def _ask_classic(self, read: ReadLine, ballots: list[Ballot]) -> None:
        for phrase, start, stop in read.with_pieces():
            for ballot in (ballot for ballot in ballots if ballot.phrase is phrase):
                second = self._second_opinion(read, phrase, start, stop, ballot.disputed_frames())
                ballot.classic = self._classic.sources, second.readings.edges

    def _elect(self, read: ReadLine, ballots: list[Ballot]) -> None:
        for ballot in ballots:
            ballot.phrase.tokens = ballot.elect(self._weights) or ballot.phrase.tokens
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
        for read in self.lines:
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
