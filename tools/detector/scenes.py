"""A scene is a part of a scan or a photograph as the detector sees it: sheets on a ground, bent, lit and blurred."""

import cmath
from random import Random
from typing import NamedTuple

import cv2
import numpy as np

from scanwright.engine.records import Bytes, Floats
from tools.detector.grounds import as_bytes, noise
from tools.detector.layout import fill
from tools.detector.pictures import scenery
from tools.detector.sheet import FINENESS, Box, Hands, Sheet
from tools.detector.targets import SEGMENT
from tools.detector.wear import finished

SIDE = 352
_FINE = SIDE * FINENESS
_CENTRE = _FINE * (0.5 + 0.5j)
_KNOTS = 44
"""The places along each side at which a pose is worked out exactly."""
_SEGMENT_LENGTH = 40
"""Pixels of a sheet over which a bent line is as good as straight."""


class Scene(NamedTuple):
    pixels: Bytes
    segments: np.ndarray


class Conditions(NamedTuple):
    genre: str
    photographed: bool
    faint: bool
    blurred: bool
    """Whether the picture is blurred. It is never also `faint`: such print could not be told from show-through."""


def _conditions(random: Random) -> Conditions:
    genre = random.choices(["book", "office", "till"], [3.2, 4.6, 2.2])[0]
    photographed = random.random() < (0.55 if genre == "till" else 0.22)
    blurred = photographed and random.random() < 0.35
    faint = not blurred and random.random() < (0.3 if genre == "till" else 0.08)
    return Conditions(genre, photographed, faint, blurred)


class Pose:
    """How a sheet lies: turned, in perspective, and bent by waves and folds. Points are taken from the centres."""

    def __init__(self, random: Random, photographed: bool, askew: bool) -> None:
        chance = random.random()
        angle = random.gauss(0, 0.08 if photographed else 0.015) if chance > 0.25 or photographed else 0
        self._turn = cmath.exp(1j * (random.uniform(-0.8, 0.8) if askew else angle))
        tilt, shear = complex(random.gauss(0, 1), random.gauss(0, 1)) * 1.5e-4, random.gauss(0, 0.06)
        self._tilt, self._shear = (tilt, shear) if photographed else (0j, 0.0)
        self._bends: list[tuple[complex, float, complex, bool]] = []
        for _ in range(random.randint(1, 3) if random.random() < (0.7 if photographed else 0.1) else 0):
            length = random.uniform(30, 220)
            normal = cmath.exp(1j * random.choice([0, 0, random.uniform(0, 3.2)])) / length
            sway = length * complex(random.gauss(0, 0.04), random.gauss(0, 0.085))
            self._bends.append((normal, random.uniform(0, 6.3), sway, random.random() < 0.4))

    def _bent(self, points: np.ndarray) -> np.ndarray:
        shift = np.zeros_like(points)
        for normal, phase, sway, folded in self._bends:
            angle = (points * normal.conjugate()).real + phase
            shift += sway * (2 * abs(np.sin(angle / 2)) - 1 if folded else np.sin(angle))
        return shift

    def on_sheet(self, points: np.ndarray) -> np.ndarray:
        flat = points / (1 + (points * self._tilt).real) * self._turn
        return flat + self._shear * flat.imag + self._bent(flat)

    def in_scene(self, points: np.ndarray) -> np.ndarray:
        flat = points
        for _ in range(7):
            flat = points - self._shear * flat.imag - self._bent(flat)
        flat = flat / self._turn
        return flat / (1 - (flat * self._tilt).real)


def _segments(sheet: Sheet, pose: Pose, origin: complex) -> np.ndarray:
    if not sheet.lines:
        return np.zeros(0, SEGMENT)
    start, end, ascent, vertical, moot, faith = map(np.array, zip(*sheet.lines, strict=True))
    length = np.maximum(abs(end - start), 1e-3)
    counts = (length // _SEGMENT_LENGTH).astype(int) + 1
    line = np.repeat(np.arange(len(counts)), counts)
    place = np.arange(len(line)) - (counts.cumsum() - counts)[line]
    step = ((end - start) / counts)[line]
    first = start[line] + place * step
    up = -0.5j * step / np.maximum(abs(step), 1e-6) * ascent[line]
    a, b, above = (pose.in_scene(np.stack([first, first + step, first + up]) + origin) + _CENTRE) / FINENESS
    segments = np.zeros(len(line), SEGMENT)
    segments["start"], segments["end"] = a, b
    segments["ascent"] = np.maximum(2 * abs(((above - a) * np.conj(b - a)).imag) / np.maximum(abs(b - a), 1e-6), 3)
    segments["before"], segments["after"] = place * abs(b - a), (counts[line] - 1 - place) * abs(b - a)
    rows, columns = sheet.ink.shape
    middle = first + step / 2
    pixel = middle.imag.astype(int).clip(0, rows - 1), middle.real.astype(int).clip(0, columns - 1)
    segments["light"] = sheet.pigment[pixel] > sheet.ground[pixel]
    segments["vertical"], segments["moot"] = vertical[line], moot[line]
    segments["faith"] = faith[line]
    return segments[(middle.imag < rows) & (middle.real < columns)]


def _table_top(random: Random) -> Bytes:
    """Return a scanner's lid, wood, cloth or a cluttered desk."""
    chance, shape = random.random(), (SIDE, SIDE)
    levels = np.full(shape, random.choice([random.uniform(0, 40), random.uniform(30, 255)]), np.float32)
    if chance < 0.3:
        narrow = noise(random, (2 * SIDE, random.randint(12, 120)), random.choice([0.7, 1.5, 3]))
        grain = cv2.resize(narrow, (2 * SIDE,) * 2)
        matrix = cv2.getRotationMatrix2D((SIDE, SIDE), random.choice([0, 90, random.uniform(0, 180)]), 1)
        matrix[:, 2] -= SIDE / 2
        levels += cv2.warpAffine(grain, matrix, shape) * random.uniform(5, 35)
    elif chance < 0.45:
        weave = np.sin(np.arange(SIDE, dtype=np.float32) * random.uniform(0.2, 2))
        levels += (weave[:, None] * weave + noise(random, shape, random.choice([0.7, 1.5]))) * random.uniform(5, 30)
    elif chance < 0.7:
        levels = scenery(random, SIDE, SIDE).astype(np.float32)
    return cv2.resize(as_bytes(levels), (_FINE, _FINE))


def _light(random: Random, photographed: bool) -> Floats:
    """Return light that falls off, with shadows, creases or a book's gutter."""
    level = random.uniform(0.45, 0.9) if photographed else min(random.uniform(0.7, 1.25), 1)
    light = np.full((SIDE, SIDE), level, np.float32)
    places = np.arange(SIDE, dtype=np.float32)
    if photographed or random.random() < 0.2:
        light *= 1 + noise(random, light.shape, random.choice([14, 30, 80, 80])) * random.uniform(0.01, 0.08)
    for _ in range(random.randint(1, 5) if random.random() < (0.6 if photographed else 0.12) else 0):
        normal = cmath.exp(1j * (random.uniform(0, 6.3) if photographed else random.randrange(4) * np.pi / 2))
        x, y = places - random.uniform(0, SIDE), places[:, None] - random.uniform(0, SIDE)
        away = x * normal.real + y * normal.imag
        width = 25 ** random.random()
        if random.random() < 0.3:
            light *= 1 - random.uniform(0.1, 0.4) * np.clip(away / width, 0, 1)
        else:
            depth, other_width = random.uniform(0.03, 0.4), np.float32(1 + width * random.random())
            light *= 1 - depth / (1 + (away / np.where(away > 0, np.float32(width), other_width)) ** 2)
    return light


def _captured(random: Random, fine: Bytes, conditions: Conditions) -> Bytes:
    _, photographed, faint, blurred = conditions
    levels = cv2.resize(fine, (SIDE, SIDE), interpolation=cv2.INTER_AREA) * _light(random, photographed)
    if blurred or random.random() < (0.6 if photographed else 0.2):
        most = 0.7 if faint else 2.0 if blurred else 0.9
        levels = cv2.GaussianBlur(levels, (0, 0), random.uniform(0.4, most), sigmaY=random.uniform(0.4, most))
    if blurred and random.random() < 0.35:  # The hand shook.
        path = np.zeros((9, 9), np.float32)
        x, y = random.randint(-3, 3), random.randint(-3, 3)
        cv2.line(path, (4 - x, 4 - y), (4 + x, 4 + y), 1.0)
        levels = cv2.filter2D(levels, -1, path / path.sum())
    if random.random() < 0.15:
        levels += (levels - cv2.GaussianBlur(levels, (0, 0), 1.3)) * random.uniform(0.4, 1.5)
    if random.random() < 0.6:
        levels += noise(random, levels.shape, random.choice([0, 0, 0.7])) * (0.5 * 12 ** random.random())
    pixels = as_bytes(levels)
    if random.random() < 0.2:  # Enlarged from a coarse scan.
        coarse = round(SIDE * random.uniform(0.6, 0.9))
        pixels = cv2.resize(cv2.resize(pixels, (coarse, coarse), interpolation=cv2.INTER_AREA), (SIDE, SIDE))
    if random.random() < 0.25:
        pixels = cv2.imdecode(cv2.imencode(".jpg", pixels, [cv2.IMWRITE_JPEG_QUALITY, random.randint(25, 85)])[1], 0)
    return pixels


class SceneMaker:
    def __init__(self, hands: Hands) -> None:
        self._hands = hands
        self._back: Bytes | None = None

    def make(self, random: Random) -> Scene:
        conditions, chance = _conditions(random), random.random()
        if chance < 0.72:
            windows = [Box(-_FINE, -_FINE, _FINE, _FINE)]
        elif chance < 0.93:
            windows = [Box(*(side * _FINE * random.choice([1, random.uniform(0.1, 0.45)]) for side in (-1, -1, 1, 1)))]
        else:
            seam = _FINE * random.uniform(-0.15, 0.15)
            windows = [Box(-_FINE, -_FINE * random.uniform(0.3, 1), seam, _FINE)]
            windows.append(Box(seam, -_FINE, _FINE, _FINE * random.uniform(0.3, 1)))
        fine = _table_top(random) if chance >= 0.72 else np.full((_FINE, _FINE), 255, np.uint8)
        segments = np.zeros(0, SEGMENT)
        for window in windows:
            pose = Pose(random, conditions.photographed, askew=random.random() < 0.12 * len(windows))
            segments = self._lay(random, fine, segments, window, pose, conditions)
        return Scene(_captured(random, fine, conditions), segments)

    def _lay(
        self, random: Random, fine: Bytes, under: np.ndarray, window: Box, pose: Pose, conditions: Conditions
    ) -> np.ndarray:
        """Lay a sheet, whose edges are the window's, on the scene. Return the segments that can then be seen."""
        knots = (np.arange(-1, _KNOTS + 1) + 0.5) * _FINE / _KNOTS
        places = pose.on_sheet(knots + 1j * knots[:, None] - _CENTRE)
        origin = complex(int(max(places.real.min(), window.left)), int(max(places.imag.min(), window.top)))
        far = complex(min(places.real.max(), window.right), min(places.imag.max(), window.bottom)) - origin
        sheet = Sheet(random, self._hands, max(int(far.imag), 64), max(int(far.real), 64))
        if conditions.faint or conditions.blurred:
            sheet.patience -= 1
        if sheet.chance(0.93):
            left, top, right, bottom = (sheet.spread(6, 60 if sheet.chance(0.8) else 330) for _ in range(4))
            fill(sheet, Box(left, top, far.real - right, far.imag - bottom), conditions.genre)
        paper = finished(sheet, conditions.genre, self._back, conditions.faint, conditions.blurred)
        if len(sheet.lines) > 16:
            self._back = sheet.ink
        rim = _FINE // _KNOTS
        x, y = (
            cv2.resize(one.astype(np.float32) - 0.5, (_FINE + 2 * rim,) * 2)[rim:-rim, rim:-rim]
            for one in ((places - origin).real, (places - origin).imag)
        )
        cv2.remap(paper, x, y, cv2.INTER_LINEAR, fine, cv2.BORDER_TRANSPARENT)
        beneath = pose.on_sheet((under["start"] + under["end"]) / 2 * FINENESS - _CENTRE) - origin
        hidden = (beneath.real > 0) & (beneath.real < far.real) & (beneath.imag > 0) & (beneath.imag < far.imag)
        return np.concatenate([under[~hidden], _segments(sheet, pose, origin)])
