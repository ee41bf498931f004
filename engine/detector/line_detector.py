"""Detects a page's lines with the network: chooses the scale, and turns baselines into lines to recognise."""

import math

import numpy as np

from scanwright.engine.detector.baselines import Baseline, baselines_of
from scanwright.engine.detector.maps import PageMapper, maps_of
from scanwright.engine.detector.model import USUAL_ASCENT, DetectorNetwork
from scanwright.engine.ink.blobs import no_blobs
from scanwright.engine.layout.frames import to_frame
from scanwright.engine.layout.groups import weighted_quantile
from scanwright.engine.layout.line_finder import FoundLines
from scanwright.engine.records import Bytes, TextLine

STEPS_PER_DOUBLING = 3
"""Steps of the scale. They are coarse so that the top of a page mostly asks for the scale that the whole does."""
LEAST_SHRINK = 0.63
PAGE_WIDTHS = (400, 2000)
"""Pixels across the scaled page, at least and at most: a heading must not hide small print, nor speckle cost time."""
USUAL_WIDTH = 900
"""Pixels across a scaled page whose print is not known."""
FEWEST_LETTERS = 30  # that show the size of a page's print

SMALL_PRINT = 0.12  # the share of the text that may be smaller than what the scale is chosen for
SCALE_HOLDS = (0.68, 2.4)  # times the scale, beyond which the network's own measure of the print overrules it
STEEPEST = math.radians(50)  # up to which a line stays in the page's reading frame
SPREAD = 1.06  # the line network expects an ascent measured on ink, which spreads, and the detector learnt that of type
X_HEIGHT, DESCENT = 0.68, 0.3  # ascents


BandCache = dict[bytes, Bytes]
"""The network's outputs for bands of a page, under their pixels."""


class LineDetector:
    def __init__(self, network: DetectorNetwork) -> None:
        self._network = network

    def prefetch(self, grey: Bytes, components: FoundLines, cache: BandCache) -> None:
        """Fill the cache with the bands that are complete. Those at another scale are dropped from it."""
        earlier = cache.copy()
        cache.clear()

        def run(cells: Bytes) -> Bytes:
            pixels = cells.tobytes()
            cache[pixels] = earlier[pixels] if pixels in earlier else self._network.run(cells)
            return cache[pixels]

        if components.lines:
            PageMapper(run, _shrink_for(components.lines, grey)).advance(grey)

    def detect(self, grey: Bytes, known: list[TextLine], turn: int, cache: BandCache) -> list[TextLine]:
        """The `known` lines give a first idea of the print's size, and `turn` one of the page's orientation."""

        def run(cells: Bytes) -> Bytes:
            kept = cache.get(cells.tobytes()) if cache else None
            return self._network.run(cells) if kept is None else kept

        def lines_at(shrink: float) -> list[TextLine]:
            baselines = baselines_of(maps_of(run, grey, shrink))
            return [_line_of(baseline, grey, turn) for baseline in baselines]

        lines = lines_at(shrink := _shrink_for(known, grey))
        if _letters_in(lines).sum() >= FEWEST_LETTERS / 3:
            better = _shrink_for(lines, grey, fewest=0)
            if not SCALE_HOLDS[0] < better / shrink < SCALE_HOLDS[1]:
                return lines_at(better)
        return lines


def _letters_in(lines: list[TextLine]) -> np.ndarray:
    return np.array([(line.right - line.left) / (X_HEIGHT * line.ascent) for line in lines])


def _shrink_for(lines: list[TextLine], grey: Bytes, fewest: int = FEWEST_LETTERS) -> float:
    width, letters = grey.shape[1], _letters_in(lines)
    shrink = max(width / USUAL_WIDTH, 1)
    if letters.sum() > fewest:
        shrink = weighted_quantile(np.array([line.ascent for line in lines]), letters, SMALL_PRINT) / USUAL_ASCENT
    least = max(width / PAGE_WIDTHS[1], LEAST_SHRINK)
    shrink = max(min(shrink, max(width / PAGE_WIDTHS[0], 4)), least)
    return float(2 ** (round(math.log2(shrink) * STEPS_PER_DOUBLING) / STEPS_PER_DOUBLING))


def _line_of(baseline: Baseline, grey: Bytes, page_turn: int) -> TextLine:
    heading = math.atan2(baseline.y[-1] - baseline.y[0], baseline.x[-1] - baseline.x[0])
    in_page = abs(math.remainder(heading + page_turn * math.pi / 2, math.tau)) < STEEPEST
    turn = page_turn if in_page else round(-heading / (math.pi / 2)) % 4
    x, y = to_frame(baseline.x, baseline.y, turn, *grey.shape[::-1])
    x, ascent, none = np.maximum.accumulate(x), baseline.ascent * SPREAD, np.empty(0, np.int32)
    left, right = math.floor(x[0]), max(math.ceil(x[-1]), math.floor(x[0]) + 1)
    # The baseline runs on past both ends, under the letters that lean out over them.
    onward = [ascent / 2 * np.sign(complex(x[end] - x[inner], y[end] - y[inner])) for end, inner in ((0, 1), (-1, -2))]
    points = np.concatenate([[x[0] + 1j * y[0] + onward[0]], x + 1j * y, [x[-1] + 1j * y[-1] + onward[1]]])
    x, y = points.real.astype(np.float32), points.imag.astype(np.float32)
    sizes = X_HEIGHT * ascent, ascent, DESCENT * ascent
    ink = no_blobs(), none, np.empty(0, np.float32)
    return TextLine(
        turn,
        left,
        right,
        x,
        y,
        *sizes,
        baseline.light,
        *ink,
        detector_score=baseline.score,
        scan=grey,
        vertical=baseline.vertical,
    )
