"""The classic reader, on printed lines with one difficulty each."""

import numpy as np
import pytest
from PIL import Image

from scanwright.engine import Reader
from scanwright.engine.inspection.trace import trace
from scanwright.engine.scoring import score
from tests.pages import PROSE, Sheet, bilevel, load_font, render, scanned

LINE = "The harbour master counted every basket of fish"


@pytest.fixture(scope="module")
def shared_reader():
    return Reader(engine="classic", compression=None)


@pytest.fixture
def reader(shared_reader):
    shared_reader.new_document()
    return shared_reader


def tracked(text, squeeze, font="serif"):
    """With the letters of each word moved that many pixels closer."""
    sheet, x = Sheet(1200, 160), 40
    for letter in text:
        sheet.text(x, 100, letter, font=font, size=48)
        x += load_font(font, 48).getlength(letter) - (squeeze if letter != " " else -squeeze)
    return sheet.pixels


@pytest.mark.parametrize("font", ["serif", "italic", "sans", "bold", "mono", "book", "typewriter"])
def test_clean_prose_is_read_in_every_kind_of_type(reader, font):
    assert score(PROSE, reader.read(scanned(render(font=font))).text).word_error <= 2.5


def test_touching_letters_are_chopped_apart(reader):
    traced = trace(reader, bilevel(scanned(tracked(LINE, 2)), 170), (300, 300))
    assert traced.page.text.strip() == LINE
    assert len(traced.chops) >= 8


def test_letters_whose_hairlines_are_lost_are_joined(reader):
    worn = bilevel(scanned(render(LINE, font="book", size=48), blur=1.1, noise=2), 85)
    traced = trace(reader, worn, (300, 300))
    assert len(traced.ink.blobs.left) > len(LINE.replace(" ", "")) + 8
    assert traced.page.text.strip() == LINE


def test_small_print_is_read_from_its_grey_levels(reader):
    large = Image.fromarray(render(font="sans", size=45))
    page = reader.read(np.array(large.reduce(3)))
    assert score(PROSE, page.text).word_error <= 4
    assert max(word.box.right for word in page.words) <= page.width - 15


@pytest.mark.parametrize(
    "text",
    [
        "Invoice RE-2041/77 of 03.11.2019 for 1,208.50",
        "Pay to DE89 3704 0044 0532 0130 00 at once",
        "Signed by Mr Hausc and Mrs Tharnes today",
        "I will fill all 101 boxes in Illinois",
        "“Stop!” she said—and then: ‘why not?’",
        "NOTICE TO ALL SHIPS",
        "a sum over some verses",
    ],
)
def test_codes_names_lookalikes_and_marks_are_read_as_printed(reader, text):
    assert reader.read(scanned(render(text, font="book", size=46))).text.strip() == text


def test_small_capitals_are_read_as_small_letters(reader):
    sheet = Sheet(1100, 160).text(40, 100, "the house of", size=50).text(300, 100, "B", size=50)
    sheet.text(334, 100, "ERNARD", size=36).text(505, 100, "was near the river", size=50)
    assert reader.read(scanned(sheet.pixels)).text.strip() == "the house of Bernard was near the river"


def test_raised_and_lowered_figures_are_read(reader):
    sheet = Sheet(1200, 160).text(40, 100, "the area is forty m", size=50).text(410, 82, "2", size=32)
    sheet.text(445, 100, "and holds CH", size=50).text(720, 109, "4", size=32).text(755, 100, "under pressure", size=50)
    assert reader.read(scanned(sheet.pixels)).text.strip() == "the area is forty m2 and holds CH4 under pressure"


def clogged(text):
    """From a typewriter whose letters have filled with ink."""
    return bilevel(scanned(render(text, font="typewriter", size=40), blur=1.7, noise=5), 205)


def test_adaptation_mends_most_errors_in_an_odd_print(reader):
    static = Reader(engine="classic", compression=None, adapt=False)
    errors = [score(PROSE, each.read(clogged(PROSE)).text).word_error for each in (static, reader)]
    assert errors[1] < errors[0] / 2


def test_what_one_page_teaches_helps_the_next_until_the_document_ends(reader):
    second = clogged("Weasel Deane Geddes\nSearle Meagher Reece")
    alone = reader.read(second)
    reader.read(clogged(PROSE))
    taught = reader.read(second)
    reader.new_document()
    assert reader.read(second) == alone
    assert np.mean([word.confidence for word in taught.words]) > np.mean([word.confidence for word in alone.words])
