"""The lines on which a pack trains another script's network: in the user's fonts, and in the machine's usual ones."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from scanwright.engine.language.catalogue import LANGUAGES, Language
from scanwright.engine.language.cjk import letters_of
from scanwright.engine.language.folding import entry
from scanwright.engine.language.lexicon import shipped_path
from scanwright.engine.language.vocabulary import load_vocabulary
from scanwright.engine.network.models import Model
from scanwright.engine.training.data.common_words import common_words, vocabulary_of
from scanwright.engine.training.data.font_files import FontError, installed_fonts, pixel_size_of
from scanwright.engine.training.data.glyphs import Face
from scanwright.engine.training.data.shaped.faces import ShapedFace
from scanwright.engine.training.data.shaped.lines import (
    ShapedLineMaker,
    face_for,
    line_maker_of,
    prints,
    vocabulary_for,
)
from scanwright.engine.training.data.texts import Vocabulary

LATIN_SHARE = 0.07
_ORDINARY = re.compile(
    r"(Noto(Naskh|Sans|Serif)(Arabic|Hebrew|Devanagari|Bengali|Tamil|Kannada|Telugu|Thai|CJK)|Amiri|Scheherazade"
    r"|DejaVuSans|FreeSerif|(FrankRuehl|David)CLM|Lohit-[A-Za-z]+|Garuda|Norasi|wqy-[a-z]+|uming|ukai|ipa[gm]"
    r"|Nanum(Gothic|Myeongjo))(-Regular|-Medium|-Bold)?\.(otf|ttf|ttc)"
)


def pack_line_maker(
    model: Model,
    languages: Sequence[Language],
    fonts: Sequence[Path],
    latin_fonts: Sequence[Path],
    words: Sequence[str],
    own_share: float,
    own_words_share: float,
) -> ShapedLineMaker:
    """Return a pack's line maker. The fonts are of the first language; others are practised if any font prints them."""
    first = languages[0]
    faces = [(first.script, _checked_face(path, first), own_share / len(fonts)) for path in fonts]
    if not latin_fonts:
        raise FontError(
            "A pack also practises Latin letters, and no font of them is installed. Install fonts-liberation."
        )
    for script in dict.fromkeys(language.script for language in languages):
        others = []
        for path in installed_fonts(_ORDINARY):
            with suppress(FontError):
                others.append(face_for(path, script))
        faces += [(script, face, (1 - own_share) / len(others)) for face in others]
    printed = [one for one in languages if any(script == one.script and prints(face, one) for script, face, _ in faces)]
    vocabularies: list[tuple[Vocabulary, float]] = [(_vocabulary(one), 1 / len(printed)) for one in printed]
    vocabularies.append((vocabulary_of(LANGUAGES["eng"]), LATIN_SHARE))
    letters = set(letters_of(first))
    if own := [(word, 1.0) for word in map(entry, words) if 0 < len(word) <= 40 and set(word) <= letters]:
        vocabularies.append((vocabulary_for(first, own), own_words_share))
    latin = [(Face(path), 1.0) for path in latin_fonts]
    return line_maker_of(model)(model, faces, vocabularies, {"book": latin, "office": latin})


def _checked_face(path: Path, language: Language) -> ShapedFace:
    if pixel_size_of(path) or not prints(face := face_for(path, language.script), language):
        raise FontError(f"{path} lacks letters of {language.name}. Give a TrueType or OpenType font that has them.")
    return face


def _vocabulary(language: Language) -> Vocabulary:
    words = common_words(load_vocabulary(shipped_path(language.code)).words)
    return vocabulary_for(language, sorted(words, key=lambda one: -one[1]))
