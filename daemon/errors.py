"""The exit codes, the errors that carry them, and the one place where any failure becomes a line for the user."""

import os
import sys
import traceback
from enum import IntEnum

from scanwright.drivers.errors import DriverError
from scanwright.drivers.images.errors import ImageFileError
from scanwright.engine.errors import EngineError, LanguageError, OutputError, PixelsError, TrainedFileError


class ExitCode(IntEnum):
    """Scripts rely on these numbers; docs/commands.md lists them."""

    OK = 0
    INTERNAL = 1
    USAGE = 2
    SETTINGS = 3
    INPUT = 4
    SCANNER = 5
    OUTPUT = 6
    NOT_INSTALLED = 7
    PARTLY_DONE = 8
    STATION = 9
    INTERRUPTED = 130


class ScanwrightError(Exception):
    """Base of the errors that commands raise on purpose. The message says what happened and what to do."""

    exit_code = ExitCode.INTERNAL


class UsageError(ScanwrightError):
    """The command line asks for something that cannot be done."""

    exit_code = ExitCode.USAGE


class SettingsError(ScanwrightError):
    """The settings file is missing, unreadable or wrong."""

    exit_code = ExitCode.SETTINGS


class InputError(ScanwrightError):
    """A file or folder given as input cannot be used."""

    exit_code = ExitCode.INPUT


class ScannerError(ScanwrightError):
    """There is no scanner, or it failed."""

    exit_code = ExitCode.SCANNER


class DeliveryError(ScanwrightError):
    """A result cannot be put where it should go."""

    exit_code = ExitCode.OUTPUT


class NotInstalledError(ScanwrightError):
    """A library or an extra that the command needs is not installed."""

    exit_code = ExitCode.NOT_INSTALLED


class StationError(ScanwrightError):
    """The station is not running, is running already, or cannot do what was asked of it."""

    exit_code = ExitCode.STATION


class RefusedError(StationError):
    """The station cannot do this now: no scanner, a lent one, an unknown profile."""


class NotFoundError(StationError):
    """The station has no such document or page."""


class GoneError(StationError):
    """The station had this file or these scans, and has them no longer."""


class ClusterError(ScanwrightError):
    """The cluster is not running, or was lost."""

    exit_code = ExitCode.STATION


HOW_TO_INSTALL = {
    "cluster": "run `pip install '.[cluster]'` in Scanwright's source folder",
    "notify": "run `pip install '.[notify]'` in Scanwright's source folder",
    "station": "run `sudo apt install gcc python3-dev pkg-config libsane-dev libsystemd-dev libusb-1.0-0`, "
    "then `pip install '.[station]'` in Scanwright's source folder",
    "train": "run `pip install '.[train]'` in Scanwright's source folder",
}
_EXTRA_OF_MODULE = {
    **dict.fromkeys(["sane", "_sane", "usb", "systemd"], "station"),
    **dict.fromkeys(["torch", "onnx"], "train"),
    "apprise": "notify",
    **dict.fromkeys(["dask", "distributed"], "cluster"),
}

# The engine and the drivers know nothing of exit codes. The first match counts, so subclasses come first.
_EXIT_CODES: tuple[tuple[type[Exception], ExitCode], ...] = (
    (ImageFileError, ExitCode.INPUT),
    (DriverError, ExitCode.SCANNER),
    (LanguageError, ExitCode.USAGE),
    (PixelsError, ExitCode.INPUT),
    (TrainedFileError, ExitCode.INPUT),
    (OutputError, ExitCode.OUTPUT),
    (EngineError, ExitCode.INPUT),
)


def missing_extra(extra: str, module: str) -> NotInstalledError:
    return NotInstalledError(f"this needs the extra `{extra}` ({module} is missing): {HOW_TO_INSTALL[extra]}")


def explain(error: BaseException) -> tuple[ExitCode, str]:
    """Return the exit code for any failure, and one line about it."""
    if isinstance(error, ModuleNotFoundError):
        module = (error.name or "").partition(".")[0]
        if module in _EXTRA_OF_MODULE:
            error = missing_extra(_EXTRA_OF_MODULE[module], module)
    if isinstance(error, ScanwrightError):
        return error.exit_code, str(error)
    for kind, code in _EXIT_CODES:
        if isinstance(error, kind):
            return code, str(error)
    if isinstance(error, KeyboardInterrupt):
        return ExitCode.INTERRUPTED, "interrupted"
    if isinstance(error, MemoryError):
        return ExitCode.INTERNAL, "out of memory"
    if isinstance(error, OSError) and error.strerror:
        # Input is read behind errors of its own, so what the system refuses beyond that is writing.
        return ExitCode.OUTPUT, f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return ExitCode.INTERNAL, f"internal error ({type(error).__name__}: {error}); SCANWRIGHT_DEBUG=1 shows where"


def one_line(message: str) -> str:
    """Escape the line breaks and terminal codes that file names and libraries' messages may hold."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in message.strip())


def report(error: BaseException) -> ExitCode:
    """Tell the user about a failure, and return its exit code."""
    if os.environ.get("SCANWRIGHT_DEBUG"):
        traceback.print_exception(error)
    code, message = explain(error)
    print(f"scanwright: {one_line(message)}", file=sys.stderr)
    return code
