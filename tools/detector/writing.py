"""A hand is a font with words to set in it. What the words say hardly matters to the detector; their shapes do."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from random import Random

from PIL import ImageFont

from scanwright.engine.training.data.font_files import open_font
from scanwright.engine.training.data.texts import RAISED, Vocabulary, invent
from tools.detector.typecase import MASTER_ASCENT, Typecase

SIGNS = "".join(map(chr, range(33, 127))) + "’“”–—€£•°§"
FIGURES = "0123456789.,-/:()%"
_PRIVATE = 0xE000
_SHAPED_SORTS = 160


class Corpus:
    """Tokens of each kind of text, made once."""

    def __init__(self, prose: list[str], capitals: list[str], figures: list[str]) -> None:
        self._tokens = {"prose": prose, "capitals": capitals, "figures": figures}
        self._tokens["titles"] = [token.capitalize() for token in prose]
        self.characters = set("".join(prose + capitals + self._tokens["titles"]))

    def take(self, random: Random, kind: str, count: int) -> list[str]:
        tokens = self._tokens[kind]
        start = random.randrange(max(len(tokens) - count, 1))
        return tokens[start : start + count]


def invented_corpus(vocabulary: Vocabulary, lines: int = 150) -> Corpus:
    random = Random(vocabulary.language.code)
    wanted = re.compile(f"[^ {RAISED}{re.escape(SIGNS + vocabulary.language.letters)}]", re.IGNORECASE)

    def tokens(figures: float, capitals: float) -> list[str]:
        text = " ".join(invent(random, vocabulary, 100, figures, capitals) for _ in range(lines))
        return wanted.sub("", text).split()

    return Corpus(tokens(0.03, 0), tokens(0.12, 1), tokens(1, 0.5))


@dataclass
class Hand:
    """A hand that writes an alphabet, letter by letter."""

    path: Path
    corpus: Corpus
    characters: str
    faith: float = 1.0
    """The score that its lines are to get."""
    spaced = True
    cjk = False
    """Whether its characters may be stacked in columns."""

    @cached_property
    def case(self) -> Typecase:
        probe = open_font(self.path, 60)
        font = open_font(self.path, 60 * MASTER_ASCENT / _capital_height(probe))
        wanted = sorted((self.corpus.characters | set(SIGNS)) & set(self.characters))
        return Typecase(font, {c: c for c in wanted}, _capital_height(font))

    def words(self, random: Random, kind: str, count: int) -> list[str]:
        return self.corpus.take(random, kind, count)


def _capital_height(font: ImageFont.FreeTypeFont) -> float:
    box = font.getmask("H").getbbox()
    return max(box[3] - box[1], 1) if box else 0.7 * font.size


@dataclass
class ShapedHand:
    """A hand whose sorts are whole words or, if it is `cjk`, the characters of East Asia."""

    path: Path
    vocabulary: Sequence[str]
    probe: str
    """Letters whose top, or that of the figures if it is higher, stands for that of the capitals."""
    spaced: bool
    cjk: bool
    faith = 1.0

    @cached_property
    def case(self) -> Typecase:
        font = ImageFont.FreeTypeFont(self.path, 50, layout_engine=ImageFont.Layout.RAQM)
        _, top, _, bottom = font.getbbox(self.probe + "1", anchor="ls")
        drop = bottom if self.cjk else 0
        missing = bytes(font.getmask("\uffff"))
        words = Random(self.path.name).choices(self.vocabulary, k=_SHAPED_SORTS)
        sorts = {chr(_PRIVATE + number): word for number, word in enumerate(words)} | {c: c for c in FIGURES}
        known = {c: word for c, word in sorts.items() if bytes(font.getmask(word[0])) != missing}
        return Typecase(font, known, drop - top, drop)

    def words(self, random: Random, kind: str, count: int) -> list[str]:
        def word() -> str:
            if kind == "figures" or random.random() < 0.03:
                return f"{10 ** random.uniform(0, 4):.{random.choice([0, 2])}f}"
            sorts = 1 if self.spaced and not self.cjk else random.randint(1, 4)
            return "".join(chr(_PRIVATE + random.randrange(_SHAPED_SORTS)) for _ in range(sorts))

        return [word() + (random.choice(".,") if random.random() < 0.07 else "") for _ in range(count)]
