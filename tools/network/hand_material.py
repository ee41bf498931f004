"""The mix of real lines, shuffled words and handwriting fonts that the network for handwriting learns from."""

import re
from collections import defaultdict
from pathlib import Path
from random import Random

import numpy as np

from scanwright.engine.language.catalogue import LANGUAGES
from scanwright.engine.network.alphabet import HAND_CHARACTERS
from scanwright.engine.records import Floats
from scanwright.engine.training.data import clutter, crossings
from scanwright.engine.training.data.canvas import Noise
from scanwright.engine.training.data.common_words import vocabulary_of
from scanwright.engine.training.data.handwriting import varied_strip
from scanwright.engine.training.data.pen import write
from scanwright.engine.training.data.real_lines import RealLine, canvas_of, in_a_row, plain_sample, words_of
from scanwright.engine.training.data.sample import Sample
from scanwright.engine.training.data.shaped.faces import ShapedFace
from scanwright.engine.training.data.texts import invent
from scanwright.engine.training.data.typesetting import ROWS
from tools.fonts.catalogue import HAND_FONTS, script_fonts
from tools.network.line_sets import read_line_set

SET_SHARES = {
    "english-csafe": 11,
    "english-letters": 2.5,
    "german-dhsd": 16,
    "capitals": 2,
    "capitals-machine": 7,
    "digits-mnist": 2.5,
    "french-wills": 12,
    "french-registers": 7,
    "french-births": 2,
    "french-marriages": 0.5,
    "french-manuscripts": 4,
    "french-peraire": 2,
    "french-minutes": 0.7,
    "typed-french": 1,
    "print-french": 0.5,
    "print-corsican": 0.5,
}
"""Per cent of the lines, roughly. A little print is among them, since a label and its answer may share a line."""
FONT_SHARE, TEXTLESS_SHARE = 30, 2
FONT_STYLES = {"joined": 0.36, "print": 0.42, "school": 0.17, "capitals": 0.05}
LANGUAGE_SHARES = {"eng": 60, "deu": 12, "fra": 6, "spa": 3, "ita": 3, "nld": 3, "por": 2, "pol": 3, "ces": 3}
LANGUAGE_SHARES |= dict.fromkeys(["swe", "dan", "hun", "tur", "ron"], 1)
SHUFFLED_SHARE = 0.85
"""The share of lines whose words are shuffled, where they can be cut apart. Those writers all copied two texts."""
JOINED_SHARE = 0.25
"""The share of one-word lines that get a second, so that a space is not told by the kind of hand."""
HELD_OUT_LINES = 20, 120
"""The fewest lines of a set that are worth measuring, and the most that are measured."""
_AS_WRITTEN = str.maketrans(
    dict.fromkeys("‘’", "'") | dict.fromkeys("“”„", '"') | dict.fromkeys("–—", "-") | {"…": "..."}
)
_UNWRITTEN = re.compile(f"[^{re.escape(HAND_CHARACTERS)}]")


class HandMaterial:
    def __init__(self, folder: Path) -> None:
        """`folder` holds the archives of real lines."""
        self.held_out: list[Sample] = []
        self._lines: dict[str, list[RealLine]] = defaultdict(list)
        self._words: dict[str, dict[str, list[RealLine]]] = defaultdict(lambda: defaultdict(list))
        for name in SET_SHARES:
            self._add_set(folder, name)
        self._faces: dict[str, list[ShapedFace]] = defaultdict(list)
        for style, _, path in script_fonts(HAND_FONTS):
            self._faces[style].append(ShapedFace(path, "h"))
        self._vocabularies = [vocabulary_of(LANGUAGES[code]) for code in LANGUAGE_SHARES]
        self._noise = Noise()

    def _add_set(self, folder: Path, name: str) -> None:
        held_out = []
        for entry in read_line_set(folder / f"{name}.tar"):
            line = entry.line._replace(text=entry.line.text.translate(_AS_WRITTEN))
            if _UNWRITTEN.search(line.text):
                continue
            if not entry.held_out:
                self._lines[name].append(line)
                if entry.gaps is not None and len(entry.gaps) == line.text.count(" "):
                    self._words[name][entry.writer] += words_of(line, entry.gaps)
            elif entry.kind in ("hand", "digits"):
                held_out.append(line)
        fewest, most = HELD_OUT_LINES
        if len(held_out) >= fewest:
            self.held_out += [plain_sample(line, name) for line in Random(0).sample(held_out, min(len(held_out), most))]

    def make(self, random: Random) -> Sample:
        kind = random.choices([*SET_SHARES, "font", "textless"], [*SET_SHARES.values(), FONT_SHARE, TEXTLESS_SHARE])[0]
        if kind == "font":
            canvas, text = self._in_a_font(random)
        elif kind == "textless":
            canvas, text = self._textless(random), ""
        else:
            line = self._real(random, kind)
            canvas, text = canvas_of(line), line.text
        return Sample(varied_strip(random, self._noise, canvas, len(text), kind == "font"), text, kind)

    def _real(self, random: Random, name: str) -> RealLine:
        if name in self._words and random.random() < SHUFFLED_SHARE:
            words = random.choice(list(self._words[name].values()))
            return in_a_row(random, random.choices(words, k=random.randint(1, 6)), 0.25)
        line = random.choice(self._lines[name])
        if " " not in line.text and random.random() < JOINED_SHARE:
            return in_a_row(random, [line, random.choice(self._lines[name])], 2.4 if "capitals" in name else 1.4)
        return line

    def _in_a_font(self, random: Random) -> tuple[Floats, str]:
        vocabulary = random.choices(self._vocabularies, list(LANGUAGE_SHARES.values()))[0]
        style = random.choices(list(FONT_STYLES), list(FONT_STYLES.values()))[0]
        capitals = {"print": 0.1, "capitals": 1.0}.get(style, 0.0)
        if random.random() < 0.22:
            text = invent(random, vocabulary, random.randint(0, 12), 0.7, capitals)
        else:
            text = invent(random, vocabulary, random.randint(8, 32), 0.04, capitals)
        text = _UNWRITTEN.sub("", (text.upper() if style == "capitals" else text).translate(_AS_WRITTEN))
        face, second = random.choices(self._faces[style], k=2)
        return write(random, text, face, second if style in ("print", "capitals") else None)

    def _textless(self, random: Random) -> Floats:
        if random.random() < 0.6:
            return clutter.textless(random, self._noise)
        canvas = np.zeros((ROWS, random.randint(120, 360)), np.float32)
        for _ in range(random.randint(1, 3)):
            crossings.add_signature(random, canvas)
        return canvas
