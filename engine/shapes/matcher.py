"""The matcher: the symmetric distance from a glyph's features to the nearest configuration of one class.

Every feature looks for its best prototype, and every step of every prototype for its best feature. The first half
says what a class allows, the second what it requires; only the second tells a c from an e. Three bit vectors name the
prototypes near a feature, a table turns distance into evidence, and all 64 configurations are summed at once.
"""

import numpy as np

from scanwright.engine.kernel import inlined, kernel
from scanwright.engine.shapes.features import STEP, Features
from scanwright.engine.shapes.lanes import LANES, add_to_lanes, drain_lanes, lowest_bit, raise_lanes
from scanwright.engine.shapes.tables import (
    BUCKET_BITS,
    MOST_STEPS,
    UNIT_BITS,
    WORDS,
    Tables,
    bucket_of,
    turn_between,
)

FULL_EVIDENCE = 255
HALF_EVIDENCE_AT = 19.0  # units of distance, a 256th of a turn counting as one
_SQUARE_BITS = 3
EVIDENCE = np.round(
    FULL_EVIDENCE / (1 + ((np.arange(512) << _SQUARE_BITS) / HALF_EVIDENCE_AT**2) ** 1.5),
).astype(np.uint8)
"""By squared distance, in eighths."""
_SLOTS = MOST_STEPS + 2  # one for each step of a prototype, and a spare at either end


@inlined
def compare(feature: np.record, prototype: np.record) -> tuple[int, int]:
    """The evidence that a feature lies on a prototype, and the first of the two slots between which it lies."""
    dx, dy = feature.x - prototype.x, feature.y - prototype.y
    along = (dx * prototype.cosine + dy * prototype.sine) >> UNIT_BITS
    across = (dy * prototype.cosine - dx * prototype.sine) >> UNIT_BITS
    half = np.int64(prototype.steps) * (STEP // 2)
    beyond, turn = max(abs(along) - half, 0), turn_between(feature.direction, prototype.direction)
    squared = across * across + beyond * beyond + turn * turn
    evidence = EVIDENCE[np.uint64(min(squared >> _SQUARE_BITS, len(EVIDENCE) - 1))]
    return evidence, np.uint64(min(max(along, -half), half) + half + STEP // 2) // np.uint64(STEP)


@kernel
def match(tables: Tables, shape: int, features: Features) -> tuple[float, int]:
    """The distance, from 0 (the same) to 1 (nothing in common), and the configuration that has it."""
    prototypes, count = tables.prototypes[shape], tables.prototype_count[shape]
    near_x, near_y, near_direction = tables.near_x[shape], tables.near_y[shape], tables.near_direction[shape]
    best, totals = np.zeros(LANES, np.uint8), np.zeros(LANES, np.uint16)
    found = np.zeros((count, _SLOTS), np.uint8)
    for feature in features:
        column, row, turn = bucket_of(feature.x), bucket_of(feature.y), feature.direction >> BUCKET_BITS
        for word in range(min((count + 63) >> 6, WORDS)):
            near = near_x[column, word] & near_y[row, word] & near_direction[turn, word]
            while near:
                number = np.uint64(word * 64) + lowest_bit(near)
                near &= near - np.uint64(1)
                evidence, slot = compare(feature, prototypes[number])
                raise_lanes(best, prototypes[number].configurations, evidence)
                found[number, slot] = max(found[number, slot], evidence)
                found[number, slot + np.uint64(1)] = max(found[number, slot + np.uint64(1)], evidence)
        drain_lanes(totals, best)
    for number in range(count):
        evidence = 0
        for slot in range(1, MOST_STEPS + 1):
            evidence += found[number, slot] * (slot <= prototypes[number].steps)
        add_to_lanes(totals, prototypes[number].configurations, evidence)
    most, nearest = 0.0, 0
    for configuration in range(LANES):
        steps = tables.configuration_steps[shape, configuration]
        if steps and totals[configuration] > most * (len(features) + steps):
            most, nearest = totals[configuration] / (len(features) + steps), configuration
    return 1.0 - most / FULL_EVIDENCE, nearest
