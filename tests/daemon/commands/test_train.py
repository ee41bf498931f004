import itertools
import json
from pathlib import Path
from types import SimpleNamespace

import pytest

from scanwright.daemon import cli
from scanwright.daemon.errors import ExitCode
from scanwright.engine import Reader
from scanwright.engine.language.building import build_vocabulary
from scanwright.engine.language.catalogue import parse_languages
from scanwright.engine.language.lexicon import load_lexicon
from scanwright.engine.network.line_network import LineNetwork
from scanwright.engine.network.models import model_for
from scanwright.engine.scoring import score
from scanwright.engine.shapes.table_file import load_shapes
from scanwright.engine.training import pack
from scanwright.engine.training.data.common_words import common_words
from scanwright.engine.training.data.shaped import pack_lines
from scanwright.engine.training.recogniser import objective
from tests.engine.reading.test_other_scripts import error, lines_in, page_in
from tests.pages import PROSE, load_font, render

GREEK_FOR_LATIN = "StandardSymbolsPS.otf"
"""It draws α for a and β for b, so only a pack can read it as English."""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("words.txt").write_text("Zorblax\nquuxify\n")


def test_a_pack_reads_a_font_that_the_shipped_data_cannot(monkeypatch):
    # A second passes at each look at the clock, so that a slow machine trains as far as a quick one.
    monkeypatch.setattr(pack, "time", SimpleNamespace(monotonic=itertools.count().__next__))
    monkeypatch.setattr(pack, "ordinary_fonts", lambda: [Path(load_font("serif").path)])
    monkeypatch.setattr(objective, "BATCH_FRAMES", 900)
    assert cli.run(["train", str(load_font(GREEK_FOR_LATIN).path), "-o", "my pack", "--minutes", "1"]) == ExitCode.OK

    page = render(font=GREEK_FOR_LATIN)
    for engine in ("network", "classic"):
        before, after = (
            score(PROSE, Reader(language, engine=engine, compression=None).read(page).text).character_error
            for language in ("eng", "my pack")
        )
        assert after < before / 2
    assert set(load_shapes(Path("my pack/shapes.npz")).names) >= set(load_shapes().names)


def test_words_alone_make_a_pack_which_replaces_an_earlier_one():
    Path("pack").mkdir()
    Path("pack/pack.json").write_text("{}")
    Path("pack/network.onnx").write_text("of the earlier pack")
    assert cli.run(["train", "--words", "words.txt", "-l", "de", "-o", "pack"]) == ExitCode.OK
    assert sorted(path.name for path in Path("pack").iterdir()) == ["pack.json", "words.lexicon"]
    assert json.loads(Path("pack/pack.json").read_text())["language"] == "deu"
    lexicon = load_lexicon(parse_languages("pack"))
    assert max(lexicon.cost_of("Zorblax"), lexicon.cost_of("Haus")) < 20


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ([], ExitCode.USAGE, "nothing to train on"),
        (["--words", "words.txt", "-l", "auto"], ExitCode.USAGE, "builds on"),
        (["missing.ttf"], ExitCode.INPUT, "missing.ttf"),
        (["words.txt"], ExitCode.INPUT, "words.txt is not a font"),
        (["."], ExitCode.INPUT, "holds no font files"),
        (["--words", "/dev/null"], ExitCode.INPUT, "/dev/null"),
        ([str(load_font(GREEK_FOR_LATIN).path), "-l", "rus"], ExitCode.INPUT, "lacks most letters of Russian"),
    ],
)
def test_bad_input_is_named_and_leaves_nothing_behind(arguments, code, message, capsys):
    assert cli.run(["train", *arguments, "-o", "pack"]) == code
    assert message in capsys.readouterr().err
    assert [path.name for path in Path().iterdir()] == ["words.txt"]


def test_a_folder_of_other_things_is_not_written_into(capsys):
    assert cli.run(["train", "--words", "words.txt", "-o", "."]) != ExitCode.OK
    assert "is not a pack" in capsys.readouterr().err
    assert [path.name for path in Path().iterdir()] == ["words.txt"]


def test_the_common_words_of_a_lexicon_are_listed():
    graph = build_vocabulary({"the": 0.05, "then": 0.001, "an": 0.01, "anfractuous": 1e-8}).words
    assert [word for word, _ in sorted(common_words(graph), key=lambda entry: -entry[1])] == ["the", "an", "then"]


def test_a_pack_of_another_script_trains_that_familys_network(monkeypatch, capsys):
    monkeypatch.setattr(pack, "time", SimpleNamespace(monotonic=itertools.count(step=40).__next__))
    monkeypatch.setattr(pack, "CALIBRATION_LINES", 20)
    monkeypatch.setattr(objective, "BATCH_FRAMES", 900)
    Path("words.txt").write_text("זְלוֹטְנִיקוֹב")
    arguments = ["--words", "words.txt", "-l", "heb", "-o", "pack", "--minutes", "1"]
    assert cli.run(["train", str(load_font("book").path), *arguments]) == ExitCode.INPUT
    assert "lacks the letter" in capsys.readouterr().err
    assert cli.run(["train", str(load_font("dejavu").path), *arguments]) == ExitCode.OK
    assert model_for(Reader("pack").document.named).classes == LineNetwork(Path("pack/network.onnx")).classes
    assert load_lexicon(parse_languages("pack")).cost_of("זלוטניקוב") < load_lexicon(parse_languages("heb")).cost_of(
        "זלוטניקוב"
    )


def test_a_pack_of_square_characters_keeps_reading_them(monkeypatch):
    monkeypatch.setattr(pack, "time", SimpleNamespace(monotonic=itertools.count(step=25).__next__))
    monkeypatch.setattr(pack, "CALIBRATION_LINES", 20)
    monkeypatch.setattr(objective, "BATCH_FRAMES", 900)
    monkeypatch.setattr(pack_lines, "installed_fonts", lambda _: [])
    Path("words.txt").write_text("港務局")
    arguments = [str(load_font("ipam.ttf").path), "--words", "words.txt", "-l", "jpn", "-o", "pack", "--minutes", "1"]
    assert cli.run(["train", *arguments]) == ExitCode.OK
    assert error(Reader("pack", compression=None).read(page_in("jpn")), lines_in("jpn")) < 5
    assert load_lexicon(parse_languages("pack")).cost_of("港務局") < load_lexicon(parse_languages("jpn")).cost_of(
        "港務局"
    )
