"""Compiled kernels on disk: one file for each kernel, kind of arguments and machine.

They lie beside the source or, where that is read-only, in the user's cache folder; `NUMBA_CACHE_DIR` overrides both.
Where nothing is writable, each process compiles afresh. A file with another stamp is stale, and is written over.
A package may bring more, for common levels of processor. Those are only read, and only if this machine has no own.
"""

import contextlib
import os
import pickle
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from functools import cache
from hashlib import blake2b
from pathlib import Path
from typing import Any

import llvmlite
import numpy as np
from llvmlite import binding as llvm

from scanwright.engine.kernels.levels import features_here, levels_here, variables_for
from scanwright.engine.kernels.machine_code import numba_folder
from scanwright.engine.kernels.stamps import ENGINE, stamp_of_folder

SHIPPED = ENGINE / "kernels" / "shipped"


@cache
def _build() -> str:
    """Return a name for all that makes machine code: this folder, and the releases of Python and of the libraries."""
    numba = sorted(path.name for path in numba_folder().parent.glob("numba-*"))
    # Python keeps its bytecode and its C interface through the security updates that a packaged station gets.
    releases = repr((sys.implementation.cache_tag, sys.abiflags, np.__version__, llvmlite.__version__, numba)).encode()
    return f"{zlib.crc32(releases, stamp_of_folder(ENGINE / 'kernels')):08x}"


def _machine(settings: dict[str, str]) -> object:
    """Return what else machine code depends on, but for its source."""
    is_chosen = {"NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES"} <= set(settings)
    processor = None if is_chosen else (llvm.get_host_cpu_name(), features_here())
    return llvm.get_process_triple(), processor, sorted(settings.items())


@cache
def _machines() -> tuple[object, list[object]]:
    """Return this machine, and those whose shipped code it may run. Who sets Numba's variables wants them obeyed."""
    settings = {name: value for name, value in os.environ.items() if re.match("NUMBA_(?!CACHE_DIR|NUM_THREADS)", name)}
    levels = [settings] if settings else map(variables_for, levels_here())
    return _machine(settings), [*map(_machine, levels)] if SHIPPED.is_dir() else []


@cache
def _delete_old_builds(folder: Path) -> None:
    """Delete the files of other builds, and those of kernels that the engine no longer has."""
    for file in folder.glob("*.*.*.kernel"):
        *module, function, _, build, _ = file.name.split(".")
        source = ENGINE.joinpath(*module[2:]).with_suffix(".py") if module[:2] == ["scanwright", "engine"] else None
        if build != _build() or (source and not (source.exists() and f"def {function}(" in source.read_text("utf-8"))):
            file.unlink(missing_ok=True)


def kind_of(value: Any) -> object:
    """Return the properties of an argument that shape the code."""
    if isinstance(value, np.ndarray):
        order = "C" if value.flags.c_contiguous else "F" if value.flags.f_contiguous else "A"
        dtype = value.dtype
        return dtype.descr if dtype.names else dtype.str, value.ndim, order, value.flags.writeable
    if isinstance(value, tuple):
        return type(value), getattr(value, "_fields", None), [*map(kind_of, value)]
    return np.result_type(type(value)).str


class Slot:
    """The place for what has been made of one variant of a function."""

    def __init__(self, function: Callable[..., Any], variant: object, stamp: int) -> None:
        self._source, self._stamp = Path(function.__code__.co_filename), stamp

        def name_for(machine: object) -> str:
            identity = blake2b(repr((function.__qualname__, variant, machine)).encode(), digest_size=8).hexdigest()
            return f"{function.__module__}.{function.__name__}.{identity}.{_build()}"

        own, levels = _machines()
        self.name, self._shipped = name_for(own), [SHIPPED / f"{name_for(level)}.kernel" for level in levels]

    def load(self) -> Any:
        """Return what was saved, or None if there is nothing, or nothing sound."""
        for path in (*self._paths(), *self._shipped):
            with contextlib.suppress(OSError):
                content = path.read_bytes()
                if content[:4] == self._seal(content[4:]):
                    return pickle.loads(content[4:])
        return None

    def save(self, made: object) -> None:
        content = pickle.dumps(made)
        for path in self._paths():
            unfinished = path.with_suffix(f".{os.getpid()}")
            with contextlib.suppress(OSError):
                path.parent.mkdir(parents=True, exist_ok=True)
                _delete_old_builds(path.parent)
                try:
                    unfinished.write_bytes(self._seal(content) + content)
                    unfinished.replace(path)
                finally:
                    unfinished.unlink(missing_ok=True)
                return

    def _seal(self, content: bytes) -> bytes:
        """Return a checksum, which is wrong for a stale file and for one that a power cut has damaged."""
        return zlib.crc32(content, self._stamp).to_bytes(4)

    def _paths(self) -> Iterator[Path]:
        name, installation = f"{self.name}.kernel", f"scanwright-{zlib.crc32(bytes(ENGINE)):08x}"
        if chosen := os.environ.get("NUMBA_CACHE_DIR"):
            yield Path(chosen, installation, name)
        else:
            yield self._source.parent / "__pycache__" / name
        with contextlib.suppress(RuntimeError):  # a user without a home
            yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", installation, name)
