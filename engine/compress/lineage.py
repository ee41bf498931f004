"""Decides what each shape of a page is coded as a correction of: its symbol, or a shape that is closer still.

In a clean scan, two prints of a letter that fell alike on the pixel grid are nearly equal, and much closer than either
is to the majority. So the shapes of a symbol form a minimum spanning tree with the symbol at its root. A shape with
descendants becomes a symbol itself, which costs a few bits; in a noisy scan that seldom pays, and the tree stays flat.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.compress.bitmaps import difference, offset_of_centres
from scanwright.engine.compress.coded import Bitmaps
from scanwright.engine.compress.symbols import Matches
from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.records import Flags, Ints

MARGIN = 1
"""Pixels of paper around a symbol. Shapes that fit inside need no size and offset of their own."""
PROMOTION = 4
"""Differing pixels that cost as many bits as making a symbol of a shape."""
LARGEST_TREE = 200
"""Shapes. Each is compared with all others of its tree, so this keeps the time linear."""


class Lineage(NamedTuple):
    """For shapes and symbols, numbered as one set of bitmaps."""

    parent: Ints
    x: Ints
    y: Ints
    """Where the bitmap's top left corner lies in its parent."""
    as_is: Flags
    """True where the parent is shown without corrections."""
    left: Ints
    top: Ints
    right: Ints
    bottom: Ints
    """The frame that is coded, relative to the bitmap's corner: the parent's, widened to hold any corrections."""
    rank: Ints
    """Lower for a parent than for its children."""


def trace_lineage(bitmaps: Bitmaps, matches: Matches, as_is: Flags, page: Ints) -> Lineage:
    """`bitmaps` are the shapes and then their symbols; `page` numbers the page of each shape."""
    count, total = len(page), len(bitmaps.width)
    parent, x, y, rank = np.zeros((4, total), np.int32)
    parent[:count], x[:count], y[:count] = matches.symbol + count, matches.x, matches.y
    left, top = np.full((2, total), -MARGIN, np.int32)
    right, bottom = bitmaps.width + MARGIN, bitmaps.height + MARGIN
    lineage = Lineage(parent, x, y, np.pad(as_is, (0, total - count)), left, top, right, bottom, rank)
    tree = page.astype(np.int64) * total + matches.symbol
    order = np.argsort(tree, kind="stable").astype(np.int32)
    _grow_trees(bitmaps, order, tree[order], lineage)
    return lineage


@kernel
def _grow_trees(bitmaps: Bitmaps, order: Ints, tree: NDArray[np.int64], lineage: Lineage) -> None:
    parent, x, y, as_is, left, top, right, bottom, rank = lineage
    waiting, distance = np.empty(LARGEST_TREE, np.int32), np.empty(LARGEST_TREE, np.int64)
    first = 0
    while first < len(order):
        count = 1
        while count < min(LARGEST_TREE, len(order) - first) and tree[first + count] == tree[first]:
            count += 1
        for place in range(count):
            shape = waiting[place] = order[first + place]
            distance[place] = (
                0 if as_is[shape] else difference(bitmaps, shape, bitmaps, parent[shape], x[shape], y[shape])
            )
        while count:
            nearest = 0
            for place in range(count):
                nearest = place if distance[place] < distance[nearest] else nearest
            shape, count, first = waiting[nearest], count - 1, first + 1
            waiting[nearest], distance[nearest] = waiting[count], distance[count]
            above = parent[shape]
            left[shape], right[shape] = left[above] - x[shape], right[above] - x[shape]
            top[shape], bottom[shape] = top[above] - y[shape], bottom[above] - y[shape]
            rank[shape] = first
            if as_is[shape]:
                continue
            left[shape], right[shape] = min(left[shape], 0), max(right[shape], bitmaps.width[shape])
            top[shape], bottom[shape] = min(top[shape], 0), max(bottom[shape], bitmaps.height[shape])
            for place in range(count):
                other = waiting[place]
                if abs(bitmaps.area[other] - bitmaps.area[shape]) < distance[place]:
                    across, down = offset_of_centres(bitmaps, other, bitmaps, shape)
                    differing = difference(bitmaps, other, bitmaps, shape, across, down)
                    if differing == 0 or differing + PROMOTION < distance[place]:
                        distance[place] = differing + PROMOTION if differing else 0
                        parent[other], x[other], y[other], as_is[other] = shape, across, down, differing == 0
