"""Ratings: what the static and the adaptive classifier make of spans of pieces, and teaching the adaptive one."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.kernels.decorators import flag, inlined, kernel, whole
from scanwright.engine.records import Ints
from scanwright.engine.shapes.adaptive import learn, seated_features
from scanwright.engine.shapes.class_pruner import shortlist
from scanwright.engine.shapes.matcher import match
from scanwright.engine.shapes.pieces import Pieces, outline_of, paint_span
from scanwright.engine.shapes.static import CHOICES, MOST_CHOICES, Choices, classify
from scanwright.engine.shapes.tables import Tables

MOST_ADAPTED = 4  # classes that the adaptive classifier's pruner adds
LEAST_ADAPTED_SHARE = 0.8
WORTH_ADAPTING = 0.07  # distance behind the static classifier's best within which a class is matched adaptively too

Spans = NDArray[np.void]
SPAN = np.dtype(
    [
        ("start", np.int32),
        ("stop", np.int32),
        ("bare", np.bool_),  # without the pieces' marks, which may be dirt
        ("top", np.float32),  # in pixels above the baseline
        ("bottom", np.float32),
        ("width", np.float32),
        ("adapted_count", np.int32),
        ("adapted_shape", np.int32, MOST_CHOICES + MOST_ADAPTED),
        ("adapted_distance", np.float32, MOST_CHOICES + MOST_ADAPTED),
        ("static", CHOICES),
    ],
    align=True,
)


class Heights(NamedTuple):
    """A line's measures, in pixels."""

    x_height: float
    ascent: float
    pitch: float
    unit: float
    """The x-height in which outlines are measured for their rating."""


@kernel
def rate(
    static: Tables, adaptive: Tables, known: Choices, ink: Pieces, spans: Spans, x_height: float, adapt: bool
) -> None:
    """Classify the spans. `known` has the static choices of whole clusters; earlier static choices are kept."""
    choices = np.zeros(1, CHOICES)
    for span in spans:
        bitmap, _, top = paint_span(ink, whole(span.start), whole(span.stop), span.bare)
        baseline = (ink.pieces[span.start].baseline + ink.pieces[span.stop - 1].baseline) / 2 - top
        span.top, span.bottom, span.width = baseline, baseline - bitmap.shape[0], bitmap.shape[1]
        cluster = ink.pieces[span.start].cluster if span.stop == span.start + 1 else -1
        if span.static.count == 0 and cluster >= 0:
            span.static = known[cluster]
        if span.static.count and not adapt:
            continue
        paths = outline_of(bitmap)
        if span.static.count == 0:
            classify(static, paths, choices, whole(0))
            span.static = choices[0]
        if adapt:
            features = seated_features(paths, float(bitmap.shape[0]), baseline, x_height)
            named, favoured = shortlist(adaptive, features, whole(MOST_ADAPTED), LEAST_ADAPTED_SHARE)
            _rate_adapted(adaptive, features, named[:favoured], span)


@inlined
def _rate_adapted(adaptive: Tables, features: NDArray[np.void], named: Ints, span: np.record) -> None:
    """Match the classes that the adaptive pruner named, and the static classifier's better ones."""
    static, least = span.static, 1.0
    for place in range(static.count):
        least = min(least, static.distance[place])
    count = 0
    for place in range(len(named) + static.count):
        shape = named[place] if place < len(named) else static.shape[place - len(named)]
        if place >= len(named):
            if static.distance[place - len(named)] > least + WORTH_ADAPTING:
                continue
            if place_of(shape, span.adapted_shape, len(named)) >= 0:
                continue
        if adaptive.prototype_count[shape]:
            span.adapted_shape[count] = shape
            span.adapted_distance[count] = match(adaptive, whole(shape), features)[0]
            count += 1
    span.adapted_count = count


@inlined
def place_of(shape: int, shapes: Ints, count: int) -> int:
    for place in range(count):
        if shapes[place] == shape:
            return place
    return -1


@kernel
def teach(adaptive: Tables, ink: Pieces, starts: Ints, stops: Ints, shapes: Ints, x_height: float) -> None:
    """Show the adaptive classifier that each span of pieces is the class beside it."""
    for number in range(len(shapes)):
        start, stop = whole(starts[number]), whole(stops[number])
        bitmap, _, top = paint_span(ink, start, stop, flag(False))
        baseline = (ink.pieces[start].baseline + ink.pieces[stop - 1].baseline) / 2 - top
        features = seated_features(outline_of(bitmap), float(bitmap.shape[0]), baseline, x_height)
        learn(adaptive, whole(shapes[number]), features)
