"""The decorators for Numba kernels: GIL-free, compiled on first use, and cached on disk.

Numba drops a cached kernel when its own file changes, but not when a kernel or record that it uses from another file
does, and would then run stale code. So the cache's stamp here covers every engine file that the kernel's file
imports, directly or not. Where the package folder is read-only, Numba uses the user's cache folder or
`NUMBA_CACHE_DIR`; where nothing is writable, kernels are compiled afresh in each process.
"""

import contextlib
import pickle
import re
import zlib
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])

whole: Callable[[Any], int] = np.int64  # type: ignore[assignment]
flag: Callable[[bool], bool] = np.bool_  # type: ignore[assignment]
"""For what one kernel passes to another, which would else be compiled again for each constant and integer type."""

_njit: Any = numba.njit
_ENGINE = Path(__file__).parent
_IMPORT = re.compile(rb"^from scanwright\.engine\.([\w.]+) import", re.MULTILINE)


@cache
def _stamp(path: Path) -> int:
    """A checksum of the file and of the engine files that it imports. Imports in the engine never loop."""
    source = path.read_bytes()
    imported = (_ENGINE / (name.decode().replace(".", "/") + ".py") for name in _IMPORT.findall(source))
    return zlib.crc32(source + repr([_stamp(file) for file in imported if file.is_file()]).encode())


def _load(store: Any, read: Callable[[Any, Any], Any], signature: Any, context: Any) -> Any:
    """Load a cached kernel without setting up Numba's compiler first, which takes a quarter of a second."""
    rtsys.initialize(context)
    with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):  # a power cut can leave half a file
        return read(signature, context)
    with contextlib.suppress(OSError):
        store.flush()
    return None


def kernel(function: Function) -> Function:
    """Compile a function that Python or other kernels call."""
    compiled = _njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=True)(function)
    with contextlib.suppress(RuntimeError, AttributeError):  # no writable folder; a Numba with other insides
        compiled.enable_caching()
        compiled._cache._cache_file._source_stamp = _stamp(Path(function.__code__.co_filename))
        compiled._cache.load_overload = partial(_load, compiled._cache, compiled._cache._load_overload)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """Compile a small function that only kernels call. LLVM folds it into them, so it needs no cache of its own.

    It counts no references, which would cost two atomic operations for each array in each call. So it may slice the
    arrays that it is given, but must not make or return one, nor call a kernel that does.
    """
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True, "_nrt": False}
    return cast(Function, _njit(error_model="numpy", **options)(function))
