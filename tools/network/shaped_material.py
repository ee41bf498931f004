"""The fonts and languages that the network of each other script learns from."""

from scanwright.engine.language.catalogue import LANGUAGES, Language
from scanwright.engine.network.models import Model
from scanwright.engine.training.data.common_words import vocabulary_of
from scanwright.engine.training.data.glyphs import Face
from scanwright.engine.training.data.shaped.lines import ShapedLineMaker, face_for, line_maker_of, vocabulary_for
from scanwright.engine.training.data.texts import Vocabulary
from scanwright.engine.training.data.typesetting import Process
from tools.fonts.catalogue import catalogue, shaped_fonts
from tools.lexicons import script_words, word_lists

LANGUAGE_SHARES = {"ara": 38, "fas": 20, "urd": 26, "heb": 9, "hin": 27, "mar": 27, "san": 39}
LANGUAGE_SHARES |= {"tam": 20, "kan": 38, "tel": 35, "ben": 93, "tha": 93}
LANGUAGE_SHARES |= {"chi_sim": 36, "chi_tra": 20, "jpn": 23, "kor": 14}
"""The shares of one network's languages add up to 93."""
LATIN_SHARES = {"eng": 6, "fra": 1}
LATIN_KINDS: dict[Process, str] = {"book": "serif", "office": "sans"}
UNCOUNTED_SHARE = 1e-5
"""The share of running text for a word that only a spell checker lists."""


def _vocabulary(language: Language) -> Vocabulary:
    words = word_lists.load(language.code)
    if language.code in script_words.SPELL_CHECKED:  # Programs say little about anything else.
        words += [(word, UNCOUNTED_SHARE) for word in script_words.spell_checkers_words(language)]
    return vocabulary_for(language, words)


def shaped_line_maker(model: Model, held_out: bool = False) -> ShapedLineMaker:
    fonts = [font for font in shaped_fonts() if font.script in model.scripts and font.held_out == held_out]
    latin = [font for font in catalogue() if font.held_out == held_out and not font.pixel_size]
    latin_faces = {
        process: [(Face(font.path, font.characters), font.share) for font in latin if font.kind == kind]
        for process, kind in LATIN_KINDS.items()
    }
    languages = [language for language in LANGUAGES.values() if language.script in model.scripts]
    vocabularies = [(_vocabulary(language), float(LANGUAGE_SHARES[language.code])) for language in languages]
    vocabularies += [(vocabulary_of(LANGUAGES[code]), share) for code, share in LATIN_SHARES.items()]
    faces = [(font.script, face_for(font.path, font.script), font.share) for font in fonts]
    return line_maker_of(model)(model, faces, vocabularies, latin_faces)
