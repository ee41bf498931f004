"""A page taken through the engine's first stages, for the tests of those stages."""

from functools import cache, partial

import numpy as np

from scanwright.engine.ink.stream import InkStream
from scanwright.engine.layout.components.finder import find_by_components
from scanwright.engine.layout.order.reading_order import arrange
from scanwright.engine.records import Ink
from scanwright.engine.shapes.static import misfit
from scanwright.engine.shapes.table_file import load_shapes


def ink_of(grey):
    """The page's ink, without glyph clusters."""
    stream = InkStream(grey.shape[1])
    stream.feed(grey)
    stream.finish()
    return Ink(stream.grey, stream.dark, stream.blobs, np.full(len(stream.blobs.left), -1, np.int32))


@cache
def _misfit():
    return partial(misfit, load_shapes(wanted=str.isascii).tables)


def layout_of(grey):
    return arrange(find_by_components(ink_of(grey), _misfit()))


def lines_of(grey):
    return layout_of(grey).lines


def word_lengths(line):
    """Letters in each word, counting a letter's blobs as one where they lie above each other."""
    blobs, lengths = line.blobs, []
    reached = np.maximum.accumulate(np.append(-1, blobs.right[:-1]))
    for space, centre, end in zip(line.space_before, (blobs.left + blobs.right) / 2, reached, strict=True):
        if space > 0.5 or not lengths:
            lengths.append(0)
        lengths[-1] += bool(centre > end)
    return lengths


def words_by_row(lines):
    """The number of words in each row of output."""
    rows = []
    for line in lines:
        if not line.continues_row:
            rows.append(0)
        rows[-1] += len(word_lengths(line))
    return rows


def words_in(text):
    return [len(row.split()) for row in text.split("\n")]
