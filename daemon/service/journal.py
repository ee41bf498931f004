"""Talking to systemd: the log and the state of the service. Without systemd-python, the log goes to the terminal."""

import contextlib
import logging
import os
import re
import socket
import sys

from scanwright.daemon.errors import one_line

NOTIFY_SECONDS = 0.5


class _OneLine(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:
        return one_line(super().formatMessage(record))


def start_log(level: int = logging.INFO, plain: bool = False) -> None:
    """`plain` is for commands that end soon: no times, no levels."""
    handler = _journal_handler()
    if handler is None:
        handler = logging.StreamHandler()
        handler.setFormatter(
            _OneLine("scanwright: %(message)s" if plain else "%(asctime)s %(levelname)-7s %(message)s", "%H:%M:%S")
        )
    logger = logging.getLogger("scanwright")
    logger.handlers, logger.propagate = [handler], False
    logger.setLevel(level)


def _journal_handler() -> logging.Handler | None:
    # A terminal that systemd started inherits the variable, so it counts only if it names this very stream.
    try:
        stream = os.fstat(sys.stderr.fileno())
        if os.environ.get("JOURNAL_STREAM") != f"{stream.st_dev}:{stream.st_ino}":
            return None
        from systemd.journal import JournalHandler
    except (ImportError, OSError):
        return None
    handler = JournalHandler(SYSLOG_IDENTIFIER="scanwright")
    handler.setFormatter(_OneLine())
    return handler


def notify(message: str) -> None:
    # Not through systemd-python: when the listener's queue is full, its `notify` blocks with the GIL held.
    if address := os.environ.get("NOTIFY_SOCKET"):
        with contextlib.suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as connection:
            connection.settimeout(NOTIFY_SECONDS)
            connection.connect(re.sub("^@", "\0", address))
            connection.send(message.encode(errors="replace"))
