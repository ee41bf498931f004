import json
import os
import pty
import subprocess
import sys
import termios
from pathlib import Path

import numpy as np
import pikepdf
import pytest
from PIL import Image

from scanwright.daemon import cli
from scanwright.daemon.batch import conversion
from scanwright.engine import Reader
from tests.drivers.images.forms import add_scan, add_typeset, with_orientation
from tests.pages import PROSE, Sheet, render, skewed
from tests.viewers import pdfium_pages

NAMES = ["first", "second", "third", "fourth", "fifth"]
PAGES = [
    Image.fromarray(render(f"This is the {name} page of the letter,\nand there is nothing more on it."))
    for name in NAMES
]
COMMAND = [sys.executable, "-m", "scanwright.daemon.cli", "convert"]


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def convert(line):
    return cli.run(["convert", "--quiet", "--jobs", "1", *line.split()])


def names_in(text):
    return [word for word in text.split() if word in NAMES]


def text_of(pdf):
    return subprocess.run(["pdftotext", pdf, "-"], capture_output=True, text=True, check=True).stdout


def write_tiff(path="all.tif"):
    first, *others = (page.copy() for page in PAGES)
    first.save(path, save_all=True, append_images=others, compression="tiff_lzw", dpi=(300, 300))


def test_a_folder_becomes_one_document_in_natural_order():
    Path("in").mkdir()
    for page, name in zip(PAGES, ["p1.png", "p2.jpg", "P9.tif", "p10.png", "p100.bmp"], strict=True):
        page.save(f"in/{name}")
    assert convert("in -o new/folder/letter.PDF --format txt") == 0
    assert names_in(text_of("new/folder/letter.PDF")) == names_in(Path("new/folder/letter.txt").read_text()) == NAMES


def test_several_jobs_share_one_document_and_show_progress_on_a_terminal():
    write_tiff()
    PAGES[0].save("one.png")
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    line = ["all.tif", "one.png", "--out-dir", "out", "--format", "pdf,txt", "--jobs", "3"]
    assert subprocess.run([*COMMAND, *line], stderr=theirs).returncode == 0
    assert b"/6 " in os.read(ours, 1 << 16)
    os.close(ours), os.close(theirs)
    assert names_in(text_of("out/all.pdf")) == NAMES
    assert sorted(path.name for path in Path("out").iterdir()) == ["all.pdf", "all.txt", "one.pdf", "one.txt"]


def test_one_job_is_one_thread_in_one_process():
    write_tiff()
    script = "import os; from scanwright.daemon.cli import main; del os.fork\n"
    script += "from scanwright.daemon.batch.progress import Progress\n"
    script += "Progress.step = lambda self: print(len(os.listdir('/proc/self/task'))); main()"
    plain = {name: value for name, value in os.environ.items() if "THREAD" not in name and "ORT_" not in name}
    line = ["convert", "all.tif", "-o", "out.pdf", "--jobs", "1"]
    done = subprocess.run([sys.executable, "-c", script, *line], env=plain, capture_output=True, text=True)
    assert (done.returncode, done.stdout.split()) == (0, ["1"] * 5)


@pytest.mark.parametrize("where", ["--out-dir out --format txt", "-o out/good.txt"])
def test_bad_files_get_a_line_each_and_the_rest_goes_on(where, capsys):
    PAGES[0].save("good.png")
    Path("cut.png").write_bytes(Path("good.png").read_bytes()[:2000])
    Path("empty.png").touch()
    assert convert(f"missing.png empty.png cut.png good.png {where}") == 8
    assert [line.split(": ")[1] for line in capsys.readouterr().err.splitlines()] == [
        "missing.png",
        "empty.png",
        "cut.png",
    ]
    assert [path.name for path in Path("out").iterdir()] == ["good.txt"]
    assert names_in(Path("out/good.txt").read_text()) == ["first"]


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("missing.png -o out.pdf", 4),
        ("good.png -o out.pdf --words missing.txt", 4),
        ("good.png -o out.pdf --enhance missing.json", 4),
        ("good.png -o good.png/out.pdf", 6),
        ("good.png -o out.docx", 2),
        ("good.png -o out.pdf --language klingon", 2),
        ("good.png -o out.pdf --out-dir out", 2),
        ("good.png", 2),
    ],
)
def test_a_failure_is_one_line_and_leaves_no_file(line, code, capsys):
    PAGES[0].save("good.png")
    assert convert(line) == code
    assert len(capsys.readouterr().err.splitlines()) == 1
    assert [path.name for path in Path().iterdir()] == ["good.png"]


def test_a_page_on_which_the_engine_fails_is_kept_as_an_image(monkeypatch, capsys):
    def failing(file, number, *arguments, read=conversion.treat_file_page, **options):
        return 1 / 0 if number == 1 else read(file, number, *arguments, **options)

    write_tiff()
    monkeypatch.setattr(conversion, "treat_file_page", failing)
    assert convert("all.tif -o out.pdf") == 8
    assert "all.tif: page 2 could not be read, and is kept as an image" in capsys.readouterr().err
    assert [names_in(page) for page in text_of("out.pdf").split("\f")[:3]] == [["first"], [], ["third"]]


def test_a_pdf_page_with_text_is_kept_between_scanned_ones():
    content = b"BT /F 12 Tf 72 700 Td (The second page was typeset) Tj ET"
    with pikepdf.new() as pdf:
        add_scan(pdf, PAGES[0])
        add_typeset(pdf, content)
        add_scan(pdf, PAGES[2])
        pdf.save("mixed.pdf")
    before = Path("mixed.pdf").read_bytes()
    assert convert("mixed.pdf --out-dir . --format pdf,txt,hocr,alto,json") == 0
    assert Path("mixed.pdf").read_bytes() == before
    assert names_in(text_of("mixed-2.pdf")) == names_in(Path("mixed-2.txt").read_text()) == NAMES[:3]
    with pikepdf.open("mixed-2.pdf") as pdf:
        assert pdf.pages[1].Contents.read_bytes() == content


def test_a_typeset_table_gives_its_cells_too():
    rows = [(b"Rope", b"12.40"), (b"Oil", b"-3.95"), (b"Paint", b"7.25")]
    content = b"".join(b"(%s) Tj 200 0 Td (%s) Tj -200 -16 Td " % row for row in rows)
    with pikepdf.new() as pdf:
        add_typeset(pdf, b"BT /F 12 Tf 72 700 Td " + content + b"ET")
        pdf.save("dues.pdf")
    assert convert("dues.pdf -o dues.csv") == 0
    assert Path("dues.csv").read_bytes().split() == [b",".join(row) for row in rows]


def test_a_turned_photo_is_stored_as_it_came_and_shown_upright():
    with_orientation(6, quality=90)(PAGES[0], "photo.jpg")
    assert convert("photo.jpg -o out.pdf --compression original") == 0
    with pikepdf.open("out.pdf") as pdf:
        (image,) = pdf.pages[0].Resources.XObject.values()
        assert image.read_raw_bytes() == Path("photo.jpg").read_bytes() and pdf.pages[0].Rotate == 90
    assert names_in(text_of("out.pdf")) == ["first"]


def test_geometry_changes_only_when_asked():
    paper = skewed(Sheet(1400, 1000, paper=235).text(100, 200, PROSE).pixels, 3, paper=15)
    Image.fromarray(np.pad(paper, ((0, 500), (0, 400)), constant_values=15)).save("scan.png", dpi=(300, 300))
    results = []
    for flags in ("", "--crop --straighten"):
        assert convert(f"scan.png -o out.pdf --format json {flags}") == 0
        with pikepdf.open("out.pdf") as pdf:
            width = float(pdf.pages[0].cropbox[2] - pdf.pages[0].cropbox[0]) * 300 / 72
        results.append((width, json.loads(Path("out.json").read_text())["pages"][0]))
    (whole, lying), (cropped, straight) = results
    assert (whole, lying["skew"]) == pytest.approx((paper.shape[1] + 400, 3), abs=0.3)
    assert cropped == pytest.approx(1400, abs=50)
    assert (lying["straight"], straight["straight"]) == (False, True) and straight["blocks"] == lying["blocks"]
    (shown,) = pdfium_pages("out.pdf")
    assert np.median(shown[30:-30, 30:60]) > 200 and shown[30:60, 30:-30].min() > 200  # no wedge of the lid
    assert Reader(compression=None).read(shown.copy()).skew == pytest.approx(0, abs=0.3)


def test_options_reach_the_reader_and_text_alone_compresses_nothing(monkeypatch):
    made, start = [], Reader.__init__
    monkeypatch.setattr(
        Reader, "__init__", lambda *given, **named: made.append((given[1], named)) or start(*given, **named)
    )
    PAGES[0].save("page.png")
    Path("words.txt").write_bytes("Zoë\r\n".encode("utf-16"))
    assert convert("page.png -o out.txt --words words.txt --language en+de --engine Classic") == 0
    ((language, named),) = made
    assert (language, named["words"], named["engine"], named["compression"]) == ("en+de", ("Zoë",), "classic", None)
