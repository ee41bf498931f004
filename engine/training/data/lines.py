"""Makes labelled training lines: a text is invented, set, worn, scanned, and cut out as the engine would cut it."""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from random import Random
from typing import NamedTuple

import numpy as np

from scanwright.engine.language.lookalikes import fold
from scanwright.engine.network.strip import ALPHABETIC, FRAME, Framing, Strip, cut_along, widening_for
from scanwright.engine.records import Bytes, Floats
from scanwright.engine.training.data import clutter, crossings, wear
from scanwright.engine.training.data.canvas import Noise
from scanwright.engine.training.data.glyphs import MASTER_ASCENT, Face
from scanwright.engine.training.data.sample import Sample
from scanwright.engine.training.data.scanning import photographed, reduced_copy, scanned
from scanwright.engine.training.data.texts import LEADER, Vocabulary, comb_entry, invent, with_long_s
from scanwright.engine.training.data.typesetting import BASELINE, MARGIN, ROWS, Process, Setting, lone_mark, typeset

TEXTLESS_SHARE = 0.04
SHORT_SHARE = 0.25
"""The share of lines of one token, as table cells are. They are cheap, and have no context to lean on."""
COMB_SHARE = 0.025  # of an office's lines
COPIED_SHARE, PHOTOGRAPHED_SHARE = 0.18, 0.18  # of all but a book's
CROSSINGS = {
    crossings.add_fill_in_line: 0.14,
    crossings.add_deletion: 0.022,
    crossings.add_streaks: 0.045,
    crossings.add_fold: 0.025,
    crossings.add_signature: 0.025,
}
"""The probability of each crossing in an office. Other print has half of it."""
STAMP_SHARE = 0.025
CRISP_SHARE = 0.14
"""The share of an office's lines with no wear at all. They teach what clear ink settles, such as O against 0."""


class Habits(NamedTuple):
    """What lines made by one process are like; each is a probability."""

    share: float
    tabular: float
    capitals: float
    spread_ink: float
    faded: float
    ruled: float
    bilevel: float


HABITS: dict[Process, Habits] = {
    "book": Habits(share=0.29, tabular=0.1, capitals=0.07, spread_ink=0.9, faded=0.2, ruled=0.04, bilevel=0.5),
    "office": Habits(share=0.42, tabular=0.45, capitals=0.14, spread_ink=0.45, faded=0.15, ruled=0.25, bilevel=0.3),
    "typewriter": Habits(share=0.16, tabular=0.12, capitals=0.12, spread_ink=1, faded=0.4, ruled=0.14, bilevel=0.6),
    "till": Habits(share=0.18, tabular=0.75, capitals=0.55, spread_ink=0.6, faded=0.7, ruled=0.12, bilevel=0.12),
}


class LineMaker:
    framing = ALPHABETIC
    leading = 1.0
    fineness = 1.0
    """The distance between lines, and the resolution that the print needs, against those of Latin."""

    def __init__(
        self,
        faces: Mapping[Process, Sequence[tuple[Face, float]]],
        vocabularies: Sequence[tuple[Vocabulary, float]],
        least_coverage: float = 0.93,
    ) -> None:
        """Take faces for each process, and vocabularies, each with its share.

        A face prints a language if it has `least_coverage` of the letters that the best face has.
        """
        self._faces, self._vocabularies, self._least_coverage = faces, vocabularies, least_coverage
        self._able: dict[tuple[Process, str], tuple[list[Face], list[float]]] = {}
        self._noise = Noise()

    def make(self, random: Random) -> Sample:
        process, harshness = self._conditions(random)
        if random.random() < TEXTLESS_SHARE:
            setting, kind = Setting(self._textless(random, process), "", []), "textless"
        else:
            vocabulary = random.choices(*zip(*self._vocabularies, strict=True))[0]
            setting, kind = self._set(random, process, vocabulary), f"{process} {vocabulary.language.code}"
        narrowness = self.fineness * widening_for(np.array(setting.letter_widths), MASTER_ASCENT)
        if process == "office" and setting.text and random.random() < CRISP_SHARE:
            canvas = setting.canvas
            grey = scanned(random, self._noise, canvas, False, 0, 1.5 * narrowness)
        else:
            canvas = self._worn(random, setting.canvas, process, harshness / narrowness)
            if self._cross(random, canvas, process):
                harshness /= 2
            grey = self._captured(random, canvas, process, harshness, narrowness)
        strip = _cut(random, grey, setting, self.framing)
        spans = np.array(setting.spans, np.float32).reshape(-1, 2) * (grey.shape[1] / canvas.shape[1])
        return Sample(strip.pixels, self._classes(setting.text), kind, (spans - strip.left) / (strip.step * FRAME))

    def _conditions(self, random: Random) -> tuple[Process, float]:
        """Return a line's process, and how harshly it is treated."""
        process = random.choices(list(self._faces), [HABITS[process].share for process in self._faces])[0]
        return process, random.random() ** 1.2

    def _classes(self, text: str) -> Sequence[str]:
        return fold(text)

    def _cross(self, random: Random, canvas: Floats, process: Process) -> bool:
        share = 1 if process == "office" else 0.5
        chosen = [add for add, chance in CROSSINGS.items() if random.random() < share * chance]
        for add in chosen:
            add(random, canvas)
        if stamped := random.random() < share * STAMP_SHARE:
            crossings.add_stamp(random, canvas, self._set(random, process, self._vocabularies[0][0]).canvas)
        return bool(chosen) or stamped

    def _captured(self, random: Random, canvas: Floats, process: Process, harshness: float, narrowness: float) -> Bytes:
        chance = random.random() * (5 if process == "book" else 1)
        if chance < PHOTOGRAPHED_SHARE:
            return photographed(random, self._noise, canvas, harshness, narrowness)
        if chance < PHOTOGRAPHED_SHARE + COPIED_SHARE and process != "till":
            return reduced_copy(random, self._noise, canvas, harshness, narrowness)
        return scanned(random, self._noise, canvas, random.random() < HABITS[process].bilevel, harshness, narrowness)

    def _textless(self, random: Random, process: Process) -> Floats:
        vocabulary, chance = self._vocabularies[0][0], random.random()
        if chance < 0.15:
            face = self._face(random, process, vocabulary)
            return typeset(random, LEADER, face, face, process).canvas
        if chance < 0.27:
            return clutter.sideways(random, self._set(random, process, vocabulary).canvas)
        return clutter.textless(random, self._noise)

    def _face(self, random: Random, process: Process, vocabulary: Vocabulary) -> Face:
        key = (process, vocabulary.language.code)
        if key not in self._able:
            letters = {*vocabulary.letters, *"".join(vocabulary.letters).upper()}
            covered = {face: len(face.characters & letters) for face, _ in self._faces[process]}
            least = self._least_coverage * max(covered.values())
            able = [(face, share) for face, share in self._faces[process] if covered[face] >= least]
            self._able[key] = [face for face, _ in able], list(accumulate(share for _, share in able))
        faces, cumulative = self._able[key]
        return random.choices(faces, cum_weights=cumulative)[0]

    def _set(self, random: Random, process: Process, vocabulary: Vocabulary) -> Setting:
        habits, short = HABITS[process], random.random() < SHORT_SHARE
        tabular = random.random() < habits.tabular * (1 if vocabulary.language.code == "eng" else 0.3)
        figures = 0.65 if short else 0.5 if tabular else 0.04
        text = invent(random, vocabulary, 0 if short else random.randint(8, 40), figures, habits.capitals)
        face = self._face(random, process, vocabulary)
        if short and random.random() < 0.025:
            return lone_mark(random, face)
        if process == "office" and random.random() < COMB_SHARE:
            return typeset(random, comb_entry(random, vocabulary), face, face, process, comb=True)
        if not short and process == "office" and random.random() < 0.04:  # A form's choices.
            text = " ".join(_after_a_box(random, word) for word in text.split())
        if process == "till" and (face.raster or random.random() < 0.5):
            coarse = face.raster or (face.fixed_pitch and text.isascii())
            dots = coarse and random.random() < 0.25
            face = face.printed(14, "round") if dots else face.printed(random.choice([19, 24]), "square")
        if "e" not in face.characters and "E" in face.characters:  # A font of capitals alone.
            text = vocabulary.language.upper(text)
        if face.long_s and random.random() < face.long_s:
            text = with_long_s(random, text)
        second_face = self._face(random, process, vocabulary) if random.random() < 0.08 else face
        return typeset(random, text, face, second_face, process)

    def _worn(self, random: Random, canvas: Floats, process: Process, harshness: float) -> Floats:
        habits, noise = HABITS[process], self._noise
        if random.random() < (0.8 if process == "typewriter" else 0.35):
            canvas = wear.reshaped(random, noise, canvas)
        if random.random() < 0.55:
            clutter.add_neighbours(random, canvas, process == "till", self.leading)
        if random.random() < habits.ruled:
            clutter.add_rules(random, canvas)
        if random.random() < habits.spread_ink:
            canvas = wear.inked(random, noise, canvas, process, harshness)
        if random.random() < habits.faded:
            wear.fade(random, noise, canvas, process, harshness)
        if random.random() < 0.3:
            wear.soil(random, canvas, harshness)
        if random.random() < 0.07:
            clutter.add_show_through(random, canvas)
        if random.random() < (0.11 if process == "office" else 0.01):
            clutter.add_tint(random, noise, canvas)
        if random.random() < 0.02:
            clutter.add_scribble(random, canvas)
        return canvas


def _after_a_box(random: Random, word: str) -> str:
    box = random.choice("☐☒")
    return f"{box} {word}" if random.random() < 0.5 else word


def _cut(random: Random, grey: Bytes, setting: Setting, framing: Framing) -> Strip:
    """Cut the line with the errors that layout makes in its size, baseline and ends."""
    down, across = grey.shape[0] / ROWS, grey.shape[1] / setting.canvas.shape[1]
    error = random.gauss(0, 0.06) if random.random() < 0.8 else random.uniform(-0.3, 0.33)
    if framing == ALPHABETIC and not any(map(str.islower, setting.text)) and random.random() < 0.07:
        error = random.uniform(0.2, 0.45)  # Capitals were taken for small letters.
    ascent = MASTER_ASCENT * float(np.exp(error))
    left = MARGIN + random.gauss(1, 3)
    right = max(setting.canvas.shape[1] - MARGIN + random.gauss(-1, 3), left + 4)
    xs = np.linspace(left, right, 2 + int((right - left) / 300), dtype=np.float32)
    offset, wobble = random.gauss(0, random.choice([0.7, 0.7, 2.2])), random.choice([0.3, 1.2]) * min(right / 300, 1)
    ys = np.array([BASELINE + offset + random.gauss(0, wobble) for _ in xs], np.float32)
    if random.random() < 0.06:  # The page curls into the binding.
        xs = np.r_[xs[0], xs[0] + min(120, (xs[1] - xs[0]) / 2), xs[1:]].astype(np.float32)
        ys = np.r_[ys[0] + random.gauss(0, 5), ys].astype(np.float32)
    # Letters that touch measure wide, and broken ones narrow.
    measured = random.lognormvariate(0.02, 0.1) * random.choices([1, 1.35, 0.65], [76, 20, 4])[0]
    size, rise, widening = framing[:3]
    widening = widening or widening_for(np.array(setting.letter_widths) * measured, ascent)
    ascent /= size
    ys += rise * ascent
    baseline = left * across, right * across, xs * across, ys * down
    return cut_along(grey, *baseline, ascent * across, widening, bare=framing.bare)
