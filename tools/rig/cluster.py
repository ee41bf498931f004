"""A Dask scheduler and its workers as real processes, which listen on the loopback address alone."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Self

from tools.rig.scanner import wait_for

# Even without a dashboard each has a web server, by default on every interface.
_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
_START_SECONDS = 120


class LoopbackCluster:
    """A context manager. Its processes work in `folder`, and have their logs there."""

    def __init__(self, folder: Path, allowed_failures: int = 3) -> None:
        self._folder, self._file = folder, folder / "scheduler.json"
        self._settings = {"DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": str(allowed_failures)}
        self._processes: list[subprocess.Popen[bytes]] = []

    def __enter__(self) -> Self:
        self._folder.mkdir(parents=True, exist_ok=True)
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", str(self._file))
        try:
            wait_for(lambda: self._file.exists() and self._file.read_text().endswith("}"), seconds=_START_SECONDS)
        except BaseException:
            self.__exit__()
            raise
        self.address: str = json.loads(self._file.read_text())["address"]
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._processes:
            process.kill()
            process.wait()

    def add_workers(self, count: int, *options: str) -> list[subprocess.Popen[bytes]]:
        """Start workers. Each has one thread, and stays dead once it is killed. They have joined when this returns."""
        line = (self.address, "--no-nanny", "--nthreads", "1", "--local-directory", str(self._folder), *options)
        workers = [self._start("worker", *line) for _ in range(count)]
        logs = [self._log(self._processes.index(worker)) for worker in workers]
        wait_for(lambda: all("Registered to" in log.read_text() for log in logs), seconds=_START_SECONDS)
        return workers

    def _log(self, number: int) -> Path:
        return self._folder / f"{number}.log"

    def _start(self, program: str, *arguments: str) -> subprocess.Popen[bytes]:
        command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *_LOOPBACK, *arguments]
        with self._log(len(self._processes)).open("wb") as log:
            process = subprocess.Popen(command, cwd=self._folder, env=os.environ | self._settings, stderr=log)
        self._processes.append(process)
        return process
