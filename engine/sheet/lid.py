"""The scanner's lid as it would look with nothing on the glass, and the patches that differ from it in tone.

The lid is what lies along the scan's border: a dark tone if there is a fair stretch of one, else the commonest. It may
grow darker towards any side. Where a sheet fills the glass, its paper is taken for the lid.
"""

from typing import NamedTuple

import cv2
import numpy as np

from scanwright.engine.records import Flags, Floats
from scanwright.engine.sheet.rectangles import Points, Rectangle, area_of, hull_of, points_in
from scanwright.engine.sheet.thumbnail import MM, RIM, Thumbnail, opened

_DARK = 0.7  # of the paper's brightness, or less
_DARK_SHARE = 0.2  # of the border
_TOLERANCES = (12, 8, 5, 4, 4)  # grey levels, within which pixels count as lid while its fit is refined
_LEAST_STEP, _DARK_LID_STEP = 10, 22  # grey levels by which a patch differs; dark lids are rougher
_DUST = 1.2 * MM
_RECTANGULAR = 0.9  # of its smallest rectangle; a torn end or a dog-ear takes less away
_NECKS = (2 * MM, 5 * MM, 9 * MM)  # half the widths at which items that touch are tried apart
_SMALLEST_CORE = (8 * MM) ** 2


class Lid(NamedTuple):
    tone: Floats
    is_dark: bool
    covered: Flags
    """Where something of another tone lies."""


def find_lid(thumbnail: Thumbnail) -> Lid:
    tone = cv2.medianBlur(thumbnail.tone, 3)
    inner = thumbnail.ground[2 * RIM : -2 * RIM, 2 * RIM : -2 * RIM]
    border = np.concatenate([inner[0], inner[-1], inner[:, 0], inner[:, -1]])
    dark = border < _DARK * np.percentile(thumbnail.ground[::MM, ::MM], 99)
    is_dark = bool(dark.mean() > _DARK_SHARE)
    counts = np.convolve(np.bincount(border[dark == is_dark], minlength=256), np.ones(9), "same")
    lid = _fitted(tone, float(counts.argmax()))
    step = _DARK_LID_STEP if is_dark else _LEAST_STEP
    return Lid(lid, is_dark, opened((tone > lid + step) | (thumbnail.ground < lid - step), _DUST))


def _fitted(tone: np.ndarray, level: float) -> Floats:
    """Return a quadratic surface through the pixels near that level."""
    height, width = tone.shape
    coarse = cv2.resize(tone, (max(width // (2 * MM), 2), max(height // (2 * MM), 2)), interpolation=cv2.INTER_NEAREST)
    y, x = np.meshgrid(*(np.linspace(-1, 1, count) for count in coarse.shape), indexing="ij")
    terms = np.stack([np.ones_like(x), x, y, x * x, x * y, y * y], -1)
    fit = np.full(coarse.shape, level)
    for tolerance in _TOLERANCES:
        near = abs(coarse - fit) <= tolerance
        # A little damping keeps the surface flat where no lid is to be seen.
        damped = terms[near].T @ terms[near] + np.eye(6) * (1 + near.sum() / 1000)
        fit = level + terms @ np.linalg.solve(damped, terms[near].T @ (coarse[near] - level))
    return cv2.resize(fit.astype(np.float32), (width, height))


def patches(covered: Flags) -> list[Points]:
    """Return the convex outline of each patch. Items that touch at a corner come apart."""
    outlines = []
    for contour in cv2.findContours(covered.view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
        left, top, width, height = cv2.boundingRect(contour)
        solid = cv2.fillPoly(np.zeros((height + 2, width + 2), np.uint8), [contour], 1, offset=(1 - left, 1 - top))
        outlines += [hull_of(points_in(piece)) + complex(left - 1, top - 1) for piece in _pieces(solid.view(np.bool_))]
    return outlines


def _pieces(solid: Flags) -> list[Flags]:
    area = solid.sum()
    if area < 4 * _SMALLEST_CORE or area > _RECTANGULAR * area_of(Rectangle.least_around(points_in(solid)).corners):
        return [solid]
    depth = cv2.distanceTransform(solid.view(np.uint8), cv2.DIST_L2, 5)
    for neck in _NECKS:
        count, labels, stats, _ = cv2.connectedComponentsWithStats((depth > neck).view(np.uint8))
        if len(cores := [n for n in range(1, count) if stats[n, cv2.CC_STAT_AREA] >= _SMALLEST_CORE]) > 1:
            nearest = np.argmin([cv2.distanceTransform((labels != n).view(np.uint8), cv2.DIST_L2, 5) for n in cores], 0)
            return [piece for n in range(len(cores)) for piece in _pieces(solid & (nearest == n))]
    return [solid]
