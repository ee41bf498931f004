"""Turns a skewed scan about its centre until its lines are level. The size stays, so the very corners are lost."""

import math

import numpy as np
from PIL import Image

from scanwright.engine.records import Pixels

_LEAST_SHIFT = 1.0  # pixels at the page's end: a smaller turn would only blur


def straighten(pixels: Pixels, skew: float) -> Pixels:
    """`skew` is the degrees by which lines fall to the right, as in `Page.skew`. Black and white stays so."""
    if max(pixels.shape[:2]) / 2 * abs(math.radians(skew)) < _LEAST_SHIFT:
        return pixels
    rim = np.concatenate([pixels[0], pixels[-1], pixels[:, 0], pixels[:, -1]])
    ground = tuple(np.median(rim, axis=0).astype(int).reshape(-1).tolist())
    turned = np.array(Image.fromarray(pixels).rotate(skew, Image.Resampling.BICUBIC, fillcolor=ground))
    if pixels.ndim == 2 and not np.any((pixels > 0) & (pixels < 255)):
        return (turned >= 128).astype(np.uint8) * np.uint8(255)
    return turned
