"""The static classifier: the class pruner, then the matcher, on glyphs normalised by their moments.

It needs no text line, so it runs on each new glyph cluster as soon as the cluster's first blob is complete.
"""

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.ink.blobs import select
from scanwright.engine.ink.outlines import trace_blobs
from scanwright.engine.kernels.decorators import kernel, whole
from scanwright.engine.records import Blobs, Floats, Ints, Outlines
from scanwright.engine.shapes.class_pruner import shortlist
from scanwright.engine.shapes.features import Paths, moment_features, smooth_paths
from scanwright.engine.shapes.matcher import match
from scanwright.engine.shapes.tables import Tables

MOST_CHOICES = 14
FAVOURED_SHARE = 0.8  # of the best pruner score
CLEAR_MATCH = 0.14  # distance. If no favoured class is that near, the glyph may be a rare form that the pruner slights
FEWEST_WHEN_UNCLEAR = 6
FIRST_TRIED = 4
NO_CHARACTER = 0.37  # distance. Most joins and chops make no character; if the first few say so, the rest are spared

Choices = NDArray[np.void]
CHOICES = np.dtype(
    [
        ("count", np.int32),  # 0 until the glyph has been classified
        ("length", np.float32),  # of its outlines, in pixels
        ("shape", np.int32, MOST_CHOICES),
        ("distance", np.float32, MOST_CHOICES),
    ]
)


@kernel
def classify(tables: Tables, paths: Paths, choices: Choices, row: int) -> None:
    features = moment_features(paths)
    shapes, favoured = shortlist(tables, features, whole(MOST_CHOICES), FAVOURED_SHARE)
    found = choices[row]
    found.length, least = paths.length, 1.0
    for place, shape in enumerate(shapes):
        if place == FIRST_TRIED and least > NO_CHARACTER:
            break
        if place >= favoured and (least < CLEAR_MATCH or least > NO_CHARACTER or place >= FEWEST_WHEN_UNCLEAR):
            break
        found.shape[place] = shape
        found.distance[place] = match(tables, whole(shape), features)[0]
        found.count, least = place + 1, min(least, found.distance[place])


@kernel
def classify_blobs(tables: Tables, outlines: Outlines) -> Choices:
    choices = np.zeros(len(outlines.first_outline) - 1, CHOICES)
    for blob in range(len(choices)):
        classify(tables, smooth_paths(outlines, blob), choices, blob)
    return choices


def misfit(tables: Tables, blobs: Blobs, indices: Ints) -> Floats:
    """Return how unlike any upright character each of those blobs is: the distance to its nearest class."""
    choices = classify_blobs(tables, trace_blobs(select(blobs, indices)))
    listed = np.arange(MOST_CHOICES) < choices["count"][:, None]
    return np.where(listed, choices["distance"], np.float32(1)).min(axis=1)
