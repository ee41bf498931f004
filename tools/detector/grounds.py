"""What lies under the print: tints, screens and security patterns."""

from functools import cache
from random import Random

import cv2
import numpy as np
from PIL import Image

from scanwright.engine.records import Bytes, Floats
from tools.detector.sheet import Box, Sheet

_TEXTURE = 1536


@cache
def _texture(grain: float) -> Floats:
    small = _TEXTURE // max(int(grain / 2), 1)
    field = np.random.default_rng(round(grain * 10)).standard_normal((small, small), np.float32)
    if grain:
        field = cv2.GaussianBlur(field, (0, 0), grain * small / _TEXTURE)
        field = cv2.resize(field, (_TEXTURE, _TEXTURE), interpolation=cv2.INTER_CUBIC)
    return field / field.std()


def noise(random: Random, shape: tuple[int, ...], grain: float) -> Floats:
    """Return a field of unit variance, smooth over `grain` pixels. Each grain is made once, so use few."""
    top, left = (random.randint(0, _TEXTURE - length) for length in shape)
    return _texture(grain)[top : top + shape[0], left : left + shape[1]]


def as_bytes(levels: np.ndarray) -> Bytes:
    return np.clip(levels, 0, 255).astype(np.uint8)


def _waves(length: int, period: float) -> Floats:
    return np.cos(np.arange(length, dtype=np.float32) * np.float32(2 * np.pi / period))


def screened(random: Random, shades: Bytes) -> Bytes:
    """Return the same shades in black dots: a printer's halftone, or a fax's dither."""
    rows, columns = shades.shape
    if random.random() < 0.4:
        dot = random.choice([1, 1.4, 2, 2.6])
        small = Image.fromarray(shades).resize((int(columns / dot) + 1, int(rows / dot) + 1)).convert("1")
        return np.array(small.convert("L").resize((columns, rows), Image.Resampling.NEAREST))
    period = random.uniform(3, 11)
    down, across = _waves(rows, period)[:, None], _waves(columns, period)
    screen = down * across if random.random() < 0.6 else (down + across) / 2
    return as_bytes((shades - (128 + 126 * screen)) * 4 + 128)


def tint(sheet: Sheet, box: Box, ascent: float, pale: bool = False) -> None:
    """Shade a box, and choose an ink that can be seen on it."""
    random, window = sheet.random, sheet.ground[box.pixels]
    if window.size == 0:
        return
    if not pale and sheet.chance(0.5):
        shade = random.choice([random.randint(0, 60), random.randint(30, 205)])
        window[:] = shade
        sheet.pigment[box.pixels] = 255 if sheet.chance(0.7) else random.randint(shade + 45, 255)
    elif sheet.chance(0.4):
        window[:] = screened(random, np.full_like(window, random.randint(150, 240)))
    else:
        window[:] = shade = random.randint(150 if pale else 75, 240)
        sheet.pigment[box.pixels] = 0 if sheet.chance(0.6) else random.randint(0, shade - 45)


def security_pattern(sheet: Sheet) -> None:
    """Add sets of wavy lines, or the ruling of squared paper."""
    random, (rows, columns) = sheet.random, sheet.ground.shape
    down, across = np.arange(rows, dtype=np.float32)[:, None], np.arange(columns, dtype=np.float32)
    for _ in range(random.randint(1, 2)):
        period, slope = sheet.spread(5, 45), random.choice([0, random.uniform(-1.5, 1.5)])
        sway = _waves(columns, random.uniform(40, 300)) * random.choice([0, random.uniform(3, 30)])
        phase = (down + (across * slope + sway)) if sheet.chance(0.8) else across + down * slope
        phase /= period
        nearness = 1 - abs(phase - np.rint(phase)) * (period / random.uniform(0.9, 2))
        sheet.ground = cv2.subtract(sheet.ground, as_bytes(nearness * random.uniform(25, 130)))
