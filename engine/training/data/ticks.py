"""Tick boxes, ticks and crosses, printed or by hand. Few fonts have them, and none has a person's."""

from random import Random

import numpy as np
from PIL import Image, ImageDraw

from scanwright.engine.training.data.glyphs import MASTER_ASCENT, Glyph

_FINER = 3  # times the master's pixels, since Pillow draws lines without smoothing
_TICK = [[(0.1, 0.55), (0.38, 0.92), (0.62, 0.45), (0.95, 0.05)]]
_CROSS = [[(0.1, 0.08), (0.5, 0.5), (0.9, 0.92)], [(0.9, 0.08), (0.5, 0.5), (0.1, 0.92)]]
_BOX = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0), (1, 0)]


def tick_glyph(random: Random, character: str) -> Glyph:
    """Draw one of ☐ ☒ ✓ ✗ afresh."""
    boxed = character in "☐☒"
    side = _FINER * MASTER_ASCENT * (random.uniform(0.7, 1.3) if boxed else random.uniform(0.75, 1.15))
    image = Image.new("L", (int(3 * side),) * 2)
    draw = ImageDraw.Draw(image)

    def stroke(points: object, width: float) -> None:
        draw.line([*map(tuple, (np.array(points) + 1) * side)], 255, round(_FINER * width), "curve")

    if boxed:
        stroke(_BOX, random.uniform(1.3, 3.6))
        if random.random() < 0.12:
            stroke([(1.06, 0.1), (1.06, 1.06), (0.1, 1.06)], 3)  # a shadow
    if character != "☐":
        by_hand = random.random() < (0.6 if boxed else 0.35)
        size = random.uniform(0.85, 1.45) if by_hand and boxed else random.uniform(0.8, 1.15) if boxed else 1.0
        shaky, pen = (0.07, random.uniform(1.8, 4.2)) if by_hand else (0.012, random.uniform(2, 4.5 if boxed else 7))
        is_tick = character == "✓" or (boxed and random.random() < 0.5)
        # A cross that stands alone leans and has no straight ends, or it would be a letter or a times sign.
        lean = random.uniform(0.1, 0.25) if character == "✗" else 0.0
        for points in _TICK if is_tick else _CROSS:
            moved = (np.array(points) - 0.5) * size + [[random.gauss(0, shaky) for _ in "xy"] for _ in points]
            moved[:, 0] = moved[:, 0] * (1 - lean) - lean * moved[:, 1]
            shift = np.array([0.4, -0.4]) * (size - 1) if is_tick else 0
            stroke(moved + 0.5 + shift, pen)
    image = image.reduce(_FINER)
    left, top, right, bottom = image.getbbox() or (0, 0, 1, 1)
    side, sunk, bearing = side / _FINER, random.uniform(-1, 5), random.uniform(1, 3)
    pixels = np.array(image.crop((left - 1, top - 1, right + 1, bottom + 1)))
    return Glyph(pixels, left - 1 - side + bearing, top - 1 - 2 * side + (sunk if boxed else 0), side + 2 * bearing)
