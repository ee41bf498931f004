"""Codes ink masks: one page on its own, or a group of pages with a dictionary of the symbols that they share."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from scanwright.engine.compress.bitmaps import bitmaps_of, joined
from scanwright.engine.compress.coded import Bitmaps, Glyphs, Mask
from scanwright.engine.compress.generic import code_generically
from scanwright.engine.compress.lineage import Lineage, trace_lineage
from scanwright.engine.compress.segments import (
    PAGE_DICTIONARY,
    REFINED_DICTIONARY,
    SHARED_DICTIONARY,
    generic_region,
    page_information,
    refined_dictionary,
    symbol_dictionary,
    text_region,
)
from scanwright.engine.compress.symbol_coding import code_dictionary, code_text, in_dictionary_order
from scanwright.engine.compress.symbols import find_symbols
from scanwright.engine.ink.blobs import paint
from scanwright.engine.records import Blobs, Box, Bytes, Flags, Ink, Ints
from scanwright.engine.shapes.clusters import distinct

LARGEST_SYMBOL = 400
"""Pixels a side; a letter of 24 points at 1200 dpi."""
CROWD_TILE, CROWD = 64, 24
"""More blobs than this in a square of that many pixels are a halftone or dirt, which generic coding suits better."""
MOST_SHAPES = 40_000
"""On one page. It bounds the symbols that a viewer has to hold; the rest is coded generically."""
WORTH_SHARING = 1.1
"""A page whose symbols take more than this times its generic coding will not gain from sharing them either."""
CHEAP_SYMBOLS, FEWEST_REPEATS = 1.4, 6
"""Bits for each pixel of the shapes' edges, and shapes to a symbol. Generic coding of scanned print takes about that
many bits or more, and is only cheaper on clean pages, where symbols gain still more."""
SMOOTH_PRINT = 32
"""Pixels of letter height. Larger letters have such smooth edges that generic coding may take under a bit."""


def generic_mask(dark: Bytes) -> Mask:
    height, width = dark.shape
    return Mask(page_information(width, height) + generic_region(Box(0, 0, width, height), code_generically(dark)))


def smallest_mask(ink: Ink, dark: Bytes, cut: Ints, agreed: Ints | None) -> Mask:
    """Return `dark` as symbols, or generically if smaller. It is `ink.dark` less parts of the blobs in `cut`."""
    mask = symbol_mask(ink, dark, cut, agreed)
    if not (mask and mask.glyphs):
        return generic_mask(dark)
    if _surely_smallest(mask.segments, mask.glyphs):
        return mask
    generic = generic_mask(dark)
    if len(mask.segments) > WORTH_SHARING * len(generic.segments):
        return generic
    return Mask(min(mask.segments, generic.segments, key=len), mask.glyphs)


def symbol_mask(ink: Ink, dark: Bytes, cut: Ints, agreed: Ints | None) -> Mask | None:
    """Return the mask coded as symbols, or None for a page without glyphs."""
    blobs, size = ink.blobs, (dark.shape[1], dark.shape[0])
    is_shape = _glyph_like(blobs, size[0])
    is_shape[cut] = False
    is_shape[np.flatnonzero(is_shape)[MOST_SHAPES:]] = False
    chosen = np.flatnonzero(is_shape).astype(np.int32)
    if not len(chosen):
        return None
    # A blob that the engine left out of its clusters starts as one of its own.
    cluster = np.where(ink.cluster[chosen] < 0, ink.cluster.max() + 1 + np.arange(len(chosen)), ink.cluster[chosen])
    label = np.zeros(len(chosen), np.int32) if agreed is None else agreed[chosen].astype(np.int32)
    others = _others(blobs, np.flatnonzero(~is_shape & ~blobs.light).astype(np.int32), dark)
    glyphs = Glyphs(size, bitmaps_of(blobs, chosen), blobs.left[chosen], blobs.top[chosen], cluster, label, others)
    _, (segments,), symbol = _code([glyphs])
    return Mask(segments, replace(glyphs, cluster=symbol))


def code_together(pages: Sequence[Glyphs]) -> tuple[bytes, list[bytes]]:
    """Return the shared dictionary, which may be empty, and each page's segments."""
    return _code(pages)[:2]


def _surely_smallest(segments: bytes, glyphs: Glyphs) -> bool:
    """Return whether symbols did so well that generic coding need not be tried."""
    return bool(
        8 * (len(segments) - len(glyphs.others)) <= CHEAP_SYMBOLS * glyphs.shapes.edge.sum()
        and len(glyphs.cluster) >= FEWEST_REPEATS * (glyphs.cluster.max() + 1)
        and np.average(glyphs.shapes.height, weights=glyphs.shapes.edge) <= SMOOTH_PRINT
    )


def _glyph_like(blobs: Blobs, page_width: int) -> Flags:
    tile = (blobs.top // CROWD_TILE) * (page_width // CROWD_TILE + 1) + blobs.left // CROWD_TILE
    small = np.maximum(blobs.right - blobs.left, blobs.bottom - blobs.top) <= LARGEST_SYMBOL
    return small & ~blobs.light & (np.bincount(tile)[tile] <= CROWD)


def _others(blobs: Blobs, indices: Ints, dark: Bytes) -> bytes:
    """Return the segment with what `dark` holds of these blobs."""
    if not len(indices):
        return b""
    top, bottom = int(blobs.top[indices].min()), int(blobs.bottom[indices].max())
    bitmap = paint(blobs, indices, Box(0, top, dark.shape[1], bottom))
    bitmap &= dark[top:bottom]
    rows = np.flatnonzero(bitmap.max(axis=1))
    if not len(rows):
        return b""
    first, end = int(rows[0]), int(rows[-1]) + 1
    return generic_region(Box(0, top + first, dark.shape[1], top + end), code_generically(bitmap[first:end]))


def _code(pages: Sequence[Glyphs]) -> tuple[bytes, list[bytes], Ints]:
    shapes = joined([page.shapes for page in pages])
    page_of = np.repeat(np.arange(len(pages), dtype=np.int32), [len(page.left) for page in pages])
    first_clusters = np.cumsum([0] + [page.cluster.max() + 1 for page in pages])
    cluster = np.concatenate([page.cluster for page in pages]) + first_clusters[page_of]
    symbols, matches, as_is = find_symbols(shapes, cluster, np.concatenate([page.label for page in pages]))
    bitmaps = joined([shapes, symbols])
    lineage = trace_lineage(bitmaps, matches, as_is, page_of)
    members = [np.flatnonzero(page_of == number).astype(np.int32) for number in range(len(pages))]
    uses = np.bincount(np.concatenate([distinct(matches.symbol[numbers]) for numbers in members]))
    shared = in_dictionary_order(lineage, (len(page_of) + np.flatnonzero(uses > 1)).astype(np.int32))
    coded = [_page(page, numbers, bitmaps, lineage, shared) for page, numbers in zip(pages, members, strict=True)]
    return _dictionary(SHARED_DICTIONARY, bitmaps, lineage, shared), coded, matches.symbol


def _page(page: Glyphs, shapes: Ints, bitmaps: Bitmaps, lineage: Lineage, shared: Ints) -> bytes:
    parents = np.setdiff1d(distinct(lineage.parent[shapes]), shared, assume_unique=True)
    is_shape = parents <= shapes[-1]
    own, refined = in_dictionary_order(lineage, parents[~is_shape]), in_dictionary_order(lineage, parents[is_shape])
    inherited, total = len(shared) + len(own), len(shared) + len(parents)
    code = np.full(len(lineage.parent), -1, np.int32)
    code[np.concatenate([shared, own, refined])] = np.arange(total)
    dictionaries = [SHARED_DICTIONARY] * bool(len(shared)) + [PAGE_DICTIONARY] * bool(len(own))
    segments = page_information(*page.size) + _dictionary(PAGE_DICTIONARY, bitmaps, lineage, own)
    if len(refined):
        coded = code_dictionary(bitmaps, lineage, refined, code, inherited)
        segments += refined_dictionary(dictionaries, len(refined), coded)
        dictionaries.append(REFINED_DICTIONARY)
    coded = code_text(bitmaps, lineage, shapes, page, code, total)
    segments += text_region(Box(0, 0, *page.size), dictionaries, len(shapes), coded)
    return segments + page.others


def _dictionary(number: int, bitmaps: Bitmaps, lineage: Lineage, symbols: Ints) -> bytes:
    if not len(symbols):
        return b""
    coded = code_dictionary(bitmaps, lineage, symbols, np.empty(0, np.int32), 0)
    return symbol_dictionary(number, len(symbols), coded)
