"""Text that runs from the right is stored in reading order, and viewers that are not ours find it so."""

import json
import re
import unicodedata
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pypdfium2
import pytest

from scanwright.engine.formats.document import DocumentWriter
from scanwright.engine.language.catalogue import LANGUAGES, NON_JOINER
from scanwright.engine.language.direction import RIGHT_TO_LEFT
from scanwright.engine.structure.directions import with_structure
from scanwright.engine.structure.tables import with_tables
from tests.documents import worded, written
from tests.viewers import pdf_js_pages, pdfium_text, run

TEXT = """\
وصلت الشحنة الأولى إلى الميناء، في عام ١٩٦٤ صباحا.
رقم الفاتورة 4711 من شركة Acme بمبلغ 12.50 دينار
این کتاب را در ۱۳۹۹/۰۲/۱۵ بخوانید
שלום עולם, המחיר 250 שקל"""
DEVANAGARI = "सार्वजनिक वाहनांचा वापर वाढवला पाहिजे ।\nश्रुतिः किंतु में अर्थविज्ञानं"
PAGES = [worded(TEXT), worded(TEXT, space=40, degrees=1), worded(TEXT, degrees=-90, rotation=90), worded(DEVANAGARI)]


def lines_of(text):
    return [" ".join(line.split()) for line in text.splitlines() if line.strip()]


def test_pdfium_and_pdf_js_copy_lines_in_reading_order(tmp_path):
    pdf, expected = written(tmp_path / "text.pdf", *PAGES), [line for page in PAGES for line in lines_of(page.text)]
    assert lines_of(pdfium_text(pdf)) == expected
    assert [line for page in pdf_js_pages(pdf, 10) for line in lines_of(page["text"])] == expected


@pytest.mark.parametrize("page", PAGES)
def test_poppler_copies_the_words_in_reading_order(tmp_path, page):
    """It parts a number from the next word by a mark of direction, and moves the stops beside that."""
    copied = run("pdftotext", written(tmp_path / "text.pdf", page), "-")
    assert re.findall(r"\w+", copied) == re.findall(r"\w+", page.text)


def test_every_letter_of_those_languages_copies(tmp_path):
    texts = [one.letters.removesuffix(NON_JOINER) for one in LANGUAGES.values() if one.script in RIGHT_TO_LEFT]
    pdf = written(tmp_path / "letters.pdf", *map(worded, texts))
    assert unicodedata.normalize("NFC", pdfium_text(pdf)).split() == texts
    assert re.findall(r"\w+", run("pdftotext", pdf, "-")) == texts != []


def test_a_search_marks_the_word_where_it_is_printed(tmp_path):
    page = PAGES[0]
    with pypdfium2.PdfDocument(written(tmp_path / "text.pdf", page)) as document:
        text = document[0].get_textpage()
        for word in page.words:
            start, count = text.search(word.text, match_whole_word=True).get_next()
            edges = np.array([text.get_charbox(start + place)[::2] for place in range(count)]) * 300 / 72
            assert abs(edges.min() - word.box.left) < 3 and abs(edges.max() - word.box.right) < 3


def test_the_other_formats_keep_reading_order_and_name_the_direction(tmp_path):
    targets = {name: tmp_path / name for name in ("txt", "hocr", "alto", "json")}
    with DocumentWriter(targets) as document:
        document.add(PAGES[0])
    assert targets["txt"].read_text() == TEXT + "\n"
    (block,) = json.loads(targets["json"].read_text())["pages"][0]["blocks"]
    assert [line["text"] for line in block["lines"]] == TEXT.splitlines()
    (paragraph,) = ElementTree.parse(targets["hocr"]).findall(".//{*}p")
    assert paragraph.get("dir") == "rtl" and "".join(paragraph.itertext()).split() == TEXT.split()
    assert all("baseline" in line.get("title") for line in paragraph)
    alto = ElementTree.parse(targets["alto"])
    assert [word.get("CONTENT") for word in alto.findall(".//{*}String")] == TEXT.split()
    assert {line.get("BASEDIRECTION") for line in alto.findall(".//{*}TextLine")} == {"rtl"}


def test_a_tables_first_column_is_the_one_on_the_right():
    rows = ["الصنف العدد السعر", "قلمان 120 15.50", "دفاتر 340 12.25", "كتابا 560 99.00"]
    page = with_structure(worded("\n".join(rows), space=250), np.full((2400, 2400), 255, np.uint8), True, with_tables)
    (table,) = page.blocks
    assert [(cell.row, cell.column, cell.text) for cell in table.cells] == [
        (row, column, text) for row, line in enumerate(rows) for column, text in enumerate(line.split())
    ]
    assert table.cells[0].box.left > table.cells[1].box.right and page.text.splitlines() == rows


def test_pages_in_a_script_that_was_not_named_are_told_once_with_the_setting(tmp_path):
    page = replace(worded("Invoice"), languages=("eng",), missing_language="rus")
    with DocumentWriter({"txt": tmp_path / "a.txt"}) as document:
        for each in (worded("Cover"), page, page):
            document.add(each)
    (note,) = document.notes
    assert note.warning and "Russian text on 2 pages, from page 2 on" in note.text and "rus+eng" in note.text
