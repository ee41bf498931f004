"""The real OCRmyPDF with our engine, on a machine without Tesseract."""

import os
import subprocess
import sys
from types import SimpleNamespace

import ocrmypdf
import pikepdf
import pypdfium2
import pytest
from PIL import Image

from scanwright.daemon.ocrmypdf_scanwright.ocr_engine import ScanwrightEngine, check_reading
from scanwright.engine import Reader
from tests.pages import PROSE, Sheet, render, scanned, skewed

TEXT = "\n".join(PROSE.split("\n")[:3])


@pytest.fixture(autouse=True)
def without_tesseract(tmp_path, monkeypatch):
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/tesseract").write_text("#!/bin/sh\nexit 1\n")
    (tmp_path / "bin/tesseract").chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.chdir(tmp_path)


def scans(*pages):
    first, *rest = (Image.fromarray(scanned(page)) for page in pages)
    first.save("in.pdf", save_all=True, append_images=rest, resolution=300, quality=90)


def run(**options):
    """As paperless-ngx calls it. Returns the sidecar's text, and that of each page."""
    options = {"language": ["eng"], "output_type": "pdf", "optimize": 0, "use_threads": True, **options}
    ocrmypdf.ocr("in.pdf", "out.pdf", sidecar="out.txt", plugins=["ocrmypdf_scanwright"], progress_bar=False, **options)
    with open("out.txt", encoding="utf-8") as sidecar:  # noqa: PTH123
        return sidecar.read(), [page.get_textpage() for page in pypdfium2.PdfDocument("out.pdf")]


def test_the_command_line_takes_the_plugin_and_its_languages(tmp_path):
    scans(render("Die Gebühren für den Hafen"), Sheet(600, 300).pixels)
    options = "--plugin ocrmypdf_scanwright -l deu+eng --output-type pdf -O0 --sidecar out.txt in.pdf out.pdf"
    subprocess.run([sys.executable, "-m", "ocrmypdf", *options.split()], check=True)
    assert (tmp_path / "out.txt").read_text().split("\f") == ["Die Gebühren für den Hafen\n", ""]
    with pikepdf.open("out.pdf") as pdf:
        assert "Scanwright" in str(pdf.docinfo.Creator)


@pytest.mark.parametrize("renderer", ["auto", "hocr"])
def test_words_lie_on_their_print_in_prose_and_in_tables(renderer):
    sheet = Sheet(1300, 600).text(60, 100, TEXT)
    for row, cells in enumerate([("Rope", "12.40"), ("Oil", "3.95"), ("Paint", "7.25")]):
        sheet.text(60, 380 + 60 * row, cells[0]).text(600, 380 + 60 * row, cells[1])
    scans(sheet.pixels)
    sidecar, (layer,) = run(pdf_renderer=renderer)
    assert sidecar.split() == layer.get_text_range().split() == f"{TEXT} Rope 12.40 Oil 3.95 Paint 7.25".split()
    assert layer.get_text_bounded(*(pixels * 72 / 300 for pixels in (590, 150, 700, 195))).strip() == "3.95"


def test_pages_are_turned_upright_and_levelled_side_by_side():
    scans(*(skewed(render(TEXT), degrees) for degrees in (2, 88, 181, 273)))
    sidecar, layers = run(rotate_pages=True, deskew=True, jobs=2)
    assert [page.split() for page in sidecar.split("\f")] == [TEXT.split()] * 4
    assert [layer.get_text_range().split() for layer in layers] == [TEXT.split()] * 4
    reader = Reader(compression=None)
    for page in pypdfium2.PdfDocument("out.pdf"):
        seen = reader.read(page.render(scale=300 / 72, grayscale=True).to_numpy().squeeze())
        assert (seen.rotation, seen.skew) == (0, pytest.approx(0, abs=0.2))


def test_a_timeout_of_nought_reads_nothing():
    scans(render(TEXT))
    sidecar, (layer,) = run(tesseract_timeout=0)
    assert sidecar == layer.get_text_range() == ""


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"language": ["eng", "xyz"]}, ocrmypdf.MissingDependencyError, "xyz"),
        ({"user_words": "missing.txt"}, ocrmypdf.BadArgsError, "missing.txt"),
    ],
)
def test_what_cannot_be_read_with_is_refused_at_the_start(options, error, message):
    scans(render(TEXT))
    with pytest.raises(error, match=message):
        run(**options)


def test_options_are_checked_before_version_16_has_filled_in_its_default_language():
    options = SimpleNamespace(languages=None, user_words=None)
    check_reading(options)
    assert ScanwrightEngine.languages(options) == {"eng"}
