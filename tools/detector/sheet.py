"""A sheet being printed: layers of pixels at twice the detector's resolution, and the lines that stand on them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from random import Random
from typing import NamedTuple

import cv2
import numpy as np

from tools.detector.typecase import SMALL_CAPITAL, Setting
from tools.detector.writing import Hand, ShapedHand

FINENESS = 2
"""Pixels of a sheet for each of the detector's."""
LEAST_ASCENT, MOST_ASCENT = 4.6 * FINENESS, 44 * FINENESS
JOINED_GAP, PARTED_GAP = 1.6, 2.3
"""Gaps in ascents. A line runs on over narrower ones and breaks at wider ones; between the two, either will do."""
LEAST_LENGTH = 0.55
"""The ascents to which the core of a lone 1 is widened."""
MOST_TROUBLES = 2
"""The most troubles on a sheet. More leave little to see, and the network is too small to spend itself on guesses."""
AnyHand = Hand | ShapedHand


class Hands:
    def __init__(self, kinds: Mapping[str, Sequence[tuple[AnyHand, float]]]) -> None:
        """Take the hands of each kind, with their shares."""
        self._kinds = {
            kind: ([hand for hand, _ in hands], list(accumulate(share for _, share in hands)))
            for kind, hands in kinds.items()
        }

    def pick(self, random: Random, *kinds: str) -> AnyHand:
        """Pick a hand of one of these kinds, or of any if there are none."""
        hands, shares = self._kinds[random.choice([k for k in kinds if k in self._kinds] or list(self._kinds))]
        return random.choices(hands, cum_weights=shares)[0]


@dataclass(frozen=True)
class Style:
    hand: AnyHand
    ascent: float
    wide: float = 1.0
    tracking: float = 0.0
    spacing: float = 1.0
    unevenness: float = 0.0
    """Ascents by which a typewriter's letters jump; their ink varies with it."""
    gain: float = 1.0
    small_capitals: bool = False

    def sized(self, factor: float) -> "Style":
        return replace(self, ascent=min(max(self.ascent * factor, LEAST_ASCENT), MOST_ASCENT))

    def set(self, words: Sequence[str], room: float = math.inf, pitch: float = 0) -> Setting:
        """Set as many of the words as fit into `room` pixels."""
        text = (" " if self.hand.spaced else "").join(words)
        setting = self.hand.case.set(text, self.tracking, self.spacing, self.wide, pitch, self.small_capitals)
        count = int(setting.right.searchsorted(room / self.ascent))
        return Setting(setting.sorts[:count], setting.left[:count], setting.right[:count], setting.size[:count])

    def width(self, setting: Setting) -> float:
        return float(setting.right[-1]) * self.ascent if len(setting.sorts) else 0.0


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def pixels(self) -> tuple[slice, slice]:
        left, top, right, bottom = (max(round(side), 0) for side in self)
        return slice(top, bottom), slice(left, right)


class Line(NamedTuple):
    start: complex
    """The start of the line's middle, half an ascent above the baseline."""
    end: complex
    ascent: float
    vertical: bool = False
    moot: bool = False
    faith: float = 1.0


class Sheet:
    def __init__(self, random: Random, hands: Hands, rows: int, columns: int) -> None:
        self.random, self.hands = random, hands
        self.numbers = np.random.default_rng(random.getrandbits(32))
        self.ink = np.zeros((rows, columns), np.uint8)
        """How much of each pixel is covered."""
        self.ground = np.full((rows, columns), 255, np.uint8)
        self.pigment = np.zeros((rows, columns), np.uint8)
        """The shade that ink has there."""
        self.lines: list[Line] = []
        self.patience = MOST_TROUBLES

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def trouble(self, share: float) -> bool:
        """Decide with that probability on something that makes all the sheet harder to read."""
        happens = self.patience > 0 and self.chance(share)
        if happens:
            self.patience -= 1
        return happens

    def spread(self, low: float, high: float) -> float:
        """Return a random number whose logarithm is uniform."""
        return low * (high / low) ** self.random.random()

    def print(self, style: Style, setting: Setting, x: float, y: float) -> list[tuple[float, float]]:
        """Print at this baseline without marking a line. Return where the ink of each word begins and ends."""
        count = len(setting.sorts)
        if count == 0:
            return []
        left, right = x + setting.left * style.ascent, x + setting.right * style.ascent
        baseline, gain = np.full(count, y), np.full(count, style.gain)
        if style.unevenness:
            baseline = baseline + self.numbers.normal(0, style.unevenness * style.ascent, count)
            gain = gain * (1 - self.numbers.random(count) ** 2 * min(12 * style.unevenness, 0.6))
        for size in set(setting.size.tolist()):
            some = setting.size == size
            sorts, raised = setting.sorts[some], style.ascent * (1 - size) if size < SMALL_CAPITAL else 0.0
            ascent = style.ascent * size
            style.hand.case.print(self.ink, sorts, left[some], baseline[some] - raised, ascent, style.wide, gain[some])
        breaks = np.flatnonzero(left[1:] - right[:-1] > style.ascent)
        return list(zip([left[0], *left[breaks + 1]], [*right[breaks], right[-1]], strict=True))

    def mark(
        self, spans: Sequence[tuple[float, float]], y: float, ascent: float, slack: float = 0, faith: float = 1
    ) -> None:
        """Note the lines that these stretches of ink make on one baseline. `slack` ascents of gap are not counted."""
        middle = 1j * (y - ascent / 2)
        runs: list[list[float]] = []
        for left, right in sorted(spans):
            gap = (left - runs[-1][1]) / ascent - slack if runs else math.inf
            if gap < JOINED_GAP:
                runs[-1][1] = max(right, runs[-1][1])
                continue
            if gap < PARTED_GAP:
                self.lines.append(Line(runs[-1][1] + middle, left + middle, ascent, moot=True))
            runs.append([left, right])
        for left, right in runs:
            more = max(LEAST_LENGTH * ascent - (right - left), 0) / 2
            self.lines.append(Line(left - more + middle, right + more + middle, ascent, faith=faith))

    def write(self, style: Style, setting: Setting, x: float, y: float, slack: float = 0) -> None:
        spans = self.print(style, setting, x, y)
        self.mark(spans, y, style.ascent, slack + 2 * max(style.tracking, 0), style.hand.faith)

    def stroke(self, points: Sequence[complex] | np.ndarray, thickness: float, closed: bool = False) -> None:
        """Draw a rule or a pen's path; thinner than a pixel, it gets fainter."""
        corners = (np.asarray(points, np.complex128).view(float).reshape(-1, 2) * 16).astype(np.int32)
        shade = round(255 * min(thickness, 1))
        cv2.polylines(self.ink, [corners], closed, shade, max(round(thickness - 0.5), 1), cv2.LINE_AA, 4)

    def frame(self, box: Box, thickness: float) -> None:
        left, top, right, bottom = box
        corners = [complex(left, top), complex(right, top), complex(right, bottom), complex(left, bottom)]
        self.stroke(corners, thickness, closed=True)

    def inlay(self, other: "Sheet", left: int, top: int, turns: int) -> None:
        """Add another sheet's ink and lines, turned anticlockwise by quarters."""
        turned = np.rot90(other.ink, turns)
        window = self.ink[top : top + len(turned), left : left + turned.shape[1]]
        np.maximum(window, turned[: len(window), : window.shape[1]], out=window)
        centre, target = complex(*other.ink.shape[::-1]) / 2, complex(left, top) + complex(*turned.shape[::-1]) / 2
        for line in other.lines:
            start, end = ((point - centre) * (-1j) ** turns + target for point in line[:2])
            self.lines.append(line._replace(start=start, end=end))
