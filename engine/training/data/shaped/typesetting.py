"""Sets shaped words on a canvas, and notes where each class lies. Lengths are master pixels.

Few fonts exist of these scripts, so each line changes its own: optional ligatures come and go, dots move and grow, and
the letters are bent. Classes follow the print from the left, but within a syllable they keep the order of the text.
"""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from random import Random

import cv2
import numpy as np

from scanwright.engine.language.catalogue import NON_JOINER, Language
from scanwright.engine.language.direction import RIGHT_TO_LEFT, other_order
from scanwright.engine.language.folding import MARKED_LETTERS, UNREAD_MARKS
from scanwright.engine.network.models import Model
from scanwright.engine.network.script_classes import shapes
from scanwright.engine.network.strip import ASCENT, FRAME
from scanwright.engine.records import Floats
from scanwright.engine.training.data.canvas import Noise, stamp, warp
from scanwright.engine.training.data.glyphs import MASTER_ASCENT
from scanwright.engine.training.data.shaped.conventions import CONVENTIONS
from scanwright.engine.training.data.shaped.faces import Part, ShapedFace
from scanwright.engine.training.data.shaped.texts import JOINS_NOTHING, NOTE
from scanwright.engine.training.data.typesetting import BASELINE, MARGIN, ROWS, Setting

_PIECE = re.compile(f"([א-תء-يٹ-ۓﷺ{MARKED_LETTERS}{UNREAD_MARKS}]+)|([A-Za-z]+|.)")
"""A word of the script, or else what is shaped from the left."""
_STACK = re.compile(f"(?<![^{JOINS_NOTHING}])[بتثنيیپلمفقسه](?=([جحخچم]))")
_LIFTS = {"ح": 9.0, "م": 5.0}
"""A letter that begins a piece of a word, with the one that it may stand on; and how high it then stands."""
_SUBSCRIPT_TOP = -0.35 * MASTER_ASCENT
_STOPS = ".,،:;؛«»"
_NOTE_SIZE, _NOTE_RISE = (0.55, 0.8), (0.35, 0.65)  # ascents


@dataclass
class _Style:
    wide: float
    tall: float
    slant: float
    space: float
    tracking: float
    """The room between all letters, as in metal type whose sorts do not quite meet."""
    parting: float
    """The room after an Arabic letter that joins nothing."""
    figures: float
    """The room to each side of a digit."""
    dots: float
    stray: float
    """The size of dots, and how far they lie off their places."""
    jitter: float
    stacking: float
    """The probability that an Arabic letter climbs on the next, where metal type has it so and the font does not."""
    hanging: float
    """How far to the right of its place a subscript stands. It then takes some room in the line, too."""
    features: dict[str, bool]
    forms: str
    """The tag of the language whose forms of letters are asked for."""


def _style(random: Random, language: Language) -> _Style:
    joined, tall = language.script == "Arab", random.lognormvariate(0, 0.05)
    features = {tag: True for tag in ("dlig", "hlig") if random.random() < 0.5}
    if joined and random.random() < 0.2:
        features |= {"liga": False, "clig": False}
    elif not joined and random.random() < 0.12:  # Older type has fewer conjuncts, or other ones.
        features |= {random.choice(["cjct", "pres"]): False}
    slanted = random.random() < CONVENTIONS[language.script].slanted
    slant = random.uniform(0.1, 0.35) * (-1 if joined else 1) if slanted else random.gauss(0, 0.025)
    tight = language.code in ("ara", "kan") and random.random() < 0.2  # In Persian, so little room is a non-joiner.
    return _Style(
        wide=tall * random.lognormvariate(0.02, 0.11),
        tall=tall,
        slant=slant,
        space=random.uniform(3 if joined else 5, 7) if tight else 7 * 3.2 ** random.random(),
        tracking=random.uniform(0, CONVENTIONS[language.script].loose)
        if random.random() < 0.35
        else random.uniform(-0.5, 0),
        parting=random.gauss(0.3, 1.3),
        figures=random.choice([0, 0, random.uniform(-0.5, 3)]),
        dots=random.lognormvariate(0, 0.1),
        stray=random.uniform(0, 1.5),
        jitter=random.uniform(0, 0.5),
        stacking=random.uniform(0.4, 1) if joined and random.random() < 0.3 else 0,
        hanging=random.uniform(2, 13) if random.random() < CONVENTIONS[language.script].hanging else 0,
        features=features,
        forms=random.choice(CONVENTIONS[language.script].forms or (language.bcp47,)),
    )


class _Compositor:
    def __init__(self, random: Random, model: Model, style: _Style) -> None:
        self._random, self._model, self._style = random, model, style
        self.pen, self.size, self.rise = float(MARGIN), 1.0, 0.0
        self.placed: list[tuple[Part, float, float, float]] = []
        """The parts, each with the pen's place and its size."""
        self.names: list[str] = []
        self.places: list[tuple[float, float]] = []
        """The middle of each class, and how far from it the class may be announced as well."""

    def gap(self) -> None:
        random = self._random
        if self.names and self.names[-1] != " ":
            width = max(self._style.space * random.uniform(0.7, 1.3), 1.5 * self._style.parting + 2)
            width += 2 * self._style.tracking
            width *= random.choice([2, 3]) if random.random() < 0.03 else 1
            self.names.append(" ")
            self.places.append((self.pen + width / 2, width / 2))
            self.pen += width

    def set(self, text: str, backwards: bool, faces: Sequence[ShapedFace]) -> None:
        """Set a text in the first face that has it all, if any does."""
        style, random = self._style, self._random
        for face in faces:
            if glyphs := face.shape(text, backwards, style.forms, style.features):
                break
        else:
            return
        starts, wide = sorted({glyph.cluster for glyph in glyphs}), style.wide * self.size
        names: dict[int, list[str]] = {start: [] for start in starts}
        for found in self._model.one_class.finditer(shapes(text)):
            names[starts[bisect_right(starts, found.start()) - 1]].append(found[0])
        stacks = [] if face.stacks else _STACK.finditer(text)
        stacked = {one.start(): _LIFTS.get(one[1], _LIFTS["ح"]) for one in stacks}
        left = self.pen
        for start, cluster in groupby(glyphs, lambda glyph: glyph.cluster):
            own = names[start][:: -1 if backwards else 1]
            if backwards and own and own[0] in JOINS_NOTHING + NON_JOINER and self.pen > MARGIN:
                self.pen += style.parting + random.gauss(0, 0.7)
            room = random.uniform(0, 3)
            if backwards and NON_JOINER in own:
                self.pen += room
            level, lift = BASELINE - self.rise + random.gauss(0, style.jitter), 0.0
            if start in stacked and len(own) == 1 and random.random() < style.stacking:
                self.pen -= random.uniform(0.4, 0.8) * min(self.pen - left, 0.5 * MASTER_ASCENT)
                lift = stacked[start] * random.uniform(0.7, 1.2)
            left, hangs = self.pen, style.hanging * random.uniform(0.3, 1.2)
            for glyph in cluster:
                x, y = self.pen + glyph.right * wide, level - glyph.up * style.tall * self.size
                aside, down = random.gauss(0, style.stray), random.gauss(0, 0.7 * style.stray)
                parts = face.parts(glyph.glyph)
                if hangs and parts and all(part.top - glyph.up > _SUBSCRIPT_TOP for part in parts):
                    x, y = x + hangs, y + random.gauss(0, 1.2)
                    self.pen += hangs * random.uniform(0.2, 1.1)
                for part in parts:
                    lifted = y if part.top > glyph.up else y - lift  # Dots below stay below both letters.
                    place = (x + aside, lifted + down) if part.is_dot else (x, lifted)
                    self.placed.append((part, *place, self.size))
                tracking = style.tracking * random.uniform(0.3, 1.7)
                self.pen += glyph.advance * wide + (tracking if glyph.advance and own else 0)
            share = (self.pen - left) / max(len(own), 1)
            self.names += own
            reach = share / 2 if len(own) > 1 else 0.0
            self.places += [(left + share * (at + 0.5), reach) for at in range(len(own))]


def typeset_shaped(
    random: Random, noise: Noise, text: str, model: Model, language: Language, faces: Sequence[ShapedFace]
) -> Setting:
    """Set a line, whose own face is the first. Words that no face has are left out, of the picture and of its text."""
    style, backwards = _style(random, language), language.script in RIGHT_TO_LEFT
    compositor = _Compositor(random, model, style)
    for word, other in _PIECE.findall(other_order(text, True) if backwards else text):
        if other == " ":
            compositor.gap()
        elif other == NOTE[0]:
            compositor.size, compositor.rise = random.uniform(*_NOTE_SIZE), MASTER_ASCENT * random.uniform(*_NOTE_RISE)
            compositor.set("(", False, faces)
        elif other == NOTE[1]:
            compositor.set(")", False, faces)
            compositor.size, compositor.rise = 1.0, 0.0
        elif other and other in _STOPS and compositor.size == 1:  # Every type has them larger or smaller, and higher.
            compositor.size, compositor.rise = random.lognormvariate(0.05, 0.15), random.gauss(0.5, 1.3)
            compositor.pen += random.uniform(0, 3)
            compositor.set(other, False, faces)
            compositor.size, compositor.rise, compositor.pen = 1.0, 0.0, compositor.pen + random.uniform(0, 3)
        elif word:
            compositor.set(word[::-1] if backwards else word, backwards, faces[:1])
        else:
            bearing = style.figures if other.isdecimal() else 0 if other.isalpha() else random.uniform(0, 2.5)
            compositor.pen += bearing
            compositor.set(other, False, faces)
            compositor.pen += bearing
    canvas = np.zeros((ROWS, max(int(compositor.pen), MARGIN) + MARGIN), np.float32)
    for (pixels, left, top, is_dot), x, y, size in compositor.placed:
        wide, tall, grown = style.wide * size, style.tall * size, style.dots if is_dot else 1.0
        top = y + (top + len(pixels) * (1 - grown) / 2) * tall
        left = x + (left + pixels.shape[1] * (1 - grown) / 2) * wide + style.slant * (BASELINE - top)
        stamp(canvas, pixels, left, top, wide * grown, tall * grown, style.slant, 1.0, 0.0)
    count = len(compositor.names) - (1 if compositor.names[-1:] == [" "] else 0)
    frame = FRAME * MASTER_ASCENT / ASCENT / model.framing.size / (model.framing.widening or 1)
    spans = _spans(compositor.places[:count], frame)
    return Setting(_bent(random, noise, canvas), "".join(compositor.names[:count]), spans)


def _spans(places: Sequence[tuple[float, float]], frame: float) -> list[tuple[float, float]]:
    """Return each class's span. Letters that stand on top of each other are spread over as many frames."""
    middle, reach = np.array(places).reshape(-1, 2).T
    steps = frame * np.arange(len(middle))
    later, earlier = np.maximum.accumulate(middle - steps), np.minimum.accumulate((middle - steps)[::-1])[::-1]
    spread, reach = (later + earlier) / 2 + steps, np.maximum(reach, frame / 2)
    return list(zip(np.minimum(middle, spread) - reach, np.maximum(middle, spread) + reach, strict=True))


def _bent(random: Random, noise: Noise, canvas: Floats) -> Floats:
    """Return the line with other heights for the letters' teeth and tails, and other widths for their parts."""
    heights = BASELINE + MASTER_ASCENT * np.array([-1.0, -0.45, 0, 0.5])
    lift = np.interp(np.arange(ROWS), heights, [0, random.gauss(0, 1.6), 0, random.gauss(0, 1.8)]).astype(np.float32)
    lift += random.gauss(0.4, 0.8)
    down = noise.field(random, canvas.shape, 5) * random.uniform(0, 0.8) + lift[:, None]
    across = noise.field(random, canvas.shape, 5) * random.uniform(0, 1.0)
    across += noise.field(random, (1, canvas.shape[1]), 5) * random.uniform(0, 1.6)
    warp(canvas, down, across, bent := np.empty_like(canvas))
    if random.random() < 0.35:  # Books have lighter strokes than fonts for the screen.
        bent += (cv2.erode(bent, np.ones((3, 3), np.uint8)) - bent) * random.uniform(0.3, 0.7)
        bent /= max(bent.max(), 0.3)
    bent[-2:] = 0  # A strip that reaches further repeats the last row.
    return bent
