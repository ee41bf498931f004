"""Single printed glyphs for the tests of the classifiers."""

from functools import cache

import numpy as np

from scanwright.engine.shapes.features import moment_features
from scanwright.engine.shapes.pieces import outline_of
from scanwright.engine.shapes.table_file import load_shapes
from tests.pages import render


def bitmap_of(text, font="serif", size=50):
    ink = render(text, font=font, size=size, margin=size // 2) < 150
    rows, columns = np.nonzero(ink)
    return np.ascontiguousarray(ink[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1], np.uint8)


def features_of(bitmap):
    return moment_features(outline_of(bitmap))


@cache
def ascii_shapes():
    return load_shapes(wanted=str.isascii)
