"""Decides what each shape of a page is coded as a correction of: its symbol, or a shape that is closer still.

In a clean scan, two prints of a letter that fell alike on the pixel grid are nearly equal, and much closer than either
is to the majority. So the shapes of a symbol form a minimum spanning tree with the symbol at its root. A shape with
descendants becomes a symbol itself, which costs a few bits; in a noisy scan that seldom pays, and the tree stays flat.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.compress.bitmaps import correction_cost, difference, offset_of_centres
from scanwright.engine.compress.coded import Bitmaps
from scanwright.engine.compress.symbols import Matches
from scanwright.engine.kernels.decorators import inlined, kernel
from scanwright.engine.records import Flags, Ints

MARGIN = 1
"""Pixels of paper around a symbol. Shapes that fit inside need no size and offset of their own."""
FURTHEST_ASIDE = 2
"""Pixels by which a parent's frame may begin beside its child's. PDFBox decodes a larger offset (GRDX) wrongly."""
PROMOTION, NEW_SYMBOL, PER_DOUBLING = 14, 20, 3
"""In half bits: a child's share in making a shape a symbol; all of that; and what twice the uses save of its code."""
LIKELY_COST = 5
"""Half bits that a differing pixel seldom undercuts. Counting those is quick, and rules most parents out."""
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
    """Choose each shape's parent. `bitmaps` are the shapes, then their symbols; `page` is each shape's."""
    count, total = len(page), len(bitmaps.width)
    parent, x, y, rank = np.zeros((4, total), np.int32)
    parent[:count], x[:count], y[:count] = matches.symbol + count, matches.x, matches.y
    left, top = np.full((2, total), -MARGIN, np.int32)
    right, bottom = bitmaps.width + MARGIN, bitmaps.height + MARGIN
    lineage = Lineage(parent, x, y, np.pad(as_is, (0, total - count)), left, top, right, bottom, rank)
    tree = page.astype(np.int64) * total + matches.symbol
    order = np.argsort(tree, kind="stable").astype(np.int32)
    by_rank = np.empty_like(order)
    _grow_trees(bitmaps, order, tree[order], lineage, by_rank)
    is_parent = np.bincount(parent[:count], minlength=total) > 0
    _set_frames(bitmaps, by_rank[np.argsort(~is_parent[by_rank], kind="stable")], lineage)
    return lineage


@kernel
def _grow_trees(bitmaps: Bitmaps, order: Ints, tree: NDArray[np.int64], lineage: Lineage, by_rank: Ints) -> None:
    """Give each shape a parent, and list the shapes in `by_rank`, each after its own."""
    parent, x, y, as_is = lineage[:4]
    waiting, distance = np.empty(LARGEST_TREE, np.int32), np.empty(LARGEST_TREE, np.int64)
    children = np.zeros(len(parent), np.int32)
    first = 0
    while first < len(order):
        count, start = 1, first
        while count < min(LARGEST_TREE, len(order) - first) and tree[first + count] == tree[first]:
            count += 1
        for place in range(count):
            shape = waiting[place] = order[first + place]
            distance[place] = 0 if as_is[shape] else correction_cost(bitmaps, shape, parent[shape], x[shape], y[shape])
        while count:
            nearest = 0
            for place in range(count):
                nearest = place if distance[place] < distance[nearest] else nearest
            shape, count = waiting[nearest], count - 1
            waiting[nearest], distance[nearest] = waiting[count], distance[count]
            by_rank[first], first = shape, first + 1
            children[parent[shape]] += 1
            if as_is[shape]:
                continue
            for place in range(count):
                other = waiting[place]
                if LIKELY_COST * abs(bitmaps.area[other] - bitmaps.area[shape]) < distance[place]:
                    across, down = offset_of_centres(bitmaps, other, bitmaps, shape)
                    if LIKELY_COST * difference(bitmaps, other, bitmaps, shape, across, down) < distance[place]:
                        cost = correction_cost(bitmaps, other, shape, across, down)
                        if cost == 0 or cost + PROMOTION < distance[place]:
                            distance[place] = cost + PROMOTION if cost else 0
                            parent[other], x[other], y[other], as_is[other] = shape, across, down, cost == 0
        _choose_again(bitmaps, by_rank[start:first], children, lineage, len(order))


@inlined
def _cost_of_naming(children: Ints, parent: int, shapes: int) -> int:
    """Return what naming a parent costs: less with more children, and most if it must first become a symbol."""
    if children[parent] == 0 and parent < shapes:
        return NEW_SYMBOL
    return -int(PER_DOUBLING * np.log2(np.float32(1 + children[parent])))


@kernel
def _choose_again(bitmaps: Bitmaps, members: Ints, children: Ints, lineage: Lineage, shapes: int) -> None:
    """Now that the symbols of a tree are known, move each shape to the earlier one that costs least in all."""
    parent, x, y, as_is = lineage[:4]
    root = parent[members[0]]
    for place in range(len(members) - 1, -1, -1):
        shape = members[place]
        if as_is[shape]:
            continue
        children[parent[shape]] -= 1
        least = correction_cost(bitmaps, shape, parent[shape], x[shape], y[shape])
        least += _cost_of_naming(children, parent[shape], shapes)
        # Without children of its own, it may as well come last.
        for candidate in range(-1, place if children[shape] else len(members)):
            other = members[candidate] if candidate >= 0 else root
            if other == shape or (candidate >= 0 and not children[other]):
                continue
            naming = _cost_of_naming(children, other, shapes)
            across, down = offset_of_centres(bitmaps, shape, bitmaps, other)
            if LIKELY_COST * difference(bitmaps, shape, bitmaps, other, across, down) + naming < least:
                cost = correction_cost(bitmaps, shape, other, across, down) + naming
                if cost < least:
                    least, parent[shape], x[shape], y[shape] = cost, other, across, down
        children[parent[shape]] += 1
        least, across, down = correction_cost(bitmaps, shape, parent[shape], x[shape], y[shape]), x[shape], y[shape]
        for nudge in range(1, 9, 2):  # the four neighbouring places
            cost = correction_cost(bitmaps, shape, parent[shape], across + nudge % 3 - 1, down + nudge // 3 - 1)
            if cost < least:
                least, x[shape], y[shape] = cost, across + nudge % 3 - 1, down + nudge // 3 - 1


@kernel
def _set_frames(bitmaps: Bitmaps, by_rank: Ints, lineage: Lineage) -> None:
    parent, x, y, as_is, left, top, right, bottom, rank = lineage
    for place, shape in enumerate(by_rank):
        above, rank[shape] = parent[shape], place + 1
        if not as_is[shape]:
            x[shape] = max(x[shape], left[above] - FURTHEST_ASIDE)
        left[shape], right[shape] = left[above] - x[shape], right[above] - x[shape]
        top[shape], bottom[shape] = top[above] - y[shape], bottom[above] - y[shape]
        if not as_is[shape]:
            left[shape], right[shape] = min(left[shape], 0), max(right[shape], bitmaps.width[shape])
            top[shape], bottom[shape] = min(top[shape], 0), max(bottom[shape], bitmaps.height[shape])
