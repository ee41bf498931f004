"""The second pass, which spends time only on doubts.

Each doubtful phrase is cut out at another scale and recognised again, by a larger network where there is one. If that
leaves a doubt or overturns the first reading, two more scales follow, the classic reader rates the same ink, and all
vote. Before that, the page's sure words label their glyph clusters and show how it writes its numbers.

The adaptive classifier is not taught here: that would take 3 % of the time, and settle hardly any more phrases.
"""

from collections.abc import Callable

from scanwright.engine.classic.classic_reader import ClassicReader
from scanwright.engine.classic.line_ink import heights_of
from scanwright.engine.classic.phrase import Phrase
from scanwright.engine.network.decoding import DecodedPhrase
from scanwright.engine.network.line_network import LineNetwork
from scanwright.engine.network.strip import Scale
from scanwright.engine.records import Bytes
from scanwright.engine.rescoring.decoded_lines import DecodedLine, is_disputed, is_sure
from scanwright.engine.rescoring.election import Ballot
from scanwright.engine.rescoring.number_formats import NumberFormats
from scanwright.engine.rescoring.rereading import reread
from scanwright.engine.search.sources import NO_LETTERS
from scanwright.engine.search.tokens import Context
from scanwright.engine.search.weights import VoteWeights

CLASSIC_ROUNDS = 2
TYPICAL_MARGIN = 1.5  # nats that a number must have to show the page's format


class SecondPass:
    """The second pass over those lines of one page that share a recogniser."""

    def __init__(
        self, grey: Bytes, network: Callable[[], LineNetwork], classic: ClassicReader | None, weights: VoteWeights
    ) -> None:
        """`network` opens a network with the first one's classes. `classic` must have been started on the page."""
        self._grey, self._network, self._classic, self._weights = grey, network, classic, weights

    def settle(self, lines: list[DecodedLine]) -> list[Ballot]:
        """Give each doubtful phrase the words that win its vote, and return the votes."""
        for read in lines:
            if self._classic and not read.line.is_detected:
                _label_clusters(self._classic, read)
        formats = NumberFormats(token.text for read in lines for token in read.tokens if token.margin > TYPICAL_MARGIN)
        held = []
        for read in lines:
            phrases = filter(read.recogniser.decoder.can_reread, read.reconsider())
            # A part of a column is too short to show its pitch, so it would be cut worse than the whole.
            if not read.line.vertical and (ballots := [Ballot(phrase, formats) for phrase in phrases]):
                self._settle(read, ballots)
                held += ballots
        return held

    def _settle(self, read: DecodedLine, ballots: list[Ballot]) -> None:
        first, *others = read.recogniser.writing.second_pass_scales
        self._reread(read, ballots, first)
        self._elect(read, ballots)
        if ballots := [ballot for ballot in ballots if is_disputed(ballot.phrase) or ballot.is_overturned]:
            for scale in others:
                self._reread(read, ballots, scale)
            if self._classic and not read.line.is_detected:  # A detected line's blobs may lack letters.
                _ask_classic(self._classic, read, ballots)
            self._elect(read, ballots)

    def _reread(self, read: DecodedLine, ballots: list[Ballot], scale: Scale) -> None:
        lattices = reread(self._network(), scale, self._grey, read, [ballot.phrase for ballot in ballots])
        for ballot, edges in zip(ballots, lattices, strict=True):
            ballot.add_rereading(edges)

    def _elect(self, read: DecodedLine, ballots: list[Ballot]) -> None:
        for ballot in ballots:
            ballot.phrase.tokens = ballot.elect(self._weights) or ballot.phrase.tokens
        read.place()


def _label_clusters(classic: ClassicReader, read: DecodedLine) -> None:
    glyphs = []
    for token, (start, stop) in zip(read.tokens, read.pieces, strict=True):
        if is_sure(token) and (token.is_listed or token.source == NO_LETTERS) and stop - start == len(token.text):
            shapes = map(classic.classifiers.shape_of.get, token.text)
            glyphs += [(piece, piece + 1, shape) for piece, shape in enumerate(shapes, start) if shape is not None]
    classic.classifiers.learn(read.ink, glyphs, read.line.x_height, most=0)  # they only vote


def _ask_classic(classic: ClassicReader, read: DecodedLine, ballots: list[Ballot]) -> None:
    for phrase, start, stop in read.with_pieces():
        for ballot in ballots:
            if ballot.phrase is phrase:
                opinion = classic_reading(classic, read, phrase, start, stop, ballot.disputed_frames())
                ballot.classic = classic.sources, opinion.readings.edges


def classic_reading(
    classic: ClassicReader,
    read: DecodedLine,
    phrase: DecodedPhrase,
    start: int,
    stop: int,
    frames: tuple[int, int] | None = None,
) -> Phrase:
    """Have the classic reader read the phrase's pieces. With `frames`, it chops and joins only between those."""
    second = classic.phrase(read.line, read.ink, start, stop, heights_of(read.line))
    classic.classifiers.classify_clusters(second.ink)
    if frames:
        second.focus = read.strip.x_of(frames[0] - 1), read.strip.x_of(frames[1] + 1)
    state, _, ends_line = phrase.context
    second.read(Context(state, ends_line=ends_line), CLASSIC_ROUNDS)
    return second
