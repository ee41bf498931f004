"""Makes a photographed sheet look scanned: seen from straight above, at its true proportions, and evenly lit."""

import math

import cv2
import numpy as np
from numpy.typing import NDArray

from scanwright.engine.records import Dpi, Flags, Floats, Pixels
from scanwright.engine.sheet.photographed import PhotographedSheet
from scanwright.engine.sheet.rectangles import Points, as_pairs

WHITE = 248  # the paper's level afterwards, which leaves room for its grain

_FOCAL_LENGTH = 0.65  # picture diagonals: a telephone's main camera. A slight tilt hardly depends on it
_PAPER_INCHES = ((8.27, 11.69), (8.5, 11.0))
_SAME_SHAPE = 0.04  # half of what tells A4 from Letter
_MOST_PIXELS = 2.0  # times the photograph's, however steep the view
_CELLS = 200  # of the map of light, along the longer side
_PRINT = 5  # cells: the boldest stroke
_SHARP = 0.05  # of the brightness from cell to cell: the rim of something printed; a shadow's is softer
_DIMMEST = 0.2  # of the brightest paper: what is darker is not lifted further


def flattened(pixels: Pixels, dpi: Dpi, sheet: PhotographedSheet) -> tuple[Pixels, Dpi]:
    """Return the sheet and its resolution. One with the shape of A4 or Letter gets that size."""
    width, height = _size(sheet.corners, pixels.shape)
    target = np.array([0, width, width + 1j * height, 1j * height])
    matrix = cv2.getPerspectiveTransform(as_pairs(sheet.corners) - 0.5, as_pairs(target) - 0.5)
    flat = cv2.warpPerspective(pixels, matrix, (width, height), flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE)
    flat = lifted(flat, WHITE / _light_on(flat))
    covered = cv2.warpPerspective(np.ones(pixels.shape[:2], np.uint8), matrix, (width, height), flags=cv2.INTER_NEAREST)
    flat[covered == 0] = WHITE
    short, long = sorted((width, height))
    resolution = max(*dpi, short / _PAPER_INCHES[1][0])
    for across, down in _PAPER_INCHES:
        if sheet.whole and abs(long / short / (down / across) - 1) < _SAME_SHAPE:
            resolution = long / down
    return flat, (resolution, resolution)


def lifted(pixels: Pixels, gain: NDArray[np.floating]) -> Pixels:
    """Return the pixels multiplied by a coarse map, which has one channel or the picture's."""
    steps = 2048  # to a gain of 1: whole numbers take half the memory
    full = cv2.resize((gain * steps).clip(0, 65535).astype(np.uint16), pixels.shape[1::-1])
    full = cv2.merge([full] * 3) if full.ndim < pixels.ndim else full
    return cv2.multiply(pixels, full, scale=1 / steps, dtype=cv2.CV_8U)


def _size(corners: Points, shape: tuple[int, ...]) -> tuple[int, int]:
    """Return the size in pixels at which the nearest side loses none. The corners' depths make a parallelogram."""
    seen = (corners - complex(shape[1], shape[0]) / 2) / (_FOCAL_LENGTH * math.hypot(*shape[:2]))
    rays = np.stack([seen.real, seen.imag, np.ones(4)])
    right, _, below = (rays[:, 1:] * np.linalg.solve(rays[:, 1:] * (1, -1, 1), rays[:, 0])).T
    aspect = float(np.linalg.norm(right - rays[:, 0]) / np.linalg.norm(below - rays[:, 0]))
    sides = abs(np.roll(corners, -1) - corners)
    height = min(max(*sides[1::2], max(sides[::2]) / aspect), math.sqrt(_MOST_PIXELS * shape[0] * shape[1] / aspect))
    return max(round(height * aspect), 1), max(round(height), 1)


def _light_on(flat: Pixels) -> Floats:
    """Return the tone of bare paper at each place. Under pictures and tints it is continued from around them."""
    scale = _CELLS / max(flat.shape[:2])
    size = [max(round(scale * side), 1) for side in flat.shape[1::-1]]
    small = cv2.dilate(cv2.resize(flat, (3 * size[0], 3 * size[1]), interpolation=cv2.INTER_AREA), None)
    small = cv2.resize(small, size, interpolation=cv2.INTER_AREA)
    ground = cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((_PRINT, _PRINT), np.uint8)).astype(np.float32) + 1
    ground = ground.reshape(size[1], size[0], -1)
    rise = cv2.morphologyEx(np.log(ground), cv2.MORPH_GRADIENT, np.ones((2, 2), np.uint8)).reshape(ground.shape)
    count, regions = cv2.connectedComponents((rise.max(2) < _SHARP).view(np.uint8), connectivity=4)
    # By the light that it sends back, since a dark picture may be larger than the paper around it.
    scores = np.bincount(regions.ravel(), ground.mean(2).ravel() ** 3, count)
    scores[0] = 0
    light = _continued(ground, regions == scores.argmax())
    return light.clip(_DIMMEST * light.max())


def _continued(values: Floats, known: Flags) -> Floats:
    """Return the values smoothed where they are known, and elsewhere the mean of the nearest that are."""
    total, weight = np.zeros_like(values), np.zeros_like(values)
    mask = np.repeat(known[..., None], values.shape[2], 2).astype(np.float32)
    for reach in (1, 4, 16, 64):
        total += cv2.GaussianBlur(values * mask, (0, 0), reach).reshape(values.shape) / reach**3
        weight += cv2.GaussianBlur(mask, (0, 0), reach).reshape(values.shape) / reach**3
    return (total / np.maximum(weight, 1e-20)).astype(np.float32)
