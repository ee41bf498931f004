"""The commands' end of the Unix socket through which they reach the running station: one line of JSON each way.

Whoever may open `control.sock` in the state folder may use it. The files of an upload follow the line, as the station's
user may not be able to read them.
"""

import contextlib
import json
import os
import shutil
import socket
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from scanwright.daemon.errors import ExitCode, InputError, StationError, UsageError
from scanwright.daemon.settings.loading import load_settings

SOCKET_NAME = "control.sock"
SERVICE_STATE_DIR = Path("/var/lib/scanwright")
ANSWER_SECONDS = 30.0
_ERRORS: dict[int, type[Exception]] = {ExitCode.USAGE: UsageError, ExitCode.INPUT: InputError}


class NotRunningError(StationError):
    """No station listens in this state folder."""


@contextlib.contextmanager
def socket_address(state_dir: Path) -> Iterator[str]:
    """Yield a short name for the socket: the real one may be longer than the 107 bytes that an address holds."""
    descriptor = os.open(state_dir, os.O_PATH | os.O_DIRECTORY)
    try:
        yield f"/proc/self/fd/{descriptor}/{SOCKET_NAME}"
    finally:
        os.close(descriptor)


def signpost() -> Path:
    """Return the link to the state folder of this user's station, for commands that were not given its settings."""
    return Path(os.environ.get("XDG_RUNTIME_DIR") or tempfile.gettempdir(), f"scanwright-{os.getuid()}.station")


def send(connection: socket.socket, message: dict[str, Any]) -> None:
    connection.sendall(json.dumps(message, default=str).encode() + b"\n")


def _send_files(connection: socket.socket, files: Sequence[Path]) -> None:
    # A station that refuses a file says why, and stops listening.
    with contextlib.suppress(ConnectionError), connection.makefile("wb") as stream:
        for path in files:
            with path.open("rb") as file:
                shutil.copyfileobj(file, stream)


@contextlib.contextmanager
def _conversation(state_dir: Path, command: str, files: Sequence[Path] = (), **fields: Any) -> Iterator[dict[str, Any]]:
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            with socket_address(state_dir) as address:
                connection.connect(address)
            # These two wait for the end of a batch, however long it is.
            connection.settimeout(None if command in ("release", "borrow") else ANSWER_SECONDS)
            send(connection, {"command": command, **fields})
            _send_files(connection, files)
            with connection.makefile("rb") as lines:
                answer = json.loads(lines.readline())
        except (FileNotFoundError, NotADirectoryError, ConnectionError, ValueError):
            raise NotRunningError(f"no station is running with the state folder {state_dir}") from None
        except OSError as error:
            cause = error.strerror or "it does not answer"
            raise StationError(f"cannot reach the station in {state_dir} ({cause}); try as its user or root") from None
        if "error" in answer:
            raise _ERRORS.get(answer.get("code"), StationError)(answer["error"])
        yield answer


def ask(state_dir: Path, command: str, **fields: Any) -> dict[str, Any]:
    """Send one of the commands that `control_server.py` lists. Most answer with the station's status afterwards."""
    with _conversation(state_dir, command, **fields) as answer:
        return answer


def upload(state_dir: Path, files: Sequence[Path], **fields: Any) -> dict[str, Any]:
    sizes = []
    for path in files:
        try:
            if path.exists() and not path.is_file():
                raise InputError(f"{path}: not a regular file")
            with path.open("rb") as file:
                sizes.append([path.name, os.fstat(file.fileno()).st_size])
        except OSError as error:
            raise InputError(f"{path}: {(error.strerror or str(error)).lower()}") from None
    with _conversation(state_dir, "upload", files, sizes=sizes, **fields) as answer:
        return answer


def find_station(config: Path | None) -> Path:
    """Return the state folder of these settings. If none were named, this user's or the system's station will do."""
    state_dir = load_settings(config).state_dir
    places = [state_dir]
    if config is None:
        with contextlib.suppress(OSError):
            if signpost().lstat().st_uid == os.getuid():
                places.append(signpost().readlink())
        places.append(SERVICE_STATE_DIR)
    for place in places:
        with contextlib.suppress(StationError):
            ask(place, "status")
            return place
    return state_dir


@contextlib.contextmanager
def borrowed(state_dir: Path) -> Iterator[None]:
    """Inside this, the station keeps its hands off the scanner. It does not matter if none is running."""
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(NotRunningError):
            stack.enter_context(_conversation(state_dir, "borrow"))
        yield
