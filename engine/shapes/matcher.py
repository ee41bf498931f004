"""The matcher: the symmetric distance from a glyph's features to the nearest configuration of one class.

Every feature looks for its best prototype, and every step of every prototype for its best feature. The first half
says what a class allows, the second what it requires; only the second tells a c from an e. Three bit vectors name the
prototypes near a feature. Those pairs are listed first, so that their geometry is one loop that vectorises. Then a
table turns distance into evidence, and all 64 configurations are summed at once.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.kernels.bits import (
    LANES,
    count_bits,
    increased,
    lowest_bit,
    narrow_zeros,
    raised,
    raised_bytes,
    store_lanes,
    summed,
    wide_zeros,
)
from scanwright.engine.kernels.decorators import inlined, kernel
from scanwright.engine.records import Ints
from scanwright.engine.shapes.features import STEP, STEP_BITS, Features
from scanwright.engine.shapes.tables import BUCKET_BITS, MOST_STEPS, UNIT_BITS, WORDS, Tables, bucket_of

FULL_EVIDENCE = 255
HALF_EVIDENCE_AT = 19.0  # units of distance, a 256th of a turn counting as one
_SQUARE_BITS = 3
EVIDENCE = np.round(
    FULL_EVIDENCE / (1 + ((np.arange(512) << _SQUARE_BITS) / HALF_EVIDENCE_AT**2) ** 1.5),
).astype(np.uint8)
"""The evidence for each squared distance, in eighths."""
_FARTHEST = len(EVIDENCE) - 1
_LOW_BYTES = np.uint64(0x00FF00FF00FF00FF)
_ADD_FOUR = np.uint64(0x0001000100010001)
_STEP_BYTES = np.array([(0xFFFF << 8 * step >> 8) % 2**64 for step in range(MOST_STEPS + 1)], np.uint64)
"""A word with the bytes n - 1 and n set, for a feature between the middles of those two steps."""
_AT_ONCE = 4  # pairs that are listed between two tests of whether any are left, since that branch cannot be foreseen
_LAST_BIT, _ONE = np.uint64(1 << 63), np.uint64(1)
_i32: Any = np.int32  # Numba widens every result to 64 bits, which would halve the lanes


class _Pairs(NamedTuple):
    """Each feature with each prototype near it. `feature` and `prototype` end in a few spare entries."""

    ends: Ints
    """Where each feature's pairs end."""
    feature: NDArray[np.uint64]
    """The feature's x, y and direction, in the bits where `geometry` has the prototype's."""
    prototype: NDArray[np.uint16]
    geometry: NDArray[np.uint64]
    """The second word of the prototype's record."""


@kernel
def _pairs(tables: Tables, shape: int, features: Features) -> _Pairs:
    near, ends = np.empty((len(features), WORDS), np.uint64), np.empty(len(features), np.int32)
    count = 0
    for place, feature in enumerate(features):
        near_x, near_y = tables.near_x[shape, bucket_of(feature.x)], tables.near_y[shape, bucket_of(feature.y)]
        near_direction = tables.near_direction[shape, feature.direction >> BUCKET_BITS]
        for word in range(WORDS):
            near[place, word] = bits = near_x[word] & near_y[word] & near_direction[word]
            count += count_bits(bits)
        ends[place] = count
    numbers, owners = np.empty(count + _AT_ONCE, np.uint16), np.empty(count + _AT_ONCE, np.uint64)
    end = np.uint64(0)
    for place, feature in enumerate(features):
        packed = np.uint16(feature.x) | np.uint16(feature.y) << 16 | feature.direction << 48
        for word in range(min((tables.prototype_count[shape] + 63) >> 6, WORDS)):
            bits = near[place, word]
            pair, end = end, end + np.uint64(count_bits(bits))
            while bits:
                for _ in range(_AT_ONCE):  # those past the last are overwritten
                    numbers[pair], owners[pair] = np.uint64(word * 64) + lowest_bit(bits | _LAST_BIT), packed
                    bits, pair = bits & bits - _ONE, pair + _ONE
    records, geometry = tables.prototypes[shape].view(np.uint64), np.empty(count, np.uint64)
    for place in range(count):
        geometry[place] = records[np.uint64(2 * numbers[place] + 1)]
    return _Pairs(ends, owners, numbers, geometry)


@inlined
def _compare(features: NDArray[np.int16], prototypes: NDArray[np.int16], at: int) -> tuple[int, int]:
    """Return a pair's squared distance, and how many middles of the prototype's steps the feature lies past.

    Each is four numbers from `at` on: x, y, the bytes of cosine and sine, and those of direction and steps.
    """
    dx, dy = np.int16(features[at] - prototypes[at]), np.int16(features[at + 1] - prototypes[at + 1])
    cosine, sine = np.int8(prototypes[at + 2]), np.int16(prototypes[at + 2] >> 8)
    turn, steps = np.int8(features[at + 3] - prototypes[at + 3]), _i32(prototypes[at + 3] >> 8)
    along = _i32(_i32(dx * cosine + dy * sine) >> UNIT_BITS)
    across = _i32(_i32(dy * cosine - dx * sine) >> UNIT_BITS)
    half = _i32(steps * (STEP // 2))
    beyond = max(_i32(max(along, _i32(-along)) - half), _i32(0))
    squared = _i32(np.uint32(across * across + beyond * beyond + turn * turn) >> _SQUARE_BITS)  # never below 0
    past = _i32(_i32(along + half + STEP // 2) >> STEP_BITS)
    return min(squared, _i32(_FARTHEST)), max(min(past, steps), _i32(0))


@inlined
def _sum_of_bytes(word: np.uint64) -> np.uint64:
    return (((word & _LOW_BYTES) + ((word >> np.uint64(8)) & _LOW_BYTES)) * _ADD_FOUR) >> np.uint64(48)


@kernel
def match(tables: Tables, shape: int, features: Features) -> tuple[float, int]:
    """Return the distance, from 0 (the same) to 1 (nothing in common), and the configuration that has it."""
    prototypes, pairs = tables.prototypes[shape], _pairs(tables, shape, features)
    count = len(pairs.geometry)
    distances, places = np.empty(count, np.uint16), np.empty(count, np.uint8)
    own, other = pairs.feature.view(np.int16), pairs.geometry.view(np.int16)
    for pair in range(count):
        distances[pair], places[pair] = _compare(own, other, 4 * pair)
    found = np.zeros(tables.prototype_count[shape], np.uint64)  # the best evidence for each step, a byte each
    totals, first = wide_zeros(), np.uint64(0)
    for end in pairs.ends:
        best = narrow_zeros()
        for pair in range(first, np.uint64(end)):
            number, evidence = pairs.prototype[pair], EVIDENCE[distances[pair]]
            best = raised(best, prototypes[number].configurations, evidence)
            found[number] = raised_bytes(found[number], _STEP_BYTES[places[pair]], evidence)
        totals, first = summed(totals, best), np.uint64(end)
    for number, steps in enumerate(found):
        real = steps & ~np.uint64(0) >> np.uint64(64 - 8 * prototypes[number].steps)
        totals = increased(totals, prototypes[number].configurations, _sum_of_bytes(real))
    sums, lengths = np.empty(LANES, np.uint16), tables.configuration_steps[shape]
    store_lanes(totals, sums)
    most, nearest = 0.0, 0
    for configuration in range(LANES):
        if lengths[configuration] and sums[configuration] > most * (len(features) + lengths[configuration]):
            most, nearest = sums[configuration] / (len(features) + lengths[configuration]), configuration
    return 1.0 - most / FULL_EVIDENCE, nearest
