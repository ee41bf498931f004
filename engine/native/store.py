"""Compiled kernels on disk: one file for each kernel, kind of arguments and machine.

They lie beside the source or, where that is read-only, in the user's cache folder; `NUMBA_CACHE_DIR` overrides both.
Where nothing is writable, each process compiles afresh. A file is stale when the kernel's source has changed, or any
engine file that it imports, directly or not.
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

from scanwright.engine.native.machine_code import numba_folder

_ENGINE = Path(__file__).parents[1]
_IMPORT = re.compile(rb"from scanwright\.engine\.([\w.]+) import")


@cache
def _checksum_and_imports(path: Path) -> tuple[int, set[Path]]:
    source = path.read_bytes()
    imported = (_ENGINE / (name.decode().replace(".", "/") + ".py") for name in _IMPORT.findall(source))
    return zlib.crc32(source), {file for file in imported if file.is_file()}


@cache
def _stamp(path: Path) -> int:
    """A checksum of the file and of the engine files that it imports."""
    files, new = set(), {path}
    while new:
        files |= new
        new = {imported for file in new for imported in _checksum_and_imports(file)[1]} - files
    return zlib.crc32(repr(sorted(_checksum_and_imports(file)[0] for file in files)).encode())


@cache
def _machine() -> str:
    """All but the source that machine code depends on."""
    settings = sorted(item for item in os.environ.items() if re.match("NUMBA_(?!CACHE_DIR|NUM_THREADS)", item[0]))
    releases = sys.version, np.__version__, llvmlite.__version__, (numba_folder() / "_version.py").read_bytes()
    features = ""
    with contextlib.suppress(RuntimeError):  # LLVM cannot list them on every processor
        features = llvm.get_host_cpu_features().flatten()
    return repr((llvm.get_process_triple(), llvm.get_host_cpu_name(), features, releases, settings))


def kind_of(value: Any) -> object:
    """What of an argument shapes the code."""
    if isinstance(value, np.ndarray):
        order = "C" if value.flags.c_contiguous else "F" if value.flags.f_contiguous else "A"
        dtype = value.dtype
        return dtype.descr if dtype.names else dtype.str, value.ndim, order, value.flags.writeable
    if isinstance(value, tuple):
        return type(value).__name__, [*map(kind_of, value)]
    return np.result_type(type(value)).str


class Slot:
    """The place for what has been made of one variant of a function."""

    def __init__(self, function: Callable[..., Any], variant: object) -> None:
        self._source = Path(function.__code__.co_filename)
        identity = repr((function.__module__, function.__qualname__, variant, _machine())).encode()
        self.name = f"{self._source.stem}.{function.__name__}.{blake2b(identity, digest_size=8).hexdigest()}"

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
                try:
                    unfinished.write_bytes(self._seal(content) + content)
                    unfinished.replace(path)
                finally:
                    unfinished.unlink(missing_ok=True)
                return

    def _seal(self, content: bytes) -> bytes:
        """Wrong for a stale file, and for one that a power cut has damaged."""
        return zlib.crc32(content, _stamp(self._source)).to_bytes(4)

    def _paths(self) -> Iterator[Path]:
        name, installation = f"{self.name}.kernel", f"scanwright-{zlib.crc32(bytes(_ENGINE)):08x}"
        if chosen := os.environ.get("NUMBA_CACHE_DIR"):
            yield Path(chosen, installation, name)
        else:
            yield self._source.parent / "__pycache__" / name
        with contextlib.suppress(RuntimeError):  # a user without a home
            yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", installation, name)
