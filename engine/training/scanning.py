"""Turns a canvas into what a scanner, a fax or a careless export would deliver: grey or bilevel pixels at some size."""

import io
import math
from random import Random

import numpy as np
from PIL import Image

from scanwright.engine.records import Bytes, Floats
from scanwright.engine.training.canvas import Noise, blurred, stroke_peak
from scanwright.engine.training.glyphs import MASTER_ASCENT

SMALLEST_GREY = 6.5
"""Pixels of ascent: 7-point print at 100 dpi."""
SMALLEST_BILEVEL = 12.0
"""Pixels of ascent: 7-point print at 200 dpi."""


def scanned(random: Random, noise: Noise, canvas: Floats, bilevel: bool, harshness: float, narrowness: float) -> Bytes:
    """`narrowness` is above 1 for condensed print, which needs that many times the pixels to stay legible."""
    smallest = min((SMALLEST_BILEVEL if bilevel else SMALLEST_GREY) * narrowness * (1 + 0.5 * harshness), 26)
    small = random.random() < (0.3 if bilevel else 0.55)
    ascent = smallest * math.exp(random.uniform(0, 0.8)) if small else random.uniform(22, 40)
    scale = min(ascent / MASTER_ASCENT, 1.0)
    shape = (round(canvas.shape[0] * scale), round(canvas.shape[1] * scale))
    blur = random.uniform(0.3, 0.52) / scale
    if not bilevel and random.random() < 0.3:  # Out of focus, or enlarged from a smaller picture.
        blur = max(blur, random.uniform(1, 2.3) / narrowness)
    if bilevel and ascent > 17 and random.random() < 0.1:  # A fax in standard mode has half the rows.
        ink = blurred(canvas, blur * 1.6, blur, (shape[0] // 2, shape[1]))
        return np.repeat(_thresholded(random, noise, ink, harshness), 2, axis=0)
    ink = blurred(canvas, blur, blur * random.uniform(0.85, 1.15), shape)
    if bilevel:
        return _thresholded(random, noise, ink, harshness)

    if random.random() < 0.15:  # The scanner sharpens.
        ink += (ink - blurred(ink, 1.2, 1.2)) * random.uniform(0.4, 1.5)
    if random.random() < 0.4:
        ink = np.clip(ink, 1e-4, 1) ** random.uniform(0.65, 1.5)
    paper = 255 if random.random() < 0.3 else random.uniform(150, 262)
    contrast = paper * random.uniform(0.9 - 0.7 * harshness, 1.05)
    grey = paper - ink * contrast
    if random.random() < 0.7:
        strength = contrast * stroke_peak(ink) * harshness
        grey += noise.field(random, shape, random.choice([0, 0, 0.7])) * (strength * random.uniform(0, 0.12))
        grey += noise.field(random, shape, random.choice([5, 14, 30])) * (strength * random.uniform(0, 0.1))
    pixels = np.clip(grey, 0, 255).astype(np.uint8)
    return _jpeg(pixels, random.randint(18 if ascent > 14 else 45, 85)) if random.random() < 0.35 else pixels


def _thresholded(random: Random, noise: Noise, ink: Floats, harshness: float) -> Bytes:
    peak = stroke_peak(ink)
    grain = noise.field(random, ink.shape, random.choice([0, 0.7])) * (
        peak * random.uniform(0.01, 0.03 + 0.09 * harshness)
    )
    return (ink + grain < peak * random.uniform(0.33, 0.56)).astype(np.uint8) * np.uint8(255)


def _jpeg(pixels: Bytes, quality: int) -> Bytes:
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, "JPEG", quality=quality)
    return np.asarray(Image.open(file, formats=["JPEG"]))
