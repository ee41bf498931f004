"""A path through a lattice, cut into words, each with the measures from which its trustworthiness is judged."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.kernels.decorators import inlined, kernel, whole
from scanwright.engine.records import Floats, Ints
from scanwright.engine.search.lattice import BEAM, BEAM_MARGIN, SPACE, Edges, Paths
from scanwright.engine.search.sources import PARTED, Sources, mixed_in

EDGE_MARKS = "!\"'(),.:;?[]‘’“”„«»-–—،؛؟۔।॥。、「」『』【】《》〈〉〔〕"
"""Marks at a word's ends, doubt about which is no doubt about the word."""
MOST_MISFIT = 3.0  # that one glyph adds to a word's mean

WORD = np.dtype(
    [
        ("first_code", np.int32),
        ("stop_code", np.int32),
        ("first_glyph", np.int32),
        ("stop_glyph", np.int32),
        ("source", np.int32),
        ("margin", np.float32),  # these and the rest are explained at `Token`
        ("first_origin", np.int32),
        ("last_origin", np.int32),
        ("worst_misfit", np.float32),
        ("total_misfit", np.float32),
        ("mean_misfit", np.float32),
        ("joined", np.bool_),
    ]
)
_MARK_CODES = np.array([*map(ord, EDGE_MARKS)], np.int32)
_SPACE_CODE = ord(" ")


class Words(NamedTuple):
    words: NDArray[np.void]
    glyphs: Edges
    codes: Ints


class Rivals(NamedTuple):
    """Other readings, the best first."""

    codes: Ints
    """The code points by [rival, place], padded with zeros."""
    behind: Floats
    """The nats by which each rival lies behind."""


@inlined
def _is_mark(code: int) -> bool:
    found = False
    for mark in _MARK_CODES:
        found |= mark == code
    return found


@inlined
def _core(codes: Ints, start: int, stop: int) -> int:
    """Return a hash of the word without the marks at its ends."""
    while start < stop and _is_mark(codes[start]):
        start += 1
    while start < stop and _is_mark(codes[stop - 1]):
        stop -= 1
    value = 0
    for code in codes[start:stop]:
        value = mixed_in(value, code)
    return value


@inlined
def _has_word(codes: Ints, core: int) -> bool:
    start = whole(0)
    for stop in range(len(codes) + 1):
        if stop == len(codes) or codes[stop] <= _SPACE_CODE:
            if start < stop and _core(codes, start, stop) == core:
                return True
            start = stop + 1
    return False


@inlined
def _margin(core: int, rivals: Rivals) -> float:
    for rival, behind in enumerate(rivals.behind):
        if behind >= BEAM_MARGIN or not _has_word(rivals.codes[rival], core):
            return min(behind, BEAM_MARGIN)
    return BEAM_MARGIN


@inlined
def _differs(codes: Ints, word: np.record, other: Ints) -> bool:
    """Tell whether another text lacks the word in its place, give or take the letters that it has more or fewer."""
    more = 0
    for code in other:
        more += code > 0
    for code in codes:
        more -= code > 0
    for shift in range(min(more, 0), max(more, 0) + 1):
        same = word.first_code + shift >= 0 and word.stop_code + shift <= len(other)
        for place in range(word.first_code, word.stop_code):
            same = same and codes[place] == other[place + shift]
        if same:
            return False
    return True


@inlined
def _margin_in_place(codes: Ints, word: np.record, rivals: Rivals) -> float:
    """Return a margin in a phrase without spaces. If its rivals are all about other words, the word's ink tells."""
    for rival, behind in enumerate(rivals.behind):
        if _differs(codes, word, rivals.codes[rival]):
            return min(behind, BEAM_MARGIN)
    if len(rivals.behind) < BEAM // 3:
        return BEAM_MARGIN
    return min(max(rivals.behind[-1], -math.log(math.expm1(word.worst_misfit) + 1e-9)), BEAM_MARGIN)


@inlined
def _measure(word: np.record, glyphs: Edges) -> None:
    word.first_origin, word.last_origin = glyphs[0].origin, glyphs[-1].origin
    word.worst_misfit = glyphs[0].misfit
    for glyph in glyphs:
        word.worst_misfit = max(word.worst_misfit, glyph.misfit)
        word.total_misfit += glyph.misfit
        word.mean_misfit += min(glyph.misfit, MOST_MISFIT) / len(glyphs)


@kernel
def words_against(sources: Sources, edges: Edges, paths: Paths, path: int, rivals: Rivals) -> Words:
    steps, codes = paths.summary[path].steps, paths.codes[path]
    words, glyphs = np.zeros(steps, WORD), np.empty(steps, edges.dtype)
    count = first_glyph = first_code = code = whole(0)
    joined = False
    for step in range(steps + 1):
        if step < steps:
            glyphs[step] = edges[paths.edges[path, step]]
        label, parted = glyphs[step].label if step < steps else SPACE, paths.sources[path, step] >= PARTED
        if label == SPACE or parted:
            if first_glyph < step:
                word, count = words[count], count + 1
                word.first_code, word.stop_code, word.first_glyph, word.stop_glyph = first_code, code, first_glyph, step
                word.source, word.joined = paths.sources[path, step] % PARTED, joined
                _measure(word, glyphs[first_glyph:step])
                if joined or parted:
                    word.margin = _margin_in_place(codes, word, rivals)
                else:
                    word.margin = _margin(_core(codes, first_code, code), rivals)
            first_glyph, first_code, joined = step + 1 - parted, code + 1 - parted, parted
        code += sources.first_character[label + 1] - sources.first_character[label]
    return Words(words[:count], glyphs, codes[: code - 1])


@kernel
def best_words(sources: Sources, edges: Edges, paths: Paths) -> Words:
    """Return the words of the best path, with their margins over the others."""
    behind, best = np.empty(len(paths.summary) - 1, np.float32), paths.summary[0]
    for rival, other in enumerate(paths.summary[1:]):
        behind[rival] = float(other.ink_cost) + other.source_cost - best.ink_cost - best.source_cost
    return words_against(sources, edges, paths, whole(0), Rivals(paths.codes[1:], behind))
