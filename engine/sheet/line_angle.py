"""The angle of some print's lines, before any is read: seen along them, its marks fall into the sharpest stripes."""

from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from scanwright.engine.sheet.rectangles import Points
from scanwright.engine.sheet.thumbnail import MM

_MOST_POINTS = 3000
_STRIPES = (0.5 * MM, 2 * MM)  # finer detail is that of letters, and coarser that of blocks
_CLEAR, _LEAD = 4.0, 2.0  # times sharper than at most angles, and than after a quarter turn; a picture has under 3
_COARSE, _FINE = np.arange(-90, 90, 1.5), np.arange(-1.2, 1.21, 0.1)  # degrees


class LineAngle(NamedTuple):
    degrees: float
    """The angle by which the lines fall to the right, from about -90 to 90."""
    is_clear: bool
    """False for a picture or a blot, which has no lines."""
    knows_way: bool
    """False if the lines may as well be columns."""


def line_angle(marks: Points) -> LineAngle:
    """Return the angle of the lines that `marks`, pixels of a thumbnail, make."""
    random = np.random.default_rng(0)
    points = random.choice(marks, _MOST_POINTS, replace=False) if len(marks) > _MOST_POINTS else marks
    points = points + random.uniform(-0.5, 0.5, (len(points), 2)) @ np.array([1, 1j])  # or the pixels' own rows win
    coarse = _sharpness(points, _COARSE) + 1e-9
    best = int(coarse.argmax())
    angles = _COARSE[best] + _FINE
    degrees = float(angles[_sharpness(points, angles).argmax()])
    across = np.roll(coarse, len(coarse) // 2 + 1 - best)[:3].max()
    return LineAngle(degrees, bool(coarse[best] > _CLEAR * np.median(coarse)), bool(coarse[best] > _LEAD * across))


def _sharpness(points: Points, angles: NDArray[np.floating]) -> NDArray[np.floating]:
    centred = (points - points.mean()).astype(np.complex64)
    reach = int(abs(centred).max() + 3 * _STRIPES[1])
    rows = ((centred * np.exp(-1j * np.radians(angles)).astype(np.complex64)[:, None]).imag + reach).astype(np.intp)
    rows += 2 * reach * np.arange(len(angles))[:, None]
    counts = np.bincount(rows.ravel(), minlength=2 * reach * len(angles)).reshape(len(angles), -1).astype(np.float32)
    fine, coarse = (cv2.GaussianBlur(counts, (int(6 * width) | 1, 1), width) for width in _STRIPES)
    return ((fine - coarse) ** 2).sum(1)
