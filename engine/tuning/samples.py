"""Images whose text is known, how wrongly they are read, and their cutting into pieces that are quick to read."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from scanwright.engine.ink.enhance import ImageFilters
from scanwright.engine.records import Line, Page, Pixels
from scanwright.engine.scoring import Score, plain, score, together

PIECE_CHARACTERS = 200
"""The least size of a piece: a few lines, from which layout can still tell the size and direction of the text."""
_LEAST_LIKENESS = 0.4
"""The least likeness of a piece's reading and the text matched to it. Unrelated texts reach about 0.25."""
_LEAST_COVER = 0.5
"""The share of a sample's text that must be matched to pieces, or the sample is read whole."""


class Sample(NamedTuple):
    name: str
    pixels: Pixels
    text: str


Read = Callable[[Sample, ImageFilters], Page]


def count_errors(samples: Iterable[Sample], readings: Iterable[str]) -> Score:
    return together(score(sample.text, reading) for sample, reading in zip(samples, readings, strict=True))


def first_characters(samples: Iterable[Sample], characters: int) -> list[Sample]:
    """Return as many of the samples as it takes to reach so much text."""
    taken = []
    for sample in samples:
        if characters <= 0:
            break
        taken.append(sample)
        characters -= len(sample.text)
    return taken


def cut_into_pieces(sample: Sample, page: Page) -> list[Sample]:
    """Return runs of lines, each with the part of the true text that an alignment with the reading `page` gives it."""
    truth = plain(sample.text)
    runs = [run for block in page.blocks for run in _runs(block.lines)]
    if len(runs) < 2:
        return [sample]
    readings = [plain("\n".join(line.text for line in run)) + " " for run in runs]
    steps = Levenshtein.opcodes("".join(readings), truth)
    read_at, true_at = [0, *(step.src_end for step in steps)], [0, *(step.dest_end for step in steps)]
    word_starts = np.array([*(word.start() for word in re.finditer(r"\S+", truth)), len(truth)])
    places = np.interp(np.cumsum([0, *map(len, readings)]), read_at, true_at)
    cuts = [word_starts[np.abs(word_starts - place).argmin()] for place in places]

    pieces = []
    for run, reading, start, end in zip(runs, readings, cuts, cuts[1:], strict=False):
        text = truth[start:end].strip()
        if len(text) >= PIECE_CHARACTERS / 2 and Levenshtein.normalized_similarity(reading, text) >= _LEAST_LIKENESS:
            pieces.append(Sample(sample.name, _around(run, sample.pixels), text))
    return pieces if sum(len(piece.text) for piece in pieces) >= _LEAST_COVER * len(truth) else [sample]


def _runs(lines: Sequence[Line]) -> list[list[Line]]:
    runs: list[list[Line]] = []
    for line in lines:
        if not runs or sum(len(earlier.text) for earlier in runs[-1]) >= PIECE_CHARACTERS:
            runs.append([])
        runs[-1].append(line)
    return runs


def _around(lines: Sequence[Line], pixels: Pixels) -> Pixels:
    """Return the lines with a little paper: more would bring in the feet of the line above."""
    boxes = np.array([line.box for line in lines])
    margin = round(float(np.median([line.ascent for line in lines])) / 5)
    left, top = np.maximum(boxes[:, :2].min(0) - (5 * margin, margin), 0)
    right, bottom = boxes[:, 2:].max(0) + np.array((5 * margin, margin))
    return np.ascontiguousarray(pixels[top:bottom, left:right])
