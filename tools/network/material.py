"""The mix of fonts and languages that the shipped network learns from."""

from collections import Counter

from scanwright.engine.language.catalogue import LANGUAGES
from scanwright.engine.training.data.common_words import vocabulary_of
from scanwright.engine.training.data.glyphs import Face
from scanwright.engine.training.data.lines import LineMaker
from scanwright.engine.training.data.typesetting import Process
from tools.fonts.catalogue import catalogue

KINDS: dict[Process, dict[str, float]] = {
    "book": {"serif": 0.93, "sans": 0.07},
    "office": {"sans": 0.63, "serif": 0.27, "mono": 0.05, "typewriter": 0.05},
    "typewriter": {"typewriter": 0.8, "serif": 0.12, "mono": 0.08},
    "till": {"pixel": 0.35, "mono": 0.37, "sans": 0.2, "typewriter": 0.05, "serif": 0.03},
}
"""The kinds of font that each process prints with."""
LANGUAGE_SHARES = {"eng": 48, "fra": 7, "deu": 7, "vie": 5, "rus": 5, "ces": 3.5}
LANGUAGE_SHARES |= dict.fromkeys(["ell", "ukr", "pol", "tur", "dan", "lav", "lit", "slk", "srp", "spa", "ita"], 2.5)
"""English carries the figures and codes; other languages get more the more letters they add."""
OTHER_SHARE = 1.2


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
        (vocabulary_of(language), LANGUAGE_SHARES.get(code, OTHER_SHARE))
        for code, language in LANGUAGES.items()
        if language.has_classic_tables
    ]
    return LineMaker(mixes, vocabularies)
