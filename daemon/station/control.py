"""The Unix socket through which commands reach the running station: one line of JSON each way.

Whoever may open `control.sock` in the state folder may use it. A loan lasts as long as its connection, so the station
gets its scanner back even from a borrower that is killed.
"""

import contextlib
import dataclasses
import json
import os
import socket
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from scanwright.daemon.errors import RefusedError, StationError
from scanwright.daemon.settings.loading import load_settings

if TYPE_CHECKING:
    from scanwright.daemon.station.station import Station

SOCKET_NAME = "control.sock"
SERVICE_STATE_DIR = Path("/var/lib/scanwright")
ANSWER_SECONDS = 30.0
_REQUEST_BYTES = 1024


class NotRunningError(StationError):
    """No station listens in this state folder."""


@contextlib.contextmanager
def _address(state_dir: Path) -> Iterator[str]:
    """A short name for the socket: the real one may be longer than the 107 bytes that an address holds."""
    descriptor = os.open(state_dir, os.O_PATH | os.O_DIRECTORY)
    try:
        yield f"/proc/self/fd/{descriptor}/{SOCKET_NAME}"
    finally:
        os.close(descriptor)


def _signpost() -> Path:
    """A link to the state folder of this user's station, for commands that were not given its settings."""
    return Path(os.environ.get("XDG_RUNTIME_DIR") or tempfile.gettempdir(), f"scanwright-{os.getuid()}.station")


class ControlServer:
    def __init__(self, station: "Station", state_dir: Path) -> None:
        self._station, self._state_dir = station, state_dir
        self._one_borrower = threading.Lock()
        self._socket = socket.socket(socket.AF_UNIX)
        (state_dir / SOCKET_NAME).unlink(missing_ok=True)
        with _address(state_dir) as address:
            self._socket.bind(address)
        (state_dir / SOCKET_NAME).chmod(0o660)
        self._socket.listen()
        with contextlib.suppress(OSError):
            _signpost().unlink(missing_ok=True)
            _signpost().symlink_to(state_dir)
        threading.Thread(target=self._accept, name="control", daemon=True).start()

    def stop(self) -> None:
        self._socket.shutdown(socket.SHUT_RDWR)
        self._socket.close()
        with contextlib.suppress(OSError):
            (self._state_dir / SOCKET_NAME).unlink()
            if _signpost().readlink() == self._state_dir:
                _signpost().unlink()

    def _accept(self) -> None:
        with contextlib.suppress(OSError):
            while True:
                threading.Thread(target=self._serve, args=self._socket.accept()[:1], daemon=True).start()

    def _serve(self, connection: socket.socket) -> None:
        station = self._station
        actions = {"release": station.release, "take-back": station.take_back, "finish": station.finish}
        with (
            contextlib.suppress(OSError, ValueError, KeyError, TypeError),
            connection,
            connection.makefile("rb") as lines,
        ):
            command = json.loads(lines.readline(_REQUEST_BYTES))["command"]
            if command == "borrow":
                with self._one_borrower, station.lent():
                    _send(connection, self._status())
                    lines.read(1)
                return
            try:
                if command in actions:
                    actions[command]()
                elif command != "status":
                    raise RefusedError(f"the running station does not know `{command}`; restart it")
            except RefusedError as error:
                _send(connection, {"error": str(error)})
            else:
                _send(connection, self._status())

    def _status(self) -> dict[str, Any]:
        return dataclasses.asdict(self._station.status()) | {"counters": self._station.counters()}


def _send(connection: socket.socket, message: dict[str, Any]) -> None:
    connection.sendall(json.dumps(message).encode() + b"\n")


@contextlib.contextmanager
def _conversation(state_dir: Path, command: str) -> Iterator[dict[str, Any]]:
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            with _address(state_dir) as address:
                connection.connect(address)
            # These two wait for the end of a batch, however long it is.
            connection.settimeout(None if command in ("release", "borrow") else ANSWER_SECONDS)
            _send(connection, {"command": command})
            with connection.makefile("rb") as lines:
                answer = json.loads(lines.readline())
        except (FileNotFoundError, NotADirectoryError, ConnectionError, ValueError):
            raise NotRunningError(f"no station is running with the state folder {state_dir}") from None
        except OSError as error:
            cause = error.strerror or "it does not answer"
            raise StationError(f"cannot reach the station in {state_dir} ({cause}); try as its user or root") from None
        if "error" in answer:
            raise StationError(answer["error"])
        yield answer


def ask(state_dir: Path, command: str) -> dict[str, Any]:
    """Send `status`, `release`, `take-back` or `finish`. The answer is the station's status afterwards."""
    with _conversation(state_dir, command) as answer:
        return answer


def find_station(config: Path | None) -> Path:
    """The state folder of these settings. If none were named, a station of this user or the system will do too."""
    state_dir = load_settings(config).state_dir
    places = [state_dir]
    if config is None:
        with contextlib.suppress(OSError):
            if _signpost().lstat().st_uid == os.getuid():
                places.append(_signpost().readlink())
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
