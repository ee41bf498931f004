"""The decorators for Numba kernels: GIL-free, compiled on first use, and kept on disk as machine code.

A process that finds all its kernels there never imports Numba, so no module of the engine may do so at its top.
Python passes a kernel numbers, arrays and tuples of those, by position, and gets the same back, the arrays as copies.
"""

import contextlib
import dis
import threading
from collections.abc import Callable, Iterator
from functools import cached_property, update_wrapper
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import numpy as np

from scanwright.engine.kernels import fallback
from scanwright.engine.kernels.machine_code import link
from scanwright.engine.kernels.stamps import stamp_of
from scanwright.engine.kernels.store import Slot, kind_of

Function = TypeVar("Function", bound=Callable[..., Any])

whole: Callable[[Any], int] = np.int64  # type: ignore[assignment]
flag: Callable[[bool], bool] = np.bool_  # type: ignore[assignment]
"""Casts for a kernel's arguments to another, which would else be compiled again for each constant and integer type."""

compile_watchers: list[Callable[[], contextlib.AbstractContextManager[object]]] = []
"""Context managers that are entered for as long as a kernel is being compiled."""

_one_at_a_time = threading.RLock()


@contextlib.contextmanager
def compiling() -> Iterator[None]:
    with contextlib.ExitStack() as watching:
        for watcher in compile_watchers:
            watching.enter_context(watcher())
        yield


class Deferred:
    """A stand-in for something of Numba's, which `make` returns once a kernel that names it is compiled."""

    def __init__(self, make: Callable[[], Any], recipe: Callable[..., Any] | Path) -> None:
        """`recipe` is the function or file that it is made from, for the stamps of those kernels."""
        self._make, self.recipe = make, recipe

    @cached_property
    def made(self) -> Any:
        return self._make()


def _for_numba(function: Callable[..., Any], inlined: bool) -> Any:
    names = function.__globals__.copy()
    for name in (step.argval for step in dis.get_instructions(function) if step.opname == "LOAD_GLOBAL"):
        if isinstance(names.get(name), Deferred):
            names[name] = names[name].made
    twin = FunctionType(function.__code__, names, None, function.__defaults__, function.__closure__)
    if not fallback.passes_self_test():
        return fallback.for_numba(twin, inlined, stamp_of(function))
    from scanwright.engine.kernels.compiler import for_numba

    return for_numba(twin, inlined)


class Kernel(Deferred):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(lambda: _for_numba(function, inlined=False), function)
        update_wrapper(self, function)
        self._function = function
        self.variants: dict[str, Callable[..., Any]] = {}
        """The compiled function for each kind of arguments that Python has passed."""

    def __call__(self, *arguments: Any) -> Any:
        for variant in self.variants.values():
            if (result := variant(*arguments)) is not NotImplemented:
                return result
        if (result := self._variant_for(arguments)(*arguments)) is NotImplemented:
            raise TypeError(f"the kernel {self._function.__name__} cannot take these arguments")
        return result

    def _variant_for(self, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        with _one_at_a_time:
            slot = Slot(self._function, kind_of(arguments), stamp_of(self._function))
            if slot.name not in self.variants:
                variant = link(code) if (code := slot.load()) else self._compiled(slot, arguments)
                self.variants = self.variants | {slot.name: variant}  # another thread may be going through them
            return self.variants[slot.name]

    def _compiled(self, slot: Slot, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        with compiling():
            if not fallback.passes_self_test():
                return fallback.variant_for(self.made, arguments)
            from scanwright.engine.kernels.compiler import machine_code

            slot.save(code := machine_code(self.made, arguments, slot.name))
            return link(code)


def kernel(function: Function) -> Function:
    """Compile a function that Python or other kernels call."""
    return cast(Function, Kernel(function))


def inlined(function: Function) -> Function:
    """Compile a small function that only kernels call. LLVM folds it into them.

    It counts no references, which would cost two atomic operations for each array in each call. So it may slice the
    arrays that it is given, but must not make or return one, nor call a kernel that does.
    """
    return cast(Function, Deferred(lambda: _for_numba(function, inlined=True), function))
