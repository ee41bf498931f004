"""Finds the symbols that predict a set of shapes best.

A symbol is the pixelwise majority of its shapes: with their noise voted out, it is closer to each of them than they
are to one another. Clusters made for recognition are tighter than coding needs, so similar ones are merged; then each
shape moves to its nearest symbol, and the vote is taken again.

A symbol has the label of the shapes that voted for it. A labelled shape is only ever given a symbol of its own label;
a shape without one may be given any, but has no vote in a labelled symbol.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.compress.bitmaps import (
    ALL,
    blank_bitmaps,
    crop,
    difference,
    measure,
    offset_of_centres,
    row_bits,
    strays,
)
from scanwright.engine.compress.coded import Bitmaps
from scanwright.engine.kernels.decorators import inlined, kernel
from scanwright.engine.records import Flags, Floats, Ints

WORTH_REFINING = 1.05
"""Differing pixels per edge pixel, up to which corrections to a symbol take fewer bits than the shape on its own."""
MERGE_DECAY = 0.15
"""A cluster of n shapes must be closer by n to this power to be merged, as every one of them pays for the distance."""
STAND_IN = 0.5
"""Differing pixels per edge pixel, up to which a symbol may stand in for a shape: two prints of a letter differ so."""
FEWEST_VOTERS = 5
"""Fewer shapes take the first of them as their symbol: that one then needs no corrections, which saves more."""
SIZE_SLACK = 2
"""Pixels, plus a sixteenth of the side, by which a shape and its symbol may differ in width and in height."""
MOST_TRIED = 150
"""Symbols of each height that a shape is compared with; it keeps the time for a page of noise linear."""
_WIDTHS = 1 << 12


class Matches(NamedTuple):
    """For each shape, its symbol, and where the shape's top left corner lies in that symbol."""

    symbol: Ints
    x: Ints
    y: Ints


class _Search(NamedTuple):
    """Symbols in the order of their keys, which sort by height, then width."""

    order: Ints
    key: Ints
    label: Ints
    present: Flags


def find_symbols(shapes: Bitmaps, cluster: Ints, label: Ints) -> tuple[Bitmaps, Matches, Flags]:
    """Return the symbols, the matches, and the shapes that stay uncorrected: exact, or close with a label."""
    matches, symbol_label = _merge_clusters(shapes, cluster, label)
    symbols, matches = _vote(shapes, matches, label == symbol_label[matches.symbol])

    reach = np.full(len(label), WORTH_REFINING, np.float32)
    search = _search(symbols, symbol_label, np.bincount(matches.symbol) > 1)
    _match(shapes, label, np.arange(len(label), dtype=np.int32), reach, symbols, search, matches)
    symbol = np.unique(matches.symbol, return_inverse=True)[1].astype(np.int32)
    voters = label == symbol_label[matches.symbol]
    # A labelled symbol whose own shapes have all left belongs to those that remain, which have no label.
    voters |= np.bincount(symbol, voters)[symbol] == 0
    symbols, matches = _vote(shapes, matches._replace(symbol=symbol), voters)

    as_is = np.empty(len(label), np.bool_)
    _judge(shapes, label, symbols, matches, as_is)
    return symbols, matches, as_is


def _merge_clusters(shapes: Bitmaps, cluster: Ints, label: Ints) -> tuple[Matches, Ints]:
    """Split the clusters by label, then let each join a larger one that is near. Returns the new labels too."""
    key = cluster.astype(np.int64) << 32 | label.view(np.uint32)
    _, first, part = np.unique(key, return_index=True, return_inverse=True)
    parts, in_part = _vote(shapes, _centred(shapes, first, part), np.ones(len(part), np.bool_))
    weight = np.bincount(part)
    reach = (WORTH_REFINING * weight**-MERGE_DECAY).astype(np.float32)
    heaviest_first = np.argsort(-weight, kind="stable").astype(np.int32)
    merged = Matches(*np.zeros((3, len(weight)), np.int32))
    merged.symbol[:] = np.arange(len(weight))
    _match(parts, label[first], heaviest_first, reach, parts, _search(parts, label[first], False), merged)
    kept, symbol = np.unique(merged.symbol[part], return_inverse=True)
    return Matches(symbol.astype(np.int32), in_part.x + merged.x[part], in_part.y + merged.y[part]), label[first][kept]


def _centred(shapes: Bitmaps, first: NDArray[np.intp], symbol: NDArray[np.intp]) -> Matches:
    """Each shape with its centre of mass as near as can be to that of the first shape of its symbol."""
    x, y = (np.rint(centre[first[symbol]] - centre).astype(np.int32) for centre in (shapes.centre_x, shapes.centre_y))
    return Matches(symbol.astype(np.int32), x, y)


def _search(symbols: Bitmaps, label: Ints, present: Flags | bool) -> _Search:
    key = symbols.height * _WIDTHS + symbols.width
    order = np.argsort(key, kind="stable").astype(np.int32)
    return _Search(order, key[order], label, np.zeros(len(key), np.bool_) | present)


def _vote(shapes: Bitmaps, matches: Matches, voters: Flags) -> tuple[Bitmaps, Matches]:
    """Return the majority of each symbol's voters, cut to its ink, and the matches moved along."""
    members = np.flatnonzero(voters).astype(np.int32)
    symbol = matches.symbol[members]
    first = np.zeros(len(members), np.bool_)
    first[np.unique(symbol, return_index=True)[1]] = True
    members = members[first | (np.bincount(symbol)[symbol] >= FEWEST_VOTERS)]
    members = members[np.argsort(matches.symbol[members], kind="stable")]
    bounds = np.searchsorted(matches.symbol[members], np.arange(matches.symbol.max() + 2)).astype(np.int32)
    x, y = matches.x[members], matches.y[members]
    left, top = np.minimum.reduceat(x, bounds[:-1]), np.minimum.reduceat(y, bounds[:-1])
    right = np.maximum.reduceat(x + shapes.width[members], bounds[:-1])
    bottom = np.maximum.reduceat(y + shapes.height[members], bounds[:-1])
    symbols = blank_bitmaps(right - left, bottom - top)
    _count_votes(shapes, matches, members, bounds, left, top, symbols)
    measure(symbols)
    return symbols, Matches(matches.symbol, matches.x - left[matches.symbol], matches.y - top[matches.symbol])


@kernel
def _count_votes(
    shapes: Bitmaps, matches: Matches, members: Ints, bounds: Ints, left: Ints, top: Ints, symbols: Bitmaps
) -> None:
    """Draw each majority. `symbols` and their corners come in large enough for all members, and go out cut."""
    for symbol in range(len(left)):
        height, strips = symbols.height[symbol], (symbols.width[symbol] + 63) >> 6
        needed, digits = (bounds[symbol + 1] - bounds[symbol] + 1) >> 1, 0
        while 1 << digits < needed:
            digits += 1
        # A counter for each pixel, with a plane of words for each binary digit. It overflows at the needed vote.
        planes, carry = np.empty((digits + 1, strips * height), np.uint64), np.empty(height, np.uint64)
        for digit in range(digits + 1):
            planes[digit] = ALL if (1 << digits) - needed >> digit & 1 else np.uint64(0)
        for member in range(bounds[symbol], bounds[symbol + 1]):
            shape = members[member]
            across, down = matches.x[shape] - left[symbol], matches.y[shape] - top[symbol]
            for strip in range(strips):
                for y in range(shapes.height[shape]):
                    carry[y] = row_bits(shapes, shape, y, 64 * strip - across)
                _add(planes, strip * height + down, carry[: shapes.height[shape]])
        elected = symbols.words[symbols.first[symbol] :][: strips * height]
        for place in range(len(elected)):
            elected[place] = planes[digits, place]
        first_x, first_y = crop(symbols, symbol, planes[digits])
        left[symbol] += first_x
        top[symbol] += first_y


@inlined
def _add(planes: NDArray[np.uint64], first: int, carry: NDArray[np.uint64]) -> None:
    """Add one to the counters from word `first` on, wherever `carry` has a bit. The last plane keeps any overflow."""
    for digit in range(len(planes) - 1):
        plane = planes[digit, first:]
        for y in range(len(carry)):
            plane[y], carry[y] = plane[y] ^ carry[y], plane[y] & carry[y]
    plane = planes[-1, first:]
    for y in range(len(carry)):
        plane[y] |= carry[y]


@kernel
def _match(
    shapes: Bitmaps, label: Ints, order: Ints, reach: Floats, symbols: Bitmaps, search: _Search, matches: Matches
) -> None:
    """Give each shape the nearest present symbol within reach. If there is none, its own becomes present."""
    for shape in order:
        own = matches.symbol[shape]
        least, best = int(reach[shape] * shapes.edge[shape]) + 1, -1
        if search.present[own]:
            least, best = difference(shapes, shape, symbols, own, matches.x[shape], matches.y[shape]), own
        width, height = shapes.width[shape], shapes.height[shape]
        wider, higher = SIZE_SLACK + (width >> 4), SIZE_SLACK + (height >> 4)
        for rows in range(height - higher, height + higher + 1):
            first = _first_from(search.key, rows * _WIDTHS + width - wider)
            for place in range(first, min(first + MOST_TRIED, len(search.key))):
                symbol = search.order[place]
                if search.key[place] > rows * _WIDTHS + width + wider:
                    break
                allowed = search.present[symbol] and (label[shape] == 0 or label[shape] == search.label[symbol])
                if allowed and abs(symbols.area[symbol] - shapes.area[shape]) < least:
                    x, y = offset_of_centres(shapes, shape, symbols, symbol)
                    differing = difference(shapes, shape, symbols, symbol, x, y)
                    if differing < least:
                        least, best, matches.x[shape], matches.y[shape] = differing, symbol, x, y
        if best < 0:
            search.present[own] = True
            continue
        matches.symbol[shape], x, y = best, matches.x[shape], matches.y[shape]
        for nudge in range(1, 9, 2):  # the four neighbouring places
            differing = difference(shapes, shape, symbols, best, x + nudge % 3 - 1, y + nudge // 3 - 1)
            if differing < least:
                least, matches.x[shape], matches.y[shape] = differing, x + nudge % 3 - 1, y + nudge // 3 - 1


@inlined
def _first_from(keys: Ints, key: int) -> int:
    low, high = 0, len(keys)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if keys[middle] < key else (low, middle)
    return low


@kernel
def _judge(shapes: Bitmaps, label: Ints, symbols: Bitmaps, matches: Matches, as_is: Flags) -> None:
    for shape in range(len(label)):
        symbol, x, y = np.int64(matches.symbol[shape]), np.int64(matches.x[shape]), np.int64(matches.y[shape])
        differing = difference(shapes, shape, symbols, symbol, x, y)
        as_is[shape] = differing == 0 or (
            label[shape] != 0
            and differing <= STAND_IN * shapes.edge[shape]
            and not strays(shapes, shape, symbols, symbol, x, y)
            and not strays(symbols, symbol, shapes, shape, -x, -y)
        )
