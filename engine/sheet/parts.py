"""A part of a scan that becomes a page of its own, and how it is cut out."""

from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import ArrayLike

from scanwright.engine.records import Flags, Pixels
from scanwright.engine.sheet.rectangles import Rectangle, heading, points_in

_UNSEEN_TURN = 0.15  # degrees: so little is not worth resampling for


class Part(NamedTuple):
    pixels: Pixels
    """The picture, at the scan's resolution, and turned by at most 45 degrees."""
    middle: complex
    """Where the part lay, in any unit."""


def cut_out(pixels: Pixels, scale: tuple[float, float], bounds: Rectangle, paper: ArrayLike) -> Pixels:
    """Cut out `bounds`, given in a thumbnail of that `scale`. What lies beyond the scan gets the colour `paper`."""
    turn, (across, down) = heading(bounds.angle if abs(bounds.angle) > _UNSEEN_TURN else 0), scale
    width, height = max(round(bounds.width * across), 1), max(round(bounds.height * down), 1)
    matrix = np.array([[turn.real, -turn.imag * across / down, 0], [turn.imag * down / across, turn.real, 0]])
    middle = np.array([bounds.middle.real * across, bounds.middle.imag * down])
    matrix[:, 2] = (middle - 0.5 - matrix[:, :2] @ ((width - 1) / 2, (height - 1) / 2)).round()
    flags = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(pixels, matrix, (width, height), flags=flags, borderValue=np.ravel(paper).tolist())


def paper_colour(pixels: Pixels, bare: Flags, scale: tuple[float, float]) -> Pixels:
    """Return the usual colour at those places of a thumbnail."""
    points = 4 * points_in(bare[: len(bare) // 4 * 4 : 4, : bare.shape[1] // 4 * 4 : 4])
    if not len(points):
        return np.full(pixels.shape[2:], 255, np.uint8)
    samples = pixels[(points.imag * scale[1]).astype(np.intp), (points.real * scale[0]).astype(np.intp)]
    return np.asarray(np.median(samples, axis=0), np.uint8)
