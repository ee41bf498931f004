"""What happens to a sheet between the printer and the glass: worn ink, stamps, dirt, and the copier."""

import cv2
import numpy as np

from scanwright.engine.records import Bytes
from tools.detector.grounds import as_bytes, noise, security_pattern
from tools.detector.pictures import scrawl
from tools.detector.sheet import Box, Line, Sheet, Style

LEAST_CONTRAST = 33
"""Grey levels between ink and paper, below which a line need not be found."""


def _somewhere(sheet: Sheet) -> complex:
    rows, columns = sheet.ink.shape
    return complex(sheet.random.uniform(0.1, 0.9) * columns, sheet.random.uniform(0.1, 0.9) * rows)


def _worn(sheet: Sheet, genre: str) -> Bytes:
    random, ink = sheet.random, sheet.ink
    if sheet.trouble(0.3):  # Spread or starved.
        level = random.uniform(20, 70) if sheet.chance(0.7) else random.uniform(50, 80)
        soft = cv2.GaussianBlur(ink, (5, 5), random.uniform(0.6, 1.1))
        ink = as_bytes((soft - np.float32(level)) * random.uniform(2, 4))
    if sheet.trouble(0.3 if genre == "till" else 0.02):  # Needles.
        pitch = random.uniform(2.3, 3.8)
        down, across = (0.6 + 0.5 * np.cos(np.arange(n, dtype=np.float32) * 6.283 / pitch) for n in ink.shape)
        ink = as_bytes(ink * down[:, None] * (across * 1.5 if sheet.chance(0.6) else np.float32(1.2)))
    if sheet.trouble(0.35):  # Faded in patches.
        patches = noise(random, ink.shape, random.choice([1.5, 3, 14, 30, 80])) * random.uniform(0.1, 0.3) + 0.8
        ink = as_bytes(ink * np.clip(patches, 0.25, 1))
    if genre == "till" and sheet.chance(0.4):  # Dead dots in a thermal head.
        ink = ink.copy()
        for _ in range(random.randint(1, 25)):
            x = random.randrange(ink.shape[1])
            ink[:, x : x + random.randint(1, 5)] //= random.randint(2, 8)
    return ink


def _overprint(sheet: Sheet, watermark: bool) -> Bytes:
    """Return a stamp or a watermark. Its words are lines only where they are of a fair size and cross no others."""
    random = sheet.random
    ascent = random.uniform(70, 200) if watermark else random.uniform(16, 50)
    style = Style(sheet.hands.pick(random, "sans", "sans", "serif"), ascent)
    other = Sheet(random, sheet.hands, int(5.5 * ascent), int(11 * ascent))
    y, width = 0.3 * ascent, 0.0
    settings = [style.set(style.hand.words(random, kind, 2), 9 * ascent) for kind in ("capitals", "figures")]
    for setting in settings[: 1 if watermark else random.randint(1, 2)]:
        y, width = y + 1.6 * ascent, max(width, style.width(setting))
        other.write(style, setting, 5.5 * ascent - style.width(setting) / 2, y)
    if not watermark and sheet.chance(0.8):
        box = Box(5 * ascent - width / 2, 0.3 * ascent, 6 * ascent + width / 2, y + 0.6 * ascent)
        other.frame(box, random.uniform(2, 6))
    turn = np.exp(1j * (random.uniform(-0.9, 0.2) if watermark else random.gauss(0, 0.3)))
    shift = _somewhere(sheet) - turn * complex(5.5 * ascent, y / 2)
    matrix = np.array([[turn.real, -turn.imag, shift.real], [turn.imag, turn.real, shift.imag]])
    for line in other.lines:
        moved = Line(line.start * turn + shift, line.end * turn + shift, ascent, moot=watermark)
        crossed = _crossed_share(sheet, moved)
        if crossed < 0.3 and ascent < 110:
            sheet.lines.append(moved._replace(moot=moved.moot or crossed > 0))
    strength = random.uniform(0.1, 0.4) if watermark else random.uniform(0.35, 0.9)
    return cv2.warpAffine(cv2.convertScaleAbs(other.ink, alpha=strength), matrix, sheet.ink.shape[::-1])


def _crossed_share(sheet: Sheet, line: Line) -> float:
    points = np.linspace(line.start, line.end, 24)
    crossed = np.zeros(len(points), bool)
    for other in sheet.lines:
        length = abs(other.end - other.start) + 1e-6
        local = (points - other.start) * np.conj(other.end - other.start) / length
        reach = 0.5 * (line.ascent + other.ascent)
        crossed |= (abs(local.imag) < reach) & (abs(local.real - length / 2) < length / 2 + reach)
    return float(crossed.mean())


def _soil(sheet: Sheet) -> None:
    random, (rows, columns) = sheet.random, sheet.ink.shape
    if sheet.chance(0.12):
        scrawl(sheet, _somewhere(sheet), random.uniform(25, 80))
    if sheet.chance(0.06):  # A pen rings something.
        angles = np.linspace(0, random.uniform(3, 7.5), 40)
        ring = np.cos(angles) * random.uniform(30, 160) + 1j * np.sin(angles) * random.uniform(20, 70) + 2 * angles
        sheet.stroke(_somewhere(sheet) + ring, random.uniform(1, 4))
    for _ in range(random.randint(1, 4) if sheet.chance(0.12) else 0):  # Dust on a feeder's glass.
        x, width = random.randrange(columns), random.randint(1, 6)
        streak = sheet.ink[:, x : x + width] if sheet.chance(0.8) else sheet.ink[x : x + width]
        streak[:] = np.maximum(streak, random.randint(70, 255)) if sheet.chance(0.8) else 0
    if sheet.chance(0.3):
        for _ in range(int(sheet.spread(2, 150))):
            spot = _somewhere(sheet)
            axes = (int(random.expovariate(0.8)), int(random.expovariate(0.8)))
            cv2.ellipse(sheet.ink, (int(spot.real), int(spot.imag)), axes, random.uniform(0, 180), 0, 360, 255, -1)
    if sheet.trouble(0.09):
        speckle = noise(random, (rows, columns), random.choice([0, 0.7, 1.5]))
        patches = noise(random, (rows, columns), random.choice([14, 30, 80])) * random.uniform(0, 0.5)
        sheet.ink[speckle + patches > random.uniform(1.7, 3)] = 255
    if sheet.chance(0.07):  # A copier leaves a ragged black edge.
        depth = random.randint(6, 40)
        edge = np.rot90(sheet.ink, random.randrange(4))[:depth]
        ragged = noise(random, edge.shape, random.choice([0.7, 1.5, 3])) + noise(random, edge.shape, 30)
        edge[ragged > np.linspace(random.uniform(-4, 1), 3, depth)[:, None]] = 255
    if sheet.chance(0.08):  # A punched hole, where there is room for one.
        spot, radius = _somewhere(sheet), random.randint(10, 34)
        if _crossed_share(sheet, Line(spot - 1, spot + 1, 2 * radius)) == 0:
            centre = int(spot.real), int(spot.imag)
            cv2.circle(sheet.ink, centre, radius, random.randint(90, 255), random.choice([-1, -1, 2]))


def finished(sheet: Sheet, genre: str, back: Bytes | None, faint: bool, blurred: bool) -> Bytes:
    """Return the sheet as it looks. `back` is the ink on its other side."""
    random, (rows, columns) = sheet.random, sheet.ink.shape
    copied = not faint and sheet.trouble(0.25)
    if sheet.trouble(0.06):
        security_pattern(sheet)
    printed = sheet.ink.copy()
    _soil(sheet)
    ink = _worn(sheet, genre)
    strength = random.uniform(0.25, 0.6) if faint else random.uniform(0.75, 1)
    cover = ink * np.float32(strength / 255)
    levels = sheet.ground + cover * cv2.subtract(sheet.pigment, sheet.ground, dtype=cv2.CV_32F)
    if back is not None and sheet.chance(0.24 if len(sheet.lines) > 8 else 0.7):
        mirrored = np.pad(
            back[:rows, ::-1][:, :columns], [(0, max(n - m, 0)) for n, m in zip(ink.shape, back.shape, strict=True)]
        )
        through = cv2.GaussianBlur(mirrored, (0, 0), random.uniform(0.9, 2.6))
        levels *= 1 - through * np.float32(strength * random.uniform(0.06, 0.33) / 255)
    for watermark, share in ((False, 0.12), (True, 0.05)):
        if sheet.chance(share):
            levels *= 1 - _overprint(sheet, watermark) * np.float32(1 / 255)
    paper = _copied(sheet, levels) if copied else levels.astype(np.uint8)
    _excuse_the_unseen(sheet, printed, paper, LEAST_CONTRAST * (1.8 if copied or blurred else 1))
    if not faint and not blurred and sheet.lines and sheet.chance(0.14):
        _smear(sheet, paper)
    return paper


def _smear(sheet: Sheet, paper: Bytes) -> None:
    """Blur some words beyond reading, alone or with the lines around them. They stay text."""
    random = sheet.random
    for line in random.choices(sheet.lines, k=random.randint(1, 5)):
        centre = line.start + (line.end - line.start) * random.random()
        across, down = line.ascent * random.uniform(2, 9), line.ascent * random.choice([0.9, 0.9, random.uniform(1, 5)])
        window = paper[Box(centre.real - across, centre.imag - down, centre.real + across, centre.imag + down).pixels]
        if window.size:
            window[:] = cv2.GaussianBlur(window, (0, 0), line.ascent * random.uniform(0.1, 0.26))


def _copied(sheet: Sheet, levels: np.ndarray) -> Bytes:
    """Return the sheet in black and white, as a copier or a fax leaves it."""
    random, (rows, columns) = sheet.random, levels.shape
    coarseness = random.choice([1, 1, 1, 1.3, 1.7, 2]) if sheet.patience else 1
    size = (int(columns / coarseness), int(rows / coarseness / random.choice([1, 1, 1, 2 if coarseness < 1.5 else 1])))
    small = cv2.resize(cv2.GaussianBlur(levels, (3, 3), random.uniform(0.4, 1)), size)
    small += noise(random, small.shape, random.choice([0, 0.7])) * random.uniform(2, 18)
    bilevel = (small > random.uniform(150, 210)).astype(np.uint8) * np.uint8(255)
    return cv2.resize(bilevel, (columns, rows), interpolation=cv2.INTER_NEAREST_EXACT)


def _excuse_the_unseen(sheet: Sheet, printed: Bytes, paper: Bytes, least_contrast: float) -> None:
    """Make moot the lines of which wear has left too little. `printed` is the ink as it should have been."""
    for number, (start, end, ascent, _, moot, _) in enumerate(sheet.lines):
        if moot or (start.real != end.real and start.imag != end.imag):
            continue
        reach = 0.5j * ascent if start.imag == end.imag else 0.5 * ascent
        (left, right), (top, bottom) = (sorted(pair) for pair in ((start.real, end.real), (start.imag, end.imag)))
        window = Box(left - reach.real, top - reach.imag, right + reach.real, bottom + reach.imag).pixels
        ink, shades = printed[window], paper[window]
        if ink.size:
            inked = (ink > ink.max() // 2).view(np.uint8)
            if abs(cv2.mean(shades, inked)[0] - cv2.mean(shades, 1 - inked)[0]) < least_contrast:
                sheet.lines[number] = sheet.lines[number]._replace(moot=True)
