"""The main process's hold on the scanner: a child process that is replaced whenever anything goes wrong with it."""

import contextlib
import importlib.util
import shutil
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, NamedTuple, Self

from scanwright.daemon.errors import missing_extra
from scanwright.daemon.settings.schema import Profile, Settings
from scanwright.daemon.station.oversight.child import Child, ChildError, ChildLostError
from scanwright.daemon.station.scanner.favourite import Favourite, recall
from scanwright.daemon.station.scanner.opening import Found
from scanwright.daemon.station.spool.jobs import Job
from scanwright.daemon.station.spool.page_file import settle
from scanwright.drivers.errors import DeviceError, DriverError, NoPaperError, ScanError
from scanwright.drivers.sane.names import is_auto
from scanwright.drivers.scanner import VIRTUAL_PREFIX, DeviceInfo, ScanRequest, Sensors
from scanwright.drivers.usb.devices import ButtonWiring, Identity

CLOSE_SECONDS = 10.0
RESERVE_BYTES = 50_000_000  # the documents of the pages in the spool must still fit beside them


class SilentScannerError(DeviceError):
    """The backend hung or crashed."""


class Batch(NamedTuple):
    """What one press brought. The pages that were finished before a failure stay in the job."""

    pages: int
    failure: DriverError | OSError | None


class ScannerLink:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.found: Found | None = None
        """What was opened last, even if it is away now."""
        self.is_open = False
        self._child: Child | None = None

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
        """For a command: `auto` means what it means to the station with that state folder."""
        return self.connect(recall(state_dir) if is_auto(self.settings.device) else None)

    def describe(self) -> tuple[dict[str, str], list[dict[str, Any]]]:
        """SANE's versions, and every option of the open scanner with its value."""
        return self._call("describe")

    def cpu_seconds(self) -> float:
        return self._call("cpu_seconds")

    def has_arrivals(self) -> bool:
        return self._call("has_arrivals")

    def check_presence(self) -> None:
        self._call("check_presence")

    def reset(self) -> bool:
        """Reset the scanner over USB. False if it is not known to be there."""
        identity = self.found.usb.identity if self.found and self.found.usb else self._pinned()
        try:
            return any(identity) and self._call("reset", identity)
        finally:
            self.close()

    def watch(self, named: Collection[str]) -> list[Sensors]:
        return self._call("watch", named, timeout=self.settings.scan.timeout + 1)

    def scan_batch(self, job: Job, press: int, page_begun: Callable[[Path], None], stop: Callable[[], bool]) -> Batch:
        """Scan the glass, or all that is in the feeder, into the job."""
        limits, first, pages, failure = job.profile.scan, max(job.page_numbers(), default=0) + 1, 0, None
        while True:
            page, request = job.page(first + pages), None if pages else _request(job.profile)
            try:
                _check_room(job)
                feeder, duplex = self._call("start_page", page, press, request, timeout=limits.start_timeout)
                page_begun(page)
                self._call("finish_page", timeout=limits.timeout)
            except (DriverError, OSError) as error:
                failure = None if pages and isinstance(error, NoPaperError) else error
                break
            finally:
                pages += settle(page)
            # After a front, a duplex scanner holds the back in its memory only.
            if not feeder or (stop() and not (duplex and pages % 2)):
                break
        return Batch(pages, failure)

    def rest(self) -> None:
        self._call("rest")

    def close(self) -> None:
        """Give the backend a moment to let go properly: many park the carriage and put out the lamp."""
        self.is_open = False
        if self._child and self._child.alive:
            with contextlib.suppress(DriverError, ChildError):
                self._child.call("rest", timeout=min(CLOSE_SECONDS, self.settings.scan.timeout))
                self._child.call("close", timeout=min(CLOSE_SECONDS, self.settings.scan.timeout))
            self._child.close()
        self._child = None

    def kill(self) -> None:
        """From any thread."""
        if child := self._child:
            child.kill()

    def _pinned(self) -> Identity:
        return Identity(self.settings.usb.vendor, self.settings.usb.product, self.settings.usb.serial)

    def _call(self, method: str, *arguments: object, timeout: float | None = None) -> Any:
        if self._child is None:
            self._child = Child("scanwright.daemon.station.scanner.process", "the scanner's driver")
        try:
            return self._child.call(method, *arguments, timeout=timeout or self.settings.scan.start_timeout)
        except ChildLostError as error:
            self.close()
            raise SilentScannerError(str(error)) from None
        except ChildError as error:
            raise DeviceError(f"the scanner's driver failed: {error}") from None
        except (DeviceError, ScanError):
            # Backends report a pulled plug as any error at all, and it must not pass for a scanner that needs a reset.
            if self.is_open:
                self.check_presence()
            raise


def _request(profile: Profile) -> ScanRequest:
    scan = profile.scan
    # An empty feeder must not make the glass stand in for the backs of a stack.
    source = "feeder" if profile.document.manual_duplex and scan.source == "auto" else scan.source
    return ScanRequest(scan.resolution, scan.mode, source, scan.paper, scan.options)


def _check_room(job: Job) -> None:
    if shutil.disk_usage(job.folder).free < RESERVE_BYTES:
        raise ScanError(f"the disk of {job.folder.parent} is nearly full; make room there")


def require_drivers(settings: Settings) -> None:
    for module in () if settings.device.startswith(VIRTUAL_PREFIX) else ("_sane", "usb"):
        if importlib.util.find_spec(module) is None:
            raise missing_extra("station", module.lstrip("_"))
