"""Sets Chinese, Japanese and Korean on a canvas. Lengths are master pixels.

A character's ink stands on the baseline, as the line finder has it. A column is set as the engine shows it to the
network: its characters side by side, upright, in the forms that they have in columns.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from random import Random

import cv2
import numpy as np

from scanwright.engine.language.catalogue import Language
from scanwright.engine.language.cjk import is_full_width
from scanwright.engine.network.alphabet import TICKS
from scanwright.engine.network.models import Model
from scanwright.engine.network.script_classes import shapes
from scanwright.engine.records import Bytes, Floats
from scanwright.engine.training.data.canvas import Noise, stamp, warp
from scanwright.engine.training.data.shaped.conventions import CONVENTIONS
from scanwright.engine.training.data.shaped.faces import ShapedFace
from scanwright.engine.training.data.ticks import tick_glyph
from scanwright.engine.training.data.typesetting import BASELINE, MARGIN, ROWS, Setting

INK_HEIGHT = 30.2
EM = 33.0
COLUMN_SHARES = {"Hans": 0.04, "Hant": 0.15, "Jpan": 0.25, "Kore": 0.02}
FURIGANA_SHARE = 0.15  # of Japanese lines
_HALF_FRAME = 2.9
_OPENING, _CLOSING = "（「『【《〈〔［“‘", "）」』】》〉〕］”’、。，．：；"


@dataclass
class _Style:
    wide: float
    tall: float
    slant: float
    tracking: float
    jitter: float
    """How far whole characters stray."""
    stray: float
    """How far their strokes stray, which makes a new font of an old one."""
    tight: bool
    """Whether brackets and stops take only half a square."""
    in_column: bool


def _style(random: Random, language: Language) -> _Style:
    in_column, tall = random.random() < COLUMN_SHARES[language.script], random.lognormvariate(0, 0.035)
    wide = tall * random.lognormvariate(0, random.choice([0.04, 0.04, 0.14]))
    loose = random.random() < (0.06 if language.spaced else 0.2)
    return _Style(
        wide=max(wide, 0.7) * (random.uniform(1, 1.2) if in_column else 1),  # Newspapers flatten their characters.
        tall=tall,
        slant=random.uniform(0.1, 0.3) if random.random() < 0.02 else random.gauss(0, 0.02),
        tracking=EM * random.random() ** 2 * (0.4 if language.spaced else 1) if loose else random.uniform(-2.2, 2.2),
        jitter=random.uniform(0.5, 2) if in_column else random.uniform(0, 0.6),
        stray=random.uniform(0, 0.7),
        tight=not in_column and random.random() < 0.4,
        in_column=in_column,
    )


@cache
def _fit(face: ShapedFace, probe: str) -> tuple[float, float]:
    """Return the scale that gives a face its height, and how far its characters then reach below its baseline."""
    parts = face.parts(face.shape(probe, False, "und", {})[0].glyph)
    top, bottom = min(part.top + 1.5 for part in parts), max(part.top + len(part.pixels) - 1.5 for part in parts)
    return INK_HEIGHT / (bottom - top), bottom * INK_HEIGHT / (bottom - top)


class _Compositor:
    def __init__(self, random: Random, style: _Style, language: Language, faces: Sequence[ShapedFace]) -> None:
        self._random, self._style, self._language, self._faces = random, style, language, faces
        self._probe = CONVENTIONS[language.script].probe
        self._latin_first, self._latin_size = random.random() < 0.5, random.uniform(1.05, 1.35)
        self.pen = self.end = float(MARGIN)
        self.placed: list[tuple[Bytes, float, float, float, float]] = []
        """Each glyph part, with its corner and its two scales."""
        self.names: list[str] = []
        self.spans: list[tuple[float, float]] = []

    def gap(self, beside_latin: bool) -> None:
        if self.names and self.names[-1] != " ":
            narrow = self._language.spaced or beside_latin
            width = EM * self._random.uniform(*((0.24, 0.55) if narrow else (0.5, 1.6))) + max(self._style.tracking, 0)
            self.names.append(" ")
            self.spans.append((self.pen, self.pen + width))
            self.pen += width

    def set(self, character: str) -> None:
        """Set the character in the first face that has it, if any does."""
        style, random, square = self._style, self._random, is_full_width(character)
        if character in TICKS:
            pixels, left, top, advance = tick_glyph(random, character)[:4]
            size = random.uniform(0.7, 0.9)
            self.placed.append((pixels, self.pen + left * size, BASELINE - 3 + top * size, size, size))
            self._advance(character, advance * size, 2, self.pen + advance * size / 2)
            return
        own, latin, other = self._faces
        from_latin = not square and (self._latin_first or character == "\\")  # Their own fonts may have ¥ or ₩ there.
        for face in (latin, own) if from_latin else (own, other, latin):
            features = {"vert": style.in_column and square}
            glyphs = face.shape(character, False, self._language.bcp47, features)
            if len(glyphs) == 1 and (parts := face.parts(glyphs[0].glyph)):
                break
        else:
            return
        size, sunk = (self._latin_size, _fit(own, self._probe)[1]) if face is latin else _fit(face, self._probe)
        wide, tall = size * style.wide * random.gauss(1, 0.02), size * style.tall * random.gauss(1, 0.015)
        advance, start = glyphs[0].advance * wide, self.pen
        left, right = min(one.left for one in parts), max(one.left + one.pixels.shape[1] for one in parts)
        if style.tight and character in _OPENING + _CLOSING and (right - left) * wide < advance / 2:
            advance, start = advance / 2, start + advance / 4 - (left + right) / 2 * wide
        x = start + random.gauss(0, 0.4)
        y = BASELINE - sunk - INK_HEIGHT * (1 - style.tall) / 2 + random.gauss(0, style.jitter)
        for pixels, part_left, top, _ in parts:
            aside, down = random.gauss(0, style.stray), random.gauss(0, style.stray)
            self.placed.append((pixels, x + part_left * wide + aside, y + top * tall + down, wide, tall))
        tracking = style.tracking if square else min(max(style.tracking, -0.5), 2)
        self._advance(character, advance, tracking, x + (left + right) / 2 * wide)

    def _advance(self, character: str, width: float, tracking: float, middle: float) -> None:
        names = shapes(character)  # A unit in one square has two.
        for at, name in enumerate(names):
            own = middle + width * _places(names)[at]
            self.names.append(name)
            self.spans.append((own - _HALF_FRAME, own + _HALF_FRAME))
        self.end = self.pen + width
        self.pen = self.end + tracking

    def add_furigana(self) -> None:
        """Set small kana over the line. They are no part of its text."""
        random, face = self._random, self._faces[0]
        x, foot = float(MARGIN), BASELINE - INK_HEIGHT - random.uniform(2, 6)
        while (x := x + random.choice([0.5, 0.5, 0.5, 0.6, 2]) * EM) < self.pen - EM / 2:
            for glyph in face.shape(chr(random.randint(ord("あ"), ord("ん"))), False, "ja", {}):
                self.placed += [
                    (one[0], x + one.left / 2, foot + one.top / 2, 0.5, 0.5) for one in face.parts(glyph[0])
                ]


def _places(names: str) -> tuple[float, ...]:
    """Return how far from its middle each class of a character lies, in its widths."""
    if len(names) == 1:
        return (0.0,)
    return (-0.08, 0.35) if names[1].isdigit() else (-0.25, 0.25)


def typeset_cjk(
    random: Random, noise: Noise, text: str, model: Model, language: Language, faces: Sequence[ShapedFace]
) -> Setting:
    """The faces are the line's own, one for Latin, and another of the script. What none has is left out."""
    style = _style(random, language)
    compositor = _Compositor(random, style, language, faces)
    for at, character in enumerate(text):
        if character == " ":
            compositor.gap(not (is_full_width(text[at - 1]) and is_full_width(text[at + 1])))
        elif model.known.issuperset(shapes(character)):
            compositor.set(character)
    if language.script == "Jpan" and not style.in_column and random.random() < FURIGANA_SHARE:
        compositor.add_furigana()
    canvas = np.zeros((ROWS, int(compositor.end) + MARGIN), np.float32)
    for pixels, x, y, wide, tall in compositor.placed:
        stamp(canvas, pixels, x + style.slant * (BASELINE - INK_HEIGHT / 2 - y), y, wide, tall, style.slant, 1.0, 0.0)
    count = len(compositor.names) - (compositor.names[-1:] == [" "])
    return Setting(_recut(random, noise, canvas), "".join(compositor.names[:count]), compositor.spans[:count])


def _recut(random: Random, noise: Noise, canvas: Floats) -> Floats:
    """Give the characters other proportions and another weight."""
    down = noise.field(random, canvas.shape, 5) * random.uniform(0, 0.8)
    down += noise.field(random, (ROWS, 1), 5) * random.uniform(0, 0.9)
    across = noise.field(random, canvas.shape, 5) * random.uniform(0, 0.8)
    across += noise.field(random, (1, canvas.shape[1]), 5) * random.uniform(0, 1.0)
    warp(canvas, down, across, bent := np.empty_like(canvas))
    if (chance := random.random()) < 0.25:  # Word processors embolden by printing twice, and toner fills hairlines.
        grown = cv2.dilate(bent, np.ones(random.choice([(2, 1), (2, 1), (1, 2), (2, 2)]), np.uint8))
        bent += (grown - bent) * random.uniform(0.4, 1)
    elif chance < 0.5:
        bent += (cv2.erode(bent, np.ones((1, 2), np.uint8)) - bent) * random.uniform(0.4, 0.9)
    bent[-2:] = 0  # A strip that reaches further repeats the last row.
    return bent
