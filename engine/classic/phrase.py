"""The classic reader's search for the best segmentation of one phrase.

It starts from the pieces as they lie and does no more than it must: while a word is unsatisfactory, its worst pieces
are chopped, and then neighbouring pieces are joined, the most promising first. A chop that does not help is undone by
the search, which can still read the two halves as one, and stays at hand for joins with other neighbours.
"""

import math

import numpy as np

from scanwright.engine.classic.associator import WIDEST, promising_joins
from scanwright.engine.classic.chopper import chop
from scanwright.engine.classic.classifiers import Classifiers
from scanwright.engine.classic.ratings import SPAN, Heights, Spans
from scanwright.engine.records import Box, Floats
from scanwright.engine.search.sources import FREQUENT, IN_DOCUMENT, LISTED, MALFORMED, NO_LETTERS, UNLISTED, Sources
from scanwright.engine.search.tokens import Context, Readings, Token
from scanwright.engine.shapes.pieces import Pieces

SATISFACTORY_MISFIT = {
    FREQUENT: 0.25,
    LISTED: 0.17,
    IN_DOCUMENT: 0.17,
    NO_LETTERS: 0.19,
    UNLISTED: 0.12,
    MALFORMED: 0.0,
}
"""The worst misfit of a glyph with which a word is left as it is, by the word's source."""
LIMIT_PER_LETTER = 0.012  # a listed word of three letters is often an accident; each letter more makes it less so
HOPELESS_MISFIT = 0.48  # a phrase whose glyphs are mostly worse than this after one round is not text
WORTH_CHOPPING = 0.13  # misfit
NARROWEST_CHOPPED = 0.6  # x-heights
LEFT_OUT_PAIN = 0.3  # the misfit of a piece that the best reading leaves out as dirt
LARGEST_DIRT = 0.07  # square x-heights
ROUNDS = 3
JOINS_PER_PIECE = (0.7, 1.5, 1.5)  # in each round
MOST_PIECES = 96


def single_spans(count: int) -> Spans:
    spans = np.zeros(count, SPAN)
    spans["start"], spans["stop"] = np.arange(count), np.arange(1, count + 1)
    return spans


def is_satisfactory(token: Token) -> bool:
    shortfall = LIMIT_PER_LETTER * max(5 - len(token.core), 0) if token.is_listed else 0.0
    return token.worst_misfit <= SATISFACTORY_MISFIT[token.source] - shortfall


class Phrase:
    readings: Readings
    tokens: list[Token]

    def __init__(self, classifiers: Classifiers, sources: Sources, ink: Pieces, heights: Heights, scale: int) -> None:
        """Start a phrase, whose ink was enlarged by the factor `scale`."""
        self._classifiers, self._sources = classifiers, sources
        self.ink, self.heights, self._scale = ink, heights, scale
        self.spans = single_spans(len(ink.pieces))
        self._rounds = 0
        self.focus = -math.inf, math.inf
        """The range of x that a piece must reach into to be mended."""

    def read(self, context: Context, rounds: int = ROUNDS) -> None:
        """Rate all spans with what has been learnt so far, and mend what is unsatisfactory, up to that round."""
        self._classifiers.rate(self.ink, self.spans, self.heights.x_height)
        if len(self.spans) == (count := len(self.ink.pieces)):
            self._join(np.zeros(count, np.float32), count)
        self.search(context)
        while self._rounds < rounds and (pain := self._pain()).any():
            if self._rounds and 2 * np.count_nonzero(pain > HOPELESS_MISFIT) > len(pain):
                break
            if self._chop_worst(pain):
                self.search(context)
                pain = self._pain()
            if self._join(pain, round(JOINS_PER_PIECE[self._rounds] * np.count_nonzero(pain))):
                self.search(context)
            self._rounds += 1

    def search(self, context: Context) -> None:
        edges = self._classifiers.lattice(self.ink, self.spans, self.heights)
        self.readings = Readings(self._sources, edges, context)
        self.tokens = self.readings.tokens()
        read = sum(glyph.stop // 2 - glyph.start // 2 for token in self.tokens for glyph in token.glyphs)
        if read < len(self.ink.pieces):
            self._note_left_out()

    def _note_left_out(self) -> None:
        """Mark a word as malformed if more than dirt was left out of it, or beside it."""
        left_out = self.ink.pieces["area"] > LARGEST_DIRT * self.heights.x_height**2
        for token in self.tokens:
            for glyph in token.glyphs:
                left_out[glyph.start // 2 : glyph.stop // 2] = False
        for token in self.tokens:
            if left_out[max(token.glyphs[0].start // 2 - 1, 0) : token.glyphs[-1].stop // 2 + 1].any():
                token.source = MALFORMED

    def box_of(self, token: Token) -> Box:
        pieces = self.ink.pieces[token.glyphs[0].start // 2 : token.glyphs[-1].stop // 2]
        lefts, tops, rights, bottoms, *_ = zip(*pieces.tolist(), strict=True)
        scale = self._scale
        return Box(min(lefts) // scale, min(tops) // scale, -(-max(rights) // scale), -(-max(bottoms) // scale))

    def chops(self) -> list[tuple[float, float, float]]:
        """Return the x, top and bottom of each chop that the best reading uses."""
        firsts = self.ink.pieces[[glyph.start // 2 for token in self.tokens for glyph in token.glyphs]]
        chops = firsts[firsts["cut"] > 0][["left", "top", "bottom"]].tolist()
        return [(x / self._scale, top / self._scale, bottom / self._scale) for x, top, bottom in chops]

    def _pain(self) -> Floats:
        """Return the misfit of the glyph that each piece is part of; 0 in a satisfactory word."""
        pain = np.zeros(len(self.ink.pieces), np.float32)
        doubtful = [token for token in self.tokens if not is_satisfactory(token)]
        if doubtful or not self.tokens:
            pain[:] = LEFT_OUT_PAIN
            for token in self.tokens:
                if token not in doubtful:
                    pain[token.glyphs[0].start // 2 : token.glyphs[-1].stop // 2] = 0
            for token in doubtful:
                for glyph in token.glyphs:
                    pain[glyph.start // 2 : glyph.stop // 2] = glyph.misfit
            pain *= (self.ink.pieces["right"] > self.focus[0]) & (self.ink.pieces["left"] < self.focus[1])
        return pain

    def _chop_worst(self, pain: Floats) -> bool:
        pieces = self.ink.pieces
        wide = pieces["right"] - pieces["left"] >= NARROWEST_CHOPPED * self.heights.x_height
        chosen = np.flatnonzero(wide & (pain > WORTH_CHOPPING) & ~pieces["chop_tried"])
        worst = chosen[np.argsort(-pain[chosen], kind="stable")][: max(MOST_PIECES - len(pieces), 0)]
        halves: list[int] = []
        waiting = sorted(worst.tolist())  # taken from the right, so that the numbers to come stay true
        while waiting and (before := len(self.ink.pieces)) < MOST_PIECES:
            piece = waiting.pop()
            self.ink = chop(self.ink, piece, self.heights.x_height, self.heights.pitch)
            if len(self.ink.pieces) > before:
                self.spans["start"] += self.spans["start"] > piece
                self.spans["stop"] += self.spans["stop"] > piece
                halves = [piece, piece + 1, *(half + (half > piece) for half in halves if half != piece)]
                parts = self.ink.pieces[piece : piece + 2].tolist()
                too_wide = WIDEST * self.heights.x_height
                waiting += [piece + side for side, (left, _, right, *_) in enumerate(parts) if right - left > too_wide]
        if halves:
            spans = np.zeros(len(halves), SPAN)
            spans["start"], spans["stop"] = halves, np.add(halves, 1)
            self._add(spans)
        return bool(halves)

    def _join(self, pain: Floats, most: int) -> bool:
        if len(joins := promising_joins(self.ink.pieces, self.spans, pain, self.heights.x_height, most)):
            self._add(joins)
        return len(joins) > 0

    def _add(self, spans: Spans) -> None:
        self._classifiers.rate(self.ink, spans, self.heights.x_height)
        self.spans = np.frombuffer(bytearray(self.spans.data) + bytearray(spans.data), SPAN)  # np.concatenate is slow
