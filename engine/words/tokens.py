"""The words on a lattice's best path, with the evidence for each, and what one phrase passes on to the next."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from scanwright.engine.records import Box, Ints
from scanwright.engine.words.lattice import BEAM_MARGIN, SPACE, Edges, Paths, search
from scanwright.engine.words.patterns import State
from scanwright.engine.words.sources import FREQUENT, LISTED, Sources

EDGE_MARKS = "!\"'(),.:;?[]‘’“”„«»-–—"
"""Doubt about these at a word's ends is no doubt about the word."""
NO_PREFIX = np.empty(0, np.int32)


class Glyph(NamedTuple):
    """An edge that was taken."""

    start: int
    stop: int
    label: int
    cost: float
    origin: int
    misfit: float


@dataclass(slots=True)
class Token:
    """A word as a reader has it, in its line's reading frame."""

    text: str
    source: int
    margin: float
    """Nats by which the best reading without this word lies behind."""
    glyphs: list[Glyph]
    box: Box = field(default=Box(0, 0, 0, 0))
    dissent: float = 0.0
    """Nats by which the classic reader, if it was asked, prefers another reading."""
    confidence: float = 0.0

    @property
    def core(self) -> str:
        return self.text.strip(EDGE_MARKS)

    @property
    def worst_misfit(self) -> float:
        return max(glyph.misfit for glyph in self.glyphs)

    @property
    def is_listed(self) -> bool:
        return self.source in (FREQUENT, LISTED)


class Context(NamedTuple):
    """What a phrase's neighbours say about it."""

    state: int = State.START.value
    prefix: Ints = NO_PREFIX
    """The labels of the start of a word that was hyphenated at the end of the line before."""
    ends_line: bool = False


class Readings:
    """The best readings of one phrase."""

    def __init__(self, sources: Sources, names: Sequence[str], edges: Edges, context: Context) -> None:
        self.edges, self.context = edges, context
        self._names = names
        self._paths: Paths = search(sources, edges, *context)
        self._summary: list[tuple[float, float, int, int]] = self._paths.summary.tolist()
        self.costs = [ink_cost + source_cost for ink_cost, source_cost, _, _ in self._summary]

    def text(self, path: int) -> str:
        labels = self.edges["label"][self._paths.edges[path, : self._summary[path][3]]]
        return "".join([self._names[label] for label in labels.tolist()])

    def ink_cost(self, path: int) -> float:
        return self._summary[path][0]

    @property
    def final_state(self) -> int:
        return self._summary[0][2]

    def tokens(self, path: int = 0, rivals: Sequence["Rival"] | None = None) -> list[Token]:
        """The words of a path. Their margins are over `rivals`, nearest first, or else over the later paths."""
        steps = self._summary[path][3]
        taken = map(Glyph._make, self.edges[self._paths.edges[path, :steps]].tolist())
        tokens, glyphs = [], []
        for glyph, source in zip([*taken, None], self._paths.sources[path, : steps + 1].tolist(), strict=True):
            if glyph and glyph.label != SPACE:
                glyphs.append(glyph)
            elif glyphs:
                tokens.append(Token("".join([self._names[each.label] for each in glyphs]), source, BEAM_MARGIN, glyphs))
                glyphs = []
        if rivals is None:
            rivals = [(cost - self.costs[0], self, rival) for rival, cost in enumerate(self.costs[1:], 1)]
        _set_margins(tokens, rivals)
        return tokens


Rival = tuple[float, Readings, int]
"""How many nats it lies behind, and which path of which readings it is."""


def _set_margins(tokens: list[Token], rivals: Sequence[Rival]) -> None:
    for behind, readings, path in rivals:
        if not tokens or behind >= BEAM_MARGIN:
            return
        cores = [word.strip(EDGE_MARKS) for word in readings.text(path).split()]
        for token in tokens:
            if token.core not in cores:
                token.margin = behind
        tokens = [token for token in tokens if token.core in cores]


def hyphenated_start(tokens: Sequence[Token]) -> Ints:
    """The labels of the line's last word, if a hyphen breaks it off."""
    if tokens and len(text := tokens[-1].text) > 2 and text[-1] == "-" and text[-2].isalpha():
        return np.array([glyph.label for glyph in tokens[-1].glyphs[:-1]], np.int32)
    return NO_PREFIX
