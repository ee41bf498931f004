"""What the network for old print learns from: Fraktur, polytonic Greek, the long s, and some ordinary print."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from pathlib import Path
from random import Random

from fontTools.ttLib import TTFont

from scanwright.engine.language.catalogue import LANGUAGES
from scanwright.engine.network.alphabet import LONG_S
from scanwright.engine.training.data.common_words import vocabulary_of
from scanwright.engine.training.data.glyphs import Face
from scanwright.engine.training.data.lines import LineMaker
from scanwright.engine.training.data.sample import Sample
from scanwright.engine.training.data.texts import Vocabulary
from tools.fonts.catalogue import OLD_PRINT_FONTS, catalogue, script_fonts
from tools.network.material import line_maker
from tools.network.old_type import Fraktur, Greek, MathematicalFraktur, OldRoman

SHARES = {"fraktur": 0.36, "greek": 0.44, "long s": 0.04, "ordinary": 0.16}
FRAKTUR_LANGUAGES = {"deu": 78, "deu_latf": 12, "dan": 4, "swe": 3, "fin": 1, "eng": 2}
LONG_S_LANGUAGES = dict.fromkeys(["eng", "fra", "lat", "ita", "deu"], 1)
FRAKTUR_FACES = 400
FRAKTUR_SHARES = {"yfrak": 7, "UnifrakturMaguntia_400Regular": 9, "yswab": 2.5, "UnifrakturCook_700Bold": 2}
"""The others have 1, or 0.5 if they were drawn for formulae."""
_ALIKE = re.compile("tz|x|y|ß|^[BVRNEC]")
ALIKE_SHARE = 0.2
"""German lines of words with the letters that are most alike in Fraktur, against ordinary ones."""
GREEK_SHARE = 3
"""The share of a font made for classical texts, where a family of the catalogue has 1."""


def _fraktur_faces(random: Random, paths: dict[str, list[Path]], romans: list[Face]) -> list[tuple[Face, float]]:
    complete = [Face(path) for path in paths["fraktur"]]
    donors = {face: FRAKTUR_SHARES.get(face.path.stem, 1.0) for face in [*complete, *map(Face, paths["blackletter"])]}
    donors |= {MathematicalFraktur(path, bold): 0.5 for path in paths["mathematical"] for bold in (False, True)}
    faces: list[tuple[Face, float]] = []
    for _ in range(FRAKTUR_FACES):
        small, other = random.choices(list(donors), list(donors.values()), k=2)
        capitals = small if random.random() < 0.5 else other
        faces.append((Fraktur(random, small, capitals, random.choice(complete), random.choice(romans)), 1))
    return faces


def _greek_faces(random: Random, paths: list[Path], romans: list[Face]) -> list[tuple[Face, float]]:
    fonts = [font for font in catalogue() if not font.held_out and font.kind in ("serif", "sans")]
    fonts = [font for font in fonts if set("ᾧἄῦ") <= set(font.characters)]
    shares = {Face(path): GREEK_SHARE * 1.0 for path in paths}
    for font in fonts:
        siblings = sum(font.family == other.family for other in fonts)
        favour = (3 if font.family in ("old-standard", "didone") else 1) * (0.25 if font.kind == "sans" else 1)
        shares[Face(font.path, font.characters)] = favour * (0.5 if font.bold else 1.5) / siblings
    faces: list[tuple[Face, float]] = []
    for face, share in shares.items():
        forms = "".join(map(chr, TTFont(face.path, lazy=True).getBestCmap()))
        roman = face if set("aH1") <= face.characters else random.choice(romans)
        upright = not any(word in face.path.stem for word in ("It", "Obl", "Porson", "Olga", "Solomos"))
        for slant in (0, 0, 0, random.uniform(0.12, 0.3) * upright):
            faces.append((Greek(random, face, roman, forms, slant), share))
    return faces


def old_line_maker() -> Callable[[Random], Sample]:
    random, paths = Random(0), defaultdict(list)
    for heading, _, path in script_fonts(OLD_PRINT_FONTS):
        paths[heading].append(path)
    serifs = [font for font in catalogue() if font.kind == "serif" and not font.held_out]
    plain = [font for font in serifs if not (font.italic or font.bold) and set("aß„é") <= set(font.characters)]
    romans = [Face(font.path, font.characters) for font in plain]
    with_long_s = [(OldRoman(Face(f.path, f.characters)), f.share) for f in serifs if LONG_S in f.characters]

    def maker(faces: list[tuple[Face, float]], languages: Mapping[str, float]) -> LineMaker:
        vocabularies = [(vocabulary_of(LANGUAGES[code]), share) for code, share in languages.items()]
        if "deu" in languages:
            alike = [(word, 1.0) for word in vocabulary_of(LANGUAGES["deu"]).words if _ALIKE.search(word)]
            vocabularies.append((Vocabulary(LANGUAGES["deu"], alike), ALIKE_SHARE * languages["deu"]))
        return LineMaker({"book": faces}, vocabularies, least_coverage=0.8)

    makers = {
        "fraktur": maker(_fraktur_faces(random, paths, romans), FRAKTUR_LANGUAGES),
        "greek": maker(_greek_faces(random, paths["greek"], romans), {"grc": 1}),
        "long s": maker(list(with_long_s), LONG_S_LANGUAGES),
        "ordinary": line_maker(),
    }
    return lambda random: makers[random.choices(list(SHARES), list(SHARES.values()))[0]].make(random)
