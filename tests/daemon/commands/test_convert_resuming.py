"""`--skip-existing`."""

from pathlib import Path

import pytest
from PIL import Image

from scanwright.daemon import cli
from scanwright.engine import DocumentWriter
from tests.pages import render
from tests.paper import DPI, three_receipts

PAGE = Image.fromarray(render("The garden gate is open."))


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()


def convert(line):
    return cli.run(["convert", "--quiet", "--jobs", "1", "--skip-existing", *line.split()])


def files(folder):
    return {path.name: path.stat().st_ino for path in Path(folder).iterdir()}


def test_only_what_is_missing_is_made_and_the_exit_code_is_that_of_a_whole_run():
    for name in ("a.png", "b.png", "b.tif"):
        PAGE.save(f"in/{name}")
    Path("in/empty.png").touch()
    Path("out").mkdir()
    for name in ("a.pdf", "b.pdf", "b.txt", "b-2.txt"):
        Path("out", name).write_text("earlier")
    assert convert("in --out-dir out --format pdf,txt") == 8
    made = {name for name in files("out") if Path("out", name).read_bytes() != b"earlier"}
    assert made == {"a.txt", "b-2.pdf"} and "garden" in Path("out/a.txt").read_text()
    before = files("out")
    assert convert("in --out-dir out --format pdf,txt") == 8 and files("out") == before


def test_results_among_the_inputs_are_not_taken_for_inputs():
    PAGE.save("in/a.png")
    PAGE.save("in/b.pdf")
    assert convert("in --out-dir in") == 0
    before = files("in")
    assert sorted(before) == ["a.pdf", "a.png", "b-2.pdf", "b.pdf"]
    assert convert("in --out-dir in") == 0 and files("in") == before


def test_separate_items_that_were_broken_off_are_completed(monkeypatch):
    def interrupted(writer, page, add=DocumentWriter.add):
        if "Station" in page.text:
            raise KeyboardInterrupt
        add(writer, page)

    Image.fromarray(three_receipts()).save("in/glass.tif", dpi=DPI)
    line = "in --out-dir out --format txt --divide items --separate"
    with monkeypatch.context() as patch:
        patch.setattr(DocumentWriter, "add", interrupted)
        assert convert(line) == 130 and list(files("out")) == ["glass-2.txt"]
    assert convert(line) == 0
    before = files("out")
    assert sorted(before) == ["glass-1.txt", "glass-2.txt", "glass-3.txt"]
    assert convert(line) == 0 and files("out") == before
