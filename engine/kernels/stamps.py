"""Checksums that tell when machine code is stale.

A kernel's stamp covers what Numba compiles into it: its bytecode, and the value of every name in it, down through the
kernels that it calls. So it does not matter by which way a constant arrives, and other edits cost no compiling.
"""

import zlib
from functools import cache
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numpy as np

ENGINE = Path(__file__).parents[1]


@cache
def stamp_of(recipe: Any) -> int:
    """Return the stamp of a Python function, or of a file."""
    if isinstance(recipe, Path):
        return zlib.crc32(recipe.read_bytes())
    code, names = recipe.__code__, _names_in(recipe.__code__)
    enclosed = [cell.cell_contents for cell in recipe.__closure__ or ()]
    used = [recipe.__globals__.get(name) for name in names if name != recipe.__name__]
    return zlib.crc32(repr(_plain((code, recipe.__defaults__, *enclosed, *used), names)).encode())


def stamp_of_folder(folder: Path) -> int:
    return zlib.crc32(repr(sorted(map(stamp_of, folder.rglob("*.py")))).encode())


def _names_in(code: CodeType) -> list[str]:
    return [*code.co_names, *(name for one in code.co_consts if isinstance(one, CodeType) for name in _names_in(one))]


def _plain(value: Any, names: list[str], inside: tuple[object, ...] = ()) -> object:
    """Return the value in a form whose `repr` is whole. Of a module or class, the members with those `names` count."""
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, value.co_argcount, _plain(value.co_consts, names)
    if isinstance(value, tuple):
        return getattr(value, "_fields", None), [_plain(item, names, inside) for item in value]
    if isinstance(value, np.ndarray):
        return value.dtype, value.shape, zlib.crc32(value.tobytes())
    if isinstance(value, ModuleType | type):
        if value in inside or value.__name__.partition(".")[0] == "numpy":  # whose release is part of the build
            return value.__name__
        members = [getattr(value, name, None) for name in ("_fields", "_field_defaults", *names)]
        return getattr(value, "__module__", ""), value.__name__, _plain(tuple(members), names, (*inside, value))
    if hasattr(value, "recipe"):
        return stamp_of(value.recipe)
    return getattr(value, "__name__", None) if callable(value) or isinstance(value, property) else value
