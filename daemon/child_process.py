"""A child process and the connection to it: starting it, hearing from it, noticing its death, and ending it.

`convert`'s workers, the cluster's readers, and the station's scanner, reader and viewer are all such children.
"""

import contextlib
import ctypes
import gc
import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from multiprocessing.connection import Connection
from typing import Any, Self

from scanwright.daemon.errors import ScanwrightError

_EXIT_SECONDS = 5.0  # a killed process that takes longer is stuck in a kernel driver, and goes when that lets it
_PR_SET_PDEATHSIG = 1
_QUIET_LIBRARIES = {"OPENBLAS_NUM_THREADS": "1", "ORT_DISABLE_TELEMETRY": "1"}


class ChildError(ScanwrightError):
    """Work in a child process failed in a way that nobody foresaw."""


class ChildLostError(ChildError):
    """The process is gone, and all that it held."""

    def __init__(self, message: str, exit_code: int = 0) -> None:
        super().__init__(message)
        self.exit_code_of_child = exit_code

    def cause(self, for_memory: str) -> str:
        """Say why it ended, to a user who can follow the advice `for_memory`."""
        if self.exit_code_of_child == -signal.SIGKILL:
            return f"its process was killed, most likely for lack of memory; {for_memory}"
        return f"its process ended ({_ending(self.exit_code_of_child)})"


class ChildHungError(ChildLostError):
    """The process gave no sign of life in time, and was killed."""


class Child:
    """The parent's end. `title` names the child in messages."""

    def __init__(self, title: str, pid: int, connection: Connection, wait: Callable[[float], int | None]) -> None:
        self.connection = connection
        self._title, self._pid, self._wait = title, pid, wait
        self._exit_code: int | None = None

    @classmethod
    def spawn(cls, title: str, module: str, *arguments: str, environment: Mapping[str, str] | None = None) -> Self:
        """Run `module` in a new interpreter, where it calls `connect_to_parent`."""
        ours, theirs = socket.socketpair()
        with ours, theirs:
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", module, str(theirs.fileno()), str(os.getpid()), *arguments],
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env={**_QUIET_LIBRARIES, **os.environ, **(environment or {})},
                start_new_session=True,  # Ctrl-C is for the parent, which decides what is to be finished first
            )
            connection = Connection(ours.detach())

        def wait(seconds: float) -> int | None:
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(seconds)
            return process.returncode

        return cls(title, process.pid, connection, wait)

    @classmethod
    def fork(cls, title: str, serve: Callable[[Connection], None], siblings: Iterable["Child"] = ()) -> Self:
        """Run `serve` in a copy of this process, which shares all that is loaded. SIGTERM unwinds it."""
        ours, theirs = multiprocessing.Pipe()

        def run() -> None:
            # With these closed, the parent's death shows in the child as the end of the pipe.
            for inherited in (ours, *(sibling.connection for sibling in siblings)):
                inherited.close()
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches every process, but is for the parent
            signal.signal(signal.SIGTERM, signal.default_int_handler)
            with contextlib.suppress(EOFError, OSError, KeyboardInterrupt):
                serve(theirs)

        process = multiprocessing.get_context("fork").Process(target=run, daemon=True)
        gc.freeze()  # or the child's collector would write to all that it inherits, and so copy it
        process.start()
        theirs.close()

        def wait(seconds: float) -> int | None:
            process.join(seconds)
            return process.exitcode

        assert process.pid is not None
        return cls(title, process.pid, ours, wait)

    @property
    def alive(self) -> bool:
        return self._exit_code is None

    def has_exited(self) -> bool:
        """Tell whether the child has ended by itself. Its exit code is left to be fetched."""
        try:
            return bool(os.waitid(os.P_PID, self._pid, os.WEXITED | os.WNOHANG | os.WNOWAIT))
        except ChildProcessError:
            return True

    def send(self, message: object) -> None:
        with contextlib.suppress(OSError):  # `receive` finds out that the child is dead
            self.connection.send(message)

    def receive(self, seconds: float | None = None) -> Any:
        """Return the child's next message. After `ChildLostError` or `ChildHungError` the child has been closed."""
        began = time.monotonic()
        with contextlib.suppress(EOFError, OSError):
            while not self.connection.poll(min(1.0, seconds or 1.0)):
                # A scanner backend's forked reader keeps the socket open after the child itself has died.
                if self.has_exited():
                    raise EOFError
                if seconds is not None and time.monotonic() - began > seconds:
                    self.close()
                    raise ChildHungError(f"{self._title} did not answer for {seconds:g} s and was stopped")
            return self.connection.recv()
        self._await_exit()
        code = self.close()
        raise ChildLostError(f"{self._title} crashed ({_ending(code)})", code)

    def _await_exit(self) -> None:
        """Let a child that has closed its end finish exiting, so that its own exit code is told and not our kill."""
        deadline = time.monotonic() + 1
        while not self.has_exited() and time.monotonic() < deadline:
            time.sleep(0.005)

    def kill(self, number: int = signal.SIGKILL) -> None:
        """Signal the child, and what it has started if it was spawned. Any thread may call this."""
        if self.alive:
            with contextlib.suppress(ProcessLookupError):
                if os.getpgid(self._pid) == self._pid:
                    os.killpg(self._pid, number)
                else:
                    os.kill(self._pid, number)

    def close(self, grace: float = 0) -> int:
        """Hang up, kill the child unless it ends within `grace` seconds, and return its exit code."""
        self.connection.close()
        if self.alive and grace:
            self._exit_code = self._wait(grace)
        if self._exit_code is None:
            self.kill()
            code = self._wait(_EXIT_SECONDS)
            self._exit_code = -signal.SIGKILL if code is None else code
        return self._exit_code


def connect_to_parent(die_with_it: bool) -> tuple[Connection, list[str]]:
    """Return a spawned child's connection and arguments.

    With `die_with_it` the child is killed when the thread that started it ends, even by `kill -9`.
    """
    descriptor, parent = map(int, sys.argv[1:3])
    if die_with_it:
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL, 0, 0, 0)
        if os.getppid() != parent:
            sys.exit(1)
    os.set_inheritable(descriptor, False)
    return Connection(descriptor), sys.argv[3:]


def _ending(exit_code: int) -> str:
    return (signal.strsignal(-exit_code) or "a signal") if exit_code < 0 else f"exit code {exit_code}"
