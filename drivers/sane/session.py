"""Lists and opens SANE's scanners. Backends hang and crash, so the station does this in a child process."""

import itertools
import logging
import re
from collections.abc import Callable, Collection, Iterator
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from scanwright.drivers.errors import DeviceError, NoPaperError, ScanError
from scanwright.drivers.sane.families import family_of
from scanwright.drivers.sane.options import Options
from scanwright.drivers.sane.reading import FrameReader, handle_of
from scanwright.drivers.sane.setup import Setup, set_up, sources_to_try
from scanwright.drivers.scanner import DeviceInfo, LengthLimit, PageScan, ScanRequest, Sensors

if TYPE_CHECKING:
    from scanwright.drivers.sane.frames import Band

log = logging.getLogger(__name__)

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


def library_versions() -> dict[str, str]:
    """Return the versions of libsane and the backends that are loaded, from their files' names: SANE does not pass on a
    backend's own.
    """
    return dict(
        re.findall(r"/(libsane[\w-]*)\.so\.([\d.]+)$", Path("/proc/self/maps").read_text(errors="replace"), re.M)
    )


class SaneScanner:
    def __init__(
        self,
        device: DeviceInfo,
        heartbeat: Callable[[], None] = lambda: None,
        feeder_is_empty: Callable[[], bool] | None = None,
    ) -> None:
        """`heartbeat` is called while data makes no band yet. `feeder_is_empty` is called with the scanner closed."""
        self._name, self._family, self._sheetfed = device.name, family_of(device), "sheetfed" in device.kind
        self._heartbeat, self._feeder_is_empty = heartbeat, feeder_is_empty
        self._error = _sane()._sane.error
        self._setup = Setup((0, 0), feeder=False, duplex=False)
        self._trims = self._said_empty = False
        self._open()
        if not self._frames:
            log.warning("this version of python-sane cannot stream, so each page is read only after its last line")

    def _open(self) -> None:
        sane = _sane()
        try:
            self._device = sane.open(self._name)
        except self._error as error:
            # No reset helps against these two, and one would spoil another program's scan.
            kind = ScanError if re.search("busy|denied", str(error)) else DeviceError
            raise kind(f"cannot open the scanner `{self._name}` ({error}); try `scanwright doctor`") from None
        self._options = Options(self._device.dev, self._error)
        handle = handle_of(self._device.dev)
        self._frames = FrameReader(handle, sane._sane.__file__) if handle else None
        self._latched = False

    def _reopen(self) -> None:
        self.close()
        self._open()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def described_options(self) -> list[dict[str, Any]]:
        described = self._options.described()
        if self._family.latches:  # reading them may have taken in a press
            self._reopen()
        return described

    def sensor_names(self) -> tuple[str, ...]:
        return self._options.sensor_names()

    def sensors(self, named: Collection[str] = ()) -> Sensors:
        family = self._family
        if self._latched:
            self._reopen()
        values = self._options.sensors(family, named)
        self._latched = family.latches and any(value and family.is_button(name) for name, value in values.items())
        self._said_empty = family.empty_feeder is not None and family.empty_feeder in values.items()
        return values

    def first_page(self, request: ScanRequest) -> PageScan:
        self._options.restore()
        self._trims = self._family.pads and request.paper == "auto"
        *feeders, last_resort = sources_to_try(self._options, request, self._family.glass)
        if feeders and self._is_surely_empty():
            feeders = []
        if self._latched:  # now, since the backend also takes in the presses that come as it starts to scan
            self._reopen()
        for source in feeders:
            self._setup = set_up(self._options, request, source, self._sheetfed)
            if 0 not in map(self._options.get, _PAPER_SENSORS):
                try:
                    return self.next_page()
                except NoPaperError:
                    self.rest()
                    if self._family.pauses_after_failure:
                        self._reopen()
        self._setup = set_up(self._options, request, last_resort, self._sheetfed)
        return self.next_page()

    def _is_surely_empty(self) -> bool:
        """Where trying an empty feeder would take long."""
        if self._said_empty or not self._feeder_is_empty:
            return self._said_empty
        self.close()
        try:
            return self._feeder_is_empty()
        finally:
            self._open()

    def next_page(self) -> PageScan:
        from scanwright.drivers.sane.frames import page_bands  # numpy: not needed to list scanners
        from scanwright.drivers.sane.padding import without_padding

        if self._frames is None:
            return self._whole_page()
        frame = self._frames.start()
        bands = page_bands(self._frames, frame, self._heartbeat)
        if self._trims and self._setup.feeder:
            bands = without_padding(bands, self._setup.dpi[1], self._heartbeat)
        # Some feeders admit to being empty only at the first read.
        if (first := next(bands, None)) is None:
            raise NoPaperError("the scanner sent an empty page")
        height = frame.lines if frame.lines > 0 else None
        return self._page(height, itertools.chain([first], bands), ends_with_sheet=self._trims)

    def _whole_page(self) -> PageScan:
        import numpy as np

        try:
            self._device.start()
            pixels = np.array(self._device.snap(no_cancel=True, progress=lambda *_: self._heartbeat()))
        except (self._error, RuntimeError) as error:
            empty = "out of documents" in str(error)  # python-sane keeps the status code to itself
            raise (NoPaperError if empty else ScanError)(f"the scan failed ({error})") from None
        return self._page(len(pixels), iter([pixels]), ends_with_sheet=False)

    def _page(self, height: int | None, bands: "Iterator[Band]", ends_with_sheet: bool) -> PageScan:
        dpi, feeder, duplex, length = self._setup
        limit = LengthLimit(length, ends_with_sheet) if feeder and length else None
        return PageScan(dpi, height, feeder, duplex, bands, limit)

    def rest(self) -> None:
        self._said_empty = False
        self._device.cancel()

    def close(self) -> None:
        self._device.close()
