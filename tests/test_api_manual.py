"""Runs the examples of docs/api.md, and holds its list of names to the package's."""

import json
import re
import subprocess
from pathlib import Path

from PIL import Image

from scanwright import engine
from tests.pages import PROSE, render

MANUAL = (Path(__file__).parents[1] / "docs/api.md").read_text()


def test_the_examples_work(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name in ("page1.png", "page2.png"):
        Image.fromarray(render()).save(name)
    printed = []
    for example in re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL):
        exec(example, {})
        printed.append(capsys.readouterr().out)
    image, stream, _ = printed
    assert PROSE.splitlines()[0] in image and PROSE.splitlines()[0] in stream
    assert subprocess.check_output(["pdftotext", "letter.pdf", "-"], text=True).count("harbour") == 2
    assert len(json.loads(Path("letter.json").read_text())["pages"]) == 2


def test_every_public_name_is_described():
    assert [name for name in engine.__all__ if not (getattr(engine, name) and f"`{name}" in MANUAL)] == []
