"""However a page comes, it reads like the clean file, and its PDF page has the size of the paper."""

import numpy as np
import pikepdf
import pytest
from PIL import Image, ImageOps
from rapidfuzz.distance import Levenshtein

from scanwright.daemon import cli
from tests.drivers.images.forms import FORMS, black_and_white, saved
from tests.pages import PROSE, render, skewed

TEXT = "\n".join(PROSE.splitlines()[:4])
PAGE = Image.fromarray(render(TEXT))


def scanned_at(across, down, tag=None, convert=lambda page: page, **options):
    def write(page, path):
        fine = Image.fromarray(render(TEXT, size=168, margin=240))
        size = round(page.width * across / 300), round(page.height * down / 300)
        convert(fine.resize(size, Image.Resampling.BOX)).save(path, dpi=tag or (across, down), **options)

    return write


def turned(degrees):
    return saved(lambda page: page.rotate(degrees, expand=True))


SAME_SHEET = FORMS | {
    "upside-down.png": turned(180),
    "turned-left.png": turned(90),
    "turned-right.png": turned(270),
    "negative.png": saved(ImageOps.invert),
    "negative-1-bit.tif": saved(lambda page: black_and_white(ImageOps.invert(page)), compression="group4"),
    **{f"{dpi}-dpi.png": scanned_at(dpi, dpi) for dpi in (150, 200, 400, 600, 1200)},
    "fine-fax.tif": scanned_at(204, 196, convert=black_and_white, compression="group3"),
    "standard-fax.tif": scanned_at(204, 98, convert=black_and_white, compression="group3"),
    "half-step.png": scanned_at(300, 600),
    "coarse-lines.png": scanned_at(300, 200),
}
OTHER_SHEET = {
    **{f"skewed-{by}.png": saved(lambda page, by=by: Image.fromarray(skewed(np.array(page), by))) for by in (-7, 1, 4)},
    "600-called-72.png": scanned_at(600, 600, tag=(72, 72)),
    "150-called-1200.png": scanned_at(150, 150, tag=(1200, 1200)),
}


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    folder, out = tmp_path_factory.mktemp("forms"), tmp_path_factory.mktemp("read")
    forms = {"clean.png": saved()} | SAME_SHEET | OTHER_SHEET
    for number, (name, write) in enumerate(forms.items()):
        (folder / str(number)).mkdir()
        write(PAGE, folder / str(number) / name)
    assert cli.run(["convert", str(folder), "--out-dir", str(out), "--format", "pdf,txt", "--jobs", "1"]) == 0
    return lambda name, suffix: next((out / str(list(forms).index(name))).glob(f"*{suffix}"))


def test_the_clean_page_is_read_right(result):
    assert result("clean.png", ".txt").read_text().split() == TEXT.split()


@pytest.mark.parametrize("name", SAME_SHEET | OTHER_SHEET)
def test_it_reads_like_the_clean_page(name, result):
    text, clean = (result(each, ".txt").read_text() for each in (name, "clean.png"))
    if name == "standard-fax.tif":  # at 98 lines an inch, `ffi` and `fli` are hardly told apart
        assert Levenshtein.distance(text, clean) <= 1
    else:
        assert text == clean


@pytest.mark.parametrize("name", SAME_SHEET)
def test_its_pdf_page_is_upright_and_of_the_true_size(name, result):
    with pikepdf.open(result(name, ".pdf")) as pdf:
        (page,) = pdf.pages
        size = [float(edge) for edge in list(page.mediabox)[2:]]
        rotation = int(page.get("/Rotate", 0))
    turns = {"upside-down.png": 180, "turned-left.png": 90, "turned-right.png": 270, "turned-by-rotate.pdf": 90}
    assert rotation == turns.get(name, 0)
    assert size[:: -1 if rotation % 180 else 1] == pytest.approx([side * 72 / 300 for side in PAGE.size], abs=0.5)
