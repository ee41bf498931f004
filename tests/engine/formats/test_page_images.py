"""The formats jpg and png, and pages that keep their colour only if they have some."""

from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from scanwright.engine import DocumentWriter, OutputError, Reader
from scanwright.engine.compress.unread import unread_page
from scanwright.engine.ink.colour import has_colour
from scanwright.engine.records import Box
from tests.documents import worded, written
from tests.pages import PROSE, bilevel, render, scanned, tinted
from tests.viewers import pdfium_pages

DPI = (300, 300)


def test_png_is_the_scan_and_jpg_close_to_it(tmp_path):
    pixels = tinted(scanned(render()))
    page = Reader(compression=None, keep_scan=True).read(pixels, (300, 150))
    png, jpg = (Image.open(written(tmp_path / name, page)) for name in ("a.png", "a.jpg"))
    assert np.array_equal(png, pixels)
    assert np.abs(np.asarray(jpg, int) - pixels).mean() < 4
    assert jpg.info["dpi"] == (300, 150) == tuple(map(round, png.info["dpi"]))


def test_several_pages_are_numbered_and_appear_only_at_the_end(tmp_path):
    pages = [bilevel(render(word)) for word in ("one", "two")]
    with DocumentWriter({"png": tmp_path / "a.png", "txt": tmp_path / "a.txt"}) as document:
        for pixels in pages:
            document.add(unread_page(pixels, DPI))
        assert not list(tmp_path.glob("a*"))
    assert document.files == {"png": [tmp_path / "a-001.png", tmp_path / "a-002.png"], "txt": [tmp_path / "a.txt"]}
    assert len(list(tmp_path.iterdir())) == 3
    for path, pixels in zip(document.files["png"], pages, strict=True):
        assert np.array_equal(Image.open(path), pixels > 0)


@pytest.mark.parametrize("straight", [False, True])
def test_an_image_shows_what_the_pdf_shows(tmp_path, straight):
    page = unread_page(scanned(render(size=80), noise=0), DPI)
    page = replace(page, crop=Box(101, 52, 903, 433), rotation=90, skew=3, straight=straight)
    image, (drawn,) = Image.open(written(tmp_path / "a.png", page)), pdfium_pages(written(tmp_path / "a.pdf", page))
    assert np.corrcoef(np.ravel(image.reduce(4)), np.ravel(Image.fromarray(drawn).reduce(4)))[0, 1] > 0.95


def test_a_page_without_its_scan_is_refused_and_leaves_no_file(tmp_path):
    with pytest.raises(OutputError, match="keep_scan"):
        written(tmp_path / "a.jpg", unread_page(render(), DPI), worded("word"))
    assert not list(tmp_path.iterdir())


def black_print(paper=(246, 243, 232)):
    """With the coloured fringes of a sensor whose rows are out of step."""
    pixels = tinted(scanned(render(PROSE)), paper)
    pixels[..., 0], pixels[..., 2] = np.roll(pixels[..., 0], 1, 0), np.roll(pixels[..., 2], -1, 0)
    return pixels


def marked(colour, height, width):
    pixels = black_print()
    pixels[10 : 10 + height, 100 : 100 + width] = colour
    return pixels


def test_colour_is_a_mark_or_the_paper_but_not_a_cast_or_a_fringe():
    assert not has_colour(black_print(), DPI)
    assert has_colour(black_print((250, 205, 215)), DPI)
    assert has_colour(marked((50, 60, 150), 4, 70), DPI)
    assert has_colour(marked((250, 245, 130), 40, 150), DPI)


@pytest.mark.parametrize("compression", ["faithful", "original"])
def test_auto_colour_stores_only_coloured_pages_in_colour(tmp_path, compression):
    reader = Reader(compression=compression, auto_colour=True, keep_scan=True)
    for pixels, coloured in (black_print(), False), (marked((50, 60, 150), 4, 70), True):
        page = reader.read(pixels)
        assert (Image.open(written(tmp_path / "a.png", page)).mode == "RGB") == coloured
        assert np.ptp(pdfium_pages(written(tmp_path / "a.pdf", page), mode="RGB")[0], axis=2).any() == coloured
