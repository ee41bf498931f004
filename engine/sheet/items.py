"""Divides a glass into the receipts, cards and slips that lie on it.

An item shows by its tone against the lid, by the shadows of its edges, or by its print alone. Every mark but dust ends
up on some item. A sheet has boxes, pictures and columns that look like items too, so the glass is divided only if each
item has edges of its own, or they lie at different angles.
"""

import itertools
from dataclasses import replace

import cv2
import numpy as np

from scanwright.engine.records import Dpi, Flags, Pixels
from scanwright.engine.sheet.gathering import gathered, with_its_edges
from scanwright.engine.sheet.lid import Lid, find_lid, patches
from scanwright.engine.sheet.parts import Part, cut_out, paper_colour
from scanwright.engine.sheet.rectangles import Rectangle, area_of, filled, off_square, points_in
from scanwright.engine.sheet.shadows import Edge, find_edges, spanned
from scanwright.engine.sheet.slip import MARGIN, Slip, blocks_in
from scanwright.engine.sheet.thumbnail import MM, RIM, Thumbnail, grown, thumbnail_of

_SMALLEST_GLASS = 30 * MM
_NARROWEST = {True: 18 * MM, False: 28 * MM}  # patch that is an item, on a dark lid and on a light one, which has logos
_RECTANGULAR = 0.8  # of its smallest rectangle, for a patch on a light lid
_MOST_BLOCKS = 250  # more are a page of text, or a picture
_WIDEST_SLIP = 125 * MM  # of print without edges round it: A6 is narrower, a letter's text wider
_FILLS = 0.6  # of the scan: such an item is the sheet, and the rest its margin
_PRINTED_SQUARE = 1.0  # degrees by which the blocks of one sheet may seem to differ
_ONE_SHEET = 0.8  # of all print at one angle makes the rest stamps and notes on the same sheet
_STRAY = (15 * MM, 8 * MM)  # marks this near an item are on it; of others, shorter ones are dirt


def find_items(pixels: Pixels, dpi: Dpi) -> list[Part]:
    """Return the items in reading order: none if the scan is a single sheet, or there is doubt."""
    thumbnail = thumbnail_of(pixels, dpi)
    if min(thumbnail.tone.shape) < _SMALLEST_GLASS:
        return []
    slips = _in_reading_order(_slips_on(thumbnail))
    return [_cut(pixels, thumbnail, slip, [other for other in slips if other is not slip]) for slip in slips]


def _slips_on(thumbnail: Thumbnail) -> list[Slip]:
    lid = find_lid(thumbnail)
    solid, loose = _by_tone(thumbnail, lid)
    edges, marks = ([], thumbnail.marks) if lid.is_dark else find_edges(thumbnail, lid)
    free = np.zeros_like(marks)
    free[RIM:-RIM, RIM:-RIM] = (marks | loose)[RIM:-RIM, RIM:-RIM]
    for slip in solid:
        free &= ~filled(slip.bounds.grown(2 * MM).corners, free.shape) | loose
    sides = [Edge(*side) for slip in solid for side in itertools.pairwise(slip.bounds.corners[[0, 1, 2, 3, 0]])]
    if len(blocks := blocks_in(free)) > _MOST_BLOCKS or (lid.is_dark and any(block.stands_alone for block in blocks)):
        return []  # print on a dark lid is no lid
    framed = [Slip(frame.corners, blocks[0].marks[:0], frame.angle) for frame in spanned(edges) if blocks]
    framed = [frame for frame in framed if any(frame.holds(block) for block in blocks)]
    slips = gathered([*solid, *framed, *blocks], edges + sides)
    items = [with_its_edges(slip, edges, slips) for slip in slips if slip.stands_alone]
    if not items or not _are_apart(items):
        return []
    items = _with_strays(items, [slip for slip in slips if not slip.stands_alone])
    if lid.is_dark:  # all that shows on it is paper, such as the part of a card beyond its black stripe
        items = [replace(item, overflows=False) for item in items]
    return items if _are_apart(items) and all(area_of(item.outline) < _FILLS * marks.size for item in items) else []


def _by_tone(thumbnail: Thumbnail, lid: Lid) -> tuple[list[Slip], Flags]:
    """Return the patches that are items, and where the lesser ones are."""
    slips, loose = [], lid.covered.copy()
    for outline in patches(lid.covered):
        bounds = Rectangle.least_around(outline)
        shaped = lid.is_dark or area_of(outline) > _RECTANGULAR * area_of(bounds.corners)
        if shaped and min(bounds.width, bounds.height) >= _NARROWEST[lid.is_dark]:
            inside = filled(outline, loose.shape)
            slips.append(Slip(outline, points_in(thumbnail.marks & inside), bounds.angle))
            loose &= ~grown(inside, 1)
    return slips, loose


def _are_apart(items: list[Slip]) -> bool:
    """Tell whether the items are separate: not if print without edges round it may be a sheet that holds the rest."""
    for item in (item for item in items if not item.is_bounded):
        along = item.lines.degrees if item.lines else item.bounds.angle
        alike = [other for other in items if _is_parallel(item, other)]
        if len(alike) == len(items) or Rectangle.around(item.outline, along).width > _WIDEST_SLIP:
            return False
        span = Rectangle.around(np.concatenate([other.outline for other in alike]), along).width
        share = sum(area_of(other.outline) for other in alike) / sum(area_of(other.outline) for other in items)
        if span > _WIDEST_SLIP and share > _ONE_SHEET:
            return False
    return True


def _is_parallel(first: Slip, second: Slip) -> bool:
    if not all(slip.is_edged or slip.lines for slip in (first, second)):
        return True
    turn = off_square(first.bounds.angle - second.bounds.angle)
    return abs(turn) < _PRINTED_SQUARE and not first.is_sideways_to(second)


def _with_strays(items: list[Slip], strays: list[Slip]) -> list[Slip]:
    """Give each stray to the nearest item, or make it a page of its own rather than lose it."""
    near, shortest = _STRAY
    for stray in strays:
        gaps = [max(item.bounds.gaps_to(stray.outline)) for item in items]
        nearest, is_dirt = int(np.argmin(gaps)), max(stray.bounds.width, stray.bounds.height) < shortest
        if gaps[nearest] < near and not (is_dirt and items[nearest].is_edged):
            items[nearest] = items[nearest].joined(stray)
        elif not is_dirt:
            items.append(stray)
    return items


def _in_reading_order(slips: list[Slip]) -> list[Slip]:
    """Sort into rows from the top, and each from the left, as far as the middle halves of the slips leave gaps."""
    cores = {slip: (slip.outline + slip.bounds.middle) / 2 for slip in slips}
    for part in (np.imag, np.real):
        ordered = sorted(slips, key=lambda slip: part(cores[slip]).min())
        for cut in range(1, len(ordered)):
            if max(part(cores[slip]).max() for slip in ordered[:cut]) < part(cores[ordered[cut]]).min():
                return _in_reading_order(ordered[:cut]) + _in_reading_order(ordered[cut:])
    return sorted(slips, key=lambda slip: slip.bounds.middle.imag)


def _cut(pixels: Pixels, thumbnail: Thumbnail, slip: Slip, others: list[Slip]) -> Part:
    """Cut out a slip. The lid and the neighbours that reach into its rectangle are painted in its paper's colour."""
    outline = slip.outline if slip.is_bounded else slip.bounds.grown(MARGIN).corners
    bounds = Rectangle.around(outline, off_square(slip.bounds.angle))
    shape = thumbnail.tone.shape
    own = filled(slip.outline, shape)
    keep = filled(outline, shape)
    for other in others:
        keep &= own | ~grown(filled(other.outline, shape), MM)
    paper = paper_colour(pixels, own & ~thumbnail.marks, thumbnail.scale)
    part = cut_out(pixels, thumbnail.scale, bounds, paper)
    shown = cut_out(keep.view(np.uint8) * np.uint8(255), (1, 1), bounds, 0)
    part[cv2.resize(shown, part.shape[1::-1]) < 200] = paper
    return Part(part, bounds.middle)
