"""The task that a Dask worker runs. Each of its threads hands the files to a process of its own.

So a decoder that crashes takes no worker with it, and PDFium, which is not safe for threads, meets none. A worker
loads nothing of the engine.
"""

import os
import shutil
import sys
import tempfile
import threading
from collections.abc import Callable

from distributed import get_worker

from scanwright.daemon.batch.cluster.release import release
from scanwright.daemon.batch.workers import Died
from scanwright.daemon.child_process import Child, ChildLostError

PROGRESS = "scanwright-pages"
"""The topic of the events that give a file's key, and how many of its pages are read."""
_TRIES = 2  # the first process may have ended for idleness, or been killed for another's sake
_SECONDS_TO_END = 10

_own = threading.local()


class _ReadingProcess:
    def __init__(self, recipe: bytes, scratch: str) -> None:
        self.recipe, self._has_recipe = recipe, False
        self._folder = tempfile.mkdtemp(prefix="scanwright-", dir=scratch)
        same_modules = {"PYTHONPATH": os.pathsep.join(sys.path)}
        self._child = Child.spawn("the reader", f"{__package__}.reading", self._folder, environment=same_modules)

    def answer(self, order: bytes, tell: Callable[[int], object]) -> bytes:
        if not self._has_recipe:
            self._child.send(self.recipe)
            self._has_recipe = True
        self._child.send(order)
        while isinstance(message := self._child.receive(), int):
            tell(message)
        return message

    def end(self) -> None:
        self._child.close(_SECONDS_TO_END)
        shutil.rmtree(self._folder, ignore_errors=True)


def convert(wanted: str, key: str, recipe: bytes, order: bytes) -> tuple[str, str, bytes | Died | None]:
    """Return the worker's address, its release and, if that is the `wanted` one, the pickled answer.

    Other releases are called by this name with these arguments too, so those must stay, and the first two results.
    """
    worker = get_worker()
    if release() != wanted:
        return worker.address, release(), None
    answer = _answer(recipe, order, worker.local_directory, lambda pages: worker.log_event(PROGRESS, (key, pages)))
    return worker.address, wanted, answer


def _answer(recipe: bytes, order: bytes, scratch: str, tell: Callable[[int], object]) -> bytes | Died:
    for _ in range(_TRIES):
        process = vars(_own).pop("process", None)
        if process and process.recipe != recipe:
            process.end()
            process = None
        process = process or _ReadingProcess(recipe, scratch)
        try:
            answer = process.answer(order, tell)
        except ChildLostError as error:
            process.end()
            cause = error.cause("give the workers more, or fewer threads")
        else:
            _own.process = process
            return answer
    return Died(cause)
