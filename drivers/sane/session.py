"""Lists, chooses and opens SANE's scanners. Backends hang and crash, so the station does this in a child process."""

import itertools
import logging
import re
from collections.abc import Callable, Collection, Sequence
from functools import cache
from typing import Any, Self

from scanwright.drivers.errors import DeviceError, NoPaperError, NoScannerError, ScanError
from scanwright.drivers.sane.options import Options
from scanwright.drivers.sane.reading import FrameReader, handle_of
from scanwright.drivers.sane.setup import Setup, set_up, sources_to_try
from scanwright.drivers.scanner import DeviceInfo, PageScan, ScanRequest, Sensors

log = logging.getLogger(__name__)

_USB_ADDRESS = re.compile(r"libusb:(\d+):(\d+)")
_NETWORK_BACKENDS = ("net:", "escl:", "airscan:")
_PAPER_SENSORS = ("page-loaded", "adf-loaded", "document-loaded")


@cache
def _sane() -> Any:
    import sane

    sane.init()
    return sane


def list_devices() -> list[DeviceInfo]:
    """Look for scanners afresh; many backends search only as they load. No scanner may be open meanwhile."""
    if _sane.cache_info().currsize:
        _sane().exit()
        _sane.cache_clear()
    sane = _sane()
    try:
        return [DeviceInfo(*fields) for fields in sane.get_devices()]
    except sane._sane.error as error:
        raise DeviceError(f"SANE could not list the scanners ({error})") from None


def usb_address(name: str) -> tuple[int, int] | None:
    """Bus and address, where the backend has put them in the device's name."""
    match = _USB_ADDRESS.search(name)
    return (int(match[1]), int(match[2])) if match and not name.startswith("net:") else None


def choose_device(devices: Sequence[DeviceInfo], wanted: str = "auto") -> DeviceInfo:
    """`wanted` is `auto`, a SANE name, or part of the model's name."""
    if wanted.casefold() == "auto":
        fitting = [device for device in devices if not device.name.startswith("v4l:") and "camera" not in device.kind]
    else:
        fitting = (
            [device for device in devices if device.name == wanted]
            # A USB address changes whenever the scanner is plugged in or wakes.
            or [device for device in devices if _USB_ADDRESS.sub("", device.name) == _USB_ADDRESS.sub("", wanted)]
            or [device for device in devices if wanted.casefold() in f"{device.label}\n{device.name}".casefold()]
        )
    if fitting:
        # A scanner that is listed twice shows its buttons only through its local backend.
        return min(fitting, key=lambda device: ("virtual" in device.kind, device.name.startswith(_NETWORK_BACKENDS)))
    if not devices or wanted.casefold() == "auto":
        raise NoScannerError("no scanner found; check its cable and power, or run `scanwright doctor`")
    raise NoScannerError(f"no scanner matches `{wanted}`; found: {', '.join(device.name for device in devices)}")


class SaneScanner:
    def __init__(self, name: str, kind: str = "", heartbeat: Callable[[], None] = lambda: None) -> None:
        """`heartbeat` is called while data arrives that makes no band yet."""
        sane = _sane()
        self._error = sane._sane.error
        try:
            self._device = sane.open(name)
        except self._error as error:
            # No reset helps against these two, and one would spoil another program's scan.
            kind_of_error = ScanError if re.search("busy|denied", str(error)) else DeviceError
            raise kind_of_error(f"cannot open the scanner `{name}` ({error}); try `scanwright doctor`") from None
        self._options = Options(self._device.dev, self._error)
        self._sheetfed = "sheetfed" in kind
        self._heartbeat = heartbeat
        self._setup = Setup((0, 0), feeder=False, duplex=False)
        handle = handle_of(self._device.dev)
        self._frames = FrameReader(handle, sane._sane.__file__) if handle else None
        if not handle:
            log.warning("this version of python-sane cannot stream, so each page is read only after its last line")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def sensors(self, named: Collection[str] = ()) -> Sensors:
        return self._options.sensors(named)

    def first_page(self, request: ScanRequest) -> PageScan:
        self._options.restore()
        *feeders, last_resort = sources_to_try(self._options, request)
        for source in feeders:
            self._setup = set_up(self._options, request, source, self._sheetfed)
            if 0 not in map(self._options.get, _PAPER_SENSORS):
                try:
                    return self.next_page()
                except NoPaperError:
                    self.rest()
        self._setup = set_up(self._options, request, last_resort, self._sheetfed)
        return self.next_page()

    def next_page(self) -> PageScan:
        from scanwright.drivers.sane.frames import page_bands  # numpy: not needed to list scanners

        if self._frames is None:
            return self._whole_page()
        frame = self._frames.start()
        bands = page_bands(self._frames, frame, self._heartbeat)
        # Some feeders admit to being empty only at the first read.
        if (first := next(bands, None)) is None:
            raise NoPaperError("the scanner sent an empty page")
        height = frame.lines if frame.lines > 0 else None
        return PageScan(self._setup.dpi, height, *self._setup[1:], itertools.chain([first], bands))

    def _whole_page(self) -> PageScan:
        import numpy as np

        try:
            self._device.start()
            pixels = np.array(self._device.snap(no_cancel=True, progress=lambda *_: self._heartbeat()))
        except (self._error, RuntimeError) as error:
            empty = "out of documents" in str(error)  # python-sane keeps the status code to itself
            raise (NoPaperError if empty else ScanError)(f"the scan failed ({error})") from None
        return PageScan(self._setup.dpi, len(pixels), *self._setup[1:], iter([pixels]))

    def rest(self) -> None:
        self._device.cancel()

    def close(self) -> None:
        self._device.close()
