"""The thread that empties the outbox. It never touches a drop folder itself.

Each folder is served by one courier thread at a time, so a share that hangs holds up its own documents and no others.
"""

import contextlib
import logging
import threading
import time
from dataclasses import dataclass
from pathlib import Path

from scanwright.daemon.errors import StationError, explain
from scanwright.daemon.settings.schema import Settings
from scanwright.daemon.station.delivery.drop_folder import deliver
from scanwright.daemon.station.delivery.history import History
from scanwright.daemon.station.delivery.mounts import Mounts
from scanwright.daemon.station.delivery.naming import document_name
from scanwright.daemon.station.oversight.health import Health
from scanwright.daemon.station.spool import durable
from scanwright.daemon.station.spool.parcel import Parcel

log = logging.getLogger(__name__)

RETRY_SECONDS = (0.5, 15.0)
HANGING_SECONDS = 15.0


@dataclass
class _Waiting:
    parcel: Parcel
    pinned: Path | None
    """Its drop folder, once files may have arrived there. Until then it follows the settings."""
    counter: int | None = None
    failures: int = 0
    retry_at: float = 0.0
    left_at: float | None = None
    """When its courier set out, while one is under way."""


class Delivery:
    def __init__(self, settings: Settings, outbox: Path, history: History, health: Health) -> None:
        self.settings = settings
        self._outbox, self._history, self._health = outbox, history, health
        self._counter_path = settings.state_dir / "counter.json"
        self._mounts = Mounts(settings.state_dir)
        self._waiting: dict[str, _Waiting] = {}
        self._couriers: dict[Path, _Waiting] = {}
        self._lock = threading.RLock()
        self._wake = threading.Event()
        self._stopping = False

    def collect(self) -> None:
        """Take up what is new in the outbox."""
        with self._lock:
            for folder in durable.subfolders(self._outbox):
                if folder.name in self._waiting:
                    continue
                try:
                    parcel = Parcel.load(folder)
                    self._waiting[parcel.id] = _Waiting(parcel, parcel.drop_folder())
                except (StationError, OSError, ValueError) as error:
                    self._health.report(folder.name, explain(error)[1])
        self._wake.set()

    def waiting(self) -> int:
        return len(self._waiting)

    def is_busy(self) -> bool:
        """False when all that is left, if anything, has failed and waits for another try."""
        with self._lock:
            return any(not each.failures for each in self._waiting.values())

    def stop(self) -> None:
        self._stopping = True
        self._wake.set()

    def run(self) -> None:
        self.collect()
        while not self._stopping:
            self._wake.clear()
            with self._lock:
                for each in self._waiting.values():
                    self._dispatch(each)
            self._wake.wait(RETRY_SECONDS[0] if self._waiting else None)

    def _dispatch(self, each: _Waiting) -> None:
        folder, now = each.pinned or self._wanted_folder(each.parcel), time.monotonic()
        if each.left_at is not None:
            if now - each.left_at > HANGING_SECONDS:
                self._health.report(each.parcel.id, f"{folder} does not answer; its documents are kept until it does")
        elif folder not in self._couriers and each.retry_at <= now:
            self._couriers[folder], each.left_at = each, now
            threading.Thread(target=self._carry, args=(each, folder), name="courier", daemon=True).start()

    def _wanted_folder(self, parcel: Parcel) -> Path:
        """By the present settings, so that mending a wrong folder also helps the documents that wait."""
        settings = self.settings
        if parcel.label.profile in settings.profile_names:
            return settings.profile(parcel.label.profile).output.folder
        return Path(parcel.label.folder)

    def _carry(self, each: _Waiting, folder: Path) -> None:
        parcel = each.parcel
        try:
            self._mounts.check(folder)
            targets = deliver(parcel, folder, lambda: document_name(parcel, self._counter(each)))
            wait = time.time() - parcel.label.last_line_at
            with self._lock:
                self._history.add(parcel)
                del self._waiting[parcel.id]
        except Exception as error:
            self._failed(each, folder, error)
        else:
            self._health.clear(parcel.id)
            self._health.gauge("last_wait_seconds", wait)
            self._health.count("documents_delivered_total")
            pages = f"{parcel.label.pages} page{'s' * (parcel.label.pages != 1)}"
            log.info(
                "delivered %s: %s, %.2f s after the last scanline", ", ".join(map(str, targets.values())), pages, wait
            )
        finally:
            with self._lock:
                del self._couriers[folder]
                each.left_at = None
            self._wake.set()

    def _failed(self, each: _Waiting, folder: Path, error: Exception) -> None:
        with contextlib.suppress(OSError, ValueError):
            each.pinned = each.parcel.drop_folder()
        each.retry_at = time.monotonic() + min(RETRY_SECONDS[1], RETRY_SECONDS[0] * 2 ** min(each.failures, 10))
        each.failures += 1
        cause = getattr(error, "strerror", None) or explain(error)[1]
        self._health.count("delivery_failures_total")
        self._health.report(each.parcel.id, f"cannot deliver to {folder} ({cause}); documents are kept and tried again")

    def _counter(self, each: _Waiting) -> int:
        """Numbers are never used twice; a crash may skip one."""
        with self._lock:
            if each.counter is None and "{counter}" in each.parcel.label.name:
                number = (durable.read_record(self._counter_path) or {"last": 0})["last"] + 1
                durable.write_record(self._counter_path, {"last": number})
                each.counter = number
        return each.counter or 0
