"""Turns a canvas into what a scanner, a fax or a careless export would deliver: grey or bilevel pixels at some size."""

import io
import math
from random import Random

import numpy as np
from PIL import Image

from scanwright.engine.records import Bytes, Floats
from scanwright.engine.training.data.canvas import Noise, blurred, stroke_peak
from scanwright.engine.training.data.glyphs import MASTER_ASCENT

SMALLEST_GREY = 6.5
"""Pixels of ascent: 7-point print at 100 dpi."""
SMALLEST_BILEVEL = 12.0
"""Pixels of ascent: 7-point print at 200 dpi."""


def scanned(random: Random, noise: Noise, canvas: Floats, bilevel: bool, harshness: float, narrowness: float) -> Bytes:
    """Scan a canvas. `narrowness` is above 1 for condensed print, which needs that many times the pixels."""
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


def reduced_copy(random: Random, noise: Noise, canvas: Floats, harshness: float, narrowness: float) -> Bytes:
    """Return a bilevel photocopy or fax, stored again in grey at about 90 dpi, as archives keep their forms."""
    copy = scanned(random, noise, canvas, True, harshness, narrowness * 1.3)
    scale = min(random.uniform(6, 12) * narrowness / MASTER_ASCENT * len(canvas) / len(copy), 1.0)
    size = max(round(copy.shape[1] * scale), 1), round(len(copy) * scale)
    method = random.choice([Image.Resampling.BILINEAR, Image.Resampling.LANCZOS, Image.Resampling.BOX])
    return np.asarray(Image.fromarray(copy).resize(size, method))


def photographed(random: Random, noise: Noise, canvas: Floats, harshness: float, narrowness: float) -> Bytes:
    """Return a phone's photograph in poor light: out of focus or shaken, smeared, then sharpened and compressed."""
    scale = random.uniform(0.4, 1)
    blur = random.uniform(1.3, 2.2 + 1.6 * harshness) / narrowness
    if (chance := random.random()) < 0.6:  # A shaken point draws a stroke, and one out of focus a ring.
        angle, reach = random.uniform(0, math.pi), random.uniform(1.5, 3.5 + 3 * harshness) / narrowness
        ring = np.exp(2j * np.pi * np.arange(7) / 7) * 0.8
        path = np.linspace(-1, 1, 5) if chance < 0.25 else ring.real + 1j * ring.imag * random.uniform(0.5, 1)
        shifts = [(round(step.imag), round(step.real)) for step in path * reach * np.exp(1j * angle)]
        canvas = np.mean([np.roll(canvas, shift, (0, 1)) for shift in shifts], axis=0)
        blur = random.uniform(1, 1.9) / narrowness
    shape = (round(canvas.shape[0] * scale), round(canvas.shape[1] * scale))
    ink = blurred(canvas, blur * random.uniform(0.8, 1.2), blur * random.uniform(0.8, 1.2), shape)
    if random.random() < 0.55:  # A cheap lens lays a glow around what it draws.
        glow = blurred(ink, random.uniform(2.5, 6) * scale, random.uniform(2.5, 6) * scale)
        ink += (glow - ink) * random.uniform(0.25, 0.7)
    ink += noise.field(random, shape, random.choice([0.7, 1.2])) * random.uniform(0.003, 0.022)
    ink += (ink - blurred(ink, 2.5 * scale, 2.5 * scale)) * random.uniform(0, 1.1)
    paper = random.uniform(110, 220) * (1 + noise.field(random, shape, 30) * random.uniform(0, 0.06))
    grey = paper * np.clip(1 - ink * random.uniform(0.6, 1), 0.01, 1.2) ** random.uniform(0.5, 1.1)
    return _jpeg(np.clip(grey, 0, 255).astype(np.uint8), random.randint(40, 90))


def _thresholded(random: Random, noise: Noise, ink: Floats, harshness: float) -> Bytes:
    peak = stroke_peak(ink)
    field = noise.field(random, ink.shape, random.choice([0, 0.7]))
    grain = field * (peak * random.uniform(0.01, 0.03 + 0.09 * harshness))
    level = random.uniform(0.33, 0.56) if random.random() < 0.85 else random.uniform(0.13, 0.33)  # a copier set dark
    return (ink + grain < peak * level).astype(np.uint8) * np.uint8(255)


def _jpeg(pixels: Bytes, quality: int) -> Bytes:
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, "JPEG", quality=quality)
    return np.asarray(Image.open(file, formats=["JPEG"]))
