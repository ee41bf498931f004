"""The invisible text copies right and lies on the words, in viewers that are not ours."""

import base64
import io
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pypdfium2
import pytest
from PIL import Image

from scanwright.engine.language.catalogue import LANGUAGES
from scanwright.engine.language.direction import RIGHT_TO_LEFT
from scanwright.engine.records import Box
from tests.documents import ASCENT, DESCENT, pictured, worded, written
from tests.pages import PROSE, bilevel, render, scanned, skewed, tinted
from tests.viewers import (
    mupdf_pages,
    mupdf_text,
    pdf_js_pages,
    pdfium_pages,
    pdfium_text,
    poppler_text,
    pypdf_text,
    run,
)

EXTRACTORS = [poppler_text, mupdf_text, pdfium_text, pypdf_text]
TURNS = [(0, 0), (0.3, 0), (2, 0), (-4, 0), (-90, 90), (-88, 90), (180, 180), (91, 270), (20, 0)]
TOLERANCE = 0.35 * (ASCENT + DESCENT)


def lines_of(text):
    return [" ".join(line.split()) for line in text.splitlines() if line.strip()]


def pdfium_boxes(pdf, page, origin=(0, 0)):
    """The box of each word's characters, in pixels of the scan."""
    with pypdfium2.PdfDocument(pdf) as document:
        text, top = document[0].get_textpage(), document[0].get_mediabox()[3]
        content, start, boxes = text.get_text_range(), 0, []
        for word in page.words:
            start = content.index(word.text, start)
            corners = np.array([text.get_charbox(start + place) for place in range(len(word.text))])
            (left, bottom), (right, upper) = corners[:, :2].min(axis=0), corners[:, 2:].max(axis=0)
            boxes.append(np.array([left, top - upper, right, top - bottom]) * np.tile(page.dpi, 2) / 72)
            start += len(word.text)
    return np.array(boxes) + np.tile(origin, 2)


@pytest.mark.parametrize(("degrees", "rotation"), TURNS)
def test_text_copies_in_order_and_selects_on_the_words(tmp_path, degrees, rotation):
    page = worded(PROSE, degrees=degrees, rotation=rotation)
    pdf = written(tmp_path / "text.pdf", page)
    for extract in EXTRACTORS:
        assert extract(pdf).split() == PROSE.split(), extract.__name__
    assert lines_of(mupdf_text(pdf)) == lines_of(PROSE)
    assert np.abs(pdfium_boxes(pdf, page) - [word.box for word in page.words]).max() < TOLERANCE


@pytest.mark.parametrize("degrees", [0, 0.6, 1.2, -1.2])
def test_poppler_finds_lines_and_word_boxes_by_itself(tmp_path, degrees):
    page = worded(PROSE, degrees=degrees)
    pdf = written(tmp_path / "text.pdf", page)
    assert lines_of(run("pdftotext", pdf, "-")) == lines_of(PROSE)
    words = ElementTree.fromstring(run("pdftotext", "-bbox", "-r", "300", pdf, "-")).findall(".//{*}word")
    boxes = [[float(word.get(edge)) for edge in ("xMin", "yMin", "xMax", "yMax")] for word in words]
    for word in page.words:
        assert np.abs(np.subtract(boxes, word.box)).max(axis=1).min() < TOLERANCE


@pytest.mark.parametrize("degrees", [1, 1.5, 2, 3, 5])
def test_pypdf_parts_the_lines_of_a_skewed_page(tmp_path, degrees):
    assert pypdf_text(written(tmp_path / "text.pdf", worded(PROSE, degrees=degrees))).split() == PROSE.split()


@pytest.mark.parametrize(("degrees", "rotation"), [(5, 0), (-3, 0), (-88, 90), (184, 180), (20, 0)])
def test_poppler_lays_out_a_straightened_page_line_by_line(tmp_path, degrees, rotation):
    skew = (degrees + rotation + 180) % 360 - 180
    page = worded(PROSE, degrees=degrees, rotation=rotation, skew=skew, straight=True)
    assert lines_of(run("pdftotext", "-layout", written(tmp_path / "text.pdf", page), "-")) == lines_of(PROSE)


def test_straightening_turns_no_word_off_the_page(tmp_path):
    page = worded(PROSE, degrees=5, skew=5, straight=True)
    page = replace(page, crop=Box(*np.min([word.box for word in page.words], axis=0)[:2].tolist(), 2400, 2400))
    with pypdfium2.PdfDocument(written(tmp_path / "text.pdf", page)) as document:
        text = document[0].get_textpage()
        lefts, _, _, tops = zip(*(text.get_charbox(place) for place in range(20)), strict=True)
        assert min(lefts) > -0.5 and max(tops) < document[0].get_height() + 0.5


def test_level_boxes_are_exact_under_a_crop_and_unequal_resolutions(tmp_path):
    page = worded(PROSE, dpi=(204, 98), crop=Box(500, 400, 2300, 1500))
    boxes = pdfium_boxes(written(tmp_path / "fax.pdf", page), page, origin=(500, 400))
    assert np.abs(boxes - [word.box for word in page.words]).max() < 2


def test_a_word_off_the_baseline_keeps_its_place(tmp_path):
    page = worded("along the curved line")
    (block,), (line,) = page.blocks, page.blocks[0].lines
    word = line.words[1]
    box = word.box._replace(top=word.box.top + 15, bottom=word.box.bottom + 15)
    sunk = replace(word, box=box, start=(word.start[0], word.start[1] + 15), end=(word.end[0], word.end[1] + 15))
    line = replace(line, words=(line.words[0], sunk, *line.words[2:]))
    page = replace(page, blocks=(replace(block, lines=(line,)),))
    boxes = pdfium_boxes(written(tmp_path / "curve.pdf", page), page)
    assert np.abs(boxes - [word.box for word in page.words]).max() < TOLERANCE


def test_columns_copy_one_after_the_other(tmp_path):
    left, right = worded("first column\nends here", size=1400), worded("second column\ngoes on", size=3000)
    pdf = written(tmp_path / "columns.pdf", replace(right, blocks=right.blocks + left.blocks))
    for extract in EXTRACTORS:
        assert extract(pdf).split() == ["second", "column", "goes", "on", "first", "column", "ends", "here"]


@pytest.mark.parametrize("extract", EXTRACTORS)
def test_every_letter_of_every_language_copies(tmp_path, extract):
    languages = [one for one in LANGUAGES.values() if one.script not in RIGHT_TO_LEFT]  # see test_right_to_left.py
    texts = [f"{language.letters}\n{language.upper(language.letters)}" for language in languages]
    texts.append("(a) \\b <c> & „d“ € § 𝔸")
    assert extract(written(tmp_path / "letters.pdf", *(worded(text, size=6000) for text in texts))).split() == [
        word for text in texts for word in text.split()
    ]


def test_the_text_is_invisible(tmp_path):
    pdf = written(tmp_path / "text.pdf", worded(PROSE))
    assert pdfium_pages(pdf, 72)[0].min() == mupdf_pages(pdf, 72)[0].min() == 255


def test_pdf_js_renders_and_searches(tmp_path):
    prints = [bilevel(scanned(skewed(render(), 0.4), noise=9, seed=seed)) for seed in range(2)]
    colour = tinted(scanned(render()))
    text = PROSE + "\nΩμέγα Жизнь żółć"
    pages = [pictured(pixels)[0] for pixels in (*prints, colour)]
    assert b"\0\0\0\3\0" in pages[0].picture.mask.segments  # the header of a dictionary of refined symbols
    pages += [worded(text, degrees=degrees, rotation=rotation) for degrees, rotation in TURNS[:-1]]
    seen = pdf_js_pages(written(tmp_path / "web.pdf", *pages))
    pictures = [Image.open(io.BytesIO(base64.b64decode(page["picture"].partition(",")[2]))) for page in seen[:3]]
    for picture, pixels in zip(pictures, prints, strict=False):
        assert np.array_equal(np.asarray(picture.convert("L")) < 128, pixels == 0)
    assert np.abs(np.asarray(pictures[2].convert("RGB"), int) - colour).mean() < 10
    for turn, page in zip(TURNS[:-1], seen[3:], strict=True):
        assert lines_of(page["text"]) == lines_of(text), turn
