"""The main process's hold on the scanner: a child process that is replaced whenever anything goes wrong with it."""

import contextlib
import importlib.util
import shutil
import threading
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple, Self

from scanwright.daemon.child_process import ChildError, ChildLostError
from scanwright.daemon.errors import missing_extra
from scanwright.daemon.settings.schema import Profile, Settings
from scanwright.daemon.station.scanner.favourite import Favourite, recall
from scanwright.daemon.station.scanner.opening import Found
from scanwright.daemon.station.spool.jobs import RESERVE_BYTES, Job
from scanwright.daemon.station.spool.page_file import settle
from scanwright.daemon.station.supervision import Supervised
from scanwright.drivers.errors import DeviceError, DriverError, NoPaperError, ScanCancelledError, ScanError
from scanwright.drivers.sane.names import is_auto
from scanwright.drivers.scanner import VIRTUAL_PREFIX, DeviceInfo, ScanRequest, Sensors
from scanwright.drivers.usb.devices import ButtonWiring, Identity

CLOSE_SECONDS = 10.0
CANCEL_SECONDS = 10.0  # for a backend to come to its next scanline, after which its process is ended


class SilentScannerError(DeviceError):
    """The backend hung or crashed."""


class Batch(NamedTuple):
    """What one press brought. The pages that were finished before a failure stay in the job."""

    pages: int
    failure: DriverError | OSError | None
    stopped: bool = False
    """True if it was told to stop while the feeder may have held more."""


class BatchObserver:
    """Whoever scans a batch is told of its pages through this, and is asked between sheets whether to go on."""

    def next_number(self, job: Job) -> int:
        """Return a number for the page that is about to be scanned."""
        return max(job.page_numbers(), default=0) + 1

    def page_begun(self, number: int) -> None:
        """Take note that the page's file exists, and grows."""

    def page_ended(self, number: int, whole: bool) -> None:
        """Take note that the page is complete, or else that its file has been removed."""

    def should_stop(self) -> bool:
        return False


class ScannerLink:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.found: Found | None = None
        """What was opened last, even if it is away now."""
        self.is_open = False
        self._child: Supervised | None = None
        self._batch_lock = threading.Lock()
        self._job: Job | None = None
        """The job whose batch is being scanned."""
        self._cancelling: threading.Timer | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is KeyboardInterrupt:  # a call is still under way
            self.kill()
        self.close()

    def devices(self) -> list[DeviceInfo]:
        return self._call("devices")

    def connect(self, favourite: Favourite | None = None) -> Found:
        """Search afresh, and open a scanner in place of any that is open."""
        self.is_open = False
        usb = self.settings.usb
        wiring = ButtonWiring(usb.button_endpoint, usb.button_byte, usb.button_mask) if usb.button_endpoint else None
        found: Found = self._call("connect", self.settings.device, self._pinned(), wiring, favourite)
        self.found, self.is_open = found, True
        return found

    def connect_like_station(self, state_dir: Path) -> Found:
        """Connect for a command, to which `auto` means what it means to the station with that state folder."""
        return self.connect(recall(state_dir) if is_auto(self.settings.device) else None)

    def describe(self) -> tuple[dict[str, str], list[dict[str, Any]]]:
        """Return SANE's versions, and every option of the open scanner with its value."""
        return self._call("describe")

    def cpu_seconds(self) -> float:
        return self._call("cpu_seconds")

    def has_arrivals(self) -> bool:
        return self._call("has_arrivals")

    def check_presence(self) -> None:
        self._call("check_presence")

    def reset(self) -> bool:
        """Reset the scanner over USB, or return False if it is not known to be there."""
        identity = self.found.usb.identity if self.found and self.found.usb else self._pinned()
        try:
            return any(identity) and self._call("reset", identity)
        finally:
            self.close()

    def watch(self, named: Collection[str]) -> list[Sensors]:
        return self._call("watch", named, timeout=self.settings.scan.timeout + 1)

    def sensors_between_sheets(self, named: Collection[str]) -> Sensors:
        """Return no values where the backend refuses to tell them in the middle of a stack."""
        try:
            return self._call("sensors_between_sheets", named, timeout=self.settings.scan.timeout)
        except SilentScannerError:
            raise
        except DriverError:
            return {}

    def scan_batch(self, job: Job, press: int, observer: BatchObserver) -> Batch:
        """Scan the glass, or all that is in the feeder, into the job."""
        job.cancelled.unlink(missing_ok=True)
        self._job = job
        try:
            batch = self._scan_pages(job, press, observer)
        finally:
            with self._batch_lock:
                cancelling, self._cancelling, self._job = self._cancelling, None, None
        if cancelling is None:
            return batch
        cancelling.cancel()
        return batch._replace(failure=ScanCancelledError("the scan was cancelled")) if batch.failure else batch

    def cancel(self) -> bool:
        """Drop the sheet at hand and end the batch, from any thread. Return False if none is being scanned."""
        with self._batch_lock:
            if self._job and not self._cancelling:
                self._cancelling = threading.Timer(CANCEL_SECONDS, self.kill)
                self._cancelling.daemon = True
                self._cancelling.start()
                with contextlib.suppress(OSError):  # then the timer ends it
                    self._job.cancelled.touch()
            return self._job is not None

    def _scan_pages(self, job: Job, press: int, observer: BatchObserver) -> Batch:
        limits, pages = job.profile.scan, 0
        while True:
            number, request = observer.next_number(job), None if pages else _request(job.profile)
            try:
                _check_room(job)
                if self._cancelling:
                    raise ScanCancelledError("the scan was cancelled")
                feeder, duplex = self._call(
                    "start_page", job.page(number), press, request, timeout=limits.start_timeout
                )
                observer.page_begun(number)
                self._call("finish_page", job.cancelled, timeout=limits.timeout)
                # After a front, a duplex scanner holds the back in its memory only.
                at_sheet_end = feeder and not (duplex and pages % 2 == 0)
                failure = None
            except (DriverError, OSError) as error:
                failure = error
            finally:
                whole = settle(job.page(number))
                observer.page_ended(number, whole)
                pages += whole
            if failure:
                return Batch(pages, None if pages and isinstance(failure, NoPaperError) else failure)
            if not feeder:
                return Batch(pages, None)
            try:
                if at_sheet_end and observer.should_stop():
                    return Batch(pages, None, stopped=True)
            except DriverError as error:
                return Batch(pages, error)

    def rest(self) -> None:
        self._call("rest")

    def close(self) -> None:
        """Give the backend a moment to let go properly: many park the carriage and put out the lamp."""
        self.is_open = False
        if self._child and self._child.process.alive:
            with contextlib.suppress(DriverError, ChildError):
                self._child.call("rest", timeout=min(CLOSE_SECONDS, self.settings.scan.timeout))
                self._child.call("close", timeout=min(CLOSE_SECONDS, self.settings.scan.timeout))
            self._child.process.close()
        self._child = None

    def kill(self) -> None:
        """End the scanner's process, from any thread."""
        if child := self._child:
            child.process.kill()

    def _pinned(self) -> Identity:
        return Identity(self.settings.usb.vendor, self.settings.usb.product, self.settings.usb.serial)

    def _call(self, method: str, *arguments: object, timeout: float | None = None) -> Any:
        if self._child is None:
            self._child = Supervised("scanwright.daemon.station.scanner.process", "the scanner's driver")
        try:
            return self._child.call(method, *arguments, timeout=timeout or self.settings.scan.start_timeout)
        except ChildLostError as error:
            self.close()
            raise SilentScannerError(str(error)) from None
        except ChildError as error:
            raise DeviceError(f"the scanner's driver failed: {error}") from None
        except ScanCancelledError:
            raise
        except (DeviceError, ScanError):
            # Backends report a pulled plug as any error at all, and it must not pass for a scanner that needs a reset.
            if self.is_open:
                self.check_presence()
            raise


def _request(profile: Profile) -> ScanRequest:
    scan = profile.scan
    # An empty feeder must not make the glass stand in for the backs of a stack.
    source = "feeder" if profile.document.manual_duplex and scan.source == "auto" else scan.source
    return ScanRequest(scan.resolution, "grey" if scan.mode == "grey" else "colour", source, scan.paper, scan.options)


def _check_room(job: Job) -> None:
    if shutil.disk_usage(job.folder).free < RESERVE_BYTES:
        raise ScanError(f"the disk of {job.folder.parent} is nearly full; make room there")


def require_drivers(settings: Settings) -> None:
    if settings.device.startswith(VIRTUAL_PREFIX):
        return
    for module in ("_sane", "usb"):
        if importlib.util.find_spec(module) is None:
            raise missing_extra("station", module.lstrip("_"))
