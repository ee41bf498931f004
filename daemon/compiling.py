"""Telling the user why the first run is slow."""

import contextlib
from collections.abc import Callable, Iterator

from scanwright.engine.kernel import compile_watchers

NOTICE = "compiling the engine for this machine; that takes a minute or two, and happens only once"


@contextlib.contextmanager
def compiling_announced(say: Callable[[str], object]) -> Iterator[None]:
    """Inside this, `say` gets one line if a kernel has to be compiled, and none if all come from the cache."""
    unsaid = [NOTICE]

    def announce() -> contextlib.AbstractContextManager[object]:
        return contextlib.nullcontext(unsaid and say(unsaid.pop()))

    compile_watchers.append(announce)
    try:
        yield
    finally:
        compile_watchers.remove(announce)
