"""Tells a drop folder that is merely missing, and can be made, from one whose share is not mounted.

Writing under an empty mount point would hide the documents as soon as the share came back. So the mount point of each
folder is remembered, across restarts too: a station often boots before its file server.
"""

import contextlib
import os
import threading
from pathlib import Path

from scanwright.daemon.errors import DeliveryError
from scanwright.daemon.station.spool import durable


class Mounts:
    def __init__(self, state_dir: Path) -> None:
        self._path = state_dir / "mounts.json"
        self._lock = threading.Lock()
        self._known: dict[str, str] = {}
        with contextlib.suppress(ValueError, KeyError, durable.LaterVersionError):
            self._known = (durable.read_record(self._path) or {})["folders"]

    def check(self, folder: Path) -> None:
        """Raise `DeliveryError` if the folder's share is away. It may hang if the share does."""
        known = self._known.get(str(folder))
        if known and not os.path.ismount(known) and not (folder.is_dir() and any(folder.iterdir())):
            raise DeliveryError(f"nothing is mounted at {known}; mount it, or remove {self._path} and restart")
        real = folder.resolve()
        now = str(next(place for place in (real, *real.parents) if os.path.ismount(place)))
        with self._lock:
            if now != self._known.get(str(folder), "/"):
                self._known[str(folder)] = now
                durable.write_record(self._path, {"folders": self._known})
