"""`--divide`, and `--crop` on photographs."""

import json
from pathlib import Path

import numpy as np
import pikepdf
import pytest
from PIL import Image

from scanwright.daemon import cli
from scanwright.engine.sheet import flattening
from tests.drivers.images.forms import add_scan
from tests.engine.reading.test_other_scripts import lines_in, put
from tests.pages import Sheet, render
from tests.paper import DPI, SHOPS, letter, open_book, photograph, shops_in, three_receipts
from tests.viewers import run


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def convert(line, **images):
    for name, pixels in images.items():
        Image.fromarray(pixels).save(f"{name}.tif", dpi=DPI)
    return cli.run(["convert", "--quiet", "--jobs", "1", *line.split()])


def pages_of(pdf):
    return [shops_in(page) for page in run("pdftotext", pdf, "-").split("\f")[:-1]]


def test_each_item_is_an_upright_page():
    assert convert("glass.tif -o out.pdf --divide items", glass=three_receipts()) == 0
    assert pages_of("out.pdf") == [[shop] for shop in SHOPS[:3]]
    with pikepdf.open("out.pdf") as pdf:
        assert [page.obj.get("/Rotate", 0) for page in pdf.pages] == [0, 270, 180]


def test_separate_items_are_numbered_past_the_inputs():
    Image.fromarray(render("Garden gate")).save("glass-2.pdf")
    before = Path("glass-2.pdf").read_bytes()
    assert convert("glass.tif glass-2.pdf --out-dir . --divide items --separate", glass=three_receipts()) == 0
    assert [pages_of(f"glass-{ending}.pdf") for ending in ("1", "3", "4", "2-2-1")] == [[[shop]] for shop in SHOPS]
    assert Path("glass-2.pdf").read_bytes() == before
    assert convert("glass.tif -o out.pdf --separate") == 2


@pytest.mark.parametrize("turns", [1, 2])
def test_the_left_page_of_a_book_comes_first_whichever_way_it_lay(turns):
    assert convert("book.tif -o out.txt --divide book", book=np.rot90(open_book(), turns)) == 0
    assert shops_in(Path("out.txt").read_text()) == list(SHOPS[:2])


def test_the_right_page_of_a_hebrew_book_comes_first():
    right, left = lines_in("heb", 24)[:2], lines_in("heb", 24)[2:4]
    sheet = put(put(Sheet(1600, 1000, 240), "heb", 5 * right, 1500), "heb", 5 * left, 700)
    shadow = 1 - 0.7 * np.exp(-np.abs(np.arange(1600) - 800) / 18)
    assert convert("book.tif -o out.txt --divide book -l heb", book=(sheet.pixels * shadow).astype(np.uint8)) == 0
    first, second = Path("out.txt").read_text().split("\f")[:2]
    assert right[0] in first and left[0] in second


def test_a_divided_pdf_keeps_its_title_and_its_bookmarks():
    with pikepdf.new() as pdf:
        for pixels in (open_book().repeat(2, 0).repeat(2, 1), render("Garden gate")):
            add_scan(pdf, Image.fromarray(pixels))
        pdf.docinfo["/Title"] = "Shops"
        with pdf.open_outline() as outline:
            outline.root.append(pikepdf.OutlineItem("Gate", 1))
        pdf.save("in.pdf")
    assert convert("in.pdf -o out.pdf --divide book") == 0
    assert pages_of("out.pdf") == [["Bakery"], ["Pharmacy"], ["Garden"]]
    with pikepdf.open("out.pdf") as pdf, pdf.open_outline() as outline:
        assert pdf.docinfo.Title == "Shops" and outline.root[0].destination[0].objgen == pdf.pages[2].objgen
        assert np.allclose([pikepdf.Rectangle(page.mediabox).width for page in pdf.pages[:2]], 240, atol=5)


def test_a_photographed_sheet_is_cut_out_with_the_words_in_its_corners():
    assert convert("photo.tif -o out.json -f txt --crop", photo=photograph(letter().pixels)) == 0
    (page,) = json.loads(Path("out.json").read_text())["pages"]
    assert page["height"] / page["width"] == pytest.approx(297 / 210, rel=0.04)
    assert sorted(shops_in(Path("out.txt").read_text())) == sorted(SHOPS)


def test_a_photograph_of_something_light_without_words_stays_whole():
    assert convert("wall.tif -o out.json --crop", wall=photograph(Sheet(840, 1188, 250).pixels)) == 0
    assert json.loads(Path("out.json").read_text())["pages"][0]["width"] == 1080


def test_a_photograph_with_words_beside_the_sheet_stays_whole():
    photo = photograph(letter().pixels)
    photo[20:90, 300:700] = Sheet(400, 70, 200).text(20, 50, "Paid on Monday").pixels[..., None]
    assert convert("photo.tif -o out.txt --crop", photo=photo) == 0
    assert "Monday" in Path("out.txt").read_text()


def test_a_photograph_stays_whole_if_its_flat_sheet_has_fewer_words(monkeypatch):
    def losing_a_line(*arguments, flattened=flattening.flattened):
        flat, dpi = flattened(*arguments)
        return flat[len(flat) // 10 :], dpi

    monkeypatch.setattr(flattening, "flattened", losing_a_line)
    assert convert("photo.tif -o out.txt --crop", photo=photograph(letter().pixels)) == 0
    assert sorted(shops_in(Path("out.txt").read_text())) == sorted(SHOPS)
