import math
import string

import numpy as np
import pytest

from scanwright.engine.shapes.adaptive import learn
from scanwright.engine.shapes.class_pruner import MISSING_FEATURE_WEIGHT, shortlist
from scanwright.engine.shapes.features import STEP, baseline_features
from scanwright.engine.shapes.matcher import HALF_EVIDENCE_AT, match
from scanwright.engine.shapes.pieces import outline_of
from scanwright.engine.shapes.tables import UNIT, empty_tables
from tests.engine.shapes.glyphs import ascii_shapes, bitmap_of, features_of


def distance(name, bitmap):
    shapes = ascii_shapes()
    return match(shapes.tables, shapes.names.index(name), features_of(bitmap))[0]


def plain_distance(prototypes, features):
    """The symmetric distance to one configuration in floating point, with no index."""
    dx, dy = (features[axis][:, None] - prototypes[axis].astype(float) for axis in "xy")
    along = (dx * prototypes["cosine"] + dy * prototypes["sine"]) / UNIT
    across = (dy * prototypes["cosine"] - dx * prototypes["sine"]) / UNIT
    half = prototypes["steps"] * (STEP / 2)
    turn = (features["direction"][:, None].astype(int) - prototypes["direction"] + 128) % 256 - 128
    apart = np.sqrt(across**2 + np.maximum(abs(along) - half, 0) ** 2 + turn**2)
    evidence = 1 / (1 + (apart / HALF_EVIDENCE_AT) ** 3)
    required = [
        (evidence[:, number] * (abs(along[:, number].clip(-reach, reach) + reach - (step + 0.5) * STEP) <= STEP)).max()
        for number, reach in enumerate(half)
        for step in range(prototypes["steps"][number])
    ]
    return 1 - (evidence.max(1).sum() + sum(required)) / (len(features) + len(required))


@pytest.mark.parametrize("letter", "aegkR5&")
def test_the_matcher_agrees_with_a_plain_reference(letter):
    shapes, features = ascii_shapes(), features_of(bitmap_of(letter, "book"))
    shape = shapes.names.index(letter)
    prototypes = shapes.tables.prototypes[shape, : shapes.tables.prototype_count[shape]]
    members = [prototypes[prototypes["configurations"] >> np.uint64(bit) & np.uint64(1) > 0] for bit in range(64)]
    expected = min(plain_distance(own, features) for own in members if len(own))
    assert match(shapes.tables, shape, features)[0] == pytest.approx(expected, abs=0.02)


def test_the_pruner_ranks_classes_by_their_summed_weights():
    tables, features = ascii_shapes().tables, features_of(bitmap_of("g"))
    x, y = (features[axis].clip(0, 255) * 24 // 256 for axis in "xy")
    turn = np.floor(features["direction"] / 256 * 24 + 0.5).astype(int) % 24
    sums = tables.pruner.reshape(24, 24, 24, -1)[x, y, turn].sum(0)
    scores = sums / (len(features) + MISSING_FEATURE_WEIGHT * (tables.usual_features - len(features)).clip(0))
    assert tables.pruner.max() == 3
    assert scores[shortlist(tables, features, 5, 0.0)[0]] == pytest.approx(np.sort(scores)[::-1][:5])


@pytest.mark.parametrize("font", ["serif", "italic", "sans", "typewriter"])
def test_the_pruner_keeps_the_right_class(font):
    shapes = ascii_shapes()
    for name in string.ascii_letters + string.digits:
        assert shapes.names.index(name) in shortlist(shapes.tables, features_of(bitmap_of(name, font)), 6, 0.8)[0], name


def test_an_e_requires_its_bar_and_a_c_does_not_allow_one():
    assert distance("c", bitmap_of("c")) < distance("e", bitmap_of("c")) - 0.04
    assert distance("e", bitmap_of("e")) < distance("c", bitmap_of("e")) - 0.04


def test_a_broken_letter_still_matches_its_class_best():
    broken = bitmap_of("h", size=60)
    broken[len(broken) * 2 // 3 : len(broken) * 2 // 3 + 2] = 0
    assert min("hbnkl", key=lambda name: distance(name, broken)) == "h"


def test_moments_hide_size_and_the_baseline_normalisation_keeps_it():
    small, large = outline_of(bitmap_of("o", size=40)), outline_of(bitmap_of("o", size=80))
    assert abs(len(features_of(bitmap_of("o", size=40))) - len(features_of(bitmap_of("o", size=80)))) <= 4
    ratio = len(baseline_features(large, 40.0, 40.0)) / len(baseline_features(small, 20.0, 40.0))
    assert ratio == pytest.approx(2, abs=0.2)


def test_features_lie_on_the_outline_and_point_along_it():
    disc = (np.hypot(*np.mgrid[-30:31, -30:31]) < 28).astype(np.uint8)
    features = features_of(disc)
    x, y = features["x"] - 128.0, features["y"] - 128.0
    assert np.hypot(x, y) == pytest.approx(51 * math.sqrt(2), abs=2.5)
    clockwise = np.arctan2(y, x) * 128 / math.pi + 64
    assert abs((features["direction"] - clockwise + 128) % 256 - 128).max() < 5


def test_the_adaptive_tables_know_what_they_were_taught():
    tables, (one, other) = empty_tables(2), (features_of(bitmap_of(letter)) for letter in "ak")
    learn(tables, 0, one)
    learn(tables, 1, other)
    assert match(tables, 0, one)[0] < 0.12 < 0.3 < match(tables, 0, other)[0]
    assert shortlist(tables, other, 1, 0.0)[0].tolist() == [1]


def test_a_full_adaptive_class_starts_afresh_and_goes_on_learning():
    tables = empty_tables(1)
    for font in ("serif", "italic", "bold"):
        for letter in string.ascii_letters:
            learn(tables, 0, features := features_of(bitmap_of(letter, font)))
            assert match(tables, 0, features)[0] < 0.15
            assert tables.in_bounds()
