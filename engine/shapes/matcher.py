"""The matcher: the symmetric distance from a glyph's features to the nearest configuration of one class.

Every feature looks for its best prototype, and every step of every prototype for its best feature. The first half
says what a class allows, the second what it requires; only the second tells a c from an e. Three bit vectors name the
prototypes near a feature, a table turns distance into evidence, and all 64 configurations are summed at once.
"""

import numpy as np

from scanwright.engine.kernel import inlined, kernel
from scanwright.engine.shapes.features import STEP, STEP_BITS, Features
from scanwright.engine.shapes.lanes import (
    LANES,
    increased,
    lowest_bit,
    narrow_zeros,
    raised,
    store_lanes,
    summed,
    wide_zeros,
)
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
_LOW_BYTES = np.uint64(0x00FF00FF00FF00FF)
_ADD_FOUR = np.uint64(0x0001000100010001)


@inlined
def _compare(feature: np.record, prototype: np.record) -> tuple[int, int, int]:
    """The evidence that a feature lies on a prototype, and the two steps of it between whose middles it lies."""
    dx, dy = feature.x - prototype.x, feature.y - prototype.y
    along = (dx * prototype.cosine + dy * prototype.sine) >> UNIT_BITS
    across = (dy * prototype.cosine - dx * prototype.sine) >> UNIT_BITS
    half = prototype.steps * (STEP // 2)
    beyond, turn = max(abs(along) - half, 0), turn_between(feature.direction, prototype.direction)
    squared = across * across + beyond * beyond + turn * turn
    evidence = EVIDENCE[np.uint64(min(squared >> _SQUARE_BITS, len(EVIDENCE) - 1))]
    step, last = (along + half - STEP // 2) >> STEP_BITS, prototype.steps - 1
    return evidence, max(min(step, last), 0), max(min(step + 1, last), 0)


@inlined
def _sum_of_bytes(word: np.uint64) -> np.uint64:
    return (((word & _LOW_BYTES) + ((word >> np.uint64(8)) & _LOW_BYTES)) * _ADD_FOUR) >> np.uint64(48)


@kernel
def match(tables: Tables, shape: int, features: Features) -> tuple[float, int]:
    """The distance, from 0 (the same) to 1 (nothing in common), and the configuration that has it."""
    prototypes, count = tables.prototypes[shape], tables.prototype_count[shape]
    near_x, near_y, near_direction = tables.near_x[shape], tables.near_y[shape], tables.near_direction[shape]
    found = np.zeros(count * MOST_STEPS, np.uint8)  # the best evidence for each step: one word for each prototype
    totals = wide_zeros()
    for feature in features:
        column, row, turn = bucket_of(feature.x), bucket_of(feature.y), feature.direction >> BUCKET_BITS
        best = narrow_zeros()
        for word in range(min((count + 63) >> 6, WORDS)):
            near = near_x[column, word] & near_y[row, word] & near_direction[turn, word]
            while near:
                number = np.uint64(word * 64) + lowest_bit(near)
                near &= near - np.uint64(1)
                evidence, before, after = _compare(feature, prototypes[number])
                best = raised(best, prototypes[number].configurations, evidence)
                first = number * np.uint64(MOST_STEPS)
                one, other = first + np.uint64(before), first + np.uint64(after)
                found[one], found[other] = max(found[one], evidence), max(found[other], evidence)
        totals = summed(totals, best)
    for prototype, steps in enumerate(found.view(np.uint64)):
        totals = increased(totals, prototypes[prototype].configurations, _sum_of_bytes(steps))
    sums, lengths = np.empty(LANES, np.uint16), tables.configuration_steps[shape]
    store_lanes(totals, sums)
    most, nearest = 0.0, 0
    for configuration in range(LANES):
        if lengths[configuration] and sums[configuration] > most * (len(features) + lengths[configuration]):
            most, nearest = sums[configuration] / (len(features) + lengths[configuration]), configuration
    return 1.0 - most / FULL_EVIDENCE, nearest
