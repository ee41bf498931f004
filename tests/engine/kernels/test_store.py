"""Keeping kernels on disk."""

import os
import subprocess
import sys

import pytest

from scanwright.engine.kernels.levels import LEVELS, variables_for

PROGRAM = """
import sys
from scanwright.engine.kernels.decorators import kernel
{}

@kernel
def answer(value):
    return value + {}

print(answer(1), "numba" in sys.modules)
"""


@pytest.fixture
def run(tmp_path):
    def run(addend=1, imports="", **variables):
        (tmp_path / "program.py").write_text(PROGRAM.format(imports, addend))
        environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
        environment |= {"XDG_CACHE_HOME": str(tmp_path / "home"), "PYTHONDONTWRITEBYTECODE": "1", **variables}
        result = subprocess.run([sys.executable, tmp_path / "program.py"], env=environment, capture_output=True)
        assert not result.stderr
        return result.stdout.decode().strip()

    return run


def test_a_second_process_needs_no_numba_until_the_source_changes(run):
    assert [run(), run(), run(addend=5)] == ["2 True", "2 False", "6 True"]


def test_a_damaged_file_is_compiled_again(run, tmp_path):
    run()
    (file,) = tmp_path.rglob("*.answer.*.kernel")
    file.write_bytes(file.read_bytes()[:-200] + bytes(200))
    assert [run(), run()] == ["2 True", "2 False"]


def test_the_users_cache_serves_where_the_sources_folder_cannot_be_written(run, tmp_path):
    (tmp_path / "__pycache__").touch()  # which stops root too
    assert [run(), run()] == ["2 True", "2 False"]
    assert list((tmp_path / "home").rglob("*.answer.*.kernel"))


def test_a_kernel_runs_where_nothing_can_be_written(run, tmp_path):
    (tmp_path / "__pycache__").touch()
    (tmp_path / "home").touch()
    assert run() == "2 True"


def test_code_for_another_processor_is_kept_apart_in_the_chosen_folder(run, tmp_path):
    chosen = {"NUMBA_CACHE_DIR": str(tmp_path / "chosen")}
    assert [run(**chosen), run(**chosen, NUMBA_CPU_NAME="generic"), run(**chosen)] == ["2 True", "2 True", "2 False"]
    assert len(list((tmp_path / "chosen").rglob("*.answer.*.kernel"))) == 2


def test_shipped_code_serves_every_processor_of_its_level_and_no_lesser_one(run, tmp_path):
    level, features = list(LEVELS.items())[-1]
    run(NUMBA_CACHE_DIR=str(tmp_path / "built"), **variables_for(level))
    (built,) = (tmp_path / "built").iterdir()

    def on_processor_with(features):
        lines = ["from scanwright.engine.kernels import levels, store", f"levels.features_here = lambda: {features}"]
        return run(imports="\n".join([*lines, f"store.SHIPPED = store.Path({str(built)!r})"]))

    assert on_processor_with(features) == "2 False"
    assert on_processor_with(features[1:]) == ("2 True" if features else "2 False")


@pytest.mark.parametrize(
    ("imports", "addend", "source"),
    [
        ("import package", "package.STEP", "STEP = {}"),
        ("import package.inner", "package.inner.values.STEPS[1]", "import numpy\nSTEPS = numpy.array([0, {}])"),
        ("from package import *", "Step.ONE.value", "import enum\nclass Step(enum.IntEnum): ONE = {}"),
        ("from package import step", "step()", "from scanwright.engine.kernels.decorators import inlined\n"
         "STEP = {}\n@inlined\ndef step(): return STEP"),
    ],
)  # fmt: skip
def test_a_constant_that_changes_is_noticed_however_it_arrives(run, tmp_path, imports, addend, source):
    (tmp_path / "package").mkdir()
    (tmp_path / "package/__init__.py").write_text("from package.values import *")
    (tmp_path / "package/inner.py").write_text("from package import values")
    answers = []
    for step in (1, 1, 5):
        (tmp_path / "package/values.py").write_text(source.format(step))
        answers.append(run(addend, imports))
    assert answers == ["2 True", "2 False", "6 True"]


def test_the_files_of_old_builds_are_deleted(run, tmp_path):
    run()
    (own,) = tmp_path.rglob("*.answer.*.kernel")
    build = own.suffixes[-2]
    old = ["grey._luma.0123456789abcdef", "__main__.answer.0123.00000000", f"scanwright.engine.gone.away.01{build}"]
    old.append(f"scanwright.engine.ink.grey.renamed.01{build}")
    current = own.with_name(f"scanwright.engine.ink.grey._luma.01{build}.kernel")
    for file in (current, *(own.with_name(f"{name}.kernel") for name in old)):
        file.touch()
    run(addend=2)
    assert set(own.parent.glob("*.kernel")) == {own, current}
