"""An object in a child process whose methods are called under a watchdog.

A hang or a crash there becomes an exception here. The child dies with the thread that started it, so after `kill -9`
nothing is left that holds the scanner or writes to the spool.
"""

import contextlib
import ctypes
import logging
import os
import pickle
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from multiprocessing.connection import Connection
from typing import Any

from scanwright.daemon.errors import ScanwrightError, explain
from scanwright.drivers.errors import DriverError
from scanwright.engine.errors import EngineError

log = logging.getLogger(__name__)

START_SECONDS = 300.0  # to import its modules, on a small machine that is booting
HEARTBEAT_SECONDS = 0.2
_PR_SET_PDEATHSIG = 1


class ChildError(ScanwrightError):
    """The call failed in a way that nobody foresaw."""


class ChildLostError(ChildError):
    """The process is gone, and all that it held."""


class ChildHungError(ChildLostError):
    """It gave no sign of life in time, and was killed."""


class Child:
    def __init__(self, module: str, title: str) -> None:
        """`module` ends by calling `Parent().serve(its_object)`. `title` names it in messages."""
        self._title = title
        ours, theirs = socket.socketpair()
        with ours, theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", module, str(theirs.fileno()), str(os.getpid())],
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
                start_new_session=True,  # Ctrl-C is for the parent, which lets the page at hand finish
            )
            self._connection = Connection(ours.detach())
        self._started = False

    @property
    def alive(self) -> bool:
        return self._process.returncode is None

    def call(self, method: str, *arguments: object, timeout: float) -> Any:
        """`timeout` is the longest silence allowed: each heartbeat starts it afresh."""
        allowed = timeout if self._started else max(timeout, START_SECONDS)
        with contextlib.suppress(OSError):  # a dead child is found out below
            self._connection.send((method, arguments))
        while True:
            kind, value = self._receive(allowed)
            self._started = True
            if kind == "result":
                return value
            if kind == "error":
                raise value
            if kind == "log":
                log.log(value[0], "%s", value[1])
            else:
                allowed = max(timeout, value)

    def _receive(self, allowed: float) -> tuple[str, Any]:
        deadline = time.monotonic() + allowed
        with contextlib.suppress(EOFError, OSError):
            while not self._connection.poll(min(1.0, allowed)):
                # A backend's forked reader keeps the socket open after the child itself has died.
                if os.waitid(os.P_PID, self._process.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT):
                    raise EOFError
                if time.monotonic() > deadline:
                    self.close()
                    raise ChildHungError(f"{self._title} did not answer for {allowed:g} s and was stopped")
            return self._connection.recv()
        self.close()
        code = self._process.returncode or 0
        cause = signal.strsignal(-code) if code < 0 else f"exit code {code}"
        raise ChildLostError(f"{self._title} crashed ({cause})")

    def kill(self) -> None:
        """From any thread. A call in progress raises `ChildLostError`."""
        if self.alive:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(self._process.pid, signal.SIGKILL)

    def close(self) -> None:
        self.kill()
        self._connection.close()
        try:
            self._process.wait(5)
        except subprocess.TimeoutExpired:  # stuck in a kernel driver; it will go when that lets it
            self._process.returncode = -signal.SIGKILL


class Parent(logging.Handler):
    """The child's end. It also passes the child's log on."""

    def __init__(self) -> None:
        super().__init__()
        descriptor, parent = map(int, sys.argv[1:])
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL, 0, 0, 0)
        if os.getppid() != parent:
            sys.exit(1)
        os.set_inheritable(descriptor, False)
        self._connection = Connection(descriptor)
        self._sending = threading.Lock()
        self._last_beat = 0.0
        logging.getLogger("scanwright").addHandler(self)
        logging.getLogger("scanwright").setLevel(logging.INFO)

    def emit(self, record: logging.LogRecord) -> None:
        self._send("log", (record.levelno, record.getMessage()))

    def heartbeat(self) -> None:
        if time.monotonic() - self._last_beat > HEARTBEAT_SECONDS:
            self.allow(0)

    def allow(self, seconds: float) -> None:
        """Ask for at least so long until the next heartbeat."""
        self._last_beat = time.monotonic()
        self._send("heartbeat", seconds)

    @contextlib.contextmanager
    def allowing(self, seconds: float) -> Iterator[None]:
        self.allow(seconds)
        try:
            yield
        finally:
            self.allow(0)

    def serve(self, host: object) -> None:
        self.allow(0)
        with contextlib.suppress(EOFError, ConnectionError):
            while True:
                method, arguments = self._connection.recv()
                try:
                    reply = "result", getattr(host, method)(*arguments)
                except Exception as error:
                    reply = "error", _portable(error)
                self._send(*reply)
                del reply

    def _send(self, kind: str, value: object) -> None:
        with self._sending:
            self._connection.send((kind, value))


def _portable(error: Exception) -> Exception:
    """The error in a form that the parent can unpickle without importing whatever raised it."""
    if os.environ.get("SCANWRIGHT_DEBUG"):
        sys.excepthook(type(error), error, error.__traceback__)
    if isinstance(error, DriverError | EngineError | ScanwrightError | OSError | ModuleNotFoundError):
        with contextlib.suppress(Exception):
            return pickle.loads(pickle.dumps(error))
    return ChildError(explain(error)[1])
