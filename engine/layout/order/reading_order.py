"""Rows into blocks, blocks into reading order, and paragraphs.

A block comes before those below it, and before those to its right unless a block between them spans both. On a page
that is read from the right, all is mirrored.
"""

from dataclasses import replace

import numpy as np

from scanwright.engine.layout.boxes import Boxes, join_boxes, overlaps
from scanwright.engine.layout.frames import box_to_scan
from scanwright.engine.layout.groups import Indices, Reals, cheapest, order_within, quantile
from scanwright.engine.layout.line_finder import FoundLines
from scanwright.engine.layout.order.columns import find_rows
from scanwright.engine.layout.order.narrow_gutters import parted_at_gutters
from scanwright.engine.layout.order.places import Places, place_lines, stack
from scanwright.engine.layout.order.skew_groups import boxes_of, skew_groups
from scanwright.engine.records import Box, Flags, Layout, Region, TextLine

_MOST_BLOCKS = 400  # beyond this the page is noise, and is read from top to bottom
_INDENT = 0.8  # ascents
_PARAGRAPH_GAP = 1.35  # times the block's usual line spacing
_AS_THE_PAGE = 0.015  # the difference in slope within which a group is levelled as its page is


def _order_blocks(boxes: Boxes, rows: Indices) -> Indices:
    count, order = len(boxes.left), np.argsort(boxes.top, kind="stable")
    if count > _MOST_BLOCKS:
        return order
    boxes = boxes.at(order)
    shared = np.minimum(boxes.right[:, None], boxes.right) - np.maximum(boxes.left[:, None], boxes.left)
    overlap = shared > 0.1 * np.minimum(boxes.width[:, None], boxes.width)
    # Sorted by their tops, a block lies over those after it that it overlaps.
    over = np.triu(overlap, 1)
    spanned = (over.astype(np.float32) @ over.astype(np.float32)) > 0
    left_of = ~overlap & (boxes.centre[:, None] < boxes.centre)
    if count > 1 and rows[order[-1]] == 1 and boxes.top[-1] > boxes.bottom[:-1].max():
        left_of[-1] = False  # a footer belongs to no column
    # A block that lies wholly above another to its left still comes second only if their columns began side by side.
    beside = (boxes.top[:, None] < boxes.bottom) & (boxes.bottom[:, None] > boxes.top)
    chain = (over | np.eye(count, dtype=np.bool_)).astype(np.float32)
    abreast = (chain.T @ (beside & left_of).astype(np.float32) @ chain) > 0
    before = over | (left_of & abreast & ~spanned.T)
    waiting, done, result = before.sum(axis=0), np.zeros(count, np.bool_), []
    for _ in range(count):
        block = int(np.argmin(np.where(done, count + 1, waiting)))  # in a cycle, the one that waits for fewest
        done[block] = True
        waiting -= before[block]
        result.append(block)
    return order[result]


def _paragraph_starts(rows: Boxes, ascent: Reals, block: Indices, blocks: int) -> Flags:
    """Flag the rows, in reading order, that are indented after one that is not, or follow a wider gap than usual."""
    same = np.diff(block, prepend=-1) == 0
    step = np.diff(rows.bottom, prepend=0)
    usual = quantile(block[same], step[same], blocks, 0.4)[block]
    indented = rows.left - np.roll(rows.left, 1) > _INDENT * ascent
    returns = (rows.left - np.roll(rows.left, -1) > _INDENT * ascent) & np.roll(same, -1)
    after_short = np.roll(rows.right, 1) < rows.right - 2 * ascent
    full = rows.right > quantile(block, rows.right, blocks, 0.7)[block] - 2 * ascent
    return ~same | (step > _PARAGRAPH_GAP * usual) | (indented & (returns | after_short) & full)


def _seat_drop_caps(places: Places, drop_cap: Flags, row: Indices) -> Boxes:
    """Move each drop cap into the row of the first line beside it. Returns the lines' boxes as if it stood there."""
    boxes = Boxes(*(side.copy() for side in places.boxes))
    caps, others = np.flatnonzero(drop_cap), np.flatnonzero(~drop_cap)
    at = boxes.at(caps)
    text = boxes.at(others)
    cap, line = overlaps(
        Boxes(at.centre, at.top, at.right + at.height, at.bottom), Boxes(text.left, text.middle, text.left, text.middle)
    )
    first = cheapest(cap, text.top[line])
    cap, line = caps[cap[first]], others[line[first]]
    row[cap], boxes.top[cap], boxes.bottom[cap] = row[line], boxes.top[line], boxes.bottom[line]
    return boxes


def _box_around(lines: list[TextLine]) -> Box:
    boxes = boxes_of(lines)
    return Box(int(boxes.left.min()), int(boxes.top.min()), int(boxes.right.max()), int(boxes.bottom.max()))


def arrange(found: FoundLines, right_to_left: bool = False) -> Layout:
    """Order the lines. Upright skew groups come first, ordered as blocks are; then the others, and the pictures."""
    numbered = [replace(line, number=number) for number, line in enumerate(found.lines)]
    (height, width), groups = found.grey.shape, skew_groups(numbered)
    if len(upright := [group for group in groups if group.turn == found.turn]) > 1:
        boxes = Boxes(*np.array([_box_around(group.lines) for group in upright], np.float64).T)
        boxes = boxes.mirrored() if right_to_left else boxes
        upright = [upright[number] for number in _order_blocks(boxes, np.array([len(one.lines) for one in upright]))]
    regions = []
    for lines, turn, slope in upright + [group for group in groups if group.turn != found.turn]:
        as_page = turn == found.turn and abs(slope - found.slope) < _AS_THE_PAGE
        slope, rules = (found.slope, found.rules) if as_page else (slope, join_boxes())
        for region in _regions(lines, slope, rules, right_to_left):
            regions.append(Region(box_to_scan(region.box, turn, width, height), region.lines))
    return Layout(found.turn, found.skew, regions + [Region(box) for box in found.pictures], found.grey)


def _regions(lines: list[TextLine], slope: float, rules: Boxes, right_to_left: bool) -> list[Region]:
    """Return the lines as blocks in reading order, with boxes in the reading frame."""
    lines = parted_at_gutters(lines, slope)
    places, drop_cap = place_lines(lines, slope), np.array([line.drop_cap for line in lines])
    if right_to_left:
        places, rules = places.mirrored(), rules.mirrored()
    row = find_rows(places, rules, drop_cap)
    boxes = _seat_drop_caps(places, drop_cap, row)
    row = np.unique(row, return_inverse=True)[1]
    count = int(row.max()) + 1
    widest = boxes.at(cheapest(row, -boxes.width))
    rows = boxes.merged(row, count)._replace(top=widest.top, bottom=widest.bottom)
    ascent = rows.height
    block, blocks = stack(rows, ascent, join_boxes())
    block = np.argsort(_order_blocks(rows.merged(block, blocks), np.bincount(block)))[block]
    sequence = order_within(block, rows.bottom)
    rank = np.argsort(sequence)
    starts = _paragraph_starts(rows.at(sequence), ascent[sequence], block[sequence], blocks)[rank]
    members: list[list[TextLine]] = [[] for _ in range(blocks)]
    previous = -1
    for index in order_within(rank[row], boxes.left).tolist():
        this = row[index]
        continues_row = bool(this == previous)
        starts_paragraph = bool(starts[this] and not continues_row)
        line = replace(lines[index], continues_row=continues_row, starts_paragraph=starts_paragraph)
        members[block[this]].append(line)
        previous = this
    return [Region(_box_around(part), part) for part in members]
