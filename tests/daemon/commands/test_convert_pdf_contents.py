"""A PDF's page is judged by what it shows, not by what its file contains."""

from pathlib import Path

import numpy as np
import pikepdf
import pytest
from PIL import Image

from scanwright.daemon import cli
from tests.drivers.images.forms import add_scan, add_typeset
from tests.pages import PROSE, Sheet, render, scanned
from tests.viewers import pdfium_pages, poppler_text

TEXT = "\n".join(PROSE.splitlines()[:3])
WORDS = TEXT.split()
PAGE = Image.fromarray(scanned(Sheet(1500, 500).text(100, 120, TEXT).pixels))
SIZE = (360, 120)
FOOTER = b"BT /F 8 Tf 150 10 Td (Page 1) Tj ET "


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def convert(build, *options, code=0, **saving):
    """Return the words of the text output."""
    with pikepdf.new() as pdf:
        build(pdf)
        pdf.save("in.pdf", compress_streams=False, **saving)
    assert cli.run(["convert", "in.pdf", "--jobs", "1", "-o", "out.pdf", "--format", "txt,csv", *options]) == code
    return Path("out.txt").read_text().split()


def is_unchanged():
    return all(map(np.array_equal, pdfium_pages("in.pdf", 400), pdfium_pages("out.pdf", 400)))


def typed(*items, size=10):
    return b"".join(b"BT /F %d Tf %d %d Td (%s) Tj ET " % (size, x, y, text.encode()) for x, y, text in items)


def outlines():
    """The page's lettering as one path."""
    rows, edges = np.nonzero(np.diff(np.asarray(PAGE) < 128, prepend=False, append=False))
    runs = zip(edges[::2], PAGE.height - rows[::2], np.diff(edges)[::2], strict=True)
    return b"q .24 0 0 .24 0 0 cm " + b"".join(b"%d %d %d 1 re " % run for run in runs) + b"f Q "


def mapped(pdf, page, entries):
    """Give the page's font a character map."""
    ranges = b"1 begincodespacerange <00> <FF> endcodespacerange "
    cmap = b"/CIDInit /ProcSet findresource begin 12 dict begin begincmap %s endcmap end end" % (ranges + entries)
    page.Resources.Font.F.ToUnicode = pdf.make_stream(cmap)


@pytest.mark.parametrize("beside", ["a coarse backdrop", "a footer", "nothing"])
def test_outlined_lettering_is_read_and_stays_sharp(beside):
    def build(pdf):
        if beside == "a coarse backdrop":
            backdrop = Image.new("L", (90, 30), 235)
            add_scan(pdf, backdrop, content=outlines(), placing=lambda w, h: (SIZE, (SIZE[0], 0, 0, SIZE[1], 0, 0)))
        else:
            add_typeset(pdf, outlines() + (FOOTER if beside == "a footer" else b""), SIZE)

    assert convert(build) == WORDS + (["Page", "1"] if beside == "a footer" else [])
    assert set(WORDS) <= set(poppler_text("out.pdf").split()) and is_unchanged()


def test_a_fine_little_image_on_a_coarse_scan_is_not_flattened():
    def build(pdf):
        add_scan(pdf, PAGE.reduce(2), placing=lambda w, h: (SIZE, (2 * w, 0, 0, 2 * h, 0, 0)))
        add_scan(pdf, Image.fromarray(render("seal")[:160, :160]), placing=lambda w, h: (SIZE, (9, 0, 0, 9, 9, 9)))
        pdf.pages[0].add_overlay(pdf.pages[1])
        del pdf.pages[1]

    assert convert(build)[: len(WORDS)] == WORDS and is_unchanged()


def test_a_stray_hidden_letter_does_not_keep_a_scan_from_being_read():
    assert convert(lambda pdf: add_scan(pdf, PAGE, content=b"BT 3 Tr /F 8 Tf 9 9 Td (l) Tj ET")) == WORDS
    assert set(WORDS) <= set(poppler_text("out.pdf").split())


def test_a_page_that_was_read_before_is_copied():
    convert(lambda pdf: add_scan(pdf, PAGE))
    with pikepdf.open(Path("out.pdf").rename("once.pdf")) as once:
        assert convert(lambda pdf: pdf.pages.extend(once.pages)) == WORDS
    assert poppler_text("out.pdf").split() == WORDS and is_unchanged()


def test_a_scan_pasted_into_a_typed_page_is_read_in_its_place():
    def build(pdf):
        text = typed((60, 780, "Expense claim"), (60, 100, "Signed"))
        add_scan(pdf, PAGE, content=text, placing=lambda w, h: ((595, 842), (w, 0, 0, h, 40, 500)))

    assert convert(build) == ["Expense", "claim", *WORDS, "Signed"]
    assert set(WORDS) <= set(poppler_text("out.pdf").split()) and is_unchanged()


def test_answers_typed_on_a_scan_follow_their_labels():
    form = Sheet(1500, 500).text(100, 150, "Name of boat:").text(100, 300, "Berth wanted:").pixels
    answers = typed((130, 48, "Eastern pontoon"), (130, 84, "Grey Heron"))
    convert(lambda pdf: add_scan(pdf, Image.fromarray(scanned(form)), content=answers))
    assert list(filter(None, Path("out.txt").read_text().splitlines())) == [
        "Name of boat: Grey Heron",
        "Berth wanted: Eastern pontoon",
    ]


@pytest.mark.parametrize("rotate", [0, 90])
def test_a_table_that_is_drawn_by_columns_gives_its_rows(rotate):
    rows = [["Item", "Out", "In"], ["Rope", "12.40", ""], ["Oil", "", "3.95"], ["Red paint", "7.25", ""]]
    cells = [(60 + 90 * x, 100 - 18 * y, row[x]) for x in range(3) for y, row in enumerate(rows) if row[x]]
    convert(lambda pdf: add_typeset(pdf, typed(*cells), SIZE).rotate(rotate, relative=False))
    assert Path("out.csv").read_text().splitlines() == [",".join(row) for row in rows]


@pytest.mark.parametrize("first", [b"0022", b"E021"], ids=["other letters", "private use"])
def test_a_wrong_character_map_is_overruled_by_the_picture(first, capsys):
    def build(pdf):
        lines = [(20, 100 - 15 * row, line) for row, line in enumerate(TEXT.splitlines())]
        mapped(pdf, add_typeset(pdf, typed(*lines), SIZE), b"1 beginbfrange <21> <7A> <%s> endbfrange" % first)

    assert convert(build) == WORDS == poppler_text("out.pdf").split()
    assert "page 1 has other letters than the page shows" in capsys.readouterr().err and is_unchanged()


def test_the_letters_of_a_ligature_stay_in_order_from_the_right():
    letters = {"a": "0645", "b": "06440627", "c": "0633", "d": "FEFB", "e": "062E", "f": "0644"}
    entries = "6 beginbfchar " + "".join(f"<{ord(key):x}> <{to}> " for key, to in letters.items()) + "endbfchar"

    def build(pdf):
        mapped(pdf, add_typeset(pdf, typed((20, 100, "fde abc")), SIZE), entries.encode())

    assert convert(build) == ["سلام", "خلال"]


@pytest.mark.parametrize("damage", ["jpeg header", "jpeg cut short", "deflate cut short"])
def test_a_page_with_a_damaged_image_is_kept_and_reported(damage, capsys):
    def build(pdf):
        add_scan(pdf, PAGE)
        add_scan(pdf, PAGE, jpeg=damage != "deflate cut short")
        image = pdf.pages[1].Resources.XObject.I
        data = image.read_raw_bytes()
        image.write(bytes(700) + data[700:] if damage == "jpeg header" else data[: len(data) // 2], filter=image.Filter)

    assert convert(build, "--quiet", code=8) == WORDS
    assert "in.pdf: Page 2 has a damaged image" in capsys.readouterr().err
    with pikepdf.open("in.pdf") as before, pikepdf.open("out.pdf") as after:
        assert len({pdf.pages[1].Resources.XObject.I.read_raw_bytes() for pdf in (before, after)}) == 1


@pytest.mark.parametrize("jpeg", [False, True])
def test_an_image_that_lacks_only_its_end_mark_is_read(jpeg):
    def build(pdf):
        add_scan(pdf, PAGE, jpeg=jpeg)
        image = pdf.pages[0].Resources.XObject.I
        image.write(image.read_raw_bytes()[:-2], filter=image.Filter)

    assert convert(build) == WORDS


def test_the_loss_of_an_owner_password_is_said(capsys):
    convert(lambda pdf: add_typeset(pdf, FOOTER), "--quiet", encryption=pikepdf.Encryption(user="", owner="secret"))
    assert "The result is not encrypted" in capsys.readouterr().err


def test_a_typeset_page_is_drawn_for_an_image_format():
    convert(lambda pdf: add_typeset(pdf, FOOTER, SIZE), "--format", "txt,png")
    assert np.abs(np.asarray(Image.open("out.png"), int) - pdfium_pages("in.pdf")[0]).mean() < 0.1
    assert np.asarray(Image.open("out.png")).min() < 50
