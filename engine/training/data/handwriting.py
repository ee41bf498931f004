"""Makes a new strip of a written line each time: another slant, width, size, pen, paper and scanner.

There are few real lines, and a network that met the same pixels twice would learn them by heart. Lengths are master
pixels.
"""

import math
from random import Random

import cv2
import numpy as np

from scanwright.engine.network.strip import ASCENT, FRAME, cut_along
from scanwright.engine.records import Bytes, Floats
from scanwright.engine.training.data import clutter, crossings, wear
from scanwright.engine.training.data.canvas import Noise, stroke_peak
from scanwright.engine.training.data.glyphs import MASTER_ASCENT
from scanwright.engine.training.data.scanning import photographed, scanned
from scanwright.engine.training.data.typesetting import BASELINE, MARGIN, ROWS

FRAMES_FOR_A_CHARACTER = 1.6, 5.0
"""Narrower writing is widened, as CTC needs the room. Wider writing is mostly narrowed, which saves time."""


def varied_strip(random: Random, noise: Noise, canvas: Floats, characters: int, from_font: bool = False) -> Bytes:
    """`from_font` asks for the tremor and the thin pen that real ink has by itself."""
    harshness = 0.8 * random.random() ** 1.5
    canvas = _distorted(random, noise, canvas, 1.5 if from_font else 1.0)
    canvas = _with_another_pen(random, noise, canvas, from_font)
    if random.random() < 0.3:
        clutter.add_neighbours(random, canvas, False, random.uniform(0.95, 1.3))
    if random.random() < 0.25:
        wear.fade(random, noise, canvas, "office", harshness)
    if random.random() < 0.06:
        clutter.add_show_through(random, canvas)
    if random.random() < 0.12:
        wear.soil(random, canvas, harshness)
    _add_ruling(random, canvas)
    if random.random() < 0.08:
        grey = photographed(random, noise, canvas, harshness, 2.0)
    else:
        grey = scanned(random, noise, canvas, random.random() < 0.08, harshness, 2.2)
    return _cut(random, grey, canvas.shape[1], characters)


def _distorted(random: Random, noise: Noise, canvas: Floats, tremor: float) -> Floats:
    """Shear the line, change the height of its small letters, and warp it at the scale of strokes and of words."""
    shape, rows = canvas.shape, np.arange(ROWS, dtype=np.float32)
    heights = [BASELINE - 1.1 * MASTER_ASCENT, BASELINE - 0.5 * MASTER_ASCENT, BASELINE, BASELINE + 14]
    lift = np.interp(rows, heights, [0, random.gauss(0, 1.7), 0, random.gauss(0, 2)]).astype(np.float32)
    down = noise.field(random, shape, 5) * random.uniform(0.1, 0.8 * tremor) + (rows + lift)[:, None]
    down += noise.field(random, shape, 14) * random.uniform(0, 1.3 * tremor)
    down += noise.field(random, (1, shape[1]), 30) * random.uniform(0, 1.6)
    across = noise.field(random, shape, 5) * random.uniform(0.1, 0.9 * tremor) + np.arange(shape[1], dtype=np.float32)
    across += noise.field(random, shape, 14) * random.uniform(0, 2 * tremor)
    across += (rows[:, None] - (BASELINE - MASTER_ASCENT / 3)) * random.gauss(0, 0.2)
    return cv2.remap(canvas, across, down, cv2.INTER_LINEAR)


def _with_another_pen(random: Random, noise: Noise, canvas: Floats, from_font: bool) -> Floats:
    chance = random.random()
    if from_font and chance < 0.6:  # Most fonts are bolder than a ball-point: keep the middle of their strokes.
        depth = cv2.distanceTransform((canvas > 0.35).astype(np.uint8), cv2.DIST_L2, 3)
        ridge = cv2.dilate(depth, np.ones((3, 3), np.uint8))
        middle = np.clip(depth - ridge + random.uniform(0.7, 1.2), 0, 1) * (depth > 0)
        canvas = np.where(ridge > 1.5, middle, canvas).astype(np.float32)
    elif chance > 0.8:
        thick = cv2.dilate(canvas, np.ones((random.randint(1, 3), random.randint(1, 3)), np.uint8))
        canvas = cv2.addWeighted(canvas, 0.3, thick, 0.7, 0)
    elif chance > 0.6:
        canvas = canvas ** np.float32(random.uniform(0.7, 2))
    if from_font:  # The pressure varies.
        canvas = canvas * np.clip(0.85 + noise.field(random, canvas.shape, 5) * random.uniform(0, 0.2), 0.3, 1)
    return np.minimum(canvas * np.float32(min(0.9 / stroke_peak(canvas), 3.0)), 1)


def _add_ruling(random: Random, canvas: Floats) -> None:
    """Ruled or squared paper, a form's fill-in line, its boxes or its comb."""
    chance, ruling = random.random(), np.zeros_like(canvas)
    thickness = random.randint(1, 2)
    if chance < 0.14:
        spacing = random.randint(36, 64)
        for row in range((BASELINE + random.randint(-3, 7)) % spacing, ROWS, spacing):
            ruling[row : row + thickness] = random.uniform(0.2, 0.9)
    elif chance < 0.2:
        spacing, shade = random.randint(22, 44), random.uniform(0.15, 0.55)
        for offset in range(thickness):
            ruling[(BASELINE + 2) % spacing + offset :: spacing] = ruling[:, 9 + offset :: spacing] = shade
    elif chance < 0.28:
        crossings.add_fill_in_line(random, ruling)
    elif chance < 0.34:
        clutter.add_rules(random, ruling)
    np.maximum(canvas, ruling, out=canvas)


def _cut(random: Random, grey: Bytes, width: int, characters: int) -> Bytes:
    """Cut the strip with the errors that the line finder makes, which are larger than on print."""
    scale = grey.shape[1] / width
    ascent = MASTER_ASCENT * math.exp(random.gauss(-0.02, 0.13))
    left = MARGIN + random.gauss(0, 3)
    right = max(width - MARGIN + random.gauss(0, 3), left + 4)
    xs = np.linspace(left, right, 2 + int((right - left) / 250), dtype=np.float32)
    offset = random.gauss(0, 1.8)
    ys = np.array([BASELINE + offset + random.gauss(0, 1.3) for _ in xs], np.float32)
    widening = random.lognormvariate(0, 0.14)
    if characters:
        frames = widening * (right - left) * ASCENT / ascent / FRAME / characters
        fewest, most = FRAMES_FOR_A_CHARACTER
        widening *= max(frames, fewest) / frames
        if frames > most and random.random() < 0.6:
            widening *= max(most / frames, 0.7)
    down = grey.shape[0] / ROWS
    return cut_along(grey, left * scale, right * scale, xs * scale, ys * down, ascent * scale, widening).pixels
