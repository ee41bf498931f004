"""The task that a Dask worker runs. Each of its threads hands the files to a process of its own.

So a decoder that crashes takes no worker with it, and PDFium, which is not safe for threads, meets none. A worker
loads nothing of the engine.
"""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from multiprocessing.connection import Connection

from distributed import get_worker

from scanwright.daemon.batch.cluster.release import release
from scanwright.daemon.batch.workers import Died, cause_of_death

PROGRESS = "scanwright-pages"
"""The topic of the events that give a file's key, and how many of its pages are read."""
_TRIES = 2  # the first process may have ended for idleness, or been killed for another's sake
_QUIET_LIBRARIES = {"ORT_DISABLE_TELEMETRY": "1", "OPENBLAS_NUM_THREADS": "1"}

_own = threading.local()


class _ReadingProcess:
    def __init__(self, recipe: bytes, scratch: str) -> None:
        self.recipe, self._has_recipe = recipe, False
        self._folder = tempfile.mkdtemp(prefix="scanwright-", dir=scratch)
        ours, theirs = socket.socketpair()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", f"{__package__}.reading", str(theirs.fileno()), self._folder],
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env=os.environ | _QUIET_LIBRARIES | {"PYTHONPATH": os.pathsep.join(sys.path)},
                start_new_session=True,  # a Ctrl-C that is meant for the worker is no fault of the file
            )
        self._pipe = Connection(ours.detach())

    def answer(self, order: bytes, tell: Callable[[int], object]) -> bytes:
        if not self._has_recipe:
            self._pipe.send_bytes(self.recipe)
            self._has_recipe = True
        self._pipe.send_bytes(order)
        while isinstance(message := self._pipe.recv(), int):
            tell(message)
        return message

    def end(self) -> int:
        self._pipe.close()
        code = self._process.wait()
        shutil.rmtree(self._folder, ignore_errors=True)
        return code


def convert(wanted: str, key: str, recipe: bytes, order: bytes) -> tuple[str, str, bytes | Died | None]:
    """The worker's address, its release and, if that is the `wanted` one, the pickled answer.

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
        except (EOFError, OSError):
            code = process.end()
        else:
            _own.process = process
            return answer
    return Died(cause_of_death(code, "give the workers more, or fewer threads"))
