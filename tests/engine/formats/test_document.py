"""Several formats at once, each whole or not at all."""

import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from scanwright.engine.compress.original import lossless_raster
from scanwright.engine.errors import OutputError
from scanwright.engine.formats.document import DocumentWriter
from scanwright.engine.formats.suffixes import SUFFIXES, format_of
from scanwright.engine.records import Block, Box
from tests.documents import worded, written

AWKWARD = """if a<b && c>d say "yes" or 'no'\n</span> ]]> &amp; Ωμέγα"""
TITLE = '<a href="x">&\udcff\x07'


def awkward_page():
    page = worded(AWKWARD, languages=("fra",))
    (block,) = page.blocks
    lines = (block.lines[0], replace(block.lines[1], starts_paragraph=True))
    return replace(page, blocks=(replace(block, lines=lines), Block("picture", Box(1, 2, 30, 40))))


SCAN = lossless_raster(np.zeros((2, 2), np.uint8))


def targets_in(folder):
    return {name: folder / f"scan{suffix}" for name, suffix in SUFFIXES.items()}


def test_nothing_that_looks_like_a_document_appears_before_all_are_whole(tmp_path):
    targets = targets_in(tmp_path / "new" / "folder")
    with DocumentWriter(targets) as document:
        document.add(worded("one", scan=SCAN))
        assert all(path.name[0] == "." and not format_of(path) for path in (tmp_path / "new" / "folder").iterdir())
    assert set((tmp_path / "new" / "folder").iterdir()) == set(targets.values())
    assert all(format_of(path) == name for name, path in targets.items())


def test_an_error_leaves_the_folder_as_it_was(tmp_path):
    (tmp_path / "scan.txt").write_text("earlier")
    with pytest.raises(KeyboardInterrupt), DocumentWriter(targets_in(tmp_path)) as document:
        document.add(worded("one", scan=SCAN))
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]
    with pytest.raises(OutputError, match="closed"):
        document.add(worded("two"))


def test_a_full_disk_is_named_and_leaves_nothing(tmp_path):
    script = """
import resource, sys
from scanwright.engine.errors import OutputError
from tests.documents import worded, written
from pathlib import Path
resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))
try:
    written(Path(sys.argv[1]), *[worded("many words " * 20)] * 200)
except OutputError as error:
    print(error)
"""
    message = subprocess.check_output(
        [sys.executable, "-B", "-c", script, tmp_path / "a.pdf"], text=True, cwd=Path(__file__).parents[3]
    )
    assert message == f"cannot write {tmp_path / 'a.pdf'}: File too large\n"
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("targets", "message"),
    [
        ({"docx": "a"}, "unknown format 'docx'"),
        ({"pdf": "a", "txt": "a"}, "same file"),
        ({"txt": "a", "pdf": "."}, "it is a folder"),
        ({"pdf": "a"}, "no pages"),
    ],
)
def test_what_cannot_be_written_is_refused(tmp_path, targets, message):
    with pytest.raises(OutputError, match=message):
        DocumentWriter({name: tmp_path / path for name, path in targets.items()}).close()
    assert not list(tmp_path.iterdir())


def test_text_alone_loads_no_pdf_library_and_no_kernels(tmp_path):
    script = """
import sys
from scanwright.engine.formats.document import DocumentWriter
from scanwright.engine.records import Page
with DocumentWriter({name: name for name in ("txt", "hocr", "alto", "json")}) as document:
    document.add(Page(9, 9, (300, 300), languages=("eng",)))
print([name for name in sys.modules if name in ("pikepdf", "numba", "PIL") or ".compress" in name])
"""
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True) == "[]\n"


def test_text_has_a_form_feed_between_pages(tmp_path):
    assert (
        written(tmp_path / "a.txt", worded("één\ntwee"), worded("drie")).read_bytes() == "één\ntwee\n\fdrie\n".encode()
    )


def test_alto_holds_awkward_text_with_boxes_and_confidences(tmp_path):
    page = awkward_page()
    root = ElementTree.parse(written(tmp_path / "a.alto", page, page, title=TITLE)).getroot()
    assert root.tag == "{http://www.loc.gov/standards/alto/ns-v4#}alto"
    assert root.find(".//{*}fileName").text == '<a href="x">&\ufffd\ufffd'
    for string, word in zip(root.findall(".//{*}String"), page.words * 2, strict=True):
        left, top, width, height = (int(string.get(name)) for name in ("HPOS", "VPOS", "WIDTH", "HEIGHT"))
        assert (string.get("CONTENT"), (left, top, left + width, top + height)) == (word.text, word.box)
        assert float(string.get("WC")) == word.confidence
    assert [block.get("LANG") for block in root.findall(".//{*}TextBlock")] == ["fr"] * 4
    assert len(root.findall(".//{*}Illustration")) == len(root.findall(".//{*}Page")) == 2
    names = [element.get("ID") for element in root.findall(".//*[@ID]")]
    assert len(set(names)) == len(names)


def test_hocr_holds_awkward_text_with_boxes_and_confidences(tmp_path):
    page = awkward_page()
    root = ElementTree.parse(written(tmp_path / "a.hocr", page, page, title=TITLE)).getroot()
    for span, word in zip(root.findall(".//*[@class='ocrx_word']"), page.words * 2, strict=True):
        assert (span.text, span.get("title")) == (word.text, "bbox {} {} {} {}; x_wconf 90".format(*word.box))
    lines = root.findall(".//*[@class='ocr_par']/*[@class='ocr_line']")
    assert ["".join(line.itertext()) for line in lines] == AWKWARD.split("\n") * 2
    assert "baseline 0.0000 -9" in lines[0].get("title")
    assert [element.get("lang") for element in root.findall(".//*[@class='ocr_page']")] == ["fr", "fr"]


@pytest.mark.parametrize(("degrees", "angle"), [(-90, 90), (180, 180), (90, 270)])
def test_hocr_states_the_angle_of_turned_lines(tmp_path, degrees, angle):
    assert f"textangle {angle};" in written(tmp_path / "a.hocr", worded("two words", degrees=degrees)).read_text()


def test_json_is_versioned_and_holds_everything(tmp_path):
    page = replace(awkward_page(), crop=Box(1, 2, 3, 4), rotation=180)
    document = json.loads(written(tmp_path / "a.json", page, page, title=TITLE).read_bytes())
    assert (document["format"], document["version"], len(document["pages"])) == ("scanwright", 1, 2)
    first, word = document["pages"][0], page.words[0]
    assert (first["dpi"], first["rotation"], first["crop"], first["languages"]) == (
        [300, 300],
        180,
        [1, 2, 3, 4],
        ["fra"],
    )
    assert [block["kind"] for block in first["blocks"]] == ["text", "picture"]
    lines = first["blocks"][0]["lines"]
    assert [line["text"] for line in lines] == AWKWARD.split("\n")
    baseline = [list(word.start), list(word.end)]
    assert lines[0]["words"][0] == {"text": "if", "box": list(word.box), "confidence": 0.9, "baseline": baseline}
