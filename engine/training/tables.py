"""Training of the static classifier's tables from fonts. It is seeded, and one pass: there is nothing to resume.

Each class's samples are clustered by their features, and the most typical of each cluster becomes a configuration.
The polygon segments of those are clustered in turn into the prototypes. The pruner's weight for a cell says what
share of all the class's samples have a feature near it.
"""

from collections.abc import Callable, Container, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.kernels.bits import LANES
from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.records import Bytes, Floats
from scanwright.engine.shapes.features import STEP, Features
from scanwright.engine.shapes.stature import MODES, STATURE
from scanwright.engine.shapes.table_file import TrainedShapes
from scanwright.engine.shapes.tables import (
    MOST_PROTOTYPES,
    PROTOTYPE,
    PRUNER_SIDE,
    UNIT,
    Prototypes,
    Tables,
    empty_tables,
    enter_prototype,
    polygon_segments,
)
from scanwright.engine.training.glyph_samples import LIGATURES, GlyphPrinter, GlyphSample

SYMBOLS = (*"0123456789!\"#$%&'()*+,-./:;<=>?@[]_§©®°«»£€¥—‘’“”„•¿¡", *LIGATURES)
"""The classes beside the letters."""
MOST_FONTS = 190
MOST_FONTS_FOR_RARE = 50  # letters outside ASCII are many, and are trained on a share of the fonts
RARE_CONFIGURATIONS = 40
PROTOTYPES_PER_SEGMENT = 0.3  # how many prototypes stand for the segments of all configurations
UNITS_PER_RADIAN = 128 / np.pi
HISTOGRAM_SIDE = 8  # cells along x, y and direction of the histogram by which samples are clustered
PRUNER_REACH = 1.25  # cells around a feature that count as near it
PRUNER_SHARES = (0.025, 0.11, 0.33)  # of samples, for the weights 1, 2 and 3
LEAST_HEIGHT_SPREAD = 0.07  # x-heights: what a fitted baseline and coarse pixels add to the fonts' own spread
LEAST_WIDTH_SPREAD = 0.12
DISTINCT_STATURES = 0.17  # x-heights between two modes worth keeping apart


class TableFont(NamedTuple):
    path: Path
    characters: Container[str]
    share: float = 1.0
    """How likely the font is to be picked, where there are more fonts than a class needs."""


def train_tables(
    fonts: Sequence[TableFont], letters: Sequence[str], done: Callable[[str], object] = str, known: Container[str] = ()
) -> TrainedShapes:
    """Train tables for the `letters` and symbols that some font has, unless `known`. `done` hears of each."""
    printer_of = cache(GlyphPrinter)
    able = {name: [f for f in fonts if LIGATURES.get(name, name) in f.characters] for name in (*letters, *SYMBOLS)}
    names = tuple(name for name in able if able[name] and name not in known)
    tables, statures = empty_tables(len(names)), np.ones((len(names), MODES), STATURE)
    for shape, name in enumerate(names):
        random = np.random.default_rng(list(map(ord, name)))
        turns = random.exponential([1 / font.share for font in able[name]]).argsort()
        picked = [able[name][number] for number in turns[: MOST_FONTS if name.isascii() else MOST_FONTS_FOR_RARE]]
        if samples := [sample for font in picked for sample in printer_of(font.path).samples(name)]:
            typical = _typical(samples, LANES if name.isascii() else RARE_CONFIGURATIONS, random)
            prototypes = _prototypes(typical, random)
            for number in range(len(prototypes)):
                enter_prototype(tables, shape, prototypes, number)
            tables.pruner[:, shape] = _pruner_weights(samples)
            tables.usual_features[shape] = np.median([len(sample.features) for sample in samples])
            statures[shape] = _statures(samples, random)
        done(name)
    return TrainedShapes(names, tables, statures)


def joined_shapes(first: TrainedShapes, second: TrainedShapes) -> TrainedShapes:
    """Return the classes of the first, and after them those that only the second has."""
    kept = [number for number, name in enumerate(second.names) if name not in first.names]
    arrays: dict[str, np.ndarray] = {}
    for field in Tables._fields:
        axis = 1 if field == "pruner" else 0
        rows = getattr(first.tables, field), getattr(second.tables, field).take(kept, axis)
        arrays[field] = np.concatenate(rows, axis)
    statures = np.concatenate([first.statures, second.statures[kept]])
    return TrainedShapes((*first.names, *(second.names[number] for number in kept)), Tables(**arrays), statures)


def _k_means(points: Floats, count: int, random: np.random.Generator) -> list[NDArray[np.intp]]:
    """Return the members of up to `count` clusters, each sorted from the most central one outwards."""
    seeds, nearest = [random.integers(len(points))], np.full(len(points), np.inf)
    squares = (points**2).sum(1)
    while len(seeds) < count:
        nearest = np.minimum(nearest, np.maximum(squares + squares[seeds[-1]] - 2 * points @ points[seeds[-1]], 0))
        if (reach := nearest.cumsum())[-1] < 1e-6:
            break
        seeds.append(np.searchsorted(reach, random.random() * reach[-1]))
    centres = points[seeds]
    for _ in range(8):
        distances = squares[:, None] - 2 * points @ centres.T + (centres**2).sum(1)
        belongs = (distances.argmin(1) == np.arange(len(centres))[:, None]).astype(np.float32)
        belongs = belongs[belongs.any(1)]
        centres = belongs @ points / belongs.sum(1, keepdims=True)
    clusters = [np.flatnonzero(row) for row in belongs]
    return [
        members[((points[members] - centre) ** 2).sum(1).argsort(kind="stable")]
        for members, centre in zip(clusters, centres, strict=True)
    ]


@kernel
def _nearness(features: Features, side: int, reach: float) -> Floats:
    """Return a cube of that side: 1 in a cell with a feature at its centre, falling to 0 at `reach` cells."""
    cube = np.zeros((side, side, side), np.float32)
    for feature in features:
        x, y = min(max(feature.x, 0), 255) * side / 256 - 0.5, min(max(feature.y, 0), 255) * side / 256 - 0.5
        turn = feature.direction * side / 256
        for column in range(max(int(x - reach + 1), 0), min(int(x + reach) + 1, side)):
            for row in range(max(int(y - reach + 1), 0), min(int(y + reach) + 1, side)):
                for layer in range(int(turn + side - reach + 1), int(turn + side + reach) + 1):
                    squared = (column - x) ** 2 + (row - y) ** 2 + (layer - side - turn) ** 2
                    cube[column, row, layer % side] = max(cube[column, row, layer % side], 1 - squared / reach**2)
    return cube.ravel()


def _typical(samples: list[GlyphSample], count: int, random: np.random.Generator) -> list[Features]:
    histograms = np.array([_nearness(sample.features, HISTOGRAM_SIDE, 1.3) for sample in samples])
    return [samples[members[0]].features for members in _k_means(histograms, count, random)]


def _prototypes(configurations: list[Features], random: np.random.Generator) -> Prototypes:
    polygons = [polygon_segments(features) for features in configurations]
    for number, polygon in enumerate(polygons):
        polygon["configurations"] = 1 << number
    segments = np.concatenate(polygons)
    turn = UNITS_PER_RADIAN / UNIT
    columns = segments["x"], segments["y"], segments["cosine"] * turn, segments["sine"] * turn
    points = np.stack([*columns, segments["steps"] * (STEP / 2)], 1).astype(np.float32)
    count = min(max(round(len(segments) * PROTOTYPES_PER_SEGMENT), 2 * len(polygons[0])), MOST_PROTOTYPES)
    clusters = _k_means(points, count, random)
    x, y, across, down, half_length = np.array([points[members].mean(0) for members in clusters]).T
    angle = np.arctan2(down, across)
    prototypes = np.zeros(len(clusters), PROTOTYPE)
    prototypes["configurations"] = [np.bitwise_or.reduce(segments["configurations"][members]) for members in clusters]
    prototypes["x"], prototypes["y"], prototypes["steps"] = x.round(), y.round(), (half_length / (STEP / 2)).round()
    prototypes["cosine"], prototypes["sine"] = (UNIT * np.cos(angle)).round(), (UNIT * np.sin(angle)).round()
    prototypes["direction"] = (angle * UNITS_PER_RADIAN).round().astype(int) & 255
    return prototypes


def _pruner_weights(samples: list[GlyphSample]) -> Bytes:
    near = np.zeros(PRUNER_SIDE**3, np.int32)
    for sample in samples:
        near += _nearness(sample.features, PRUNER_SIDE, PRUNER_REACH) > 0
    return np.searchsorted(PRUNER_SHARES, near / len(samples)).astype(np.uint8)


def _statures(samples: list[GlyphSample], random: np.random.Generator) -> NDArray[np.void]:
    extents = np.array([(sample.top, sample.bottom, sample.log_width) for sample in samples], np.float32)
    modes = [extents[members] for members in _k_means(extents[:, :2], MODES, random)]
    if np.abs(modes[0].mean(0) - modes[-1].mean(0))[:2].max() < DISTINCT_STATURES:
        modes = [extents] * MODES
    least, commonest = (LEAST_HEIGHT_SPREAD, LEAST_HEIGHT_SPREAD, LEAST_WIDTH_SPREAD), max(map(len, modes))
    rows = [(*np.median(mode, 0), *np.hypot(mode.std(0), least), np.log(commonest / len(mode))) for mode in modes]
    return np.array(rows, STATURE)
