"""`--skip-existing`."""

import os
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


@pytest.mark.parametrize("attributes", [True, False])
def test_a_new_file_beside_one_of_the_same_stem_is_read_and_the_old_one_is_not_doubled(attributes, monkeypatch):
    def unsupported(*_):
        raise OSError

    if not attributes:
        monkeypatch.setattr(os, "setxattr", unsupported)
    PAGE.save("in/scan001.tif")
    assert convert("in --out-dir out --format txt") == 0
    before = files("out")
    Image.fromarray(render("The cellar door is shut.")).save("in/scan001.jpg")
    assert convert("in --out-dir out --format txt") == 0
    assert "garden" in Path("out/scan001.txt").read_text() and "cellar" in Path("out/scan001-2.txt").read_text()
    after = files("out")
    assert convert("in --out-dir out --format txt") == 0
    assert files("out") == after == before | {"scan001-2.txt": after["scan001-2.txt"]}


def test_images_of_pages_never_replace_an_input_and_count_as_results():
    PAGE.save("in/a.jpg")
    PAGE.save("in/b.tif", save_all=True, append_images=[PAGE])
    PAGE.save("in/b-001.jpg")
    inputs = files("in")
    assert convert("in --out-dir in --format jpg") == 0
    made = files("in")
    assert made.items() >= inputs.items()
    assert sorted(made.keys() - inputs.keys()) == ["a-2.jpg", "b-001-2.jpg", "b-2-001.jpg", "b-2-002.jpg"]
    assert convert("in/b.tif in/b-001.jpg --out-dir in --format jpg") == 0 and files("in") == made
    assert convert("in/b.tif in/b-001.jpg -o in/b.jpg") == 2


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
