"""Whatever shares a strip with its text, or fills a strip that has none, and is to be read as nothing.

Lengths are master pixels.
"""

from random import Random

import numpy as np

from scanwright.engine.records import Floats
from scanwright.engine.training.data.canvas import Noise, blot, blurred
from scanwright.engine.training.data.glyphs import MASTER_ASCENT
from scanwright.engine.training.data.typesetting import BASELINE, MARGIN, ROWS
from scanwright.engine.training.data.wear import soil


def add_neighbours(random: Random, canvas: Floats, tight: bool, spacing: float = 1.0) -> None:
    """Let the lines above and below reach into the strip."""
    line = canvas.copy()
    leading = int(spacing * MASTER_ASCENT * random.uniform(1.15 if tight else 1.3, 1.9))
    if random.random() < 0.8:
        above = np.roll(line[leading:], random.randrange(line.shape[1]), 1)
        np.maximum(canvas[:-leading], above, out=canvas[:-leading])
    if random.random() < 0.8:
        np.maximum(canvas[leading:], np.roll(line[:-leading], random.randrange(line.shape[1]), 1), out=canvas[leading:])


def add_rules(random: Random, canvas: Floats) -> None:
    """Add underlines, the borders of table cells and forms, and now and then a crease right through the text."""
    width = canvas.shape[1]
    levels = [BASELINE + random.uniform(1, 13)] if random.random() < 0.75 else []
    if random.random() < 0.35:
        levels.append(BASELINE - MASTER_ASCENT - random.uniform(3, 16))
    for level in levels:
        left, right = (0, width) if random.random() < 0.6 else sorted(random.sample(range(width), 2))
        xs = np.arange(left, right)
        if random.random() < 0.25:
            period = random.randint(5, 28)
            xs = xs[xs % period < period * random.uniform(0.4, 0.9)]
        ys = level + (xs - width / 2) * random.gauss(0, 0.003)
        for row in range(random.randint(1, 4)):
            canvas[np.clip(ys.astype(int) + row, 0, ROWS - 1), xs] = 1
    for edge in (MARGIN - random.randint(7, 20), width - MARGIN + random.randint(3, 16)):
        if random.random() < 0.3:
            canvas[:, edge : edge + random.randint(1, 4)] = 1
    if random.random() < 0.12:
        xs = np.arange(width)
        ys = (random.uniform(20, BASELINE) + (xs - width / 2) * random.gauss(0, 0.04)).astype(int)
        canvas[np.clip(ys, 0, ROWS - 1), xs] = random.uniform(0.6, 1)


def add_show_through(random: Random, canvas: Floats) -> None:
    reverse = np.roll(canvas[:, ::-1], (random.randint(-25, 25), random.randrange(canvas.shape[1])), (0, 1))
    spread = random.uniform(1, 2.5)
    np.maximum(canvas, blurred(reverse, spread, spread) * random.uniform(0.1, 0.4), out=canvas)


def _screen(random: Random, shape: tuple[int, ...], period: float) -> Floats:
    """Return a screen from -1 to 1: dots on a diagonal or an upright grid, or hatching."""
    phase = np.arange(max(shape), dtype=np.float32) * (2 * np.pi / period)
    down, across = phase[: shape[0], None], phase[: shape[1]] * random.uniform(0.9, 1.1)
    chance = random.random()
    if chance < 0.85:
        return np.cos(down) * np.cos(across) if chance < 0.6 else (np.cos(down) + np.cos(across)) / 2
    return np.cos(down + across)


def add_tint(random: Random, noise: Noise, canvas: Floats) -> None:
    """Add a halftone screen or a dither behind the text, as in shaded table rows."""
    if random.random() < 0.75:
        screen = _screen(random, canvas.shape, random.uniform(3.5, 9)) > random.uniform(0.1, 0.8)
    else:
        screen = noise.field(random, canvas.shape, 0.7) > random.uniform(0.9, 2)
    top = random.choice([0, random.randint(5, 24)])
    np.maximum(canvas[top:], screen[top:] * np.float32(random.uniform(0.4, 1)), out=canvas[top:])


def add_scribble(random: Random, canvas: Floats) -> None:
    """Add a pen stroke."""
    x, y, heading, turn = random.uniform(0, canvas.shape[1]), random.uniform(10, ROWS), random.uniform(0, 6.3), 0.0
    pen, ink, curl = random.uniform(1, 2.2), random.uniform(0.3, 0.9), random.choice([0.004, 0.02, 0.06])
    for _ in range(random.randint(30, 160)):
        turn = 0.95 * turn + random.gauss(0, curl)
        heading += turn
        x, y = x + 1.5 * np.cos(heading), y + 1.5 * np.sin(heading)
        blot(canvas, x, y, pen, pen, ink)


def textless(random: Random, noise: Noise) -> Floats:
    """Return what layout may take for a line: a piece of a picture, a barcode, handwriting, rules or dirt."""
    canvas = np.zeros((ROWS, 2 * MARGIN + int(12 * 45 ** random.random())), np.float32)
    chance = random.random()
    if chance < 0.22:
        top = random.choice([0, *random.sample(range(20, 42), 2)])
        rows = slice(top, random.choice([ROWS, *random.sample(range(52, 66), 2)]))
        uneven = noise.field(random, canvas.shape, random.choice([2, 14])) * random.uniform(0, 0.4)
        dots = _screen(random, canvas.shape, 4 * 7 ** random.random()) + uneven > random.uniform(-0.3, 0.7)
        canvas[rows] = dots[rows]
    elif chance < 0.52:
        picture = noise.field(random, canvas.shape, random.choice([1.2, 2, 5, 14]))
        picture = picture + noise.field(random, canvas.shape, random.choice([1.2, 2, 14])) * random.random()
        if random.random() < 0.4:  # A smudge, or the page's edge.
            picture += 1.5 - np.abs(np.arange(ROWS) - random.uniform(38, 52))[:, None] / random.uniform(3, 9)
        canvas += np.clip((picture - random.uniform(-0.5, 1.8)) * random.uniform(0.4, 4), 0, 1)
    elif chance < 0.64:
        bars = noise.field(random, (1, canvas.shape[1]), random.choice([0.7, 1.2, 5])) > 0
        canvas[random.randint(0, 28) : random.randint(BASELINE, ROWS)] = bars
    elif chance < 0.84:
        for _ in range(random.randint(1, 4)):
            add_scribble(random, canvas)
    else:
        add_rules(random, canvas)
        soil(random, canvas, 1.0)
    return canvas


def sideways(random: Random, line: Floats) -> Floats:
    """Return a slice across a few lines of a stamp or label that runs up or down the page."""
    pieces = []
    for _ in range(random.randint(1, 4)):
        start = random.randint(0, max(line.shape[1] - ROWS, 0))
        piece = line[BASELINE - MASTER_ASCENT - 6 : BASELINE + 8, start : start + ROWS]
        pieces.append(np.pad(piece, ((0, 0), (0, ROWS - piece.shape[1]))))
    turned = np.rot90(np.concatenate(pieces), random.choice([1, 3]))
    return np.ascontiguousarray(np.pad(turned, ((0, 0), (MARGIN - 6, MARGIN - 6))))
