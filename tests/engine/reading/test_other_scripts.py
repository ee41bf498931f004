"""Pages in the scripts that have networks of their own, set by Pillow and read from end to end."""

import textwrap
import unicodedata
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageFont

from scanwright.daemon import cli
from scanwright.daemon.errors import ExitCode
from scanwright.engine import LanguageError, Reader
from scanwright.engine.language.catalogue import CJK_SCRIPTS, LANGUAGES
from scanwright.engine.language.direction import RIGHT_TO_LEFT
from scanwright.engine.network.line_network import LineNetwork
from scanwright.engine.network.models import OTHER_SCRIPTS
from scanwright.engine.scoring import score
from tests.engine.language.sentences import SHAPED_SENTENCES
from tests.pages import PROSE, SCRIPT_FONTS, Sheet, load_font, render, scanned


def put(sheet, code, lines, edge, baseline=120):
    """`edge` is the x at which the lines begin."""
    script = LANGUAGES[code].script
    size = 64 if script == "Arab" else 42  # which that font draws small
    font = ImageFont.truetype(load_font(SCRIPT_FONTS[script]).path, size, layout_engine=ImageFont.Layout.RAQM)
    anchor, direction = ("rs", "rtl") if script in RIGHT_TO_LEFT else ("ls", "ltr")
    for number, line in enumerate(lines):
        sheet.draw.text(
            (edge, baseline + 75 * number), line, 0, font, anchor, direction=direction, language=LANGUAGES[code].bcp47
        )
    return sheet


def lines_in(code, width=40):
    return textwrap.wrap(SHAPED_SENTENCES[code], width // 2 if LANGUAGES[code].script in CJK_SCRIPTS else width)


def page_in(code, lines=None):
    edge = 1300 if LANGUAGES[code].script in RIGHT_TO_LEFT else 100
    return scanned(put(Sheet(1400, 480), code, lines or lines_in(code), edge).pixels, blur=0.6)


@cache
def shared(language):
    return Reader(language, compression=None)


def read(language, pixels):
    shared(language).new_document()
    return shared(language).read(pixels)


def error(page, lines):
    return score("\n".join(lines), page.text).character_error


@pytest.mark.parametrize("model", OTHER_SCRIPTS, ids=lambda model: model.name)
def test_the_shipped_network_has_its_models_classes(model):
    assert LineNetwork(model.path).classes == model.classes


@pytest.mark.parametrize("code", SHAPED_SENTENCES)
def test_auto_tells_the_script_and_the_language_and_reads_it(code):
    page = read("auto", page_in(code))
    assert page.languages == (code,) and unicodedata.is_normalized("NFC", page.text)
    assert error(page, lines_in(code)) < 5


def test_numbers_and_latin_inside_a_line_come_in_reading_order():
    lines = ["وصلت الرسالة من شركة Acme Trading في عام 1964", "رقم الحساب (4711) والمبلغ 250.75 دينار فقط"]
    page = read("ara+eng", page_in("ara", lines))
    assert page.text.split("\n")[:2] == lines
    first, *_, last = page.blocks[0].lines[0].words
    assert first.box.right > 1280 and last.box.right < first.box.left and first.start[0] < first.end[0]


@pytest.mark.parametrize("turns", [1, 2])
def test_a_turned_page_is_set_upright(turns):
    page = read("ara+eng", np.ascontiguousarray(np.rot90(page_in("ara"), turns)))
    assert page.rotation == 90 * turns and error(page, lines_in("ara")) < 4


def test_columns_run_from_the_right():
    first, second = 2 * lines_in("heb", 26), 2 * lines_in("heb", 26)[::-1]
    sheet = put(put(Sheet(1500, 760), "heb", first, 1420), "heb", second, 660)
    assert error(read("heb", scanned(sheet.pixels, blur=0.6)), first + second) < 4


@pytest.mark.parametrize("language", ["ara+eng", "auto"])
def test_each_page_of_a_document_gets_the_network_of_its_script(language):
    english = scanned(render(), blur=0.6)
    pages = [read(language, english), *map(shared(language).read, (page_in("ara"), english))]
    assert [page.languages[0] for page in pages] == ["eng", "ara", "eng"]
    assert pages[0].text.split() == pages[2].text.split() == PROSE.split() and error(pages[1], lines_in("ara")) < 4


def test_a_script_that_was_not_named_gives_a_warning_and_no_noise(tmp_path, capsys):
    sheet = put(Sheet(1400, 560), "ara", lines_in("ara"), 1300).text(100, 480, "The harbour office opens at eight")
    Image.fromarray(scanned(sheet.pixels, blur=0.6)).save(tmp_path / "page.png")
    assert cli.run(["convert", str(tmp_path / "page.png"), "-o", str(tmp_path / "page.txt")]) == ExitCode.OK
    assert Path(tmp_path / "page.txt").read_text() == "The harbour office opens at eight\n"
    assert "Arabic text on page 1 was not read" in (told := capsys.readouterr().err) and "ara+eng" in told


def test_a_latin_page_opens_no_other_network(monkeypatch):
    opened, open_network = [], LineNetwork.__init__
    monkeypatch.setattr(
        LineNetwork, "__init__", lambda self, path, **more: opened.append(path) or open_network(self, path, **more)
    )
    assert Reader("auto", compression=None).read(scanned(render(), blur=0.6)).languages == ("eng",)
    assert opened and not set(opened) & {model.path for model in OTHER_SCRIPTS}


def test_the_classic_engine_refuses_them():
    with pytest.raises(LanguageError, match="classic engine cannot read ara"):
        Reader("eng+ara", engine="classic")


@pytest.mark.parametrize("language", ["eng", "auto"])
def test_rows_of_signs_and_codes_are_not_taken_for_another_script(language):
    lines = [
        "Surname OKONKWO",
        "P<UTOOKONKWO<<ADA<<<<<<<<<<<<<<<<<<<<<<<<<<<",
        "IIHH-HIIH-llII-1111-0O0O-XXXX-TTTT-LLLL",
    ]
    page = read(language, scanned(render("\n".join(lines), font="mono"), blur=0.9))
    assert page.languages == ("eng",) and not page.missing_language and len(page.text.split()) >= 4
