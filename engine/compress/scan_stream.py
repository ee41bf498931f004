"""Collects a page's scanlines to keep them without loss: for `original`, and for the formats jpg and png."""

import numpy as np

from scanwright.engine.compress.coded import Raster
from scanwright.engine.compress.original import original_raster
from scanwright.engine.ink.colour import has_colour
from scanwright.engine.ink.grey import to_grey
from scanwright.engine.records import Dpi, Pixels


class ScanStream:
    def __init__(self, dpi: Dpi, auto_colour: bool) -> None:
        self._dpi, self._auto_colour = dpi, auto_colour
        self._bands: list[Pixels] = []
        self._raster: Raster | None = None

    def feed(self, band: Pixels) -> None:
        self._bands.append(band.copy())

    def finish(self, jpeg: bytes | None) -> Raster:
        """Return the scan, coding it on the first call. `jpeg` is the file that it was decoded from."""
        if self._raster is None:
            pixels, self._bands = np.concatenate(self._bands), []
            if self._auto_colour and pixels.ndim == 3 and not has_colour(pixels, self._dpi):
                pixels, jpeg = to_grey(pixels), None
            self._raster = original_raster(pixels, jpeg)
        return self._raster
