"""An object in a child process whose methods are called under a watchdog.

A hang or a crash there becomes an exception here. The child dies with the thread that started it, so after `kill -9`
nothing is left that holds the scanner or writes to the spool.
"""

import contextlib
import logging
import os
import pickle
import sys
import threading
import time
from collections.abc import Iterator
from typing import Any

from scanwright.daemon.child_process import Child, ChildError, connect_to_parent
from scanwright.daemon.errors import ScanwrightError, explain
from scanwright.drivers.errors import DriverError
from scanwright.drivers.images.errors import ImageFileError
from scanwright.engine.errors import EngineError

log = logging.getLogger(__name__)

START_SECONDS = 300.0  # to import its modules, on a small machine that is booting
HEARTBEAT_SECONDS = 0.2


class Supervised:
    """The parent's end. `module` ends by calling `Parent().serve(its_object)`, and `title` names it in messages."""

    def __init__(self, module: str, title: str) -> None:
        self.process = Child.spawn(title, module)
        self._started = False

    def call(self, method: str, *arguments: object, timeout: float) -> Any:
        """Call a method of the child's object. `timeout` is the longest silence: each heartbeat starts it afresh."""
        allowed = timeout if self._started else max(timeout, START_SECONDS)
        self.process.send((method, arguments))
        while True:
            kind, value = self.process.receive(allowed)
            self._started = True
            if kind == "result":
                return value
            if kind == "error":
                raise value
            if kind == "log":
                log.log(value[0], "%s", value[1])
            else:
                allowed = max(timeout, value)


class Parent(logging.Handler):
    """The child's end. It also passes the child's log on."""

    def __init__(self) -> None:
        super().__init__()
        self._connection, _ = connect_to_parent(die_with_it=True)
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
    """Return the error in a form that the parent can unpickle without importing whatever raised it."""
    if os.environ.get("SCANWRIGHT_DEBUG"):
        sys.excepthook(type(error), error, error.__traceback__)
    if isinstance(error, DriverError | ImageFileError | EngineError | ScanwrightError | OSError | ModuleNotFoundError):
        with contextlib.suppress(Exception):
            return pickle.loads(pickle.dumps(error))
    return ChildError(explain(error)[1])
