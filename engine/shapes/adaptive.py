"""The adaptive classifier: the same tables and matcher, filled from the document's own surely read letters.

It normalises by baseline and x-height, so it keeps what is peculiar to the document's fonts. A glyph that none of its
class's configurations matches becomes a new one. A class that is full starts afresh, since the font has changed.
"""

import numpy as np

from scanwright.engine.kernels.bits import LANES
from scanwright.engine.kernels.decorators import inlined, kernel
from scanwright.engine.shapes.class_pruner import column_of, layer_of
from scanwright.engine.shapes.features import Features, Paths, baseline_features
from scanwright.engine.shapes.matcher import match
from scanwright.engine.shapes.tables import (
    MOST_PROTOTYPES,
    PRUNER_SIDE,
    Tables,
    enter_prototype,
    polygon_segments,
    turn_between,
)

KNOWN_WITHIN = 0.085  # distance at which a glyph adds nothing to what its class has
SAME_PLACE = 5  # units between two prototypes that one can stand for
SAME_DIRECTION = 7
SEATED_WITHIN = 0.17  # x-heights from the baseline within which a glyph is taken to stand on it; typewriters bounce
_CELL = 256 / PRUNER_SIDE


@kernel
def seated_features(paths: Paths, bottom: float, baseline: float, x_height: float) -> Features:
    return baseline_features(paths, bottom if abs(bottom - baseline) < SEATED_WITHIN * x_height else baseline, x_height)


@inlined
def _forget(tables: Tables, shape: int) -> None:
    tables.prototype_count[shape] = 0
    for cell in range(len(tables.pruner)):
        tables.pruner[cell, shape] = 0
    for configuration in range(LANES):
        tables.configuration_steps[shape, configuration] = 0
    for bucket in range(tables.near_x.shape[1]):
        for word in range(tables.near_x.shape[2]):
            tables.near_x[shape, bucket, word] = tables.near_y[shape, bucket, word] = 0
            tables.near_direction[shape, bucket, word] = 0


@inlined
def _twin(tables: Tables, shape: int, segment: np.record) -> int:
    for number in range(tables.prototype_count[shape]):
        known = tables.prototypes[shape, number]
        if (
            known.steps == segment.steps
            and max(abs(known.x - segment.x), abs(known.y - segment.y)) <= SAME_PLACE
            and abs(turn_between(known.direction, segment.direction)) <= SAME_DIRECTION
            and not known.configurations & segment.configurations
        ):
            return number
    return -1


@inlined
def _widen_pruner(tables: Tables, shape: int, feature: np.record) -> None:
    """Put weight 3 in the feature's own cell, and one less for each axis along which a cell is its neighbour."""
    for dx in range(-1, 2):
        for dy in range(-1, 2):
            column = column_of(int(feature.x + dx * _CELL), int(feature.y + dy * _CELL))
            for turn in range(-1, 2):
                weight = 3 - abs(dx) - abs(dy) - abs(turn)
                if weight:
                    cell = np.uint64(column + layer_of(int(feature.direction + turn * _CELL) & 255))
                    tables.pruner[cell, shape] = max(tables.pruner[cell, shape], weight)


@kernel
def learn(tables: Tables, shape: int, features: Features) -> None:
    if len(features) == 0 or match(tables, shape, features)[0] < KNOWN_WITHIN:
        return
    segments = polygon_segments(features)
    configuration = 0
    while configuration < LANES and tables.configuration_steps[shape, configuration]:
        configuration += 1
    if configuration == LANES or tables.prototype_count[shape] + len(segments) > MOST_PROTOTYPES:
        _forget(tables, shape)
        configuration = 0
    for number in range(len(segments)):
        segments[number].configurations = np.uint64(1) << np.uint64(configuration)
        twin = _twin(tables, shape, segments[number])
        if twin < 0:
            enter_prototype(tables, shape, segments, number)
        else:
            tables.prototypes[shape, twin].configurations |= segments[number].configurations
            tables.configuration_steps[shape, configuration] += segments[number].steps
    for feature in features:
        _widen_pruner(tables, shape, feature)
    tables.usual_features[shape] += (len(features) - tables.usual_features[shape]) / (configuration + 1)
