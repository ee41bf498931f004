import re
from pathlib import Path
from random import Random

import numpy as np
import pytest

from scanwright.engine.language.catalogue import LANGUAGES
from scanwright.engine.language.cjk import letters_of
from scanwright.engine.network.models import model_of
from scanwright.engine.network.script_classes import shapes, spellings
from scanwright.engine.network.strip import FRAME
from scanwright.engine.training.data.canvas import Noise
from scanwright.engine.training.data.font_files import FontError
from scanwright.engine.training.data.glyphs import Face
from scanwright.engine.training.data.shaped.lines import face_for, line_maker_of, vocabulary_for
from scanwright.engine.training.data.shaped.typesetting import typeset_shaped
from scanwright.engine.training.data.texts import Vocabulary
from scanwright.engine.training.recogniser.alignment import subtract_targets
from tests.engine.language.sentences import SHAPED_SENTENCES
from tests.pages import PROSE, SCRIPT_FONTS, load_font


def face_of(language):
    return face_for(Path(load_font(SCRIPT_FONTS[language.script]).path), language.script)


def setting(code, text):
    language = LANGUAGES[code]
    return typeset_shaped(Random(0), Noise(), text, model_of(language), language, [face_of(language)])


@pytest.mark.parametrize("code", SHAPED_SENTENCES)
def test_every_letter_in_every_place_has_a_class_that_spells_it_again(code):
    language, model = LANGUAGES[code], model_of(LANGUAGES[code])
    for letter in letters_of(language):
        for text in (letter, letter + "ب"):
            assert shapes(text)[0] in model.known
            assert letter in spellings(shapes(text)[0], language)


def test_classes_follow_the_print_from_the_left_and_leave_out_vowel_marks():
    assert setting("ara", "(كَتَـــبَ) ١٩٦٤ ok").text == "ok ١٩٦٤ (بتك)"
    assert setting("fas", "یکی").text == "ىكي"


def test_a_vowel_sign_that_is_drawn_first_keeps_its_place_in_the_text():
    set_line = setting("hin", "स्थिति")
    assert set_line.text == "स्थिति" and len(set_line.spans) == 5  # the half letter is one class


def test_a_word_that_the_font_lacks_is_left_out_of_the_label():
    assert setting("hin", "जल שלום घर").text == "जल घर"


def test_a_font_of_another_script_is_refused():
    with pytest.raises(FontError, match="lacks the letter"):
        face_for(Path(load_font("serif").path), "Deva")


@pytest.mark.parametrize("code", ["fas", "heb", "san", "kan", "tha", "chi_sim", "jpn", "kor"])
def test_lines_repeat_from_their_seed_and_have_room_for_their_classes(code):
    language, latin = LANGUAGES[code], [(Face(Path(load_font("serif").path)), 1)]
    model, words = (
        model_of(language),
        [(word.strip(".,،।"), 1) for word in re.findall(r"[^\s，]{1,9}", SHAPED_SENTENCES[code])],
    )
    english = Vocabulary(LANGUAGES["eng"], [(word, 1) for word in PROSE.split()])
    vocabularies = [(vocabulary_for(language, [one for one in words if one[0]]), 1), (english, 0)]
    faces = [(language.script, face_of(language), 1)]
    maker = line_maker_of(model)(model, faces, vocabularies, {"book": latin, "office": latin})
    samples = [maker.make(Random(seed)) for seed in range(40)]
    assert np.array_equal(maker.make(Random(7)).pixels, samples[7].pixels)
    known = [sample for sample in samples if set(sample.text) <= set(model.classes)]
    assert len(known) > 36
    for sample in known:
        chances = np.ones((sample.pixels.shape[1] // FRAME, len(model.classes)), np.float32) / len(model.classes)
        labels = np.array([model.classes.index(name) for name in sample.text], np.int32)
        assert len(labels) == len(sample.spans) and subtract_targets(chances, labels, sample.spans) >= 0
