"""Divides an open book into its two pages, and lifts the shadow of the gutter between them.

The gutter runs at a right angle to the lines of print. It shows as a valley of shadow along most of the book, or else,
in a book that lies quite flat, as the bare band in the middle of two like pages that are wider together than they are
high. Lines that bend into the gutter stay bent.
"""

from typing import NamedTuple

import cv2
import numpy as np

from scanwright.engine.records import Bytes, Dpi, Flags, Floats, Pixels
from scanwright.engine.sheet.flattening import lifted
from scanwright.engine.sheet.lid import find_lid, patches
from scanwright.engine.sheet.line_angle import line_angle
from scanwright.engine.sheet.parts import Part, cut_out, paper_colour
from scanwright.engine.sheet.rectangles import (
    Points,
    Rectangle,
    area_of,
    as_pairs,
    filled,
    hull_of,
    off_square,
    points_in,
)
from scanwright.engine.sheet.slip import blocks_in
from scanwright.engine.sheet.thumbnail import MM, RIM, Thumbnail, grown, opened, thumbnail_of

_SMALLEST_PAGE = 45 * MM  # each way
_FEWEST_MARKS = 20 * MM**2  # a heading
_DARKEST_PAPER = 100  # grey levels
_TURNS = np.arange(-4, 4.1, 0.25)  # degrees between the gutter and a right angle to the lines
_ALONG = 60  # the percentile of the tones along the book that stands for them: pictures and lid take up less than that
_SHALLOWEST = 0.07  # of the paper's brightness
_VALLEY = (1.5 * MM, 60 * MM)  # wide: a column rule is narrower
_THROUGH = 0.9  # of the print's height
_LIKE_PAGES = 0.7  # the narrower page's width over the wider one's, or that of their print
_WIDE = 1.0  # an open book's width over its height, at least
_BARE = (8 * MM, 0.02)  # the narrowest band between two pages' print, and the share of its height that may be marked
_FEWEST_STROKES = 3.5  # met on the way down a column of text; a frame round the page has two
_PROSE = 0.85  # of its width is marked in the usual line of a book, and less in that of a table
_MOST_GAIN = 6.0  # what is darker than this can lift holds nothing but noise
_LIT = 0.99  # of the paper's brightness, where the shadow has ended
_LOCAL = 0.85  # of the shadow's usual tone: what is darker than that, here and there along the gutter, is print


class _Spread(NamedTuple):
    """The book turned so that its gutter stands upright."""

    bounds: Rectangle
    tone: Bytes
    ground: Bytes
    marks: Flags


def find_pages(pixels: Pixels, dpi: Dpi) -> list[Part]:
    """Return the two pages, or none if no gutter is to be seen. Which comes first depends on the way up."""
    thumbnail = thumbnail_of(pixels, dpi)
    if min(thumbnail.tone.shape) < _SMALLEST_PAGE:
        return []
    outline = _book_on(thumbnail)
    paper = filled(outline, thumbnail.tone.shape)
    marks = thumbnail.marks & ~grown(~paper, RIM)
    if marks.sum() < _FEWEST_MARKS or np.median(thumbnail.ground[paper]) < _DARKEST_PAPER:
        return []
    spread, gutter = _gutter(thumbnail, outline, marks)
    if gutter is None:
        return []
    light, lid = _light(spread, gutter), ~paper
    colour = paper_colour(pixels, paper & ~thumbnail.marks, thumbnail.scale)
    place = spread.bounds.left + gutter
    pages = spread.bounds._replace(right=place), spread.bounds._replace(left=place)
    shades = light[:, :gutter], light[:, gutter:]
    return [_page(pixels, thumbnail, lid, colour, *each) for each in zip(pages, shades, strict=True)]


def _book_on(thumbnail: Thumbnail) -> Points:
    """Return the book's outline, if its tone is not the lid's and all print lies within; else that of the scan."""
    height, width = thumbnail.tone.shape
    lid, whole = find_lid(thumbnail), Rectangle(0, 0, 0, width, height).corners
    if not (pieces := [piece for piece in patches(lid.covered) if area_of(piece) > _FEWEST_MARKS]):
        return whole
    outline = hull_of(np.concatenate(pieces))
    outside = thumbnail.marks & ~grown(filled(outline, lid.covered.shape), RIM)
    is_book = min(cv2.minAreaRect(as_pairs(outline))[1]) > _SMALLEST_PAGE
    return outline if is_book and not blocks_in(outside[RIM:-RIM, RIM:-RIM]) else whole


def _gutter(thumbnail: Thumbnail, outline: Points, marks: Flags) -> tuple[_Spread, int | None]:
    lines = line_angle(points_in(marks)).degrees
    spread = _turned(thumbnail, marks, Rectangle.around(outline, lines))
    coarse = cv2.resize(spread.ground, None, fx=2 / MM, fy=1 / (3 * MM), interpolation=cv2.INTER_AREA)
    turn = max(sorted(_TURNS, key=abs), key=lambda turn: _valleys(_sheared(coarse, turn), MM / 2).max())
    shaded = _turned(thumbnail, marks, Rectangle.around(outline, lines + turn))
    if (gutter := _by_shadow(shaded)) is not None:
        truer = _turned(thumbnail, marks, Rectangle.around(outline, shaded.bounds.angle + _lean(shaded, gutter)))
        return (shaded, gutter) if (again := _by_shadow(truer)) is None else (truer, again)
    return spread, _by_bare_band(spread)


def _turned(thumbnail: Thumbnail, marks: Flags, bounds: Rectangle) -> _Spread:
    paper = np.percentile(thumbnail.ground[::MM, ::MM], 75)
    tone, ground = (cut_out(layer, (1, 1), bounds, paper) for layer in (thumbnail.tone, thumbnail.ground))
    return _Spread(bounds, tone, ground, cut_out(marks.view(np.uint8), (1, 1), bounds, 0) > 0)


def _sheared(coarse: Bytes, turn: float) -> Bytes:
    lean = -np.tan(np.radians(turn)) * 6  # its pixels are six times as high as wide
    matrix = np.array([[1, -lean, lean * len(coarse) / 2], [0, 1, 0]])
    return cv2.warpAffine(coarse, matrix, coarse.shape[::-1], borderMode=cv2.BORDER_REPLICATE)


def _valleys(ground: Bytes, step: float = 1) -> Floats:
    """Return the share of the light that each column lacks against both sides. A column is `step` pixels wide."""
    tone = np.percentile(ground, _ALONG, axis=0).astype(np.float32)[None] + 1
    narrow, wide = (cv2.morphologyEx(tone, cv2.MORPH_CLOSE, np.ones((1, int(width / step) | 1))) for width in _VALLEY)
    depth = (1 - narrow / wide)[0]
    depth[: round(_SMALLEST_PAGE / step)] = depth[-round(_SMALLEST_PAGE / step) :] = 0
    return depth


def _by_shadow(spread: _Spread) -> int | None:
    depth = _valleys(spread.ground[::MM])
    for _ in range(3):  # the book's outer edges cast shadows too
        if (deepest := depth.max()) < _SHALLOWEST:
            break
        near = np.abs(np.arange(len(depth)) - depth.argmax()) < _VALLEY[1] / 4
        gutter = round(_bottom_of(depth * near))
        if _halves_the_book(spread, gutter) and _runs_through(spread, gutter, deepest):
            return gutter
        depth[near] = 0
    return None


def _bottom_of(depth: Floats) -> float:
    """Return the middle of a valley's deepest fifth."""
    return float(np.average(np.arange(len(depth)), weights=(depth - 0.8 * depth.max()).clip(0) + 1e-9))


def _lean(spread: _Spread, gutter: int) -> float:
    """Return the degrees by which the gutter is still off upright: a wide shadow is nearly as deep at a wrong angle."""
    top, bottom = _extent(spread.marks.sum(1))
    third, near = (bottom - top) // 3 + 1, abs(np.arange(spread.ground.shape[1]) - gutter) < _VALLEY[1] / 4
    upper, lower = (_bottom_of(_valleys(spread.ground[row : row + third]) * near) for row in (top, top + 2 * third - 2))
    lean = float(np.degrees(np.arctan2(upper - lower, 2 * third)).clip(_TURNS[0], _TURNS[-1]))
    return lean if third > 5 * MM else 0.0


def _runs_through(spread: _Spread, gutter: int, depth: float) -> bool:
    """Tell whether the shadow is there from the print's top to its bottom, as a dark patch in a picture is not."""
    top, bottom = _extent(spread.marks.sum(1))
    reach = round(_VALLEY[1] / 2)
    rows = spread.ground[top : bottom + 1, gutter - reach : gutter + reach + 1].astype(np.float32) + 1
    shaded = rows[:, reach] < (1 - depth / 3) * np.minimum(rows[:, :reach].max(1), rows[:, reach:].max(1))
    return bool(shaded.mean() > _THROUGH)


def _halves_the_book(spread: _Spread, gutter: int) -> bool:
    """Tell whether the paper is alike on both sides, or the print, since a white lid does not show where paper ends."""
    height, width = spread.marks.shape
    if _are_alike(gutter, width - gutter) and width > _WIDE * height:
        return True
    left, right = _extent(spread.marks.sum(0))
    top, bottom = _extent(spread.marks.sum(1))
    return _are_alike(gutter - left, right - gutter) and right - left > _WIDE * (bottom - top)


def _by_bare_band(spread: _Spread) -> int | None:
    marks, (narrowest, most) = spread.marks, _BARE
    strokes = cv2.blur((marks[1:] & ~marks[:-1]).sum(0, np.float32)[None], (2 * MM + 1, 1))
    columns = np.flatnonzero(opened(strokes > _FEWEST_STROKES, 4 * MM))
    if marks.shape[1] < _WIDE * len(marks) or len(columns) < 2 * _SMALLEST_PAGE:
        return None
    left, right = np.split(columns, [np.diff(columns).argmax() + 1])
    if right[0] - left[-1] < narrowest or not _are_alike(len(left), len(right)):
        return None
    top, bottom = _extent(marks[:, columns].sum(1))
    band = np.arange(left[-1], right[0])
    clear = band[grown(marks[top : bottom + 1, band], MM / 2).mean(0) <= most]
    if not len(clear) or not all(_is_prose(marks[:, side]) for side in (left, right)):
        return None
    gutter = int(clear[abs(clear - band.mean()).argmin()])
    return gutter if _halves_the_book(spread, gutter) else None


def _is_prose(marks: Flags) -> bool:
    """Tell whether the lines are full. They are thickened first, as a page may lie a little askew to the other."""
    words = grown(marks, MM).mean(1)
    return bool(np.percentile(words[words > 0], 70) > _PROSE)


def _are_alike(first: float, second: float) -> bool:
    return min(first, second) > _LIKE_PAGES * max(first, second)


def _extent(counts: np.ndarray) -> tuple[int, int]:
    """Return the first and last place of all marks but the outermost hundredth."""
    first, last = np.searchsorted(counts.cumsum(), counts.sum() * np.array([0.005, 0.995]))
    return int(first), int(last)


def _light(spread: _Spread, gutter: int) -> Floats:
    """Return the share of the light at each place: 1 but in the gutter's shadow, which may widen towards one end."""
    tone = spread.tone.astype(np.float32) + 1
    top, bottom = _extent(spread.marks.sum(1))
    usual = np.percentile(tone[top : bottom + 1 : MM], 80, axis=0)
    light = np.ones_like(tone)
    for columns in (np.arange(gutter - 1, -1, -1), np.arange(gutter, len(usual))):
        near = columns[: round(_VALLEY[1])]
        rising = np.maximum.accumulate(usual[near])
        shaded = near[: np.searchsorted(rising, _LIT * rising[-1]) + MM]
        bare = cv2.morphologyEx(tone[:, shaded], cv2.MORPH_CLOSE, np.ones((10 * MM + 1, 1), np.uint8))
        bare = np.maximum(cv2.blur(bare, (1, 10 * MM + 1)), _LOCAL * rising[: len(shaded)])
        light[:, shaded] = np.minimum(bare / bare[:, -1:], 1)
    return light


def _page(pixels: Pixels, thumbnail: Thumbnail, lid: Flags, colour: Pixels, bounds: Rectangle, light: Floats) -> Part:
    """Cut out a page, keeping the scan's way up to within 45 degrees. `light` lies in the frame of `bounds`."""
    level = Rectangle.around(bounds.corners, off_square(bounds.angle))
    light = np.ascontiguousarray(np.rot90(light, -round((bounds.angle - level.angle) / 90)))
    page = lifted(cut_out(pixels, thumbnail.scale, level, colour), 1 / np.maximum(light, 1 / _MOST_GAIN))
    hidden = cut_out(lid.view(np.uint8), (1, 1), level, 1)
    hidden |= cv2.resize((light < 1 / _MOST_GAIN).view(np.uint8), hidden.shape[::-1])
    page[cv2.resize(hidden, page.shape[1::-1]) > 0] = colour
    return Part(page, bounds.middle)
