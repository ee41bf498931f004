"""Telling the user why the first run is slow."""

import contextlib
from collections.abc import Callable, Iterator

from numba.core import event

NOTICE = "compiling the engine for this machine; that takes a minute or two, and happens only once"


class _FirstCompilation(event.Listener):
    def __init__(self, say: Callable[[str], object]) -> None:
        self._say, self._said = say, False

    def on_start(self, _: event.Event) -> None:
        if not self._said:
            self._said = True
            self._say(NOTICE)

    def on_end(self, _: event.Event) -> None:
        pass


@contextlib.contextmanager
def compiling_announced(say: Callable[[str], object]) -> Iterator[None]:
    """Inside this, `say` gets one line if a kernel has to be compiled, and none if all come from the cache."""
    with event.install_listener("numba:compile", _FirstCompilation(say)):
        yield
