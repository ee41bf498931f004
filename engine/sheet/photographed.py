"""Finds the four corners of a sheet in a photograph.

With its print closed over, paper is the large region that is lighter than its surroundings, or of another colour. A
four-sided figure is laid round it. Each side must run along a step in the picture that ends at the corners, as the rim
of a shadow or of a printed band does not, or else along the picture's own border. Paper on a table of its own tone is
not found.
"""

from typing import NamedTuple

import cv2
import numpy as np

from scanwright.engine.records import Box, Flags, Floats, Pixels
from scanwright.engine.sheet.line_angle import line_angle
from scanwright.engine.sheet.rectangles import (
    Points,
    area_of,
    as_pairs,
    as_points,
    degrees_of,
    filled,
    heading,
    hull_of,
    points_in,
)
from scanwright.engine.sheet.thumbnail import MM, square, thumbnail_of

_SIZE = 480  # pixels along the longer side of the picture that is searched; the lengths below are in these
_PRINT = 11  # the boldest stroke
_SMALLEST, _LARGEST = 0.1, 0.97  # of the picture's area
_SAME_SHEET = 0.96  # of the widest guess's area
_SOLID = 0.85  # of its four-sided figure must a sheet fill
_COLOUR_WEIGHT = 3.0  # levels of lightness that a level of colour is worth: light changes the one, and hardly the other
_LAG = 3  # to each side of an edge, which a lens has softened
_LEAST_STEP = 14.0  # levels over an edge
_BOW = 0.06  # of a side's length, by which crumpled paper falls short of a straight line
_EDGE_SHARE = 0.75  # of a side must show the step; the rest may be a thumb or a dog-ear
_BEYOND = (8, 30)  # past a corner, where the step must have ended
_BUMP = (25, 75)  # percentiles of a side's depth, between which a straight one hardly varies
_MARGIN = 1.0  # kept beyond the edges that were found
_MOST_TURN = 15  # degrees between print and a side that it is to stand for
_SLIGHT_CONVERGENCE, _CONVERGENCE = 1.0, 4.0  # degrees between opposite sides; on a scanner's glass there are none
_STRAIGHT = 0.97  # of its figure fills a sheet whose sides are neither torn nor bent
_UNEVEN_LIGHT = 0.07  # of the paper's brightness, from its darkest tenth to its lightest; a scanner's lamp gives less
_PLAIN_LID = 30.0  # levels, likewise; a book's cover beside a lid gives less


class PhotographedSheet(NamedTuple):
    corners: Points
    """The corners in the photograph's pixels, clockwise from the top left. They may lie outside it."""
    whole: bool
    """False if the sheet runs out of the picture."""

    def holds(self, box: Box) -> bool:
        """Tell whether the box's middle lies on the sheet."""
        middle = complex(box.left + box.right, box.top + box.bottom) / 2
        return bool((((middle - self.corners) / (np.roll(self.corners, -1) - self.corners)).imag >= 0).all())


class _Figure(NamedTuple):
    paper: Flags
    corners: Points
    along: Points
    """The direction of each side that is seen."""
    seen: list[bool]
    """False for a side that is the picture's border."""


def find_sheet(pixels: Pixels) -> PhotographedSheet | None:
    """Return the sheet if there surely is one, and the picture is a photograph rather than a scan."""
    scale = _SIZE / max(pixels.shape[:2])
    if min(pixels.shape[:2]) * min(scale, 1) < _SIZE / 4:
        return None
    ground = _ground(cv2.resize(pixels, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA))
    found = [figure for paper in _guesses(ground) if (figure := _figure(ground, paper))]
    if not found:
        return None
    # The widest guess may have taken in a bit of the table, and the narrowest left out paper that lies in shadow.
    paper, corners, along, seen = [each for each in found if each.paper.sum() > _SAME_SHEET * found[0].paper.sum()][-1]
    if not _is_by_camera(ground[..., 0], paper, corners, along, seen):
        return None
    along = _with_open_sides(along, seen, corners, pixels, scale)
    return PhotographedSheet(_corners(along, points_in(paper), seen) / scale, all(seen))


def _figure(ground: Floats, paper: Flags) -> _Figure | None:
    if (corners := _corners_around(paper)) is None:
        return None
    sides = list(zip(corners, np.roll(corners, -1), strict=True))
    seen = [not _is_border(start, end, paper.shape) for start, end in sides]
    along = np.array([_edge(ground, *side) if sees else 1 for side, sees in zip(sides, seen, strict=True)], complex)
    return _Figure(paper, corners, along, seen) if along.all() and (all(seen[::2]) or all(seen[1::2])) else None


def _ground(small: Pixels) -> Floats:
    """Return lightness and weighted colour, without the print."""
    colour = small if small.ndim == 3 else cv2.cvtColor(small, cv2.COLOR_GRAY2RGB)
    closed = cv2.morphologyEx(cv2.medianBlur(colour, 3), cv2.MORPH_CLOSE, np.ones((_PRINT, _PRINT), np.uint8))
    lab = cv2.cvtColor(closed, cv2.COLOR_RGB2Lab).astype(np.float32)
    return lab * np.array([1, _COLOUR_WEIGHT, _COLOUR_WEIGHT], np.float32)


def _guesses(ground: Floats) -> list[Flags]:
    """Return the largest region that is like the middle of the picture, by bounds from the widest to the narrowest."""
    height, width = ground.shape[:2]
    middle = ground[height // 4 : -height // 4, width // 4 : -width // 4].reshape(-1, 3)
    paper = np.median(middle[middle[:, 0] >= np.percentile(middle[:, 0], 70)], axis=0)
    apart = ground - paper
    unlike = (np.maximum(-apart[..., 0], 0) + np.hypot(apart[..., 1], apart[..., 2])).clip(0, 255).astype(np.uint8)
    bound = cv2.threshold(unlike, 0, 1, cv2.THRESH_OTSU)[0]
    guesses = []
    for share in (1.3, 1.0, 0.7, 0.45):
        like = cv2.morphologyEx((unlike <= share * bound).view(np.uint8), cv2.MORPH_OPEN, np.ones((7, 7), np.uint8))
        if outlines := cv2.findContours(like, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
            guesses.append(cv2.fillPoly(np.zeros_like(like), [max(outlines, key=cv2.contourArea)], 1).view(np.bool_))
    return [guess for guess in guesses if _SMALLEST < guess.mean() < _LARGEST]


def _corners_around(paper: Flags) -> Points | None:
    if len(hull := hull_of(points_in(paper))) < 4:
        return None
    corners = hull_of(as_points(cv2.approxPolyN(as_pairs(hull)[:, None], 4, ensure_convex=True)))
    if len(corners) != 4 or paper.sum() < _SOLID * area_of(corners):
        return None
    along = np.roll(corners, -1) - corners
    return np.roll(corners, -int((along.real / abs(along)).argmax()))


def _is_border(start: complex, end: complex, shape: tuple[int, ...]) -> bool:
    """Tell whether most of the side is too near the picture's border to be seen."""
    return bool(_is_inside(np.linspace(start, end, 20), shape, _LAG).mean() < 0.4)


def _is_inside(points: Points, shape: tuple[int, ...], by: float) -> Flags:
    return (by <= points.real) & (points.real < shape[1] - by) & (by <= points.imag) & (points.imag < shape[0] - by)


def _steps(ground: Floats, points: Points, inwards: complex, reach: int) -> Floats:
    """Return the steps at each depth from each point inwards."""
    grid = points[:, None] + inwards * np.arange(-_LAG - 1, reach + _LAG + 1)
    rows = grid.imag.astype(np.intp).clip(0, ground.shape[0] - 1)
    across = ground[rows, grid.real.astype(np.intp).clip(0, ground.shape[1] - 1)]
    return np.linalg.norm(across[:, 2 * _LAG :] - across[:, : -2 * _LAG], axis=2)


def _edge(ground: Floats, start: complex, end: complex) -> complex:
    """Return the direction of the paper's edge along that side, or 0 if there is none."""
    along, points = (end - start) / abs(end - start), np.linspace(start, end, 60)
    points = points[_is_inside(points, ground.shape, 0)]
    steps = _steps(ground, points, along * 1j, round(_BOW * abs(end - start)))
    strongest = steps.max(1)
    if np.mean(strongest > _LEAST_STEP) < _EDGE_SHARE:
        return 0
    past = along * np.arange(*_BEYOND)
    for beyond in (start - past, end + past):
        more = _steps(ground, beyond[_is_inside(beyond, ground.shape, _LAG)], along * 1j, _LAG).max(1)
        if len(more) and more.min() > max(_LEAST_STEP, np.median(strongest) / 4):
            return 0
    places = (points + along * 1j * steps.argmax(1))[strongest > _LEAST_STEP]
    apart = len(places) // 2
    return along * heading(float(np.median(np.angle((places[-apart:] - places[:apart]) / along, deg=True))))


def _is_by_camera(lightness: Floats, paper: Flags, corners: Points, along: Points, seen: list[bool]) -> bool:
    """Tell a photograph by perspective, uneven light, and surroundings that are no plain lid. A scan may show one."""
    convergence = max(abs(degrees_of(-along[n] / along[n + 2])) for n in (0, 1) if seen[n] and seen[n + 2])
    clear = square(2 * _LAG + 1)
    inner, outer = (lightness[cv2.erode(mask.view(np.uint8), clear) > 0] for mask in (paper, ~paper))
    uneven = np.ptp(np.percentile(inner, (10, 90))) > _UNEVEN_LIGHT * np.median(inner)
    if len(outer) and np.ptp(np.percentile(outer, (10, 90))) > _PLAIN_LID:
        return bool(uneven or convergence > _SLIGHT_CONVERGENCE)
    return bool(convergence > _CONVERGENCE and (uneven or paper.sum() > _STRAIGHT * area_of(corners)))


def _with_open_sides(along: Points, seen: list[bool], corners: Points, pixels: Pixels, scale: float) -> Points:
    """Lay a side that is only the picture's border along the print near it, or else as the other sides suggest."""
    if all(seen):
        return along
    thumbnail, along = thumbnail_of(pixels, (25.4 * MM / (2 * scale),) * 2), along.copy()
    for n in (n for n in range(4) if not seen[n]):
        along[n] = -along[n - 2] if seen[n - 2] else 1j * (along[n - 1] - along[n - 3])
        start, end, after, before = np.roll(corners, -n)
        half = np.array([start, end, (end + after) / 2, (start + before) / 2])
        marks = points_in(thumbnail.marks & filled(2 * (half - (half - half.mean()) / 10), thumbnail.marks.shape))
        if len(marks) and (lines := line_angle(marks)).is_clear:
            turn = (lines.degrees - degrees_of(along[n]) + 90) % 180 - 90
            along[n] *= heading(turn if abs(turn) < _MOST_TURN else 0)
    return along / abs(along)


def _corners(along: Points, paper: Points, seen: list[bool]) -> Points:
    """Return the corners of the figure round the paper whose sides have those directions."""
    depths = np.array([_depth(paper / way, sees) for way, sees in zip(along, seen, strict=True)]) - _MARGIN
    # Side n is the points whose depth, (point / along[n]).imag, is depths[n].
    before, depths_before = np.roll(along, 1), np.roll(depths, 1)
    return (depths * before - depths_before * along) / (before / along).imag


def _depth(paper: Points, is_seen: bool) -> float:
    """Return where the paper begins from above. A short bump on a straight edge is a light spot on the table."""
    outermost = np.full(int(np.ptp(paper.real)) + 1, np.inf)
    np.minimum.at(outermost, (paper.real - paper.real.min()).astype(np.intp), paper.imag)
    outer, inner = np.percentile(outermost[np.isfinite(outermost)], _BUMP)
    return float(max(outer - _LAG / 2, outermost.min()) if is_seen and inner - outer < _LAG else outermost.min())
