"""The levels of processor for which a package brings its kernels compiled, and those that this machine can run."""

import contextlib
import platform
from functools import cache

from llvmlite import binding as llvm

_X86_V2 = ("cx16", "popcnt", "sahf", "sse3", "sse4.1", "sse4.2", "ssse3")  # NumPy's wheels need as much
_X86_V3 = (*_X86_V2, "avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave")

LEVELS = {"x86-64-v3": _X86_V3, "x86-64-v2": _X86_V2} if platform.machine() == "x86_64" else {"generic": ()}
"""LLVM's name for each, and the features that its code may use. The fastest comes first."""


@cache
def features_here() -> tuple[str, ...]:
    with contextlib.suppress(RuntimeError):  # LLVM cannot list them on every processor
        return tuple(sorted(name for name, present in llvm.get_host_cpu_features().items() if present))
    return ()


def levels_here() -> list[str]:
    return [level for level, features in LEVELS.items() if set(features) <= set(features_here())]


def variables_for(level: str) -> dict[str, str]:
    """Return the variables that make Numba compile for a level. It adds this machine's features unless given none."""
    return {"NUMBA_CPU_NAME": level, "NUMBA_CPU_FEATURES": ""}
