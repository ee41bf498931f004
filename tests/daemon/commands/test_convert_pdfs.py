"""A scanned PDF gains its text, and loses nothing."""

import json
from pathlib import Path

import numpy as np
import pikepdf
import pypdfium2
import pytest
from pikepdf import Array, Dictionary, Name, pdfa
from PIL import Image

from scanwright.daemon import cli
from scanwright.engine.formats.facts import RELEASE
from tests.drivers.images.forms import add_scan, add_typeset, sign
from tests.pages import PROSE, Sheet, render, scanned, skewed
from tests.viewers import pdfium_pages, pdfium_text

TEXT = "\n".join(PROSE.splitlines()[:4])
PAGE = Image.fromarray(scanned(Sheet(1500, 700).text(100, 120, TEXT).text(100, 660, "margin").pixels))
STAMP = "Case 4-31-cv-00217 Document 18-2 Filed 05/04/31 Page 1 of 1 PageID 77. Downloaded from the county library " * 2
FOOTER = b"BT /F 3 Tf 9 30 Td (%s) Tj ET" % STAMP.encode()
CROP = [12, 24, 350, 160]


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def convert(line="in.pdf"):
    assert cli.run(["convert", "--jobs", "1", "-o", "out.pdf", "--format", "txt,json", *line.split()]) == 0
    return pikepdf.open("out.pdf")


def looks_alike(one, other):
    """Within what compression changes: no square of 8 pixels is far off."""
    for pair in zip(pdfium_pages(one), pdfium_pages(other), strict=True):
        first, second = (np.asarray(Image.fromarray(page).reduce(8), int) for page in pair)
        assert np.abs(first - second).max() < 45


def annotate(pdf, page, subtype, box, **keys):
    drawing = pdf.make_stream(b"1 0 0 rg 0 0 1 1 re f", Subtype=Name.Form, BBox=[0, 0, 1, 1], Resources={})
    looks = {} if subtype == "Link" else {"AP": Dictionary(N=drawing)}
    keys = {"Type": Name.Annot, "Subtype": Name(f"/{subtype}"), "Rect": box, "F": 4} | looks | keys
    page.Annots = Array([*page.get("/Annots", []), annotation := pdf.make_indirect(Dictionary(**keys))])
    return annotation


def write_rich(path, title="Harbour dues"):
    with pikepdf.new() as pdf:
        add_scan(pdf, PAGE)
        add_scan(pdf, PAGE.transpose(Image.Transpose.ROTATE_90), rotate=90)
        first, second = pdf.pages
        first.CropBox = CROP
        pdf.docinfo = pdf.make_indirect(Dictionary(Title=title, Author="Office", Shelf="B 7", CreationDate="D:1999"))
        with pdf.open_metadata(update_docinfo=False) as description:
            description["dc:rights"] = "Free to use"
        with pdf.open_outline() as outline:
            outline.root.append(pikepdf.OutlineItem(title, 1))
        pdf.attachments["dues.csv"] = title.encode()
        pdf.Root.PageLabels = Dictionary(Nums=[0, Dictionary(S=Name.r, St=4), 1, Dictionary(S=Name.D, P="A-")])
        annotate(pdf, first, "Link", [20, 30, 40, 40], Dest=[second.obj, Name.Fit])
        annotate(pdf, first, "FreeText", [50, 30, 70, 40], Contents="paid twice", DA="0 g")
        field = annotate(pdf, second, "Widget", [150, 30, 160, 60], FT=Name.Tx, T="berth", V="seventeen")
        pdf.Root.AcroForm = Dictionary(Fields=[field])
        pdf.save(path)


def test_every_part_of_a_pdf_comes_through():
    write_rich("in.pdf")
    with convert() as pdf:
        first, second = pdf.pages
        facts = [str(pdf.docinfo[key]) for key in ("/Title", "/Author", "/Shelf", "/CreationDate")]
        assert facts == ["Harbour dues", "Office", "B 7", "D:1999"]
        assert [pdf.open_metadata()[key] for key in ("dc:title", "dc:rights")] == ["Harbour dues", "Free to use"]
        (bookmark,) = pdf.open_outline().root
        assert (bookmark.title, bookmark.destination[0].objgen) == ("Harbour dues", second.objgen)
        assert pdf.attachments["dues.csv"].get_file().read_bytes() == b"Harbour dues"
        assert [page.label for page in pdf.pages] == ["iv", "A-1"]
        link, remark = first.Annots
        assert link.Dest[0].objgen == second.objgen and remark.Contents == "paid twice"
        assert pdf.Root.AcroForm.Fields[0].objgen == second.Annots[0].objgen and second.Annots[0].V == "seventeen"
        assert list(first.CropBox) == CROP
        looks_alike("in.pdf", "out.pdf")
        # Without the crop box and the annotations, the whole scan shows and nothing else.
        del first.CropBox, first.Annots, second.Annots
        pdf.save("bare.pdf")
    assert all(np.abs(page - np.asarray(PAGE, int)).mean() < 6 for page in pdfium_pages("bare.pdf"))
    assert pdfium_text("bare.pdf").split() == [*TEXT.split(), "margin"] * 2
    assert Path("out.txt").read_text().split() == f"{TEXT} paid twice {TEXT} seventeen margin".split()
    assert json.loads(Path("out.json").read_text())["pages"][0]["crop"] == [50, 33, 1458, 600]
    assert Path("out.pdf").stat().st_size < Path("in.pdf").stat().st_size / 10


@pytest.mark.parametrize("level", ["2b", "3b"])
def test_the_level_that_is_claimed_holds(level, capsys):
    with pikepdf.new() as pdf:
        add_scan(pdf, PAGE)
        pdf.docinfo["/Title"] = "Dues"
        annotate(pdf, pdf.pages[0], "Link", [20, 30, 40, 40], Dest=[pdf.pages[0].obj, Name.Fit])
        if level == "3b":
            pdf.attachments["dues.csv"] = b"1,2"
        pdf.save("in.pdf")
    with convert() as pdf:
        assert pdf.open_metadata().pdfa_status == level.upper() and pdf.docinfo.Title == "Dues"
        assert str(pdf.docinfo.Producer) == pdf.open_metadata()["pdf:Producer"] == f"Scanwright {RELEASE}"
    assert pdfa.validate_written("out.pdf", level).findings == []
    assert "PDF/A" not in capsys.readouterr().err


@pytest.mark.parametrize("part", ["hidden note", "metadata"])
def test_what_pdf_a_forbids_is_kept_and_the_claim_dropped(part, capsys):
    with pikepdf.new() as pdf:
        add_scan(pdf, PAGE)
        annotate(pdf, pdf.pages[0], "Text", [20, 30, 40, 40], F=2 if part == "hidden note" else 28, Contents="secret")
        with pdf.open_metadata() as description:
            description["pdfaid:part"], description["pdfaid:conformance"] = "1", "B"
            description["{urn:x:office}shelf" if part == "metadata" else "dc:source"] = "B 7"
        pdf.save("in.pdf")
    with convert() as pdf:
        assert pdf.pages[0].Annots[0].Contents == "secret" and b"B 7" in pdf.Root.Metadata.read_bytes()
        assert not pdf.open_metadata().pdfa_status
    assert "out.pdf: The result does not claim to be PDF/A: it" in capsys.readouterr().err


def test_joined_files_each_bring_their_parts():
    write_rich("one.pdf", "One")
    write_rich("two.pdf", "Two")
    PAGE.save("cover.png")
    with convert("cover.png one.pdf cover.png two.pdf") as pdf:
        assert [page.label for page in pdf.pages] == ["1", "iv", "A-1", "4", "iv", "A-1"]
        marks = [(mark.title, pikepdf.Page(mark.destination[0]).index) for mark in pdf.open_outline().root]
        assert marks == [("One", 2), ("Two", 5)]
        assert [file.get_file().read_bytes() for file in pdf.attachments.values()] == [b"One", b"Two"]
        assert [pikepdf.Page(pdf.pages[place].Annots[0].Dest[0]).index for place in (1, 4)] == [2, 5]
        assert [field.V for field in pdf.Root.AcroForm.Fields] == ["seventeen"] * 2
        assert pdf.docinfo.Title == "One"
    assert pdfium_text("out.pdf").count("harbour") == 6 * TEXT.count("harbour") > 0


@pytest.mark.parametrize("typeset", [False, True])
def test_a_signature_is_not_carried_over_and_that_is_said(typeset, capsys):
    with pikepdf.new() as pdf:
        add_typeset(pdf, FOOTER) if typeset else add_scan(pdf, PAGE)
        sign(pdf, annotate(pdf, pdf.pages[0], "Widget", [20, 30, 40, 40]))
        pdf.Root.AcroForm.Fields.append(annotate(pdf, pdf.pages[0], "Widget", [0, 0, 9, 9], FT=Name.Sig, T="second"))
        pdf.save("in.pdf")
    with convert("in.pdf --quiet") as pdf:
        assert not any("/ByteRange" in item for item in pdf.objects if isinstance(item, Dictionary))
        assert [field.T for field in pdf.Root.AcroForm.Fields] == ["second"]
        assert [item.Subtype for item in pdf.pages[0].Annots] == [Name.Stamp, Name.Widget]
    (said,) = capsys.readouterr().err.splitlines()
    assert said.endswith("in.pdf: The original is digitally signed, but the result is unsigned. Keep the original.")


@pytest.mark.parametrize("form", ["plain", "on a white ground", "in a form", "small on its sheet"])
def test_a_scan_under_a_long_stamp_is_read_and_keeps_the_stamp(form):
    with pikepdf.new() as pdf:
        placing = (lambda w, h: ((600, 600), (w, 0, 0, h, 48, 240))) if form == "small on its sheet" else None
        add_scan(pdf, PAGE, content=FOOTER, placing=placing)
        if form == "on a white ground":
            pdf.pages[0].contents_add(b"q 1 g 0 0 400 200 re f Q ", prepend=True)
        if form == "in a form":
            pdf.add_blank_page(page_size=(360, 168)).add_overlay(pdf.pages[0])
            del pdf.pages[0]
        pdf.save("in.pdf")
    convert().close()
    lowest = ["margin", *STAMP.split()] if form == "small on its sheet" else [*STAMP.split(), "margin"]
    words = TEXT.split() + lowest
    assert sorted(pdfium_text("out.pdf").split()) == sorted(words)
    assert Path("out.txt").read_text().split() == words
    looks_alike("in.pdf", "out.pdf")
    assert (Path("out.pdf").stat().st_size < Path("in.pdf").stat().st_size / 10) == (form != "on a white ground")


def test_a_page_whose_picture_has_no_new_words_is_kept():
    with pikepdf.new() as pdf:
        add_scan(pdf, Image.linear_gradient("L").resize(PAGE.size), content=FOOTER)
        add_scan(pdf, Image.fromarray(Sheet(600, 200).text(100, 100, "harbour office").pixels))
        pdf.pages[1].contents_add(b"BT /F 10 Tf 24 24 Td (harbour office) Tj ET ", prepend=True)
        pdf.save("in.pdf")
    convert().close()
    assert pdfium_text("out.pdf").split() == [*STAMP.split(), "harbour", "office"]
    assert np.array_equal(*(pdfium_pages(name)[1] for name in ("in.pdf", "out.pdf")))


def test_a_layer_that_is_switched_off_is_still_there():
    with pikepdf.new() as pdf:
        add_scan(pdf, PAGE, content=b"/OC /L BDC 0 0 99 99 re f EMC")
        layer = pdf.make_indirect(Dictionary(Type=Name.OCG, Name="draft"))
        pdf.pages[0].Resources.Properties = Dictionary(L=layer)
        pdf.Root.OCProperties = Dictionary(OCGs=[layer], D=Dictionary(OFF=[layer]))
        pdf.save("in.pdf")
    with convert() as pdf:
        del pdf.Root.OCProperties.D.OFF
        pdf.save("on.pdf")
    assert pdfium_text("out.pdf").split() == [*TEXT.split(), "margin"]
    assert pdfium_pages("on.pdf")[0][-300:, :300].max() == 0


@pytest.mark.parametrize("rotate", [0, 90, 180, 270])
def test_a_page_anywhere_in_its_space_comes_upright_and_straight(rotate):
    level = render(TEXT, margin=150)
    with pikepdf.new() as pdf:
        scan = Image.fromarray(skewed(level, 3))
        add_scan(pdf, scan, rotate=rotate, placing=lambda w, h: ((w, h), (w, 0, 0, h, -50, 70)))
        pdf.pages[0].MediaBox = [-50, 70, scan.width * 0.24 - 50, scan.height * 0.24 + 70]
        pdf.save("in.pdf")
    convert("in.pdf --straighten").close()
    (shown,) = pdfium_pages("out.pdf")
    assert shown.shape == pytest.approx(scan.size[::-1], abs=1)
    assert np.ptp(np.flatnonzero(shown.min(1) < 99)) == pytest.approx(np.ptp(np.flatnonzero(level.min(1) < 99)), abs=4)
    with pypdfium2.PdfDocument("out.pdf") as document:
        left, _, _, top = document[0].get_textpage().get_charbox(0)
        sheet = document[0].get_bbox()
    first = np.flatnonzero(shown.min(0) < 99)[0], np.flatnonzero(shown.min(1) < 99)[0]
    assert ((left - sheet[0]) / 0.24, (sheet[3] - top) / 0.24) == pytest.approx(first, abs=8)


def test_damaged_labels_and_metadata_cost_nothing_else():
    write_rich("rich.pdf")
    with pikepdf.open("rich.pdf") as pdf:
        pdf.Root.PageLabels, pdf.Root.Metadata = Dictionary(Nums=[0, 5]), pdf.make_stream(b"<no XML")
        pdf.save("in.pdf", fix_metadata_version=False)
    with convert() as pdf:
        assert pdf.open_metadata()["dc:title"] == "Harbour dues" and len(pdf.pages[0].Annots) == 2
