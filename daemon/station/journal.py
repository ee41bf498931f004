"""Talking to systemd: the log and the state of the service. Without systemd-python, the log goes to the terminal."""

import contextlib
import logging
import os
import sys

from scanwright.daemon.errors import one_line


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
    if "NOTIFY_SOCKET" in os.environ:
        with contextlib.suppress(ImportError, OSError):
            from systemd.daemon import notify as sd_notify

            sd_notify(message)
