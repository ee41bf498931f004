"""The child process that talks to the scanner and writes its scanlines to the spool. It decides nothing."""

import contextlib
import itertools
import time
from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING

from scanwright.daemon.station.oversight.child import Parent
from scanwright.daemon.station.scanner.finding import Found, find_scanner
from scanwright.daemon.station.spool.page_file import PageHeader, PageWriter
from scanwright.drivers.errors import NoPaperError, NoScannerError
from scanwright.drivers.sane.session import SaneScanner, list_devices
from scanwright.drivers.scanner import VIRTUAL_PREFIX, DeviceInfo, PageScan, Scanner, ScanRequest, Sensors
from scanwright.drivers.usb import devices as usb

if TYPE_CHECKING:
    from scanwright.drivers.usb.button import InterruptButton

POLL_SECONDS = 0.1  # a quick tap on a button that does not latch lasts a little longer
POLLS_PER_WATCH = 4  # how long a request from the web page may have to wait
BUS_CHECK_SECONDS = 2.0
SUSPEND_SECONDS = 2.0
SYNC_SECONDS = 120.0  # a slow disk is not a hanging scanner
USB_BUTTON = "usb"


class ScannerHost:
    def __init__(self, parent: Parent) -> None:
        self._parent = parent
        self._found = Found(DeviceInfo("", "", "", ""))
        self._wiring: usb.ButtonWiring | None = None
        self._scanner: Scanner | None = None
        self._button: InterruptButton | None = None
        self._page: tuple[PageScan, PageWriter] | None = None
        self._sensors: Sensors | None = None
        self._attached: list[usb.UsbDevice] = []
        self._checked_at = 0.0
        self._suspended = 0.0

    def devices(self) -> list[DeviceInfo]:
        return list_devices()

    def connect(self, wanted: str, pinned: usb.Identity, wiring: usb.ButtonWiring | None, last: Found | None) -> Found:
        if wanted.startswith(VIRTUAL_PREFIX):
            self._found = Found(DeviceInfo(wanted, "Scanwright", "virtual scanner", "flatbed scanner"))
        else:
            self._attached = usb.attached()
            self._found = find_scanner(list_devices(), self._attached, wanted, pinned, last)
        if wiring and not self._found.usb:
            raise NoScannerError("`usb.button_endpoint` needs `usb.vendor` and `usb.product` with this scanner")
        self._wiring, self._suspended = wiring, _seconds_suspended()
        self._open()
        return self._found

    def cpu_seconds(self) -> float:
        return time.process_time()

    def bus_changed(self) -> bool:
        """Whether anything has been plugged in or out since `connect`."""
        return usb.attached() != self._attached

    def reset(self, identity: usb.Identity) -> bool:
        """False if the scanner is not on the bus."""
        for device in usb.attached():
            if device.matches(identity):
                usb.reset(device)
                return True
        return False

    def watch(self, named: Collection[str]) -> list[Sensors]:
        """Wait a moment for the sensors to change, and return the readings that differ, if any."""
        self._check_presence()
        for _ in range(POLLS_PER_WATCH):
            if (reading := self._read_sensors(named)) != self._sensors:
                # A latch is cleared by reading it. Seeing it low now lets a press during the scan count as a new one.
                self._sensors = self._read_sensors(named)
                return [reading, self._sensors]
            # The USB button waits for a packet by itself, but some scanners send them without pause.
            time.sleep(POLL_SECONDS / 10 if self._button else POLL_SECONDS)
        return []

    def start_page(self, path: Path, press: int, request: ScanRequest | None) -> tuple[bool, bool]:
        """Scan until the page's file exists. Returns whether it comes from a feeder, and whether that is duplex.

        The first page of a batch has a `request`.
        """
        scanner = self._open()
        scan = scanner.first_page(request) if request else scanner.next_page()
        band = next(scan.bands)
        channels = 3 if band.ndim == 3 else 1
        writer = PageWriter(
            path, PageHeader(band.shape[1], scan.expected_height or 0, channels, scan.dpi, press, scan.feeder)
        )
        self._page = scan._replace(bands=itertools.chain([band], scan.bands)), writer
        return scan.feeder, scan.duplex

    def finish_page(self) -> None:
        assert self._page is not None
        (scan, writer), self._page = self._page, None
        with writer:
            # Some feeders end their last page with "no documents" instead of the end of the file.
            with contextlib.suppress(NoPaperError):
                for band in scan.bands:
                    writer.add(band.data)
                    self._parent.heartbeat()
            self._parent.allow(SYNC_SECONDS)
            writer.finish()

    def rest(self) -> None:
        self._sensors = None
        if self._scanner:
            self._scanner.rest()

    def close(self) -> None:
        for device in (self._scanner, self._button):
            if device:
                device.close()
        self._scanner = self._button = None

    def _open(self) -> Scanner:
        if self._scanner is None:
            self.close()
            name = self._found.device.name
            if name.startswith(VIRTUAL_PREFIX):
                from scanwright.drivers.virtual import VirtualScanner

                self._scanner = VirtualScanner(Path(name.removeprefix(VIRTUAL_PREFIX)))
            else:
                self._scanner = SaneScanner(name, self._found.device.kind, self._parent.heartbeat)
        return self._scanner

    def _read_sensors(self, named: Collection[str]) -> Sensors:
        if not (self._wiring and self._found.usb):
            return self._open().sensors(named)
        if self._button is None:
            from scanwright.drivers.usb.button import InterruptButton

            self.close()
            self._button = InterruptButton(self._found.usb, self._wiring)
        return {USB_BUTTON: self._button.read(POLL_SECONDS)}

    def _check_presence(self) -> None:
        """A handle to a scanner that has been away often goes on answering, with stale values."""
        if _seconds_suspended() - self._suspended > SUSPEND_SECONDS:
            raise NoScannerError("the computer has been asleep, so the scanner is opened afresh")
        if self._found.usb and time.monotonic() - self._checked_at > BUS_CHECK_SECONDS:
            self._checked_at = time.monotonic()
            if not usb.is_attached(self._found.usb):
                raise NoScannerError("the scanner has been unplugged, or has gone to sleep")


def _seconds_suspended() -> float:
    return time.clock_gettime(time.CLOCK_BOOTTIME) - time.monotonic()


if __name__ == "__main__":
    parent = Parent()
    parent.serve(ScannerHost(parent))
