import itertools
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from scanwright.daemon import cli
from scanwright.daemon.errors import ExitCode
from scanwright.daemon.sample_folder import read_samples
from scanwright.engine.ink.enhance import IDENTITY, load_kernels
from scanwright.engine.tuning import tuner
from tests.pages import PROSE, render

LINES = PROSE.split("\n")
TUNE = ["tune", "samples", "-o", "out/k.json", "--engine", "classic", "--seconds", "100"]


@pytest.fixture(autouse=True)
def samples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # A second passes at each look at the clock, so that a slow machine searches as far as a quick one.
    monkeypatch.setattr(tuner, "tune", partial(tuner.tune, clock=itertools.count().__next__))
    Path("samples").mkdir()
    return Path("samples")


def on_a_form(text):
    """Blue-grey print on red, which have the same brightness: in grey there is nothing to read."""
    paper, ink = np.array([[255, 120, 120], [90, 190, 190]])
    share = render(text, size=36, margin=30)[..., None] / 255
    return Image.fromarray((share * paper + (1 - share) * ink).round().astype(np.uint8))


def write(path, image, text):
    image.save(path)
    path.with_suffix(".txt").write_text(text)


def test_tuning_rescues_a_coloured_form(samples, capsys):
    for number, line in enumerate(LINES[:3]):
        write(samples / f"{number}.png", on_a_form(line), line)
    assert cli.run(TUNE) == ExitCode.OK
    assert "100.0% before" in capsys.readouterr().out
    assert sorted(path.name for path in Path("out").iterdir()) == ["k.json", "k.report.html"]

    on_a_form(LINES[5]).save("new.png")
    assert cli.run(["convert", "new.png", "-o", "new.txt", "--engine", "classic", "--enhance", "out/k.json"]) == 0
    assert Path("new.txt").read_text().strip() == LINES[5]


def test_clean_samples_give_the_identity(samples, capsys):
    for number, line in enumerate(LINES[:2]):
        write(samples / f"{number}.png", Image.fromarray(render(line)), line)
    assert cli.run(TUNE) == ExitCode.OK
    assert "no sure gain" in capsys.readouterr().out
    assert load_kernels("out/k.json") == IDENTITY


def test_every_sample_without_its_other_half_is_named(samples, capsys):
    image = Image.new("L", (9, 9))
    write(samples / "good.png", image, "text")
    write(samples / "empty.png", image, " \n")
    image.save(samples / "lone.tif")
    (samples / "orphan.txt").write_text("text")
    assert cli.run(TUNE) == ExitCode.INPUT
    message = capsys.readouterr().err
    assert "no .txt beside them: lone.tif;" in message and "no image: orphan.txt;" in message
    assert "is empty: empty.png" in message and "good" not in message
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (TUNE, ExitCode.INPUT, "holds no images"),
        (["tune", "nowhere", "-o", "k.json"], ExitCode.INPUT, "nowhere: not a folder"),
        (["tune", "samples", "-o", "samples/0.txt"], ExitCode.USAGE, "ends in .json"),
    ],
)
def test_other_mistakes_are_explained(arguments, code, message, capsys):
    assert cli.run(arguments) == code
    assert message in capsys.readouterr().err


def test_texts_are_found_under_their_usual_names_and_in_any_encoding(samples):
    image = Image.new("L", (9, 9))
    for name, text_name, encoding in [
        ("a.PNG", "A.TXT", "utf-16"),
        ("b.png", "b.gt.txt", "cp1252"),
        ("c.png", "c.png.txt", "utf-8-sig"),
    ]:
        image.save(samples / name)
        (samples / text_name).write_text(f"Grüße {name}", encoding)
    image.save(samples / "d.tif", save_all=True, append_images=[image])
    (samples / "d.txt").write_text("one\ftwo\n\f")
    assert [(sample.name, sample.text) for sample in read_samples(samples)] == [
        *((name, f"Grüße {name}") for name in ("a.PNG", "b.png", "c.png")),
        ("d.tif, page 1", "one"),
        ("d.tif, page 2", "two"),
    ]
