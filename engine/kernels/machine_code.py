"""A compiled kernel as plain data, and the linking that makes a Python function of it.

The code needs LLVM's linker and two small C modules of Numba's, but not Numba itself. Importing that and loading
kernels through it takes longer than reading two pages.
"""

import ctypes
import pickle
import sys
from collections.abc import Callable
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from llvmlite import binding as llvm

_HELPERS = {"numba_": "numba._helperlib", "NRT_": "numba.core.runtime._nrt_python"}
_TAKES_A_TUPLE = 1  # METH_VARARGS


class MachineCode(NamedTuple):
    name: str
    """The name of the function that Python calls; see `entry`."""
    object_file: bytes
    constants: tuple[Any, ...]


class _MethodDef(ctypes.Structure):
    _fields_ = (("name", ctypes.c_char_p), ("code", ctypes.c_void_p), ("flags", ctypes.c_int), ("doc", ctypes.c_char_p))


@cache
def numba_folder() -> Path:
    spec = find_spec("numba")
    if not spec or not spec.origin:
        raise ModuleNotFoundError("No module named 'numba'", name="numba")
    return Path(spec.origin).parent


def _c_module(name: str) -> Any:
    """Load one of Numba's extension modules, without the package around it."""
    if name in sys.modules:
        return sys.modules[name]
    stem = numba_folder().parent.joinpath(*name.split("."))
    spec = spec_from_file_location(name, next(filter(Path.exists, map(stem.with_suffix, EXTENSION_SUFFIXES))))
    assert spec
    module = module_from_spec(spec)
    sys.modules.pop(name, None)  # so that Numba, if it is needed later, imports it as a part of itself
    return module


class _Linker:
    def __init__(self) -> None:
        llvm.initialize_native_target()
        llvm.initialize_native_asmprinter()
        for prefix, module in _HELPERS.items():
            for name, address in _c_module(module).c_helpers.items():
                llvm.add_symbol(name if name.startswith("_") else prefix + name, address)
        machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine()
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
        prototype = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p)
        self._new_function = prototype(("PyCFunction_NewEx", ctypes.pythonapi))

    def link(self, code: MachineCode) -> Callable[..., Any]:
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(code.object_file))
        self._engine.finalize_object()
        definition = _MethodDef(code.name.encode(), self._engine.get_function_address(code.name), _TAKES_A_TUPLE)
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(definition))  # for good: the function reads it even as it is freed
        return self._new_function(ctypes.addressof(definition), code.constants, None)


_linker = cache(_Linker)


def link(code: MachineCode) -> Callable[..., Any]:
    return _linker().link(code)


def raise_pickled(exception: bytes, values: tuple[Any, ...]) -> NoReturn:
    """Raise what a kernel raised, from Numba's record of it and the values that the kernel computed for its gaps."""
    kind, arguments, _ = pickle.loads(exception)
    computed = iter(values)
    raise kind(*(next(computed) if type(one).__module__.startswith("llvmlite") else one for one in arguments or ()))
