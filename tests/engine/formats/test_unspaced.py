"""Text without spaces gets none, in any format and in viewers that are not ours, in rows and in columns."""

import json
from xml.etree import ElementTree

import numpy as np
import pypdfium2
import pytest

from scanwright.engine.formats.document import DocumentWriter
from tests.documents import worded, written
from tests.viewers import pdf_js_pages, pdfium_text, run

WORDS = """\
我们¦已经¦收到¦您¦的¦来信，¦将¦在¦2024¦年¦给¦您¦答
复。¦如果¦还有¦问题，¦请¦打¦电话 010-1234
お¦手紙¦を¦受け取り¦まし¦た。¦Acme¦社
เรา¦ได้¦รับ¦จดหมาย¦ของ¦คุณ¦แล้ว และ¦จะ¦ตอบ"""
LINES = WORDS.replace("¦", "").splitlines()
PAGES = [worded(WORDS, degrees=degrees) for degrees in (0, 1, -1.5, 90, 91)]  # the last two are columns


def lines_of(text):
    return [line.strip() for line in text.splitlines() if line.strip()]


@pytest.mark.parametrize("page", PAGES)
def test_three_viewers_copy_whole_lines_in_reading_order(tmp_path, page):
    pdf = written(tmp_path / "text.pdf", page)
    assert lines_of(pdfium_text(pdf)) == LINES
    assert lines_of(run("pdftotext", pdf, "-")) == LINES
    assert lines_of(pdf_js_pages(pdf, 10)[0]["text"]) == LINES


@pytest.mark.parametrize(("page", "axis"), [(PAGES[0], 0), (PAGES[3], 1)])
def test_a_search_marks_a_phrase_where_it_is_printed(tmp_path, page, axis):
    with pypdfium2.PdfDocument(written(tmp_path / "text.pdf", page)) as document:
        text = document[0].get_textpage()
        start, count = text.search("收到您的来信，").get_next()
        edges = np.array([text.get_charbox(start + place)[axis::2] for place in range(count)]) * 300 / 72
    edges = page.height - edges if axis else edges
    assert abs(edges.min() - page.words[2].box[axis]) < 6 and abs(edges.max() - page.words[5].box[axis + 2]) < 6


def test_the_other_formats_have_the_words_and_no_spaces_between_them(tmp_path):
    targets = {name: tmp_path / name for name in ("txt", "hocr", "alto", "json", "md")}
    with DocumentWriter(targets) as document:
        document.add(PAGES[0])
    assert targets["txt"].read_text().splitlines() == LINES and "给您答复。如果" in targets["md"].read_text()
    line = json.loads(targets["json"].read_text())["pages"][0]["blocks"][0]["lines"][1]
    assert line["text"] == LINES[1] and [word.get("joined", False) for word in line["words"]] == [0, *[1] * 6, 0]
    (paragraph,) = ElementTree.parse(targets["hocr"]).findall(".//{*}p")
    assert ["".join(line.itertext()) for line in paragraph] == LINES
    alto = ElementTree.parse(targets["alto"]).findall(".//{*}TextLine")
    assert ["".join(part.get("CONTENT", " ") for part in line) for line in alto] == LINES
