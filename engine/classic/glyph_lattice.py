"""The classic reader's lattice: each way to read each rated span, at its cost.

A distance is weighted by the length of the outline, so the costs of a word's letters add up to a sum that can be
compared between segmentations. Node 2i lies before the gap left of piece i, and node 2i + 1 after it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.classic.ratings import MOST_ADAPTED, Heights, Spans, place_of
from scanwright.engine.kernels.decorators import inlined, kernel
from scanwright.engine.records import Flags, Ints
from scanwright.engine.search.lattice import EDGE, NOTHING, SPACE, Edges
from scanwright.engine.search.weights import ShapeWeights
from scanwright.engine.shapes.static import MOST_CHOICES
from scanwright.engine.shapes.stature import ASCENDER, MODES, line_height, stature_cost

FIRST_SHAPE = 2
"""The offset from a class's number to its label; `NOTHING` and `SPACE` come first."""
CHOICE_MARGIN = 13.0  # nats behind a span's best reading at which another is left out: clear ink is never overruled
CLEAR_DISTANCE = 0.18
UNLISTED_GAP = 0.02  # the static distance of a class that only the adaptive pruner named, beyond the worst listed
SMALL_CAPITAL_TOP = 1.05
SURE = 1e-3  # the least probability that is granted for or against a space
SPACE_CONSIDERED = 0.02
MISFIT_PER_NAT = 0.012  # distance that a nat of stature is worth, in judging whether a glyph is well read
NOT_TO_LEARN = 1 << 20
"""A flag on an edge's origin, the span's row, when it reads a small capital, a raised figure or a bare letter."""


class Classes(NamedTuple):
    """What the rating of a class depends on, beside the tables."""

    statures: NDArray[np.void]
    small_form: Ints
    """The class that each capital stands for as a small capital; -1 for other classes."""
    may_be_raised: Flags


class _Measures(NamedTuple):
    classes: Classes
    heights: Heights
    weights: ShapeWeights


@inlined
def _worst_distance(choices: np.record) -> float:
    worst = 0.0
    for place in range(choices.count):
        worst = max(worst, choices.distance[place])
    return worst


@inlined
def _distance(span: np.record, place: int, weights: ShapeWeights) -> tuple[int, float]:
    """Return a span's n-th class, static ones first, and both classifiers' joint distance; -1 for a repeat."""
    static = span.static
    if place < static.count:
        shape, distance = static.shape[place], static.distance[place]
    else:
        shape, distance = span.adapted_shape[place - static.count], _worst_distance(static) + UNLISTED_GAP
        if place_of(shape, static.shape, static.count) >= 0:
            return -1, 1.0
    adapted = place_of(shape, span.adapted_shape, span.adapted_count)
    change = span.adapted_distance[adapted] + weights.adapted_bias - distance if adapted >= 0 else 0.0
    return shape, distance + change * (weights.adapted_trust if change < 0 else weights.adapted_doubt)


@inlined
def _stature(classes: Classes, shape: int, top: float, bottom: float, width: float, weights: ShapeWeights) -> float:
    least = math.inf
    for mode in range(MODES):
        least = min(least, stature_cost(classes.statures[shape, mode], top, bottom, width, weights.width))
    return least


@inlined
def _joining_cost(pieces: NDArray[np.void], span: np.record, heights: Heights, weights: ShapeWeights) -> float:
    """Return what it costs to take these pieces as one character, whichever it is."""
    cost, right = weights.per_glyph + weights.dropped_mark * span.bare, pieces[span.start].right
    for piece in pieces[span.start + 1 : span.stop]:
        cost += weights.gap * max(piece.left - right, 0) / heights.x_height
        cost -= weights.space * math.log(max(1 - piece.space, SURE))
        right = max(right, piece.right)
    if heights.pitch:
        before = pieces[span.start - 1].right if span.start else -math.inf
        after = pieces[span.stop].left if span.stop < len(pieces) else math.inf
        cost += weights.crowded * max(0.9 - (after - before) / heights.pitch, span.width / heights.pitch - 1.15, 0.0)
    return cost


@inlined
def _add(edges: Edges, count: int, start: int, stop: int, label: int, cost: float, origin: int, misfit: float) -> int:
    edge = edges[count]
    edge.start, edge.stop, edge.label, edge.cost, edge.origin, edge.misfit = start, stop, label, cost, origin, misfit
    return count + 1


@inlined
def _add_readings(
    edges: Edges, count: int, span: np.record, row: int, base: float, votes: Ints, measures: _Measures
) -> int:
    classes, heights, weights = measures
    x_height, first = heights.x_height, count
    top, bottom = line_height(span.top, x_height, heights.ascent), line_height(span.bottom, x_height, heights.ascent)
    width = math.log(span.width / x_height)
    scale = weights.per_length * span.static.length / heights.unit + weights.per_distance
    start, stop, origin = 2 * span.start + 1, 2 * span.stop, row + NOT_TO_LEARN * span.bare
    voters = 0
    for vote in votes:
        voters += vote
    for place in range(span.static.count + span.adapted_count):
        shape, distance = _distance(span, place, weights)
        if shape < 0:
            continue
        cost = base + scale * (distance + weights.clear * min(distance - CLEAR_DISTANCE, 0.0))
        if voters:
            cost += weights.cluster_vote * (voters - votes[shape]) / (voters + 1)
        for form in range(3):
            label, stature = shape, math.inf
            if form == 0:
                stature = _stature(classes, shape, top, bottom, width, weights)
            elif form == 1 and classes.small_form[shape] >= 0:
                label, grown = classes.small_form[shape], ASCENDER / SMALL_CAPITAL_TOP
                stature = _stature(classes, shape, top * grown, bottom, width + math.log(grown), weights)
                stature += weights.small_capital
            elif form == 2 and classes.may_be_raised[shape] and 0.55 < top - bottom < 1.15 and not -0.2 < bottom < 0.4:
                stature = weights.raised
            if stature < math.inf:
                whence, misfit = origin | NOT_TO_LEARN * (form > 0), distance + MISFIT_PER_NAT * stature
                total = cost + weights.stature * stature
                count = _add(edges, count, start, stop, label + FIRST_SHAPE, total, whence, misfit)
    return _keep_best(edges, first, count)


@inlined
def _keep_best(edges: Edges, first: int, count: int) -> int:
    """Sort the edges from `first` on by cost, and drop those far behind."""
    spare = edges[len(edges) - 1 :]
    for number in range(first + 1, count):
        spare[0] = edges[number]
        while number > first and edges[number - 1].cost > spare[0].cost:
            edges[number] = edges[number - 1]
            number -= 1
        edges[number] = spare[0]
    while count > first and edges[count - 1].cost > edges[first].cost + CHOICE_MARGIN:
        count -= 1
    return count


@kernel
def lattice_of(
    pieces: NDArray[np.void], spans: Spans, votes: Ints, classes: Classes, heights: Heights, weights: ShapeWeights
) -> Edges:
    """Return all readings of the rated spans. `votes[cluster, class]` counts each glyph cluster's sure readings."""
    edges = np.empty(3 * len(pieces) + 3 * (MOST_CHOICES + MOST_ADAPTED) * len(spans) + 1, EDGE)
    measures, count = _Measures(classes, heights, weights), 0
    for number, piece in enumerate(pieces):
        space, cut = (piece.space, weights.cut * piece.cut / heights.x_height) if number else (0.0, 0.0)
        joined = cut - weights.space * math.log(max(1 - space, SURE))
        count = _add(edges, count, 2 * number, 2 * number + 1, NOTHING, joined, -1, 0.0)
        if space >= SPACE_CONSIDERED:
            count = _add(edges, count, 2 * number, 2 * number + 1, SPACE, -weights.space * math.log(space), -1, 0.0)
        length = 0.0
        for row, span in enumerate(spans):
            if span.start == number:
                alone = span.stop == number + 1
                own = votes[piece.cluster] if alone and piece.cluster >= 0 else votes[0, :0]
                base = _joining_cost(pieces, span, heights, weights)
                count = _add_readings(edges, count, span, row, base, own, measures)
                length = max(length, span.static.length * alone)
        dirt = weights.speck * math.sqrt(piece.area) + weights.speck_distance * weights.per_length * length
        count = _add(edges, count, 2 * number + 1, 2 * number + 2, NOTHING, dirt / heights.unit, -1, 0.0)
    return edges[:count]
