"""What happens to a line between the type and the scanner: the spread of ink, fading and dirt.

Lengths are master pixels. `harshness` runs from 0 to 1 and is drawn once for a line, so that some lines are clean in
every way and some bad in many. Damage is kept to what a careful eye can still read.
"""

from random import Random

import numpy as np

from scanwright.engine.records import Floats
from scanwright.engine.training.data.canvas import Noise, blot, blurred, stroke_peak, warp
from scanwright.engine.training.data.glyphs import MASTER_ASCENT
from scanwright.engine.training.data.typesetting import BASELINE, ROWS, Process


def reshaped(random: Random, noise: Noise, canvas: Floats) -> Floats:
    """Bend the letters a little and move the x-height, which makes a new font of an old one."""
    rows = np.arange(ROWS)
    heights = [BASELINE - MASTER_ASCENT, BASELINE - 0.68 * MASTER_ASCENT, BASELINE, BASELINE + 10]
    lift = np.interp(rows, heights, [0, random.gauss(0, 1.3), 0, random.gauss(0, 1.3)]).astype(np.float32)
    down = noise.field(random, canvas.shape, 5) * random.uniform(0, 0.6) + lift[:, None]
    across = noise.field(random, canvas.shape, 5) * random.uniform(0, 0.9)
    result = np.empty_like(canvas)
    warp(canvas, down, across, result)
    return result


def inked(random: Random, noise: Noise, canvas: Floats, process: Process, harshness: float) -> Floats:
    """Spread the ink and cut it at some level: low levels thicken and clog, high ones break the hairlines."""
    spread = random.uniform(0.5, 0.9 + harshness * (1.1 if process == "typewriter" else 0.8))
    starved = process == "book" and random.random() < 0.28  # The level hairlines go first, such as the bar of an e.
    down = random.uniform(1.1, 1.7) if starved else spread * random.uniform(0.8, 1.2)
    soft = blurred(canvas, down, spread * random.uniform(0.8, 1.2))
    soft *= 1 / stroke_peak(soft)
    level = 0.47 + random.uniform(-0.2 - 0.1 * harshness, 0.06 + 0.2 * harshness)
    level = random.uniform(0.45, 0.6) if starved else level
    fine = noise.field(random, soft.shape, random.choice([0.7, 1.2, 2]))
    rough = fine * random.uniform(0.02, 0.04 + 0.16 * harshness)
    rough += noise.field(random, soft.shape, random.choice([5, 14])) * random.uniform(0, 0.11 * harshness)
    rough *= np.minimum(soft * 3, 1)
    soft += rough
    sharpness = random.uniform(1.6, 5)
    return np.clip((soft - level) * sharpness + min(0.5, level * sharpness), 0, 1)


def fade(random: Random, noise: Noise, canvas: Floats, process: Process, harshness: float) -> None:
    """Add patches of faint ink, a ribbon's weave, and the dead dots and bands of a thermal head."""
    rows, width = canvas.shape
    if random.random() < 0.6:
        patches = noise.field(random, canvas.shape, random.choice([5, 14, 30]))
        canvas *= np.clip(0.85 + patches * (0.35 * harshness), 0.28, 1)
    if random.random() < 0.5:
        canvas *= np.clip(0.9 + noise.field(random, canvas.shape, random.choice([0.7, 1.2])) * (0.35 * harshness), 0, 1)
    if process == "till" or random.random() < 0.1:
        for _ in range(int(random.random() * harshness * width / 35)):
            x = random.randrange(width)
            canvas[:, x : x + random.randint(1, 3)] *= random.uniform(0, 0.6)
        if random.random() < 0.35:
            y = random.randrange(BASELINE - MASTER_ASCENT, BASELINE)
            canvas[y : y + random.randint(1, 3)] *= random.uniform(0, 0.6)
        if random.random() < 0.3:
            canvas *= np.clip(0.85 + noise.field(random, (rows, 1), 2) * (0.3 * harshness), 0.3, 1)


def soil(random: Random, canvas: Floats, harshness: float) -> None:
    """Add specks, mostly smaller than a full stop, and chips out of the letters."""
    rows, width = canvas.shape
    for _ in range(int(random.random() ** 2 * harshness * width / 9) + 1):
        size = 0.7 + random.expovariate(2.2)
        x, y = random.uniform(0, width), random.uniform(0, rows)
        blot(canvas, x, y, size * random.uniform(0.7, 1.6), size * random.uniform(0.7, 1.4), random.uniform(0.5, 1))
    for _ in range(int(random.random() * harshness * width / 14)):
        x, y = random.uniform(0, width), random.uniform(BASELINE - MASTER_ASCENT, BASELINE + 3)
        blot(canvas, x, y, random.uniform(1, 3.5), random.uniform(1, 3.5), -1.0)
