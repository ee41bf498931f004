import pickle
import subprocess
import sys
import weakref

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scanwright.engine import LanguageError, PixelsError, Reader
from scanwright.engine.ink.enhance import IDENTITY
from scanwright.engine.rescoring.agreement import agreed_letters
from scanwright.engine.scoring import score
from tests.pages import PROSE, Sheet, bands, render, scanned, skewed, tinted

GERMAN = """\
Der Hafenmeister öffnet sein Büro um acht Uhr, wenn die ersten
Boote zurückkehren. Jede Kiste wird auf der Straße gewogen, und
das Gewicht wird in ein großes Buch geschrieben."""
RUSSIAN = """\
Каждое утро в порту открывается контора, когда первые
лодки возвращаются с моря. Это было очень давно, и
никто уже не помнит, как всё начиналось."""


@pytest.mark.parametrize("engine", ["auto", "classic", "network"])
def test_every_engine_reads_a_page(engine):
    page = Reader(engine=engine, compression=None).read(scanned(render()))
    assert page.text.split() == PROSE.split()
    assert np.mean([word.confidence for word in page.words]) > 0.9
    assert pickle.loads(pickle.dumps(page)) == page


@settings(max_examples=5)
@given(st.integers(1, 700))
def test_a_streamed_page_is_the_page_read_whole(shared_reader, height):
    pixels = tinted(scanned(render(), blur=1.5, noise=12))
    shared_reader.new_document()
    stream = shared_reader.start_page()
    for band in bands(pixels, height):
        stream.feed(band)
    streamed = stream.finish()
    shared_reader.new_document()
    assert streamed == shared_reader.read(pixels)


def test_blobs_are_classified_before_the_last_scanline(reader):
    stream = reader.start_page()
    stream.feed(render()[:400])
    assert stream.blobs_classified > 100


@pytest.mark.parametrize("engine", ["auto", "classic"])
@pytest.mark.parametrize("turns", [0, 1, 2, 3])
def test_a_words_box_is_its_ink_in_the_scan_however_the_page_lies(engine, turns):
    word = Sheet(1300, 700).text(700, 640, "Lighthouse").pixels
    page = np.minimum(word, Sheet(1300, 700).text(60, 100, PROSE).text(560, 640, "By the").pixels)
    read = Reader(engine=engine, compression=None).read(np.rot90(page, turns))
    rows, columns = np.nonzero(np.rot90(word, turns) < 128)
    (found,) = (word for word in read.words if word.text == "Lighthouse")
    assert read.rotation == 90 * turns
    assert found.box == pytest.approx((columns.min(), rows.min(), columns.max() + 1, rows.max() + 1), abs=2)


def test_baselines_follow_a_skewed_page(reader):
    page = reader.read(skewed(render(), 6))
    word = max(page.words, key=lambda word: len(word.text))
    assert page.text.split() == PROSE.split()
    assert np.degrees(np.arctan2(*np.subtract(word.end, word.start)[::-1])) == pytest.approx(6, abs=0.7)


def test_damaged_words_are_less_sure_than_clean_ones(reader):
    pixels = scanned(render())
    pixels[172:226, 300:700] = scanned(render(), blur=3.5, noise=30)[172:226, 300:700]  # more wipes them out
    words = reader.read(pixels).words
    least = min(words, key=lambda word: word.confidence)
    assert 172 < least.start[1] < 226
    assert 1 - least.confidence > 3 * (1 - np.median([word.confidence for word in words]))


def test_the_language_is_chosen_for_each_document():
    reader = Reader("auto", compression=None)
    for text, code in ((GERMAN, "deu"), (RUSSIAN, "rus"), (PROSE, "eng")):
        reader.new_document()
        page = reader.read(scanned(render(text)))
        assert page.languages == (code,)
        assert score(text, page.text).word_error < 5


@pytest.mark.parametrize(("text", "language"), [(GERMAN, "eng+deu"), (RUSSIAN, "rus")])
def test_the_classic_reader_knows_other_languages_too(text, language):
    page = Reader(language, engine="classic", compression=None).read(scanned(render(text, size=48)))
    assert score(text, page.text).word_error < 8


def test_a_foreign_name_keeps_its_accents(reader):
    text = "We met Antonín Dvořák and Renée Müller there"
    assert reader.read(scanned(render(text, size=48))).text.strip() == text


def test_only_letters_of_sure_listed_words_may_be_replaced_by_their_cluster(reader):
    sheet = Sheet(900, 300).text(40, 80, "The harbour office opens early").text(40, 160, "68386 B8O0 1,807.10 Xqzv")
    stages = reader.stages(scanned(sheet.pixels), (300, 300))
    agreed, in_prose = (
        agreed_letters(stages.words.classic, stages.words.decoded, len(stages.ink.cluster)),
        stages.ink.blobs.top < 100,
    )
    assert np.count_nonzero(agreed[in_prose]) >= 12
    assert not agreed[~in_prose].any()


@pytest.mark.parametrize(
    "pixels",
    [np.zeros((4, 4)), np.zeros((4, 4, 4), np.uint8), np.zeros(4, np.uint8), np.zeros((0, 9), np.uint8), [[0]]],
)
def test_what_is_not_scanlines_is_refused(reader, pixels):
    with pytest.raises(PixelsError):
        reader.read(pixels)


@pytest.mark.parametrize("kernels", [None, IDENTITY])
def test_a_band_of_another_width_is_refused(kernels):
    stream = Reader(compression=None, enhance=kernels).start_page()
    stream.feed(np.zeros((3, 20), np.uint8))
    with pytest.raises(PixelsError, match="21"):
        stream.feed(np.zeros((3, 21), np.uint8))


def test_wrong_choices_name_the_right_ones():
    with pytest.raises(LanguageError, match="deu"):
        Reader("klingon")
    with pytest.raises(ValueError, match="classic"):
        Reader(engine="fast")


def test_no_kernel_is_left_to_compile_after_the_warm_up():
    program = """
import gc, numpy as np
from scanwright.engine import Reader
from scanwright.engine.kernels.decorators import Kernel
from tests.pages import *
def loaded():
    return {name for one in gc.get_objects() if type(one) is Kernel for name in one.variants}
reader = Reader()
reader.warm_up()
before = loaded()
for pixels in (bilevel(render()), tinted(scanned(skewed(render(), 4), blur=2, noise=25)), np.rot90(255 - render(), 2)):
    reader.read(pixels)
print(len(before) > 30, sorted(loaded() - before))
"""
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "True []\n"


def test_a_later_process_finds_every_kernel_on_disk():
    Reader().warm_up()
    program = "import sys, scanwright.engine as e; e.Reader().warm_up(); print('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "False\n"


def test_a_forms_ticks_and_an_amounts_signs_are_kept(reader):
    sheet = Sheet(1100, 330).text(160, 90, "Owner", font="sans").text(560, 90, "Tenant", font="sans")
    sheet.text(100, 190, "Rent ₹7,250.00 for 74 m²", font="dejavu", size=38)
    for left in (100, 500):
        sheet.draw.rectangle((left, 58, left + 34, 92), outline=0, width=3)
    sheet.draw.line([(505, 74), (516, 88), (540, 50)], 0, 4)
    assert " ".join(reader.read(scanned(sheet.pixels)).text.split()) == "☐ Owner ☒ Tenant Rent ₹7,250.00 for 74 m²"


def test_the_pixels_may_be_freed_once_they_are_taken_in():
    reader, pixels = Reader(), tinted(scanned(render())).copy()
    intake, left = reader.take_in_whole(pixels, (300, 300)), weakref.ref(pixels)
    del pixels
    assert left() is None
    assert reader.complete(intake).page.text.split() == PROSE.split()
