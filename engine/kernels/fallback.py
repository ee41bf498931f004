"""Plain Numba, for when a new Numba or Python has changed the private parts that this folder rests on.

Before a build compiles its first kernel, `probe` is tried in other processes, since a failure may well be a crash.
If it fails, kernels go through Numba's public interface and its own cache: the results are the same, the start slower.
"""

import os
import subprocess
import sys
import warnings
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from scanwright.engine.kernels.store import Slot, kind_of


def _failure_of_probe() -> str | None:
    given, environment = b"", os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    for step in ("compile", "run"):
        command = [sys.executable, "-m", "scanwright.engine.kernels.probe", step]
        try:
            done = subprocess.run(command, input=given, capture_output=True, env=environment)
        except OSError as error:
            return str(error)
        if done.returncode:
            return done.stderr.decode(errors="replace").strip().rpartition("\n")[2] or f"exit status {done.returncode}"
        given = done.stdout
    return None


@cache
def passes_self_test() -> bool:
    """Tell whether the probe works. Only a pass is kept on disk, so that a mishap is not held against the build."""
    passed = Slot(_failure_of_probe, None, 0)
    if passed.load():
        return True
    if failure := _failure_of_probe():
        message = f"Scanwright's kernels failed their self-test ({failure}), so plain Numba runs them, which is slower."
        warnings.warn(f"{message} Upgrade Scanwright, or install an earlier Numba.", RuntimeWarning, stacklevel=1)
        return False
    passed.save(True)
    return True


def for_numba(function: Any, inlined: bool, stamp: int) -> Any:
    import numba

    function.__qualname__ += f"_{stamp:08x}"  # names its file, as Numba alone would miss a change in another module
    try:
        return numba.njit(function, nogil=True, error_model="numpy", cache=not inlined)
    except RuntimeError:  # there is no folder for the cache
        return numba.njit(function, nogil=True, error_model="numpy")


def variant_for(kernel: Any, arguments: tuple[Any, ...]) -> Callable[..., Any]:
    """Return what `link` would give: a function for this kind of arguments alone, whose arrays come back as copies."""
    import numba

    kernel.compile(tuple(map(numba.typeof, arguments)))
    kind = kind_of(arguments)
    return lambda *given: _copied(kernel(*given)) if kind_of(given) == kind else NotImplemented


def _copied(value: Any) -> Any:
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_copied, value))
    return value.copy() if isinstance(value, np.ndarray) else value
