"""A flatbed that needs neither hardware nor SANE. It scans the sample page at the pace of a real one.

Its device name is `virtual:FOLDER`, and its button is the file `press` in that folder: making it is a press.
"""

import time
from collections.abc import Collection, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from scanwright.drivers.errors import NoPaperError
from scanwright.drivers.sample_page import DPI, sample_page
from scanwright.drivers.scanner import PageScan, ScanRequest, Sensors

LINES_PER_SECOND = 700  # A4 at 300 dpi in five seconds, as a quick flatbed does it
BAND_LINES = 32


class VirtualScanner:
    def __init__(self, folder: Path) -> None:
        self._button = folder / "press"

    def sensor_names(self) -> tuple[str, ...]:
        return ("scan",)

    def sensors(self, named: Collection[str] = ()) -> Sensors:
        try:
            self._button.unlink()
        except FileNotFoundError:
            return {"scan": 0}
        return {"scan": 1}

    def first_page(self, request: ScanRequest) -> PageScan:
        pixels = sample_page(colour=request.mode == "colour")
        return PageScan((DPI, DPI), len(pixels), feeder=False, duplex=False, bands=_paced(pixels))

    def next_page(self) -> PageScan:
        raise NoPaperError("the virtual scanner has no feeder")

    def rest(self) -> None:
        """Do nothing, as it has no carriage to bring home."""

    def close(self) -> None:
        """Do nothing, as it holds nothing open."""


def _paced(pixels: NDArray[np.uint8]) -> Iterator[NDArray[np.uint8]]:
    began = time.monotonic()
    for top in range(0, len(pixels), BAND_LINES):
        band = pixels[top : top + BAND_LINES]
        time.sleep(max(0.0, began + (top + len(band)) / LINES_PER_SECOND - time.monotonic()))
        yield band
