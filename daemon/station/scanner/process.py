"""The child process that talks to the scanner and writes its scanlines to the spool. It decides nothing."""

import contextlib
import itertools
import time
from collections.abc import Collection
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from scanwright.daemon.station.scanner.favourite import Favourite
from scanwright.daemon.station.scanner.finding import Candidate, candidates, pinned_candidate, survey
from scanwright.daemon.station.scanner.opening import Found, open_first
from scanwright.daemon.station.spool.page_file import PageHeader, PageWriter, note_limit
from scanwright.daemon.station.supervision import Parent
from scanwright.drivers.errors import NoPaperError, NoScannerError, ScanCancelledError
from scanwright.drivers.sane.families import Family, family_of
from scanwright.drivers.sane.session import SaneScanner, library_versions, list_devices
from scanwright.drivers.scanner import VIRTUAL_PREFIX, DeviceInfo, PageScan, Scanner, ScanRequest, Sensors
from scanwright.drivers.usb import devices as usb

if TYPE_CHECKING:
    from scanwright.drivers.usb.button import InterruptButton

POLL_SECONDS = 0.1  # a quick tap on a button that does not latch lasts a little longer
WATCH_SECONDS = 0.3  # how long a request from the web page may have to wait
MOST_READINGS = 4  # in a row, of sensors that keep changing
BUS_CHECK_SECONDS = 1.0
SUSPEND_SECONDS = 2.0
SYNC_SECONDS = 120.0  # a slow disk is not a hanging scanner
USB_BUTTON = "usb"


class ScannerHost:
    def __init__(self, parent: Parent) -> None:
        self._parent = parent
        self._chosen = Candidate(DeviceInfo("", "", "", ""))
        self._family = Family()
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

    def connect(
        self, wanted: str, pinned: usb.Identity, wiring: usb.ButtonWiring | None, favourite: Favourite | None
    ) -> Found:
        self.close()
        self._wiring, self._suspended = wiring, _seconds_suspended()
        if wanted.startswith(VIRTUAL_PREFIX):
            choices = present = [Candidate(DeviceInfo(wanted, "Scanwright", "virtual scanner", "flatbed scanner"))]
        else:
            self._attached = usb.attached()
            listed = list_devices()
            # A scanner that is plugged in during the search must still be tied to its USB device.
            attached = list(dict.fromkeys([*usb.attached(), *self._attached]))
            present = survey(listed, attached)
            if any(pinned):
                choices = [pinned_candidate(present, attached, wanted, pinned)]
            else:
                choices = candidates(present, wanted, favourite)
        if wiring:  # which gives it a button, whatever SANE shows
            choices = [choices[-1]._replace(needs_buttons=False)]
            if not choices[0].usb:
                raise NoScannerError("`usb.button_endpoint` needs `usb.vendor` and `usb.product` with this scanner")
        try:
            return open_first(choices, present, favourite, self._choose)
        except NoScannerError:
            self.close()  # a rival that would not do
            raise

    def describe(self) -> tuple[dict[str, str], list[dict[str, Any]]]:
        scanner = self._open()
        return (library_versions(), scanner.described_options()) if isinstance(scanner, SaneScanner) else ({}, [])

    def cpu_seconds(self) -> float:
        return time.process_time()

    def has_arrivals(self) -> bool:
        """Tell whether anything has been plugged in since this or `connect` was last called."""
        before, self._attached = self._attached, usb.attached()
        return not set(self._attached) <= set(before)

    def check_presence(self) -> None:
        """Raise if the scanner has been away. Its handle then often goes on answering, with stale values."""
        self._checked_at = time.monotonic()
        if _seconds_suspended() - self._suspended > SUSPEND_SECONDS:
            raise NoScannerError("the computer has been asleep, so the scanner is opened afresh")
        if not all(map(usb.is_attached, self._chosen.on_bus)):
            raise NoScannerError("the scanner has been unplugged, or has gone to sleep")

    def reset(self, identity: usb.Identity) -> bool:
        """Reset the scanner, or return False if it is not on the bus."""
        for device in usb.attached():
            if device.matches(identity):
                usb.reset(device)
                return True
        return False

    def watch(self, named: Collection[str]) -> list[Sensors]:
        """Wait a moment for the sensors to change, and return the readings that differ, if any."""
        if time.monotonic() - self._checked_at > BUS_CHECK_SECONDS:
            self.check_presence()
        end = time.monotonic() + WATCH_SECONDS
        while (began := time.monotonic()) < end:
            if (reading := self._read_sensors(named)) != self._sensors:
                readings = self._until_steady(reading, named)
                self._sensors = readings[-1]
                return readings
            # Some reads wait for a press by themselves. The USB button does, but some scanners send without pause.
            time.sleep(POLL_SECONDS / 10 if self._button else max(0.0, began + POLL_SECONDS - time.monotonic()))
        return []

    def sensors_between_sheets(self, named: Collection[str]) -> Sensors:
        """Read the sensors in the middle of a stack, where that is possible without opening the scanner afresh."""
        if self._family.latches or self._wiring or self._scanner is None:
            return {}
        return self._scanner.sensors(named)

    def _until_steady(self, reading: Sensors, named: Collection[str]) -> list[Sensors]:
        """Read until nothing changes.

        A latch is cleared by reading it. Seeing it low now lets a press during the scan count as a new one.
        """
        if self._family.latches and not self._button:  # opening it afresh clears these, and another read would wait
            return [reading, reading | dict.fromkeys(self._open().sensor_names() & reading.keys(), 0)]
        readings = [reading]
        while len(readings) < MOST_READINGS and (reading := self._read_sensors(named)) != readings[-1]:
            readings.append(reading)
        return readings

    def start_page(self, path: Path, press: int, request: ScanRequest | None) -> tuple[bool, bool]:
        """Scan until the page's file exists. Return whether it comes from a feeder, and whether that is duplex.

        The first page of a batch has a `request`.
        """
        scanner = self._open()
        scan = scanner.first_page(request) if request else scanner.next_page()
        band = next(scan.bands)
        channels = 3 if band.ndim == 3 else 1
        note_limit(path, scan.limit)
        writer = PageWriter(
            path, PageHeader(band.shape[1], scan.expected_height or 0, channels, scan.dpi, press, scan.feeder)
        )
        self._page = scan._replace(bands=itertools.chain([band], scan.bands)), writer
        return scan.feeder, scan.duplex

    def finish_page(self, cancelled: Path) -> None:
        """Scan the rest of the page, unless the marker `cancelled` appears meanwhile."""
        assert self._page is not None
        (scan, writer), self._page = self._page, None
        with writer:
            # Some feeders end their last page with "no documents" instead of the end of the file.
            with contextlib.suppress(NoPaperError):
                for band in scan.bands:
                    if cancelled.exists():
                        raise ScanCancelledError("the scan was cancelled")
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
        self._scanner = self._button = self._sensors = None

    def _choose(self, candidate: Candidate) -> Scanner:
        self.close()
        self._chosen, self._family = candidate, family_of(candidate.device)
        return self._open()

    def _open(self) -> Scanner:
        if self._scanner is None:
            self.close()
            name = self._chosen.device.name
            if name.startswith(VIRTUAL_PREFIX):
                from scanwright.drivers.virtual import VirtualScanner

                self._scanner = VirtualScanner(Path(name.removeprefix(VIRTUAL_PREFIX)))
            else:
                from scanwright.drivers.usb.pixma_feeder import feeder_is_empty

                on_bus = self._chosen.usb
                ask = partial(feeder_is_empty, on_bus) if on_bus and self._family.waits_for_paper else None
                self._scanner = SaneScanner(self._chosen.device, self._parent.heartbeat, ask)
        return self._scanner

    def _read_sensors(self, named: Collection[str]) -> Sensors:
        if not (self._wiring and self._chosen.usb):
            return self._open().sensors(named)
        if self._button is None:
            from scanwright.drivers.usb.button import InterruptButton

            self.close()
            self._button = InterruptButton(self._chosen.usb, self._wiring)
        return {USB_BUTTON: self._button.read(POLL_SECONDS)}


def _seconds_suspended() -> float:
    return time.clock_gettime(time.CLOCK_BOOTTIME) - time.monotonic()


if __name__ == "__main__":
    parent = Parent()
    parent.serve(ScannerHost(parent))
