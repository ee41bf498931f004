"""What is printed or drawn but is no text: photographs, charts, codes, ornaments and a pen's strokes."""

from random import Random

import cv2
import numpy as np

from scanwright.engine.records import Bytes
from tools.detector.grounds import as_bytes, noise, screened
from tools.detector.sheet import Box, Sheet, Style


def _strew(random: Random, picture: Bytes) -> None:
    """Draw many small things of one kind: grass, gravel, an engraver's hatching or the windows of a house."""
    rows, columns = picture.shape
    numbers = np.random.default_rng(random.getrandbits(32))
    size = 5 * 8 ** random.random()
    count = int(min(rows * columns / size**2 * random.uniform(0.1, 1.5), 2000)) + 1
    places = numbers.uniform(0, columns, count) + 1j * numbers.uniform(0, rows, count)
    if random.random() < 0.3:
        places = places[: count // 2 + 1] / (2 * size)
        shapes = np.round(places)[:, None] * 2 * size + size * np.array([0, 0.8, 0.8 + 1.3j, 1.3j, 0])
    else:
        lean = random.choice([np.pi / 2, random.uniform(0, np.pi)])
        angles = numbers.normal(lean, random.choice([0.05, 0.4, 2]), (count, random.choice([2, 2, 3, 5])))
        steps = np.exp(1j * angles) * size * numbers.uniform(0.2, 1, (count, 1))
        shapes = places[:, None] + steps.cumsum(axis=1)
    paths = np.stack([shapes.real, shapes.imag], axis=2).astype(np.int32)
    shade = random.choice([0, random.randint(0, 90), random.randint(0, 255)])
    cv2.polylines(picture, list(paths), False, shade, random.randint(1, 3))


def scenery(random: Random, rows: int, columns: int) -> Bytes:
    """Return overlapping things of all sizes with textures of their own, which has the statistics of a photograph."""
    shape = (rows, columns)
    picture = np.full(shape, random.randint(20, 230), np.uint8)
    for _ in range(random.choice([0, 5, 20, 70])):
        size = 4 * (max(rows, columns) / 6) ** random.random()
        x, y, shade = random.randrange(columns), random.randrange(rows), random.randrange(256)
        if random.random() < 0.5:
            axes = (int(size), int(size * random.uniform(0.1, 1)))
            cv2.ellipse(picture, (x, y), axes, random.uniform(0, 180), 0, 360, shade, random.choice([-1, -1, 2]))
        else:
            corners = [(x + random.gauss(0, size), y + random.gauss(0, size)) for _ in range(4)]
            cv2.fillPoly(picture, [np.array(corners, np.int32)], shade)
    levels = cv2.blur(picture, (random.choice([1, 2, 3, 7]),) * 2).astype(np.float32)
    levels += noise(random, shape, random.choice([14, 30, 80])) * random.uniform(5, 50)
    levels += noise(random, shape, random.choice([3, 6])) * random.uniform(0, 25)
    patchy = noise(random, shape, random.choice([0.7, 1.5, 3])) * (noise(random, shape, 30) > 0)
    levels += patchy * np.float32(random.uniform(0, 35))
    picture = as_bytes(levels)
    for _ in range(random.choice([0, 0, 1, 1, 2])):
        top = random.choice([0, random.randrange(rows)])
        _strew(random, picture[top:])
    return picture


def photograph(sheet: Sheet, box: Box, style: Style) -> float:
    random, window = sheet.random, sheet.ground[box.pixels]
    if min(window.shape) < 8:
        return box.top
    picture = scenery(random, *window.shape)
    if sheet.chance(0.25):
        light, own = sheet.chance(0.6), style.sized(sheet.spread(1, 3))
        picture = picture // 2 + (0 if light else 127)
        sheet.pigment[box.pixels] = 255 if light else 0
        if box.height > 3 * own.ascent:
            setting = own.set(own.hand.words(random, "titles", 4), box.width - 2 * own.ascent)
            y = random.uniform(box.top + 1.5 * own.ascent, box.bottom - own.ascent)
            sheet.write(own, setting, box.left + own.ascent, y)
    elif sheet.chance(0.4):
        picture = screened(random, picture)
    window[:] = picture
    return box.bottom


def chart(sheet: Sheet, box: Box, style: Style) -> float:
    random, style = sheet.random, style.sized(0.85)
    ascent = style.ascent
    plot = Box(box.left + 4 * ascent, box.top + ascent, box.right, box.bottom - 2 * ascent)
    if min(plot.width, plot.height) < 4 * ascent:
        return box.top
    sheet.stroke([complex(plot.left, plot.top), complex(plot.left, plot.bottom), complex(plot.right, plot.bottom)], 1.5)
    reach = random.choice([0, plot.width])
    for y in np.arange(plot.bottom, plot.top, -ascent * random.uniform(2, 5)):
        label = style.set([str(random.randint(0, 20) * random.choice([1, 5, 10]))])
        sheet.write(style, label, plot.left - 0.8 * ascent - style.width(label), y + ascent / 2)
        sheet.stroke([complex(plot.left - 0.3 * ascent, y), complex(plot.left + reach, y)], 0.8)
    step = ascent * random.uniform(4.5, 8)
    places = np.arange(plot.left + ascent, plot.right - 3 * ascent, step)
    bars = sheet.chance(0.4)
    for x in places:
        sheet.write(style, style.set([str(random.randint(1, 99))]), x, box.bottom - 0.3 * ascent)
        if bars:
            bar = Box(x, random.uniform(plot.top, plot.bottom), x + step * 0.5, plot.bottom)
            sheet.ground[bar.pixels] = random.randint(0, 200)
    for _ in range(0 if bars else random.randint(1, 4)):
        x = np.linspace(plot.left, plot.right, random.randint(5, 60))
        y = sheet.numbers.normal(0, plot.height / 9, len(x)).cumsum() + plot.top + plot.height / 2
        sheet.stroke(x + 1j * y.clip(plot.top, plot.bottom), random.uniform(1, 4))
    return box.bottom


def code(sheet: Sheet, box: Box, style: Style) -> float:
    """Draw a barcode with its digits, or a square code."""
    random, ascent = sheet.random, style.ascent
    square = sheet.chance(0.4)
    height = min(ascent * (random.uniform(5, 14) if square else random.uniform(1.3, 7)), box.height, box.width)
    width = height if square else min(ascent * random.uniform(8, 28), box.width)
    left = random.uniform(box.left, box.right - width)
    window = sheet.ink[Box(left, box.top, left + width, box.top + height).pixels]
    if window.size == 0:
        return box.top
    count = random.randint(21, 45) if square else int(width / random.uniform(1.6, 5)) + 1
    modules = sheet.numbers.integers(0, 2, (count if square else random.choice([1, 1, 1, 8]), count), np.uint8)
    if square:
        rings = np.maximum(*abs(np.mgrid[-3:4, -3:4])) != 2
        modules[:7, :7] = modules[:7, -7:] = modules[-7:, :7] = rings
    window[:] = cv2.resize(modules * 255, window.shape[::-1], interpolation=cv2.INTER_NEAREST)
    if square or sheet.chance(0.3):
        return box.top + height
    y = box.top + height + ascent * random.uniform(1.1, 1.6)
    digits = style.set([str(random.randrange(10**6)) for _ in range(3)], width)
    sheet.write(style, digits, left + (width - style.width(digits)) / 2, y)
    return y


def emblem(sheet: Sheet, box: Box, style: Style) -> float:
    """Draw a logo with the firm's name beside it, or a row of ornaments."""
    random = sheet.random
    row = sheet.chance(0.3)
    size = min(style.ascent * (random.uniform(0.4, 1) if row else random.uniform(1.2, 4)), box.height / 2)
    angles, figure = np.linspace(0, 2 * np.pi, 73), []
    for _ in range(random.randint(1, 4)):
        petals = 1 - random.uniform(0, 0.6) * abs(np.sin(angles * random.randint(0, 8) / 2))
        corners = np.exp(1j * angles) * petals * size * random.uniform(0.4, 1)
        figure.append((corners[:: random.choice([1, 1, 1, 12, 18, 24])], size * sheet.spread(0.03, 0.3)))
    for x in np.arange(box.left + size, box.right, size * random.uniform(1.7, 2.6))[: 60 if row else 1]:
        for corners, thickness in figure:
            sheet.stroke(complex(x, box.top + size) + corners, thickness, closed=True)
    own = style.sized(sheet.spread(1, 2.5))
    if not row and own.ascent < 2 * size:
        left = box.left + 2.2 * size + own.ascent * random.uniform(0.4, 1.5)
        name = own.set(own.hand.words(random, "titles", 2), box.right - left)
        sheet.write(own, name, left, box.top + size + own.ascent / 2)
    return box.top + 2 * size


def scrawl(sheet: Sheet, start: complex, size: float) -> None:
    """Draw a signature: loops of a pen that drifts to the right."""
    random = sheet.random
    time = np.linspace(0, random.uniform(2, 9), 160)
    swell = np.interp(time, np.arange(10), sheet.numbers.uniform(0.15, 1.3, 10))
    path = time * random.uniform(0.3, 0.9) + 0j
    for _ in range(random.randint(1, 3)):
        angle = time * random.uniform(2, 11) + random.uniform(0, 6)
        path += swell * (random.uniform(0.1, 0.35) * np.cos(angle) + 1j * random.uniform(0.15, 0.65) * np.sin(angle))
    path = (path - 0.4 * path.imag) * np.exp(1j * random.gauss(-0.08, 0.15))
    sheet.stroke(start + size * path, random.uniform(1, 4))


def signature(sheet: Sheet, box: Box, style: Style) -> float:
    size = style.ascent * sheet.random.uniform(1.5, 3.5)
    scrawl(sheet, complex(box.left + size, box.top + size), size)
    return box.top + size * sheet.random.uniform(1.2, 2.2)
