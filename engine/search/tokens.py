"""The words on a lattice's best path, with the evidence for each, and what one phrase passes on to the next."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from scanwright.engine.language.cjk import length_of
from scanwright.engine.language.folding import is_letter
from scanwright.engine.records import Box, Ints
from scanwright.engine.search.lattice import Edges, Paths, search
from scanwright.engine.search.path_words import EDGE_MARKS, Rivals, Words, best_words, words_against
from scanwright.engine.search.patterns import State
from scanwright.engine.search.sources import FREQUENT, LISTED, Sources

LEAST_WRONG, WRONG_PER_MISFIT = 1.5, 1.5  # characters of a word that is misread, and more for each nat of misfit
NO_PREFIX = np.empty(0, np.int32)
_CODE_POINTS = f"utf-32-{sys.byteorder[0]}e"


class Glyph(NamedTuple):
    """An edge that was taken."""

    start: int
    stop: int
    label: int
    cost: float
    origin: int
    misfit: float


@dataclass(slots=True, eq=False)
class Token:
    """A word as a reader has it, in its line's reading frame."""

    text: str
    edges: Edges
    source: int
    margin: float
    """Nats by which the best reading without this word lies behind."""
    first_origin: int = 0
    last_origin: int = 0
    """The origins of the first and the last glyph."""
    worst_misfit: float = 0.0
    total_misfit: float = 0.0
    mean_misfit: float = 0.0
    """The misfits of the glyphs. In the mean, none counts more than `MOST_MISFIT`."""
    joined: bool = False
    """True where no space parts it from the word before."""
    box: Box = field(default=Box(0, 0, 0, 0))
    dissent: float = 0.0
    """Nats by which the rescoring pass's readers, if they were asked, prefer another reading."""
    confidence: float = 0.0
    _glyphs: list[Glyph] | None = None

    @property
    def core(self) -> str:
        return self.text.strip(EDGE_MARKS)

    @property
    def legibility(self) -> float:
        """The share of its characters that are likely to be right. One doubt spoils little of a long number."""
        wrong = (1 - self.confidence) * (LEAST_WRONG + WRONG_PER_MISFIT * self.total_misfit)
        return max(self.confidence, 1 - wrong / max(length_of("".join(set(self.core))), 1))

    @property
    def glyphs(self) -> list[Glyph]:
        """The glyphs, made when first asked for, which for most of the network's words is never."""
        self._glyphs = self._glyphs or [*map(Glyph._make, self.edges.tolist())]
        return self._glyphs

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
        self.sources, self.edges, self.context = sources, edges, context
        self._paths: Paths = search(sources, edges, *context)
        self._summary: list[tuple[float, float, int, int]] = self._paths.summary.tolist()
        self.costs = [ink_cost + source_cost for ink_cost, source_cost, _, _ in self._summary]
        self.texts: list[str] = self._paths.codes.view(f"U{self._paths.codes.shape[1]}").ravel().tolist()

    def ink_cost(self, path: int) -> float:
        return self._summary[path][0]

    @property
    def final_state(self) -> int:
        return self._summary[0][2]

    def tokens(self) -> list[Token]:
        """Return the words of the best reading, with their margins over the others."""
        return tokens_of(best_words(self.sources, self.edges, self._paths))

    def tokens_against(self, path: int, rivals: Sequence[tuple[float, str]]) -> list[Token]:
        """Return the words of any reading, with their margins over the sorted (nats behind, text) `rivals`."""
        texts = np.array([text for _, text in rivals], np.str_)
        others = Rivals(texts[:, None].view(np.int32), np.array([behind for behind, _ in rivals], np.float32))
        return tokens_of(words_against(self.sources, self.edges, self._paths, path, others))


def tokens_of(found: Words) -> list[Token]:
    text, glyphs = found.codes.tobytes().decode(_CODE_POINTS), found.glyphs
    return [
        Token(text[first_code:stop_code], glyphs[first_glyph:stop_glyph], *measures)
        for first_code, stop_code, first_glyph, stop_glyph, *measures in found.words.tolist()
    ]


def hyphenated_start(tokens: Sequence[Token]) -> Ints:
    """Return the labels of the line's last word, if a hyphen breaks it off."""
    if tokens and len(text := tokens[-1].text) > 2 and text[-1] == "-" and is_letter(text[-2]):
        return tokens[-1].edges["label"][:-1].copy()
    return NO_PREFIX
