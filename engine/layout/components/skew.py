"""The slope of a page's lines: the one along which the feet of its letters pile up most sharply."""

import numpy as np

from scanwright.engine.layout.boxes import Boxes
from scanwright.engine.layout.groups import Reals

_STEEPEST = 0.22  # 12.4 degrees
_MOST_LETTERS = 1500
_FEWEST_LETTERS = 8  # fewer say nothing about a slope
_CLEARLY_SHARPER = 1.08  # than level lines, or the page is taken to be level


def _sharpness(x: Reals, y: Reals, slopes: Reals, step: float) -> Reals:
    position = (y - slopes[:, None] * x) * (2 / step)
    bins = (position - position.min()).astype(np.intp)
    length = int(bins.max()) + 2
    bins += length * np.arange(len(slopes))[:, None]
    piles = np.bincount(bins.ravel(), minlength=length * len(slopes)).reshape(-1, length)
    piles = piles[:, 1:] + piles[:, :-1]  # bins that overlap, so that no line falls between two
    return (piles * piles).sum(axis=1).astype(np.float64)


def find_slope(boxes: Boxes, size: float) -> float:
    """Return by how many pixels the lines fall for each pixel to the right."""
    letters = np.flatnonzero((boxes.height > 0.6 * size) & (boxes.height < 2 * size) & (boxes.width < 6 * size))
    if len(letters) < _FEWEST_LETTERS:
        return 0.0
    letters = letters[:: len(letters) // _MOST_LETTERS + 1]
    x, y = boxes.centre[letters], boxes.bottom[letters]
    x = x - x.mean()
    step = min(max(size / (np.ptp(x) + 1), 0.005), 0.02)
    slopes = np.arange(-int(_STEEPEST / step), int(_STEEPEST / step) + 1) * step
    rough = slopes[np.argmax(_sharpness(x, y, slopes, size / 2))]
    slopes = np.append(rough + np.linspace(-step, step, 21), 0.0)
    sharpness = _sharpness(x, y, slopes, max(size / 6, 2))
    best = sharpness >= sharpness.max() * 0.995
    return float(slopes[best].mean()) if sharpness.max() > _CLEARLY_SHARPER * sharpness[-1] else 0.0
