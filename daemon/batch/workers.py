"""Forked worker processes that take tasks in order.

Forking lets them share the network, tables and word lists that the parent has loaded. Unlike the standard library's
pools, these report progress from inside a task, and a worker that dies costs only the task that it had.
"""

import signal
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from typing import Generic, TypeVar

from scanwright.daemon.child_process import Child, ChildLostError

Task = TypeVar("Task")
Result = TypeVar("Result")
Tick = Callable[[], object]

_TASKS_AHEAD = 8
"""Tasks for each worker. Results that wait for a slow earlier task are held in memory, so their number is bounded."""
_SECONDS_TO_TIDY = 5


@dataclass(frozen=True)
class Died:
    """This stands for the result of a task whose worker ended."""

    cause: str


class Workers(Generic[Task, Result]):
    """The workers are a context manager. `work` must not raise, and calls its second argument after each step."""

    def __init__(self, work: Callable[[Task, Tick], Result], tasks: Sequence[Task], jobs: int) -> None:
        self._work, self._tasks, self._jobs = work, tasks, jobs
        self._workers: dict[Child, int | None] = {}
        """The number of the task that each has, or None while it is idle."""
        self._handed_out = 0

    def __enter__(self) -> "Workers[Task, Result]":
        return self

    def __exit__(self, *_: object) -> None:
        for worker, task in self._workers.items():
            worker.connection.close()
            if task is not None:
                worker.kill(signal.SIGTERM)
        for worker in self._workers:
            worker.close(_SECONDS_TO_TIDY)

    def results(self, tick: Tick) -> Iterator[Result | Died]:
        """Yield the results in the order of the tasks. `tick` is called here for each step that a worker makes."""
        finished: dict[int, Result | Died] = {}
        for wanted in range(len(self._tasks)):
            limit = min(len(self._tasks), wanted + _TASKS_AHEAD * self._jobs)
            self._hand_out(limit)
            while wanted not in finished:
                ready = wait([worker.connection for worker in self._workers])
                for worker in [worker for worker in self._workers if worker.connection in ready]:
                    self._receive(worker, finished, tick)
                self._hand_out(limit)
            yield finished.pop(wanted)

    def _hand_out(self, limit: int) -> None:
        while self._handed_out < limit:
            idle = [worker for worker, task in self._workers.items() if task is None]
            if not idle and len(self._workers) == self._jobs:
                return
            worker = idle[0] if idle else Child.fork("a worker", self._serve, siblings=self._workers)
            self._workers[worker] = self._handed_out
            worker.send(self._handed_out)
            self._handed_out += 1

    def _receive(self, worker: Child, finished: dict[int, Result | Died], tick: Tick) -> None:
        task = self._workers[worker]
        try:
            message = worker.receive()
        except ChildLostError as error:
            del self._workers[worker]
            if task is not None:
                finished[task] = Died(error.cause("try --jobs 1"))
            return
        if message is None:
            tick()
        elif task is not None:
            finished[task], self._workers[worker] = message[0], None

    def _serve(self, pipe: Connection) -> None:
        while True:
            pipe.send((self._work(self._tasks[pipe.recv()], lambda: pipe.send(None)),))
