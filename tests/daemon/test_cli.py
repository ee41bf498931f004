import re
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

from scanwright.daemon import cli
from scanwright.daemon.commands import doctor
from scanwright.daemon.errors import ExitCode, SettingsError
from scanwright.drivers.errors import NoScannerError
from scanwright.drivers.images.errors import ImageFileError
from scanwright.engine.errors import OutputError
from tests.pages import render

COMMANDS = cli.scanwright.list_commands(None)
MANUAL = (Path(__file__).parents[2] / "docs/commands.md").read_text()


def modules_after(*lines):
    script = "import sys; from scanwright.daemon.cli import run\n"
    script += f"for line in {lines}: assert run(line) == 0\nprint(*sys.modules)"
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    return output, set(output.splitlines()[-1].split())


def test_help_lists_every_command_and_imports_nothing_heavy():
    output, modules = modules_after(["--help"])
    assert all(re.search(rf"(?m)^  {name} +[A-Z]", output) for name in ["convert", "install-service", *COMMANDS])
    assert not modules & {"numba", "numpy", "pydantic", "PIL"}


def test_the_help_of_no_command_imports_the_engine_s_libraries():
    _, modules = modules_after(*([name, "--help"] for name in COMMANDS))
    assert not modules & {"numba", "llvmlite", "onnxruntime", "torch"}


def test_converting_with_compiled_kernels_imports_no_numba(tmp_path):
    Image.fromarray(render()).save(page := tmp_path / "page.png")
    line = ["convert", str(page), "-o", str(tmp_path / "page.pdf")]
    modules_after(line)
    assert "numba" not in modules_after(line)[1]


@pytest.mark.parametrize(
    ("error", "code", "words"),
    [
        (SettingsError("a.yaml, line 3: wrong"), 3, "a.yaml, line 3"),
        (ImageFileError(Path("two\nlines\x1b.png"), "the file is empty"), 4, r"two\nlines\x1b.png: the file is empty"),
        (NoScannerError("no scanner found"), 5, "no scanner found"),
        (OutputError("cannot write"), 6, "cannot write"),
        (PermissionError(13, "Permission denied", "/srv/scans"), 6, "/srv/scans: Permission denied"),
        (ModuleNotFoundError("No module named 'sane'", name="sane"), 7, "pip install '.[station]'"),
        (ModuleNotFoundError("No module named 'torch'", name="torch"), 7, "pip install '.[train]'"),
        (KeyError("oops"), 1, "SCANWRIGHT_DEBUG"),
    ],
)
def test_any_failure_is_one_line_and_its_own_exit_code(error, code, words, monkeypatch, capsys):
    def fail(config):
        raise error

    monkeypatch.setattr(doctor, "_findings", fail)
    assert cli.run(["doctor"]) == code
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("scanwright: ") and words in line


@pytest.mark.parametrize("line", [["covert"], ["convert"], ["convert", "a.png", "--format", "docx"]])
def test_a_wrong_command_line_points_to_the_help(line, capsys):
    assert cli.run(line) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert "--help" in message


def test_the_manual_has_every_exit_code_and_command():
    assert [int(code) for code in re.findall(r"(?m)^\| (\d+) \|", MANUAL)] == list(ExitCode)
    assert [name for name in COMMANDS if f"`{name}" not in MANUAL] == []
