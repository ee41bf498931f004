"""Compiled kernels on disk: one file for each kernel, kind of arguments and machine.

They lie beside the source or, where that is read-only, in the user's cache folder; `NUMBA_CACHE_DIR` overrides both.
Where nothing is writable, each process compiles afresh. A file with another stamp is stale, and is written over.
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

from scanwright.engine.kernels.machine_code import numba_folder
from scanwright.engine.kernels.stamps import ENGINE, stamp_of_folder


@cache
def _build() -> str:
    """A name for all that makes machine code: this folder, and the releases of Python and of the libraries."""
    numba = sorted(path.name for path in numba_folder().parent.glob("numba-*"))
    releases = repr((sys.version, np.__version__, llvmlite.__version__, numba)).encode()
    return f"{zlib.crc32(releases, stamp_of_folder(ENGINE / 'kernels')):08x}"


@cache
def _machine() -> object:
    """What else machine code depends on, but for its source."""
    settings = sorted(item for item in os.environ.items() if re.match("NUMBA_(?!CACHE_DIR|NUM_THREADS)", item[0]))
    features = ""
    with contextlib.suppress(RuntimeError):  # LLVM cannot list them on every processor
        features = llvm.get_host_cpu_features().flatten()
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features, settings


@cache
def _delete_old_builds(folder: Path) -> None:
    """The files of other builds, and those of kernels that the engine no longer has."""
    for file in folder.glob("*.*.*.kernel"):
        *module, function, _, build, _ = file.name.split(".")
        source = ENGINE.joinpath(*module[2:]).with_suffix(".py") if module[:2] == ["scanwright", "engine"] else None
        if build != _build() or (source and not (source.exists() and f"def {function}(" in source.read_text("utf-8"))):
            file.unlink(missing_ok=True)


def kind_of(value: Any) -> object:
    """What of an argument shapes the code."""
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
        identity = blake2b(repr((function.__qualname__, variant, _machine())).encode(), digest_size=8).hexdigest()
        self.name = f"{function.__module__}.{function.__name__}.{identity}.{_build()}"

    def load(self) -> Any:
        """None if there is nothing, or nothing sound."""
        for path in self._paths():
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
        """Wrong for a stale file, and for one that a power cut has damaged."""
        return zlib.crc32(content, self._stamp).to_bytes(4)

    def _paths(self) -> Iterator[Path]:
        name, installation = f"{self.name}.kernel", f"scanwright-{zlib.crc32(bytes(ENGINE)):08x}"
        if chosen := os.environ.get("NUMBA_CACHE_DIR"):
            yield Path(chosen, installation, name)
        else:
            yield self._source.parent / "__pycache__" / name
        with contextlib.suppress(RuntimeError):  # a user without a home
            yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", installation, name)
