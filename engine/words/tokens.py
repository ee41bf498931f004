"""The words on a lattice's best path, with the evidence for each, and what one phrase passes on to the next."""

from collections.abc import Iterable, Sequence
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

    def __init__(self, sources: Sources, edges: Edges, context: Context) -> None:
        self.edges, self.context = edges, context
        self._paths: Paths = search(sources, edges, *context)
        self._summary: list[tuple[float, float, int, int]] = self._paths.summary.tolist()
        self.costs = [ink_cost + source_cost for ink_cost, source_cost, _, _ in self._summary]
        self.texts: list[str] = self._paths.codes.view(f"U{self._paths.codes.shape[1]}").ravel().tolist()

    def ink_cost(self, path: int) -> float:
        return self._summary[path][0]

    @property
    def final_state(self) -> int:
        return self._summary[0][2]

    def tokens(self, path: int = 0, rivals: Iterable[tuple[float, str]] | None = None) -> list[Token]:
        """The words of a path. Margins are over the later paths, or over the sorted (nats behind, text) `rivals`."""
        _, _, _, steps = self._summary[path]
        glyphs = [*map(Glyph._make, self.edges.take(self._paths.edges[path, :steps]).tolist())]
        sources = self._paths.sources[path, : steps + 1].tolist()
        tokens, start = [], 0
        words = self.texts[path].split(" ")
        spaces = [step for step, glyph in enumerate(glyphs) if glyph.label == SPACE] if len(words) > 1 else []
        for word, stop in zip(words, [*spaces, steps], strict=True):
            if word:
                tokens.append(Token(word, sources[stop], BEAM_MARGIN, glyphs[start:stop]))
            start = stop + 1
        best = self.costs[0]
        _set_margins(
            tokens,
            zip([cost - best for cost in self.costs[1:]], self.texts[1:], strict=True) if rivals is None else rivals,
        )
        return tokens


def _set_margins(tokens: list[Token], rivals: Iterable[tuple[float, str]]) -> None:
    for behind, text in rivals:
        if not tokens or behind >= BEAM_MARGIN:
            return
        cores = [word.strip(EDGE_MARKS) for word in text.split()]
        for token in tokens:
            if token.core not in cores:
                token.margin = behind
        tokens = [token for token in tokens if token.core in cores]


def hyphenated_start(tokens: Sequence[Token]) -> Ints:
    """The labels of the line's last word, if a hyphen breaks it off."""
    if tokens and len(text := tokens[-1].text) > 2 and text[-1] == "-" and text[-2].isalpha():
        return np.array([glyph.label for glyph in tokens[-1].glyphs[:-1]], np.int32)
    return NO_PREFIX
