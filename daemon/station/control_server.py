"""The station's end of `control.sock`.

A loan lasts as long as its connection, so the station gets its scanner back even from a borrower that is killed.
"""

import contextlib
import dataclasses
import json
import socket
import threading
from collections.abc import Callable
from typing import IO, Any

from scanwright.daemon.errors import RefusedError, ScanwrightError, explain
from scanwright.daemon.station.control import SOCKET_NAME, send, signpost, socket_address
from scanwright.daemon.station.controls import Controls
from scanwright.daemon.station.drafts.editing import Edit
from scanwright.daemon.station.drafts.uploads import Upload
from scanwright.daemon.station.station import Station

_REQUEST_BYTES = 1 << 20  # the longest names the files of an upload


class ControlServer:
    def __init__(self, station: Station, controls: Controls) -> None:
        self._station, self._controls, self._state_dir = station, controls, station.settings.state_dir
        self._one_borrower = threading.Lock()
        self._socket = socket.socket(socket.AF_UNIX)
        (self._state_dir / SOCKET_NAME).unlink(missing_ok=True)
        with socket_address(self._state_dir) as address:
            self._socket.bind(address)
        (self._state_dir / SOCKET_NAME).chmod(0o660)
        self._socket.listen()
        with contextlib.suppress(OSError):
            signpost().unlink(missing_ok=True)
            signpost().symlink_to(self._state_dir)
        threading.Thread(target=self._accept, name="control", daemon=True).start()

    def stop(self) -> None:
        self._socket.shutdown(socket.SHUT_RDWR)
        self._socket.close()
        with contextlib.suppress(OSError):
            (self._state_dir / SOCKET_NAME).unlink()
            if signpost().readlink() == self._state_dir:
                signpost().unlink()

    def _accept(self) -> None:
        with contextlib.suppress(OSError):
            while True:
                threading.Thread(target=self._serve, args=self._socket.accept()[:1], daemon=True).start()

    def _serve(self, connection: socket.socket) -> None:
        with (
            contextlib.suppress(OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError),
            connection,
            connection.makefile("rb") as stream,
        ):
            fields = json.loads(stream.readline(_REQUEST_BYTES))
            command = fields.pop("command")
            if command == "borrow":
                with self._one_borrower, self._station.lent():
                    send(connection, self._status())
                    stream.read(1)
                return
            try:
                if (action := self._commands(stream).get(command)) is None:
                    raise RefusedError(f"the running station does not know `{command}`; restart it")
                answer = action(**fields)
            except (ScanwrightError, OSError) as error:
                code, message = explain(error)
                answer = {"error": message, "code": code}
            send(connection, answer if isinstance(answer, dict) else self._status())

    def _commands(self, stream: IO[bytes]) -> dict[str, Callable[..., object]]:
        controls, archive = self._controls, self._controls.archive

        def draft(draft: str | None = None, **edit: Any) -> dict[str, Any]:
            if edit:
                controls.edit(draft, Edit(**edit))
            found, pages = controls.draft(draft)
            return dataclasses.asdict(found) | {"page_list": list(map(dataclasses.asdict, pages))}

        def documents(search: str = "", limit: int = 50) -> dict[str, Any]:
            return {"documents": list(map(dataclasses.asdict, archive.documents(search, limit, waiting_too=True)))}

        def upload(sizes: list[tuple[str, int]], **fields: Any) -> None:
            controls.upload((Upload(name, stream, size) for name, size in sizes), **fields)

        def remake(document: str | None = None, language: str | None = None, compression: str | None = None) -> None:
            archive.remake(document or archive.last(), language, compression)

        return {
            "status": lambda: None,
            "release": controls.release,
            "take-back": controls.take_back,
            "scan": controls.scan,
            "finish": controls.finish,
            "cancel": controls.cancel,
            "undo": controls.undo,
            "discard": controls.discard,
            "retry": controls.retry,
            "draft": draft,
            "upload": upload,
            "documents": documents,
            "reopen": lambda document=None: archive.reopen(document or archive.last()),
            "remake": remake,
            "delete": lambda document: archive.delete(document),
        }

    def _status(self) -> dict[str, Any]:
        return dataclasses.asdict(self._controls.status()) | {"counters": self._controls.counters()}
