"""Symbol dictionaries and text regions (ITU-T T.88, 6.3 to 6.5).

A text region places symbols on the page. A shape that differs from its parent is *refined*: coded in full, each pixel
predicted from its neighbours and from the parent's pixels around the same place. `code` gives each symbol's place in
the dictionaries that a segment refers to, followed by its own. Symbols and refinements use their smallest templates: a
page has too few of them to train more contexts.
"""

from typing import NamedTuple

import numpy as np

from scanwright.engine.compress.arithmetic import INTEGER_CONTEXTS, OUT_OF_BAND, Coder, Registers, put_bit, put_integer
from scanwright.engine.compress.bitmaps import row_bits
from scanwright.engine.compress.coded import Bitmaps, Glyphs
from scanwright.engine.compress.generic import CONTEXTS, SYMBOL_PIXELS, put_bitmap
from scanwright.engine.compress.lineage import FURTHEST_ASIDE, Lineage
from scanwright.engine.compress.segments import STRIP_BITS
from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.records import Box, Bytes, Flags, Ints

_MOST_DECISIONS = 400
"""For all the integers that go with one bitmap."""
_CHUNK = 56
_STRIP_STEP, _FIRST_STEP, _STEP, _ROW, _REFINED, _WIDER, _HIGHER, _ACROSS, _DOWN, _PARTS, _EXPORT = range(11)


class _Placements(NamedTuple):
    """What a text region shows, in its order."""

    shape: Ints
    code: Ints
    refined: Flags
    x: Ints
    last_row: Ints
    """The bottom left pixel of the frame, on the page."""
    left: Ints
    top: Ints
    right: Ints
    bottom: Ints
    """The frame, relative to the shape's corner."""
    in_parent: Ints
    """The column of its parent at which the shape's corner lies."""


def in_dictionary_order(lineage: Lineage, chosen: Ints) -> Ints:
    """Sort the symbols by height and width. Frames only grow, so a parent still comes before its children."""
    width, height = (lineage.right - lineage.left)[chosen], (lineage.bottom - lineage.top)[chosen]
    return chosen[np.lexsort((lineage.rank[chosen], width, height))].astype(np.int32)


def code_dictionary(bitmaps: Bitmaps, lineage: Lineage, chosen: Ints, code: Ints, inherited: int) -> bytes:
    """Code the symbols: refined if there are `inherited` ones to begin from, and on their own otherwise."""
    coder = _coder_for(lineage, chosen)
    code_bits = (inherited + len(chosen) - 1).bit_length()
    _put_dictionary(coder.registers, coder.out, bitmaps, lineage, chosen, code, code_bits, inherited)
    return coder.finish()


def code_text(bitmaps: Bitmaps, lineage: Lineage, shapes: Ints, page: Glyphs, code: Ints, symbols: int) -> bytes:
    """Code the page's `shapes` as a text region. `code` is -1 for those that are not symbols themselves."""
    is_symbol = code[shapes] >= 0
    frame = [edge[shapes] for edge in (lineage.left, lineage.top, lineage.right, lineage.bottom)]
    # Poppler garbles a symbol that overhangs the left edge. So at any edge, a shape is refined within its own box.
    overhangs = (page.left + frame[0] < 0) | (page.top + frame[1] < 0)
    overhangs |= (page.left + frame[2] > page.size[0]) | (page.top + frame[3] > page.size[1])
    box = np.zeros_like(shapes), np.zeros_like(shapes), bitmaps.width[shapes], bitmaps.height[shapes]
    left, top, right, bottom = (np.where(overhangs, *edges) for edges in zip(box, frame, strict=True))
    refined = overhangs | ~(is_symbol | lineage.as_is[shapes])
    shown = code[np.where(is_symbol & ~refined, shapes, lineage.parent[shapes])]
    aligned = lineage.left[lineage.parent[shapes]] - left
    in_parent = np.clip(lineage.x[shapes], aligned - FURTHEST_ASIDE, aligned + FURTHEST_ASIDE)
    corner = page.left + left, page.top + bottom - 1
    placed = _Placements(shapes, shown, refined, *corner, left, top, right, bottom, in_parent)
    order = np.lexsort((placed.x, placed.last_row >> STRIP_BITS))
    placed = _Placements._make(values[order] for values in placed)
    coder = _coder_for(lineage, shapes)
    _put_text(coder.registers, coder.out, bitmaps, lineage, placed, (symbols - 1).bit_length())
    return coder.finish()


def _coder_for(lineage: Lineage, chosen: Ints) -> Coder:
    pixels = (lineage.right[chosen] - lineage.left[chosen]) * (lineage.bottom[chosen] - lineage.top[chosen])
    return Coder(int(pixels.sum()) + _MOST_DECISIONS * len(chosen))


@kernel
def _put_dictionary(
    registers: Registers,
    out: Bytes,
    bitmaps: Bitmaps,
    lineage: Lineage,
    chosen: Ints,
    code: Ints,
    code_bits: int,
    inherited: int,
) -> None:
    integers = np.zeros((_EXPORT + 1, INTEGER_CONTEXTS), np.uint8)
    codes, pixels = np.zeros(1 << code_bits, np.uint8), np.zeros(CONTEXTS, np.uint8)
    last_width = last_height = 0
    for symbol in chosen:
        left, top = lineage.left[symbol], lineage.top[symbol]
        width, height = lineage.right[symbol] - left, lineage.bottom[symbol] - top
        if height != last_height:
            if last_height:
                put_integer(registers, out, integers[_WIDER], np.int64(OUT_OF_BAND))
            put_integer(registers, out, integers[_HIGHER], height - last_height)
            last_width = 0
        put_integer(registers, out, integers[_WIDER], width - last_width)
        last_width, last_height = width, height
        if inherited:
            parent = lineage.parent[symbol]
            put_integer(registers, out, integers[_PARTS], np.int64(1))
            _put_code(registers, out, codes, code[parent], code_bits)
            put_integer(registers, out, integers[_ACROSS], lineage.left[parent] - lineage.x[symbol] - left)
            put_integer(registers, out, integers[_DOWN], lineage.top[parent] - lineage.y[symbol] - top)
            frame = Box(left, top, lineage.right[symbol], lineage.bottom[symbol])
            _put_refinement(registers, out, pixels, bitmaps, lineage, symbol, lineage.x[symbol], frame)
        else:
            packed = np.zeros((height + 2, (width + 15) >> 3), np.uint8)
            for y in range(height):
                for byte in range(packed.shape[1] - 1):
                    packed[y + 2, byte] = row_bits(bitmaps, symbol, top + y, left + 8 * byte) >> np.uint64(56)
            put_bitmap(registers, out, pixels, packed, width, SYMBOL_PIXELS)
    put_integer(registers, out, integers[_WIDER], np.int64(OUT_OF_BAND))
    put_integer(registers, out, integers[_EXPORT], inherited)
    put_integer(registers, out, integers[_EXPORT], len(chosen))


@kernel
def _put_text(
    registers: Registers, out: Bytes, bitmaps: Bitmaps, lineage: Lineage, placed: _Placements, code_bits: int
) -> None:
    integers = np.zeros((_EXPORT + 1, INTEGER_CONTEXTS), np.uint8)
    codes, pixels = np.zeros(1 << code_bits, np.uint8), np.zeros(1 << 10, np.uint8)
    put_integer(registers, out, integers[_STRIP_STEP], np.int64(0))
    strip = strip_left = pen = 0
    for number in range(len(placed.shape)):
        shape, left, last_row = placed.shape[number], placed.x[number], placed.last_row[number]
        if number == 0 or last_row >> STRIP_BITS != strip:
            if number:
                put_integer(registers, out, integers[_STEP], np.int64(OUT_OF_BAND))
            put_integer(registers, out, integers[_STRIP_STEP], (last_row >> STRIP_BITS) - strip)
            put_integer(registers, out, integers[_FIRST_STEP], left - strip_left)
            strip, strip_left = last_row >> STRIP_BITS, left
        else:
            put_integer(registers, out, integers[_STEP], left - pen)
        put_integer(registers, out, integers[_ROW], last_row - (strip << STRIP_BITS))
        frame = Box(placed.left[number], placed.top[number], placed.right[number], placed.bottom[number])
        width, height = frame.right - frame.left, frame.bottom - frame.top
        pen, parent = left + width - 1, lineage.parent[shape]
        _put_code(registers, out, codes, placed.code[number], code_bits)
        put_integer(registers, out, integers[_REFINED], np.int64(placed.refined[number]))
        if placed.refined[number]:
            wider = width - (lineage.right[parent] - lineage.left[parent])
            higher = height - (lineage.bottom[parent] - lineage.top[parent])
            across = lineage.left[parent] - placed.in_parent[number] - frame.left
            down = lineage.top[parent] - lineage.y[shape] - frame.top
            put_integer(registers, out, integers[_WIDER], wider)
            put_integer(registers, out, integers[_HIGHER], higher)
            put_integer(registers, out, integers[_ACROSS], across - (wider >> 1))
            put_integer(registers, out, integers[_DOWN], down - (higher >> 1))
            _put_refinement(registers, out, pixels, bitmaps, lineage, shape, placed.in_parent[number], frame)
    put_integer(registers, out, integers[_STEP], np.int64(OUT_OF_BAND))


@kernel
def _put_code(registers: Registers, out: Bytes, contexts: Bytes, code: int, bits: int) -> None:
    for place in range(bits - 1, -1, -1):
        put_bit(registers, out, contexts, (code | 1 << bits) >> place + 1, code >> place & 1)


@kernel
def _put_refinement(
    registers: Registers,
    out: Bytes,
    contexts: Bytes,
    bitmaps: Bitmaps,
    lineage: Lineage,
    shape: int,
    x: int,
    frame: Box,
) -> None:
    parent, y = lineage.parent[shape], lineage.y[shape]
    for row in range(frame.top, frame.bottom):
        for column in range(frame.left, frame.right, _CHUNK):
            # Each word begins a pixel to the left of the chunk.
            above = np.int64(row_bits(bitmaps, shape, row - 1, column - 1))
            here = np.int64(row_bits(bitmaps, shape, row, column - 1))
            over = np.int64(row_bits(bitmaps, parent, y + row - 1, x + column - 1))
            level = np.int64(row_bits(bitmaps, parent, y + row, x + column - 1))
            under = np.int64(row_bits(bitmaps, parent, y + row + 1, x + column - 1))
            for shift in range(61, 61 - min(_CHUNK, frame.right - column), -1):
                context = (above >> shift & 7) << 7 | (here >> shift & 4) << 4
                context |= (over >> shift & 2) << 4 | (level >> shift & 7) << 2 | under >> shift & 3
                put_bit(registers, out, contexts, context, here >> shift + 1 & 1)
