"""Sets a text on a canvas as a press, a typewriter or a till would, and notes where each character lies.

Lengths are master pixels. The only damage here is that of single letters: their place, pressure and clogging.
"""

from dataclasses import dataclass, field
from random import Random
from typing import Literal, NamedTuple

import numpy as np

from scanwright.engine.network.alphabet import SUBSCRIPTS, SUPERSCRIPTS, TICKS
from scanwright.engine.records import Floats
from scanwright.engine.training.data.canvas import blot, stamp
from scanwright.engine.training.data.glyphs import MASTER_ASCENT, Face, Glyph
from scanwright.engine.training.data.texts import LEADER, LOWERED, RAISED, THIN
from scanwright.engine.training.data.ticks import tick_glyph

Process = Literal["book", "office", "typewriter", "till"]
ROWS, BASELINE, MARGIN = 82, 60, 30
_KERNED = {a + b for a in "TVWYPFГТУ" for b in "aeouAcsr.,аеоу"} | {a + b for a in "AL" for b in "TVWY’"}
_KERNED |= {a + b for a in "rvwy" for b in ".,"} | {"11", "l’", "d’", "’a", "’e", "’o", "’é", "’s"}
_KERNED |= {"TA", "VA", "PA", "YA", "FA", "WA", "TO", "CT", "TZ", "RT", "TS"}
_AIM = 3.5  # Half a frame. A wider choice has the network announce wide letters twice.
_CLOGGING = "eeeaaosgmwnbdpBRASMW468"


@dataclass
class Setting:
    """A line of type."""

    canvas: Floats
    text: str
    spans: list[tuple[float, float]]
    """A short stretch around the middle of each character of the text; for a space, the gap."""
    letter_widths: list[float] = field(default_factory=list)


class _Placed(NamedTuple):
    glyph: Glyph
    character: str
    x: float
    rise: float
    wide: float
    tall: float


@dataclass
class _Style:
    wide: float
    tracking: float
    space: float
    pitch: float
    jitter: float
    scatter: float
    """How far letters stray up or down, and sideways."""
    slant: float
    small_capitals: bool
    old_style: bool
    hanging: float
    """How far 3, 4, 5, 7 and 9 are lowered, to make old-style figures of a font that has none."""
    ligatures: bool
    stand_ins: dict[str, str]
    small: float
    raised: float
    """The size of superscripts and subscripts, and how far the first are raised, in ascents."""
    comb: bool = False


def _style(random: Random, face: Face, process: Process) -> _Style:
    book, typed, till = process == "book", process == "typewriter", process == "till"
    wide = random.lognormvariate(0, 0.09)
    tracking = random.gauss(0, 0.9) + (0.3 if book else 0)
    if process == "office" and random.random() < 0.1:  # Set so tight that letters touch.
        tracking = random.uniform(-2.6, -1)
    space = (face.space if face.fixed_pitch else min(face.space, 0.42 * MASTER_ASCENT)) * (
        0.5 * 4.2 ** random.random() if book or random.random() < 0.15 else random.uniform(0.8, 1.15)
    )
    pitch = 0.0
    if typed:
        pitch = MASTER_ASCENT * random.uniform(0.78, 1.08)
    elif face.fixed_pitch:
        pitches = [random.uniform(0.45, 0.75)] * 5 + [random.uniform(0.28, 0.45), random.uniform(0.75, 1.3)]
        aimed = random.choice(pitches)
        wide = min(aimed * MASTER_ASCENT / face.space, 1.9) if till else wide
        pitch = face.space * wide * random.uniform(0.96, 1.14)
    elif till or random.random() < 0.06:
        wide *= random.uniform(0.68, 1.1)
    if not pitch and random.random() < 0.045:  # Letter-spacing, as in headings and German emphasis.
        tracking = random.uniform(3, 13)
        space = max(space, face.space * 1.2) + tracking * random.uniform(0.6, 1.4)
    stand_ins = {"’": "'", "‘": "'", "“": '"', "”": '"', "—": "-", "–": "-"} if typed or till else {}
    if typed and random.random() < 0.4:  # Many typewriters have no keys for one and zero.
        stand_ins |= {"1": "l", "0": random.choice("0O")}
    space = max(space, 5.6 + 1.5 * max(tracking, 0) - min(tracking, 0))
    if till and face.fixed_pitch and random.random() < 0.3:  # A till's zero is often as square as its O.
        stand_ins["0"] = "O"
    slant = random.uniform(0.12, 0.28) if random.random() < 0.025 else random.gauss(0, 0.018)
    jitter = random.uniform(0.3, 1.5) if typed else random.uniform(0, 0.55) if book else random.uniform(0, 0.25)
    scatter = jitter
    if process == "office" and random.random() < 0.2:  # A screen's rendering, with letters on whole pixels.
        scatter, space = random.uniform(0.7, 1.7), max(space, 11)
    small_capitals = not pitch and random.random() < (0.05 if book else 0.02)
    old_style = random.random() < (0.4 if book else 0.05)
    ligatures = not pitch and tracking < 2 and random.random() < 0.7
    hanging = 0.0
    if not old_style and random.random() < (0.2 if book or typed else 0):
        hanging = random.uniform(7, 10) if book else random.uniform(2, 7)
    smaller = random.uniform(0.56, 0.72), random.uniform(0.38, 0.54)
    forms = (small_capitals, old_style, hanging, ligatures, stand_ins, *smaller)
    return _Style(wide, tracking, space * wide, pitch, jitter, scatter, slant, *forms)


class _Compositor:
    """A walk along a text, which places glyphs and keeps the label in step with what was really set."""

    def __init__(self, random: Random, face: Face, style: _Style) -> None:
        self.random, self.face, self.style = random, face, style
        self.all_small = False
        """Whether the word so far has no large capital; its small capitals are then just capitals."""
        self.pen = float(MARGIN)
        self.placed: list[_Placed] = []
        self.text = ""
        self.spans: list[tuple[float, float]] = []

    def gap(self) -> None:
        random, style = self.random, self.style
        if not self.text:
            return
        wider = random.random() < (0.4 if self.text[-1] in ".:?!" else 0.05) and not style.comb
        width = style.pitch or style.space * random.uniform(0.88, 1.12) + style.tracking
        self.pen += width * (random.choice([2, 2, 2, 3, 4]) if wider else 1)
        if self.text[-1] != " ":
            self.text += " "
            self.spans.append((self.spans[-1][1], self.pen))

    def leader(self) -> None:
        character = self.random.choice("......__--==*" if self.text else ".__---===***~")
        glyph = self.face.glyph(character)
        if glyph is None:
            return
        size = self.random.uniform(1, 2.2) if character in "=*" and not self.text else 1
        step = size * (self.style.pitch or glyph.advance * (self.random.uniform(1, 1.6) if character == "." else 1))
        if character == "*" and self.random.random() < 0.6:
            step = (glyph.pixels.shape[1] - 2) * size * self.style.wide * self.random.uniform(0.9, 1.2)
        rise = 0 if self.text else glyph.top * size + len(glyph.pixels) * size / 2 + self.random.uniform(8, 20)
        for _ in range(self.random.randint(7, 16)):
            self.placed.append(_Placed(glyph, character, self.pen, rise, self.style.wide * size, size))
            self.pen += step

    def word(self, word: str, face: Face) -> None:
        style, before, self.all_small = self.style, "", True
        if style.ligatures and not style.small_capitals:
            for letters, ligature in face.ligatures.items():
                word = word.replace(letters, ligature) if letters in word and face.glyph(ligature) else word
        for character in word:
            if character == THIN:
                self.pen += 0 if style.pitch else style.space * self.random.uniform(0.25, 0.6)
            elif character == LEADER:
                self.leader()
            elif character not in (RAISED, LOWERED):
                self._letter(character, face, before)
            before = character

    def _letter(self, character: str, face: Face, before: str) -> None:
        style, random = self.style, self.random
        shown = style.stand_ins.get(character, character)
        tied = (letters for letters, ligature in face.ligatures.items() if ligature == shown)
        label = character if character.isdecimal() else next(tied, shown)
        wide, tall, rise = style.wide, 1.0, 0.0
        self.all_small &= not character.isupper()
        if before in (RAISED, LOWERED):
            wide, tall = wide * style.small * 1.06, style.small
            rise = MASTER_ASCENT * (style.raised if before == RAISED else style.raised - 0.65)
            label = (SUPERSCRIPTS if before == RAISED else SUBSCRIPTS).get(character, label)
        elif style.small_capitals and shown.islower() and shown.upper() in face.characters:
            shown, tall = shown.upper(), min(face.x_height / face.capital_height * 1.07, 0.78)
            wide *= tall * 1.1
            label = shown if self.all_small else label
        elif style.hanging and shown in "34579":
            rise = -style.hanging
        elif style.hanging > 7 and shown in "012":
            tall = 0.74
        shown = "µ" if shown == "μ" and shown not in face.characters else shown  # the micro sign for Greek mu
        glyph = face.glyph(shown, style.old_style and shown.isdecimal())
        if shown in TICKS:
            glyph, wide = tick_glyph(random, shown), 1.0
        if glyph is None:
            return
        if style.comb:
            x, advance = self.pen + (style.pitch - glyph.advance * wide) / 2, style.pitch
        elif style.pitch and shown not in TICKS:
            if not face.fixed_pitch:  # Forced into cells, a book face becomes one more typewriter's.
                wide = min(style.pitch * 1.02 / max(glyph.advance, 1), 1.45)
            elif style.jitter > 0.3:
                wide = style.pitch / face.space * min(style.wide, 1.08)
            if shown in "æœ":  # They reach into the next cells.
                wide *= random.uniform(1, 1.35)
            x, advance = self.pen + (style.pitch - glyph.advance * wide) / 2, style.pitch
            if style.jitter > 0.9 and random.random() < 0.03:  # The carriage stumbles.
                x += style.pitch * random.uniform(-0.3, 0.3)
        else:
            if self.text[-1:] + character in _KERNED:
                self.pen -= random.uniform(0, 4) * wide
            loose = random.uniform(0, 3) if character in "“”" else 0
            x, advance = self.pen + loose, glyph.advance * wide + style.tracking + 2 * loose
        self.placed.append(_Placed(glyph, shown, x, rise, wide, tall))
        left, width = x + glyph.left * wide, glyph.pixels.shape[1] * wide
        for part in range(len(label)):
            middle = left + width * (part + 0.5) / len(label)
            self.spans.append((middle - _AIM, middle + _AIM))
        self.text += label
        self.pen += advance


def typeset(random: Random, text: str, face: Face, second_face: Face, process: Process, comb: bool = False) -> Setting:
    """Set a line. Some words get the second face. What a face lacks is left out, of the picture and of its text.

    In a `comb`, each character has a cell of its own.
    """
    style = _style(random, face, process)
    if comb:
        style.comb, style.pitch, style.wide = True, MASTER_ASCENT * random.uniform(1.05, 2.3), min(style.wide, 1.0)
    style.small_capitals &= max(text, default="") < "Ā"  # Small Cyrillic letters look like small capitals anyway.
    capitalised = style.small_capitals and random.random() < 0.25
    compositor = _Compositor(random, face, style)
    for word in text.split(" "):
        compositor.gap()
        word = word[:1].upper() + word[1:] if capitalised and word[:1] not in "ßΐΰ" else word
        compositor.word(word, second_face if not style.pitch and random.random() < 0.4 else face)
    canvas = np.zeros((ROWS, int(compositor.pen) + MARGIN), np.float32)
    _strike(random, canvas, compositor.placed, style, process)
    if comb:
        _draw_comb(random, canvas, style.pitch)
    text = compositor.text.rstrip()
    widths = [one.glyph.pixels.shape[1] * one.wide - 2 for one in compositor.placed if one.character.isalnum()]
    return Setting(canvas, text, compositor.spans[: len(text)], widths)


def _draw_comb(random: Random, canvas: Floats, pitch: float) -> None:
    """Draw boxes in a row or apart, or only teeth that rise from a rule."""
    ink, width, kind = random.uniform(0.6, 1), random.randint(2, 4), random.random()
    bottom = min(BASELINE + random.randint(4, 19), ROWS - width)
    top = bottom - random.randint(14, 30) if kind < 0.25 else BASELINE - MASTER_ASCENT - random.randint(4, 22)
    inset, comb = random.randint(2, 4), np.zeros_like(canvas)
    if kind <= 0.75 or pitch <= 1.3 * MASTER_ASCENT:
        inset = 0
    first = MARGIN - pitch if random.random() < 0.3 else MARGIN
    for start in np.arange(first + random.gauss(0, 2), canvas.shape[1], pitch):
        left, right = max(int(start) + inset, 0), max(int(start + pitch) - inset + (0 if inset else width), 1)
        comb[bottom : bottom + width, left:right] = comb[top:bottom, left : left + width] = ink
        comb[top:bottom, max(right - width, 0) : right] = ink
        if kind >= 0.25:
            comb[top : top + width, left:right] = np.maximum(comb[top : top + width, left:right], ink)
    np.maximum(canvas, comb, out=canvas)


def lone_mark(random: Random, face: Face) -> Setting:
    """Set ditto marks or a bullet with no letter beside them, which layout therefore takes to be as tall as one."""
    mark = random.choice('„”"»•■*')
    glyph = face.glyph(mark)
    if glyph is None:
        return Setting(np.zeros((ROWS, 3 * MARGIN), np.float32), "", [])
    size = min(MASTER_ASCENT * random.uniform(0.7, 1.1) / len(glyph.pixels), 3.0)
    width = glyph.pixels.shape[1] * size
    canvas = np.zeros((ROWS, int(width) + 2 * MARGIN), np.float32)
    stamp(canvas, glyph.pixels, MARGIN, BASELINE - (len(glyph.pixels) - 1) * size, size, size, 0.0, 1.0, 0.0)
    return Setting(canvas, mark.replace("„", "”"), [(MARGIN + width / 2 - _AIM, MARGIN + width / 2 + _AIM)])


def _strike(random: Random, canvas: Floats, placed: list[_Placed], style: _Style, process: Process) -> None:
    typed = process == "typewriter"
    uneven = random.uniform(0.03, 0.2) if typed else random.uniform(0, 0.09) if process == "book" else 0.0
    clogged = set(random.sample(_CLOGGING, random.randint(1, 8))) if random.random() < (0.3 if typed else 0.03) else ()
    lean = random.gauss(0, 1.5 * uneven)
    terminal = random.uniform(2.5, 4.6) if random.random() < (0.4 if typed else 0.2 if process == "book" else 0) else 0
    quotes = random.uniform(1, 1.45) if process == "book" else 1.0
    figures = random.uniform(0.9, 1.04)
    flag = random.uniform(0.3, 0.55) if process == "book" and not style.old_style and random.random() < 0.15 else 0
    for glyph, character, x, rise, wide, tall in placed:
        tall *= (figures if character.isdecimal() else 1) * (1 + random.gauss(0, 0.018))
        if character in ".,:;" and typed:  # The same blow on less metal leaves a larger mark.
            grown = random.uniform(1, 1.35)
            x -= (glyph.left + glyph.pixels.shape[1] / 2) * wide * (grown - 1)
            wide, tall = wide * grown, tall * (grown if character in ".," else 1)
        if character in "“”‘’":  # Old faces have large quotation marks, which hang from the same height.
            x -= (glyph.left + glyph.pixels.shape[1] / 2) * wide * (quotes - 1)
            rise += glyph.top * tall * (quotes - 1)
            wide, tall = wide * quotes, tall * quotes
        if typed and character.isupper() and style.jitter > 1.2:  # The shift key is not quite down.
            rise += random.uniform(-1, random.choice([5, 5, 13]))
        top = BASELINE - rise + glyph.top * tall + random.gauss(0, style.jitter)
        left = x + glyph.left * wide + random.gauss(0, style.scatter) + style.slant * (BASELINE - top)
        gain, tilt = max(random.gauss(1, uneven), 0.62), lean + random.gauss(0, 1.5 * uneven)
        if typed and character in "mwMW":  # The same blow on more metal prints fainter.
            gain = max(gain * random.uniform(0.72, 1), 0.6)
        stamp(canvas, glyph.pixels, left, top, wide, tall, style.slant, gain, max(-0.8, min(tilt, 0.8)))
        height, width = glyph.pixels.shape[0] * tall, glyph.pixels.shape[1] * wide
        if character in "ca" and terminal:  # A heavy ball all but closes the letter.
            across = 0.78 if character == "c" else 0.24
            blot(canvas, left + width * across, top + height * 0.3, terminal, terminal * 1.2, gain)
        if character == "1" and flag and tall > 0.8:  # The long upstroke of French types, which must not pass for a 4.
            for along in np.linspace(0, 1, 12):
                blot(canvas, left + width / 2 - along * 0.3 * height, top + 2 + along * flag * height, 1.2, 1.2, gain)
        if character in clogged:
            middle = top + height * (0.32 if character in "egRp" else random.uniform(0.4, 0.7))
            blot(canvas, left + width / 2, middle, width * 0.36, height * 0.24, random.uniform(0.25, 0.9))
