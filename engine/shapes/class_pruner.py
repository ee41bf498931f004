"""The class pruner: a linear classifier without multiplication, which picks the few classes worth matching.

Each feature falls in one cell of a 24 x 24 x 24 table, whose row of 2-bit weights is added to the classes' scores.
"""

import numpy as np

from scanwright.engine.kernels.decorators import inlined, kernel, whole
from scanwright.engine.records import Ints
from scanwright.engine.shapes.features import Features
from scanwright.engine.shapes.tables import PRUNER_SIDE, Tables

MISSING_FEATURE_WEIGHT = 0.25  # a part of a letter fits the letter too, so features that it lacks count against it


@inlined
def column_of(x: int, y: int) -> int:
    """Return the first of the cells at that place, one for each direction."""
    across, down = min(max(x, 0), 255) * PRUNER_SIDE >> 8, min(max(y, 0), 255) * PRUNER_SIDE >> 8
    return (across * PRUNER_SIDE + down) * PRUNER_SIDE


@inlined
def layer_of(direction: int) -> int:
    """Return the layer of a direction. It is rounded, so that level and upright edges lie in the middle of a cell."""
    layer = (direction * PRUNER_SIDE + 128) >> 8
    return layer if layer < PRUNER_SIDE else 0


@kernel
def shortlist(tables: Tables, features: Features, most: int, share: float) -> tuple[Ints, int]:
    """Return up to `most` classes, best first, and how many of them have at least that share of the best score."""
    classes = len(tables.usual_features)
    sums = np.zeros(classes, np.uint16)
    for feature in features:
        weights = tables.pruner[column_of(feature.x, feature.y) + layer_of(whole(feature.direction))]
        for shape in range(classes):
            sums[shape] += weights[shape]
    chosen, scores = np.empty(most + 1, np.int32), np.zeros(most + 1, np.float32)
    count = 0
    for shape in range(classes):
        missing = max(tables.usual_features[shape] - len(features), 0.0)
        score = sums[shape] / (len(features) + MISSING_FEATURE_WEIGHT * missing + 1e-6)
        if score > scores[most - 1]:
            place = count
            while place > 0 and scores[place - 1] < score:
                chosen[place], scores[place] = chosen[place - 1], scores[place - 1]
                place -= 1
            chosen[place], scores[place] = shape, score
            count = min(count + 1, most)
    favoured = count
    while favoured > 1 and scores[favoured - 1] < share * scores[0]:
        favoured -= 1
    return chosen[:count], favoured
