"""The tables that the class pruner and the matcher look things up in, and how prototypes are entered in them.

A class is a string: a letter, or a ligature such as "fi". It has up to 64 configurations, each one way of drawing it,
made of prototypes: straight stretches of outline that the configurations share. The static classifier's tables are
trained from fonts; the adaptive classifier fills tables of the same form while it reads.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.kernels.bits import LANES
from scanwright.engine.kernels.decorators import inlined, kernel, whole
from scanwright.engine.records import Bytes, Floats, Ints
from scanwright.engine.shapes.features import STEP, Features, direction_of

Prototypes = NDArray[np.void]
PROTOTYPE = np.dtype(
    [
        ("configurations", np.uint64),  # one bit for each that it is part of
        ("x", np.int16),  # of its middle
        ("y", np.int16),
        ("cosine", np.int8),  # of its direction, times UNIT
        ("sine", np.int8),
        ("direction", np.uint8),
        ("steps", np.uint8),  # its length, in features
    ]
)
UNIT_BITS = 6
UNIT = 1 << UNIT_BITS
MOST_STEPS = 8  # a longer stretch becomes two prototypes
MOST_PROTOTYPES = 384  # in a class
WORDS = MOST_PROTOTYPES // 64

PRUNER_SIDE = 24
BUCKET_BITS = 3  # the matcher's index tells x, y and direction apart to 8 units
BUCKETS = 256 >> BUCKET_BITS
REACH = 22  # units beyond which a prototype is not tried for a feature; evidence is then under a half
TURN_REACH = 26  # the same for direction, in 256ths of a turn
MOST_BEND = 4.5  # units by which outline may leave the straight segment that stands for it
MOST_TURN = 22  # 256ths of a turn between a feature and that segment


class Tables(NamedTuple):
    pruner: Bytes
    """The weight, from 0 to 3, of a feature in each cell of the 24 x 24 x 24 space, by [cell, class]."""
    usual_features: Floats
    """How many features each class has."""
    prototypes: Prototypes
    """The prototypes, by [class, prototype]."""
    prototype_count: Ints
    near_x: NDArray[np.uint64]
    near_y: NDArray[np.uint64]
    near_direction: NDArray[np.uint64]
    """Three indexes by [class, bucket, word]: one bit for each prototype that a feature in that bucket could match."""
    configuration_steps: Ints
    """The total length of a configuration's prototypes, by [class, configuration]; 0 for an unused one."""

    def in_bounds(self) -> bool:
        """Tell whether the matcher, led by these tables, stays inside its arrays."""
        counts = self.prototype_count
        indexed = np.bitwise_or.reduce(self.near_direction, axis=1).view(np.uint8)
        unused = np.arange(MOST_PROTOTYPES) >= counts[:, None]
        return bool(
            ((counts >= 0) & (counts <= MOST_PROTOTYPES)).all()
            and (self.prototypes["steps"] <= MOST_STEPS).all()
            and not np.unpackbits(indexed, axis=1, bitorder="little")[unused].any()
        )


def empty_tables(classes: int) -> Tables:
    def index() -> NDArray[np.uint64]:
        return np.zeros((classes, BUCKETS, WORDS), np.uint64)

    return Tables(
        pruner=np.zeros((PRUNER_SIDE**3, classes), np.uint8),
        usual_features=np.zeros(classes, np.float32),
        prototypes=np.zeros((classes, MOST_PROTOTYPES), PROTOTYPE),
        prototype_count=np.zeros(classes, np.int32),
        near_x=index(),
        near_y=index(),
        near_direction=index(),
        configuration_steps=np.zeros((classes, LANES), np.int32),
    )


@inlined
def bucket_of(position: int) -> int:
    return min(max(position, 0), 255) >> BUCKET_BITS


@inlined
def turn_between(one: int, other: int) -> int:
    """Return the signed difference of two directions."""
    return ((whole(one) - whole(other) + 128) & 255) - 128


@kernel
def enter_prototype(tables: Tables, shape: int, prototypes: Prototypes, which: int) -> int:
    """Add `prototypes[which]` to a class that has room for it, and return its number there."""
    number = tables.prototype_count[shape]
    tables.prototype_count[shape] += 1
    new = prototypes[which]
    tables.prototypes[shape, number] = new
    word, bit = number >> 6, np.uint64(1) << np.uint64(number & 63)
    half = whole(new.steps) * STEP // 2
    reach_x, reach_y = REACH + abs(new.cosine) * half // UNIT, REACH + abs(new.sine) * half // UNIT
    for bucket in range(bucket_of(new.x - reach_x), bucket_of(new.x + reach_x) + 1):
        tables.near_x[shape, bucket, word] |= bit
    for bucket in range(bucket_of(new.y - reach_y), bucket_of(new.y + reach_y) + 1):
        tables.near_y[shape, bucket, word] |= bit
    for turn in range(-TURN_REACH, TURN_REACH + 1):
        tables.near_direction[shape, ((whole(new.direction) + turn) & 255) >> BUCKET_BITS, word] |= bit
    for configuration in range(LANES):
        if (new.configurations >> np.uint64(configuration)) & np.uint64(1):
            tables.configuration_steps[shape, configuration] += new.steps
    return number


@inlined
def _is_straight(features: Features, first: int, last: int) -> bool:
    dx, dy = float(features[last].x - features[first].x), float(features[last].y - features[first].y)
    direction, length = direction_of(dx, dy), max(math.hypot(dx, dy), 1.0)
    for number in range(first, last + 1):
        feature = features[number]
        across = ((feature.y - features[first].y) * dx - (feature.x - features[first].x) * dy) / length
        if abs(across) > MOST_BEND or abs(turn_between(feature.direction, direction)) > MOST_TURN:
            return False
    return True


@kernel
def polygon_segments(features: Features) -> Prototypes:
    """Return a polygon that approximates the outlines, as prototypes that belong to no configuration yet."""
    segments = np.zeros(len(features), PROTOTYPE)
    count = first = 0
    while first < len(features):
        stop = first + 1
        while (
            stop < min(len(features), first + MOST_STEPS)
            and not features[stop].opens_outline
            and _is_straight(features, first, stop)
        ):
            stop += 1
        x = y = dx = dy = 0.0
        for number in range(first, stop):
            angle = features[number].direction * (math.pi / 128)
            x, y, dx, dy = x + features[number].x, y + features[number].y, dx + math.cos(angle), dy + math.sin(angle)
        segment, length = segments[count], max(math.hypot(dx, dy), 1e-6)
        segment.x, segment.y, segment.steps = round(x / (stop - first)), round(y / (stop - first)), stop - first
        segment.cosine, segment.sine = round(UNIT * dx / length), round(UNIT * dy / length)
        segment.direction = direction_of(dx, dy)
        count, first = count + 1, stop
    return segments[:count]
