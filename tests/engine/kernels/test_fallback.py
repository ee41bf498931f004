"""A Numba whose private parts have changed, played by a linker that crashes."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ENGINE_TESTS = Path(__file__).parents[1]
SABOTAGE = """
import os
from llvmlite import binding
binding.ObjectFileRef.from_data = lambda data: os.abort()
"""
PROGRAM = """
import constants
from scanwright.engine.kernels.decorators import kernel

@kernel
def answer(value):
    return value + constants.STEP

print(answer(1), answer(1.5))
"""


@pytest.fixture
def python(tmp_path):
    def python(*arguments):
        (tmp_path / "sitecustomize.py").write_text(SABOTAGE)
        variables = dict.fromkeys(["PYTHONPATH", "NUMBA_CACHE_DIR", "XDG_CACHE_HOME"], str(tmp_path))
        environment = os.environ | variables | {"PYTHONDONTWRITEBYTECODE": "1"}
        return subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, text=True)

    return python


def test_plain_numba_takes_over_with_one_warning_and_notices_changes(python, tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    for step, expected in ((1, "2 2.5\n"), (5, "6 6.5\n")):
        (tmp_path / "constants.py").write_text(f"STEP = {step}")
        result = python(tmp_path / "program.py")
        assert result.stdout == expected
        assert result.stderr.count("failed their self-test") == 1


def test_kernels_and_their_lanes_work_alike_under_plain_numba(python):
    tests = [ENGINE_TESTS / name for name in ("kernels/test_decorators.py", "shapes/test_matching.py")]
    result = python("-m", "pytest", "-p", "no:cacheprovider", *tests, "-k", "not cannot_pass")
    assert result.returncode == 0, result.stdout
    assert "failed their self-test" in result.stdout
