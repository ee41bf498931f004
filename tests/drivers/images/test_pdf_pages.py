import numpy as np
import pikepdf
import pytest
from PIL import Image, ImageOps

from scanwright.drivers.images.files import ImageFile
from scanwright.drivers.images.pages import Scan
from tests.drivers.images.forms import add_scan, add_typeset
from tests.pages import render

PAGE = Image.fromarray(render())


@pytest.fixture
def only_page(tmp_path):
    def build(add, detail="colour", reread=False):
        with pikepdf.new() as pdf:
            add(pdf)
            pdf.save(tmp_path / "in.pdf")
        with ImageFile(tmp_path / "in.pdf", reread=reread) as file:
            return file.page(0, detail)

    return build


def letter(pdf):
    return add_typeset(pdf, b"BT /F 12 Tf 72 770 Td (Caf\xe9 au re-) Tj 0 -14 Td (gard) Tj ET")


def test_a_typeset_page_gives_its_words_and_their_places(only_page):
    page = only_page(letter)
    assert [[word.text for word in line] for line in page.lines] == [["Café", "au", "re-"], ["gard"]]
    first = page.lines[0][0]
    assert (first.left, first.bottom) == pytest.approx((300, 300), abs=4)
    assert (page.width, page.height) == (2479, 3508)


def test_a_typeset_page_can_be_had_as_pixels(only_page):
    page = only_page(letter, reread=True)
    assert page.pixels.shape == (3508, 2479)
    assert page.pixels[260:300, 300:400].min() == 0


def test_a_scan_with_hidden_text_comes_with_that_text_unless_read_again(only_page):
    def scan(pdf):
        add_scan(pdf, PAGE, content=b"BT 3 Tr /F 9 Tf 9 9 Td (harbour) Tj ET")

    page = only_page(scan)
    assert np.array_equal(page.pixels, PAGE) and page.place.stamp[0][0].is_hidden
    assert not only_page(scan, reread=True).place.stamp
    assert np.array_equal(only_page(scan, reread=True).pixels, PAGE)


@pytest.mark.parametrize("more", [b"", b"9 9 50 5 re f "])
@pytest.mark.parametrize("repeats", [1, 20])
def test_a_scan_comes_apart_from_its_stamp_however_long(only_page, repeats, more):
    stamp = b"BT /F 1 Tf 9 3 Td (%s) Tj ET" % (b"EXHIBIT 0042 " * repeats)
    page = only_page(lambda pdf: add_scan(pdf, PAGE, content=more + stamp))
    assert isinstance(page, Scan) and page.place.images_alone
    assert np.array_equal(page.pixels, PAGE)
    assert [word.text for word in page.place.stamp[0]] == ["EXHIBIT", "0042"] * repeats
    assert (page.place.stamp[0][0].left, page.place.stamp[0][0].bottom) == pytest.approx((38, PAGE.height - 12), abs=1)


def test_what_lies_outside_the_crop_box_is_in_the_scan(only_page):
    def cropped(pdf):
        add_scan(pdf, PAGE, rotate=90)
        pdf.pages[0].CropBox = [24, 12, 48, 36]

    page = only_page(cropped)
    assert np.array_equal(page.pixels, np.rot90(PAGE, -1))
    assert page.place.crop == (50, 100, 150, 200)


def test_a_scan_with_margins_keeps_its_resolution_and_page_size(only_page):
    page = only_page(lambda pdf: add_scan(pdf, PAGE, placing=lambda w, h: ((w + 24, h + 24), (w, 0, 0, h, 12, 12))))
    assert np.array_equal(page.pixels[50:-50, 50:-50], PAGE)
    assert page.dpi == pytest.approx((300, 300))


def test_a_mirrored_image_comes_as_it_is_shown(only_page):
    page = only_page(lambda pdf: add_scan(pdf, ImageOps.flip(PAGE), placing=lambda w, h: ((w, h), (w, 0, 0, -h, 0, h))))
    assert np.array_equal(page.pixels, PAGE)


def test_a_jpeg_is_passed_on_only_if_the_pdf_shows_it_as_stored(only_page):
    plain = only_page(lambda pdf: add_scan(pdf, PAGE, jpeg=True, rotate=270), "original")
    inverted = only_page(lambda pdf: add_scan(pdf, PAGE, jpeg=True, Decode=[1, 0]), "original")
    assert plain.jpeg.startswith(b"\xff\xd8") and plain.rotation == 270
    assert inverted.jpeg is None


def test_every_page_of_a_long_pdf_is_its_own(tmp_path):
    with pikepdf.new() as pdf:
        for level in range(40):
            add_scan(pdf, Image.new("L", (50, 50), level))
        pdf.save(tmp_path / "long.pdf")
    with ImageFile(tmp_path / "long.pdf") as file:
        assert [file.page(index).pixels[9, 9] for index in range(len(file))] == list(range(40))
