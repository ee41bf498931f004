"""Feeds a batch to a Dask cluster, a file to a task, and writes the documents that come back.

Dask places the tasks, and runs those of a lost worker again. Tasks name their function in text and carry only bytes,
so the scheduler needs no Scanwright, and a worker with another release can still say so.
"""

import asyncio
import logging
import operator
import pickle
import pkgutil
import uuid
import warnings
from collections.abc import Sequence
from concurrent.futures import CancelledError
from typing import Any

from dask.task_spec import Task
from distributed import Client, KilledWorker

from scanwright.daemon.batch.cluster.messages import Answer, Order, packed
from scanwright.daemon.batch.cluster.release import release
from scanwright.daemon.batch.cluster.storing import store
from scanwright.daemon.batch.cluster.window import Window
from scanwright.daemon.batch.cluster.worker import PROGRESS, convert
from scanwright.daemon.batch.conversion import not_converted
from scanwright.daemon.batch.progress import Progress
from scanwright.daemon.batch.recipe import Recipe
from scanwright.daemon.batch.shares import Share
from scanwright.daemon.batch.workers import Died
from scanwright.daemon.errors import ClusterError, InputError, NotInstalledError, UsageError
from scanwright.engine.errors import OutputError

_TASKS_PER_THREAD = 3  # one that is being read, one on its way there, and one on its way back
_MOST_BYTES = 1 << 30  # of the files in flight, which the scheduler holds in memory
_LARGE_RECIPE = 1 << 16  # bytes: one with a trained pack goes to each worker once, and not with every file
_COUNTING_SECONDS = 2  # between two checks of the size of the cluster


class _CannotRead(Exception):
    """With the failure that every file would meet."""


def convert_on(address: str, recipe: Recipe, shares: Sequence[Share], progress: Progress) -> None:
    """Convert the shares, each one whole file. What ends the batch early is reported like any other failure."""
    for name in ("distributed", "distributed.client", "tornado.application", "asyncio"):
        logging.getLogger(name).setLevel(logging.CRITICAL)  # a failure is one line, and ours
    try:
        with warnings.catch_warnings(action="ignore"):  # of large tasks, and of libraries that ours do not use
            asyncio.run(_run(address, packed(recipe), shares, progress))
    except ExceptionGroup as group:
        error: Exception = group
        while isinstance(error, ExceptionGroup):
            error = error.exceptions[0]
        if isinstance(error, CancelledError | OSError):
            error = ClusterError(f"the cluster at {address} was lost; run this again with --skip-existing")
        progress.failed(error.args[0] if isinstance(error, _CannotRead) else error)


async def _run(address: str, recipe: bytes, shares: Sequence[Share], progress: Progress) -> None:
    try:
        client = await Client(address, asynchronous=True, set_as_default=False, name="scanwright")
    except (OSError, RuntimeError) as error:
        raise ClusterError(f"no Dask scheduler answers at {address}: {error.__cause__ or error}") from error
    except (TypeError, ValueError) as error:  # the port, or the certificates that tls:// needs
        raise UsageError(f"--cluster {address}: {error}") from error
    try:
        await _Batch(client, recipe, progress).run(shares)
    finally:
        await client.close()


def _named(function: Any) -> Task:
    """Stands for the function, which only the worker imports."""
    return Task(None, pkgutil.resolve_name, f"{function.__module__}:{function.__name__}")


def _refusal(worker: str, found: str | Exception) -> NotInstalledError:
    has = f"has Scanwright {found}" if isinstance(found, str) else f"cannot load Scanwright ({found})"
    return NotInstalledError(f"{worker} {has}; install this release, {release()}, and start it again")


class _Batch:
    def __init__(self, client: Client, recipe: bytes, progress: Progress) -> None:
        self._client, self._progress = client, progress
        self._recipe = recipe if len(recipe) < _LARGE_RECIPE else client.submit(bytes, recipe, pure=False)
        self._window = Window(_MOST_BYTES)
        self._threads: int | None = None
        self._pages_shown: dict[str, int] = {}
        """By a key for each file in flight."""
        self._suspects: list[tuple[str, Share]] = []

    async def run(self, shares: Sequence[Share]) -> None:
        async with asyncio.TaskGroup() as beside:
            await self._check_workers()
            self._client.subscribe_topic(PROGRESS, self._heard)
            counting = beside.create_task(self._count_threads())
            async with asyncio.TaskGroup() as files:
                for share in shares:
                    await self._window.enter(size := _size_of(share))
                    files.create_task(self._convert_among_others(share, size))
            # Dask blames every task that a dying worker held. Alone, only a file that is to blame kills again.
            for key, share in self._suspects:
                try:
                    await self._convert(key, share)
                except KilledWorker:
                    self._progress.failed(not_converted(share, Died("each worker that took it died")))
                    self._show(key, len(share.pages))
            counting.cancel()

    async def _check_workers(self) -> None:
        """Check the workers that are there. Those that join later are found out by their first task."""
        asking = Task(None, operator.call, _named(release))
        for worker, found in (await self._client.run(asking, on_error="return")).items():
            if found != release() and not isinstance(found, OSError):  # that one is lost
                raise _refusal(f"the worker {worker}", found)

    async def _count_threads(self) -> None:
        while True:
            threads = sum((await self._client.nthreads()).values())
            if not threads and self._threads != 0:
                self._progress.note("the cluster has no workers; waiting for one")
            self._threads = threads
            self._window.resize(_TASKS_PER_THREAD * max(threads, 1))  # tasks that wait make an adaptive cluster grow
            await asyncio.sleep(_COUNTING_SECONDS)

    async def _heard(self, event: tuple[float, tuple[str, int]]) -> None:
        _, (key, pages) = event
        self._show(key, pages)

    def _show(self, key: str, pages: int) -> None:
        """Count the pages that a task reports. A task that is run again counts from 1 again."""
        for _ in range(self._pages_shown.get(key, pages), pages):
            self._pages_shown[key] += 1
            self._progress.step()

    async def _convert_among_others(self, share: Share, size: int) -> None:
        key = uuid.uuid4().hex
        self._pages_shown[key] = 0
        try:
            await self._convert(key, share)
        except KilledWorker:
            self._suspects.append((key, share))
        finally:
            self._window.leave(size)

    async def _convert(self, key: str, share: Share) -> None:
        try:
            answer = await self._ask(key, await asyncio.to_thread(_order, share))
            if isinstance(answer, Died):
                self._progress.failed(not_converted(share, answer))
            elif answer.ends_batch:
                raise _CannotRead(answer.failures[0])
            else:
                for failure in answer.failures:
                    self._progress.failed(failure)
                for note in await asyncio.to_thread(store, share.document, answer.documents):
                    self._progress.tell(note)
                self._progress.written += len(answer.documents)
        except (InputError, OutputError) as error:
            self._progress.failed(error)
        self._show(key, len(share.pages))
        del self._pages_shown[key]

    async def _ask(self, key: str, order: bytes) -> Answer | Died:
        arguments = release(), key, self._recipe, order
        task = self._client.submit(operator.call, _named(convert), *arguments, key=f"scanwright-{uuid.uuid4()}")
        try:
            worker, found, answer = await task
        except (ImportError, AttributeError) as error:
            raise _refusal("a worker that has joined", error) from error
        except OSError as error:
            raise ClusterError(f"a worker cannot start to read: {error}") from error
        finally:
            task.release()
        if answer is None:
            raise _refusal(f"the worker {worker}", found)
        return answer if isinstance(answer, Died) else pickle.loads(answer)


def _size_of(share: Share) -> int:
    try:
        return share.pages[0].path.stat().st_size
    except OSError:  # reading it will say why
        return 0


def _order(share: Share) -> bytes:
    path, document = share.pages[0].path, share.document
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {(error.strerror or str(error)).lower()}") from error
    return pickle.dumps(Order(path, content, len(share.pages), tuple(document.targets), document.numbered))
