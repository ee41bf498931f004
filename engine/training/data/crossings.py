"""What runs right through print, which is to be read all the same: fill-in lines, deletions, streaks, folds, stamps.

Lengths are master pixels.
"""

from random import Random

import numpy as np
from PIL import Image

from scanwright.engine.records import Floats
from scanwright.engine.training.data.canvas import blot, blurred
from scanwright.engine.training.data.glyphs import MASTER_ASCENT
from scanwright.engine.training.data.typesetting import BASELINE, ROWS


def _stretch(random: Random, width: int) -> list[int]:
    return [0, width] if random.random() < 0.7 else sorted(random.sample(range(width), 2))


def _overprint(canvas: Floats, ink: Floats) -> None:
    canvas += ink * (1 - np.minimum(canvas, 1))


def _band(random: Random, width: int, level: float, half: float, slope: float) -> Floats:
    middle = level + (np.arange(width, dtype=np.float32) - width / 2) * random.gauss(0, slope)
    return np.clip(half + 0.5 - np.abs(np.arange(ROWS, dtype=np.float32)[:, None] - middle), 0, 1)


def add_fill_in_line(random: Random, canvas: Floats) -> None:
    """Add dots, dashes or a rule about the baseline, which a typed answer stands on or sinks into."""
    (left, right), level = _stretch(random, canvas.shape[1]), BASELINE + random.triangular(-5, 9, 2)
    ink, kind = random.uniform(0.55, 1), random.random()
    if kind < 0.6:
        size, slope = random.uniform(1.5, 3.6), random.gauss(0, 0.002)
        for x in np.arange(left + random.uniform(0, 8), right, size * random.uniform(2.6, 6)):
            blot(canvas, float(x), level + slope * (x - right / 2), size, size, ink)
        return
    line = _band(random, canvas.shape[1], level, random.uniform(0.5, 1.8), 0.003) * np.float32(ink)
    if kind < 0.72:
        period = random.randint(8, 30)
        line *= np.arange(canvas.shape[1]) % period < period * random.uniform(0.5, 0.9)
    _overprint(canvas[:, left:right], line[:, left:right])


def add_deletion(random: Random, canvas: Floats) -> None:
    (left, right), level = _stretch(random, canvas.shape[1]), BASELINE - MASTER_ASCENT * random.uniform(0.2, 0.6)
    line = _band(random, canvas.shape[1], level, random.uniform(0.6, 1.8), random.choice([0.001, 0.01]))
    _overprint(canvas[:, left:right], line[:, left:right] * np.float32(random.uniform(0.6, 1)))


def add_streaks(random: Random, canvas: Floats) -> None:
    """Add the lines, mostly dark ones, that dirt on a feeder's glass draws down the page."""
    across = np.zeros((1, canvas.shape[1]), np.float32)
    for _ in range(random.randint(1, 1 + canvas.shape[1] // 160)):
        x = random.randrange(canvas.shape[1])
        across[0, x : x + random.choice([1, 2, 2, 3, 3, 4, 5, 6])] = random.uniform(0.35, 1)
    if random.random() < 0.15:
        canvas *= 1 - across
    else:
        _overprint(canvas, across)


def add_fold(random: Random, canvas: Floats) -> None:
    """Add a soft shadow along the line, with a sharp crease in it or a strip where the ink has come off."""
    width, level = canvas.shape[1], BASELINE - MASTER_ASCENT * random.uniform(-0.2, 1.2)
    slope, spread = random.choice([0.002, 0.02]), random.uniform(1, 6)
    if random.random() < 0.4:
        canvas *= 1 - _band(random, width, level, random.uniform(0.5, 2), slope) * random.uniform(0.3, 0.9)
    shadow = blurred(_band(random, width, level + random.gauss(0, 3), random.uniform(1, 9), slope), spread, 1)
    _overprint(canvas, shadow * np.float32(random.uniform(0.15, 0.6)))
    if random.random() < 0.5:
        crease = _band(random, width, level, random.uniform(0.5, 1.6), slope)
        _overprint(canvas, crease * np.float32(random.uniform(0.25, 0.8)))


def add_stamp(random: Random, canvas: Floats, words: Floats) -> None:
    """Add another line, larger, framed, askew and in paler ink, as a stamp or a watermark is."""
    framed, rule = np.minimum(words, 1), random.randint(2, 4)
    if random.random() < 0.6:
        framed[14 : 14 + rule] = framed[72 : 72 + rule] = framed[14:74, :rule] = framed[14:74, -rule:] = 1
    size, angle = random.uniform(1.2, 2.6), random.gauss(0, 0.3)
    cosine, sine = np.cos(angle) / size, np.sin(angle) / size
    x, y = random.uniform(0, canvas.shape[1]), random.uniform(0, ROWS)
    across, down = framed.shape[1] / 2 - cosine * x - sine * y, 45 + sine * x - cosine * y
    matrix, shape = (cosine, sine, across, -sine, cosine, down), (canvas.shape[1], ROWS)
    turned = Image.fromarray(framed).transform(shape, Image.Transform.AFFINE, matrix, Image.Resampling.BILINEAR)
    _overprint(canvas, np.asarray(turned) * np.float32(random.uniform(0.25, 0.75)))


def add_signature(random: Random, canvas: Floats) -> None:
    """Add the loops of a pen, which reach down or up into the line."""
    steps, pen = np.arange(random.randint(200, 900)) * 0.025, random.uniform(1.1, 2.4)
    wide, tall, rate = random.uniform(8, 28), random.uniform(18, 60), random.uniform(0.1, 0.5)
    xs = random.uniform(-40, canvas.shape[1] - 40) + steps * random.uniform(4, 14) + wide * np.cos(steps)
    ys = random.uniform(-20, ROWS) + tall * np.sin(steps + random.uniform(-0.8, 0.8)) * (1 + np.sin(rate * steps) / 2)
    strokes = np.zeros_like(canvas)
    for x, y in zip(xs.tolist(), ys.tolist(), strict=True):
        if -pen < y < ROWS + pen:
            blot(strokes, x, y, pen, pen, 1.0)
    _overprint(canvas, strokes * np.float32(random.uniform(0.5, 1)))
