"""The mix of fonts and languages that the shipped network learns from."""

from collections import Counter

from scanwright.engine.language.catalogue import LANGUAGES
from scanwright.engine.training.glyphs import Face
from scanwright.engine.training.lines import LineMaker
from scanwright.engine.training.texts import Vocabulary
from scanwright.engine.training.typesetting import Process
from tools import word_lists
from tools.fonts import catalogue

KINDS: dict[Process, dict[str, float]] = {
    "book": {"serif": 0.93, "sans": 0.07},
    "office": {"sans": 0.63, "serif": 0.27, "mono": 0.05, "typewriter": 0.05},
    "typewriter": {"typewriter": 0.8, "serif": 0.12, "mono": 0.08},
    "till": {"pixel": 0.35, "mono": 0.37, "sans": 0.2, "typewriter": 0.05, "serif": 0.03},
}
"""The kinds of font that each process prints with."""
LANGUAGE_SHARES = {"eng": 45, "fra": 8, "deu": 6, "vie": 7, "rus": 4} | dict.fromkeys(
    ["ell", "ukr", "ces", "pol", "tur"], 3.3
)
"""In per cent. English carries the figures and codes; other languages get more the more letters they add."""
OTHER_SHARE = 1.7
MOST_WORDS = 80_000


def line_maker(held_out: bool = False) -> LineMaker:
    fonts = [font for font in catalogue() if font.held_out == held_out]
    totals: Counter[str] = Counter()
    for font in fonts:
        totals.update({font.kind: font.share})
    faces = [(Face(font.path, font.characters), font.kind, font.share / totals[font.kind]) for font in fonts]
    mixes = {
        process: [(face, share * kinds[kind]) for face, kind, share in faces if kind in kinds]
        for process, kinds in KINDS.items()
    }
    vocabularies = [
        (Vocabulary(language, word_lists.load(code)[:MOST_WORDS]), LANGUAGE_SHARES.get(code, OTHER_SHARE))
        for code, language in LANGUAGES.items()
    ]
    return LineMaker(mixes, vocabularies)
