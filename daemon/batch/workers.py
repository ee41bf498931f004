"""Forked worker processes that take tasks in order.

Forking lets them share the network, tables and word lists that the parent has loaded. Unlike the standard library's
pools, these report progress from inside a task, and a worker that dies costs only the task that it had.
"""

import contextlib
import gc
import multiprocessing
import signal
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Generic, TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")
Tick = Callable[[], object]

_TASKS_AHEAD = 8
"""Per worker. Results that wait for a slow earlier task are held in memory, so their number is bounded."""
_SECONDS_TO_TIDY = 5


@dataclass(frozen=True)
class Died:
    """Stands for the result of a task whose worker ended."""

    cause: str


@dataclass
class _Worker:
    process: BaseProcess
    task: int | None = None


class Workers(Generic[Task, Result]):
    """A context manager. `work` must not raise, and calls its second argument whenever it has made a step."""

    def __init__(self, work: Callable[[Task, Tick], Result], tasks: Sequence[Task], jobs: int) -> None:
        self._work, self._tasks, self._jobs = work, tasks, jobs
        self._workers: dict[Connection, _Worker] = {}
        self._handed_out = 0

    def __enter__(self) -> "Workers[Task, Result]":
        return self

    def __exit__(self, *_: object) -> None:
        for pipe, worker in self._workers.items():
            pipe.close()
            if worker.task is not None:
                worker.process.terminate()
        for worker in self._workers.values():
            worker.process.join(_SECONDS_TO_TIDY)
            worker.process.kill()

    def results(self, tick: Tick) -> Iterator[Result | Died]:
        """In the order of the tasks. `tick` is called here for each step that a worker makes."""
        finished: dict[int, Result | Died] = {}
        for wanted in range(len(self._tasks)):
            limit = min(len(self._tasks), wanted + _TASKS_AHEAD * self._jobs)
            self._hand_out(limit)
            while wanted not in finished:
                for pipe in wait(list(self._workers)):
                    assert isinstance(pipe, Connection)
                    self._receive(pipe, finished, tick)
                self._hand_out(limit)
            yield finished.pop(wanted)

    def _hand_out(self, limit: int) -> None:
        while self._handed_out < limit:
            idle = [pipe for pipe, worker in self._workers.items() if worker.task is None]
            if not idle and len(self._workers) == self._jobs:
                return
            pipe = idle[0] if idle else self._start()
            self._workers[pipe].task = self._handed_out
            with contextlib.suppress(OSError):  # it has died, which receiving will find
                pipe.send(self._handed_out)
            self._handed_out += 1

    def _receive(self, pipe: Connection, finished: dict[int, Result | Died], tick: Tick) -> None:
        worker = self._workers[pipe]
        try:
            message = pipe.recv()
        except (EOFError, OSError):
            del self._workers[pipe]
            pipe.close()
            worker.process.join()
            message = (Died(cause_of_death(worker.process.exitcode or 0, "try --jobs 1")),)
        if message is None:
            tick()
        elif worker.task is not None:
            finished[worker.task], worker.task = message[0], None

    def _start(self) -> Connection:
        ours, theirs = multiprocessing.Pipe()
        process = multiprocessing.get_context("fork").Process(target=self._serve, args=(theirs, ours), daemon=True)
        gc.freeze()  # or the worker's collector would write to all that it inherits, and so copy it
        process.start()
        theirs.close()
        self._workers[ours] = _Worker(process)
        return ours

    def _serve(self, pipe: Connection, parents_end: Connection) -> None:
        # With these closed, the parent's death shows here as the end of the pipe.
        for inherited in (parents_end, *self._workers):
            inherited.close()
        # Ctrl-C reaches every process, but only the parent acts on it. Its SIGTERM then unwinds the task at hand.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with contextlib.suppress(EOFError, OSError, KeyboardInterrupt):
            while True:
                pipe.send((self._work(self._tasks[pipe.recv()], lambda: pipe.send(None)),))


def cause_of_death(exit_code: int, for_memory: str) -> str:
    if exit_code == -signal.SIGKILL:
        return f"its process was killed, most likely for lack of memory; {for_memory}"
    return f"its process ended ({signal.strsignal(-exit_code) if exit_code < 0 else f'exit code {exit_code}'})"
