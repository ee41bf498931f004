"""Telling the user why the first run is slow."""

import contextlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager

from scanwright.engine.kernels.decorators import compile_watchers


@contextlib.contextmanager
def compiling_announced(
    say: Callable[[str], object], around: Callable[[], AbstractContextManager[object]] = contextlib.nullcontext
) -> Iterator[None]:
    """Inside this, `say` gets one line if a kernel has to be compiled, and each is compiled inside `around`."""
    unsaid = ["compiling the engine for this machine; that takes a minute or two, and happens only once"]

    def announce() -> AbstractContextManager[object]:
        if unsaid:
            say(unsaid.pop())
        return around()

    compile_watchers.append(announce)
    try:
        yield
    finally:
        compile_watchers.remove(announce)
