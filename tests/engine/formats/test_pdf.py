"""The PDF as an archival file."""

import pickle
import subprocess
import sys
from dataclasses import replace
from datetime import datetime, timedelta, timezone

import numpy as np
import pikepdf
import pytest
from pikepdf import pdfa

from scanwright.engine.compress.unread import unread_page
from scanwright.engine.errors import OutputError
from scanwright.engine.formats import pdf as pdf_module
from scanwright.engine.formats.document import DocumentWriter
from scanwright.engine.formats.sources.source_page import SourcePage
from scanwright.engine.records import Box, Page
from tests.documents import pictured, worded, written
from tests.pages import PROSE, bilevel, render, scanned, tinted
from tests.viewers import pdfium_pages, poppler_text

CREATED = datetime(2026, 3, 4, 5, 6, 7, tzinfo=timezone(-timedelta(hours=3, minutes=30)))


def kept(path, index, text="as it was"):
    return replace(worded(text), picture=SourcePage(path, index))


def test_every_kind_of_page_is_pdf_a(tmp_path):
    colour, black = tinted(scanned(render())), bilevel(render())
    pages = [pictured(pixels, mode)[0] for pixels in (colour, black) for mode in ("faithful", "no-symbols", "original")]
    pages += [worded("Ωμέγα 𝔸", rotation=90, degrees=-90, languages=("ell",)), worded("vast", dpi=(2, 3))]
    pages += [unread_page(black[:2, :2], (1200, 1200)), pictured(tinted(np.full((50, 50), 255, np.uint8)))[0]]
    pdf = written(tmp_path / "all.pdf", *pages, title='a <b> & "c" \udcff\0 (é\\')
    assert pdfa.validate_written(pdf, "2b").findings == []


def test_language_title_and_dates_are_stated(tmp_path):
    page = worded("Grüße", languages=("deu", "eng"))
    with pikepdf.open(written(tmp_path / "a.pdf", page, title="Tom & <Jerry>", created=CREATED)) as pdf:
        description = pdf.open_metadata()
        assert pdf.Root.Lang == "de" and set(description["dc:language"]) == {"de", "en"}
        assert pdf.docinfo.Title == description["dc:title"] == "Tom & <Jerry>"
        assert pdf.docinfo.CreationDate == "D:20260304050607-03'30'"
        assert datetime.fromisoformat(description["xmp:CreateDate"]) == CREATED


@pytest.mark.parametrize(
    ("size", "dpi", "crop", "inches"),
    [
        ((2550, 3300), (300, 300), None, (8.5, 11)),
        ((1734, 1078), (204, 98), None, (8.5, 11)),
        ((2550, 3300), (300, 300), Box(150, 300, 750, 1500), (2, 4)),
        ((1200, 150000), (300, 300), None, (4, 500)),
    ],
)
def test_a_page_has_its_true_size(tmp_path, size, dpi, crop, inches):
    page = replace(worded("word"), width=size[0], height=size[1], dpi=dpi, crop=crop)
    with pikepdf.open(written(tmp_path / "a.pdf", page)) as pdf:
        sides, unit = [float(side) for side in pdf.pages[0].MediaBox[2:]], pdf.pages[0].get("/UserUnit", 1)
    assert max(sides) <= 14400
    assert [side * unit / 72 for side in sides] == pytest.approx(inches, rel=1e-5)


def test_a_cropped_and_turned_page_shows_that_part_upright(tmp_path):
    pixels = bilevel(render())
    page = replace(pictured(pixels)[0], crop=Box(101, 52, 903, 333), rotation=90)
    assert np.array_equal(pdfium_pages(written(tmp_path / "a.pdf", page))[0], np.rot90(pixels[52:333, 101:903], -1))


def test_the_same_pages_make_the_same_file(tmp_path):
    page = pictured(scanned(render()))[0]
    first, second = (written(tmp_path / name, page, page, created=CREATED) for name in ("a.pdf", "b.pdf"))
    assert first.read_bytes() == second.read_bytes()
    with pikepdf.open(first) as pdf:
        assert pdf.Root.OutputIntents[0].DestOutputProfile.read_bytes()[24:26] == (2000).to_bytes(2)  # not this year


def test_kept_pages_take_their_places_and_end_the_claim_of_pdf_a(tmp_path):
    one, two = (written(tmp_path / f"{name}.pdf", worded(f"{name}0"), worded(f"{name}1")) for name in "ab")
    pages = [kept(one, 1), worded("scan1"), kept(two, 0), kept(two, 1), worded("scan2"), kept(one, 0)]
    pdf = written(tmp_path / "mixed.pdf", *pickle.loads(pickle.dumps(pages)))
    assert poppler_text(pdf).split() == ["a1", "scan1", "b0", "b1", "scan2", "a0"]
    with pikepdf.open(pdf) as document:
        assert "pdfaid:part" not in document.open_metadata()
    assert poppler_text(written(tmp_path / "only.pdf", kept(one, 0))).split() == ["a0"]
    assert written(tmp_path / "mixed.txt", kept(one, 0)).read_text() == "as it was\n"


@pytest.mark.parametrize("source", ["missing.pdf", "short.pdf", "junk.pdf"])
def test_a_page_that_cannot_be_kept_is_named(tmp_path, source):
    written(tmp_path / "short.pdf", worded("one"))
    (tmp_path / "junk.pdf").write_text("junk")
    with pytest.raises(OutputError, match=source):
        written(tmp_path / "out" / "a.pdf", kept(tmp_path / source, 3))
    assert not list((tmp_path / "out").iterdir())


def test_a_page_without_a_picture_is_refused(tmp_path):
    with pytest.raises(OutputError, match="text alone"):
        written(tmp_path / "a.pdf", Page(10, 10, (300, 300)))


def test_a_file_that_was_damaged_on_disk_is_not_delivered(tmp_path):
    document = DocumentWriter({"pdf": tmp_path / "a.pdf"})
    document.add(unread_page(scanned(render()), (300, 300)))
    with next(tmp_path.iterdir()).open("r+b") as file:
        file.seek(5000)
        file.write(b"rot")
    with pytest.raises(OutputError, match="reads back differently"):
        document.close()
    assert not list(tmp_path.iterdir())


def test_a_file_that_was_written_wrongly_is_not_delivered(tmp_path, monkeypatch):
    monkeypatch.setattr(pdf_module.MaskWriter, "flush", lambda _: None)
    with pytest.raises(OutputError, match="failed its check"):
        written(tmp_path / "a.pdf", pictured(bilevel(render()))[0])
    assert not list(tmp_path.iterdir())


def test_ten_times_the_pages_take_hardly_more_memory(tmp_path):
    picture = pictured(scanned(render(PROSE[:190])))[0].picture
    bulky = replace(picture, residual=replace(picture.residual, data=picture.residual.data + bytes(200_000)))
    (tmp_path / "page").write_bytes(pickle.dumps(replace(worded(PROSE), picture=bulky)))
    script = """
import pathlib, pickle
from scanwright.engine.formats.document import DocumentWriter
for count in 50, 500:
    with DocumentWriter({"pdf": "long.pdf", "alto": "long.alto"}) as document:
        for _ in range(count):
            document.add(pickle.loads(pathlib.Path("page").read_bytes()))
    print(pathlib.Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
"""
    short, long = map(int, subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path).split())
    assert long < 1.1 * short
    assert (tmp_path / "long.pdf").stat().st_size > 500 * 200_000
    (tmp_path / "long.pdf").unlink()
