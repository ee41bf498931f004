"""Turns scanlines and their thresholded rows into a page's coded picture, as far as possible while they arrive."""

import numpy as np

from scanwright.engine.compress.coded import Picture
from scanwright.engine.compress.generic import GenericStream
from scanwright.engine.compress.layer_stream import LayerStream
from scanwright.engine.compress.masks import generic_mask, smallest_mask
from scanwright.engine.compress.original import original_picture
from scanwright.engine.compress.photographs import give_back_photographs
from scanwright.engine.compress.residual import code_ink, code_paper
from scanwright.engine.compress.separation import LARGEST_STEP
from scanwright.engine.records import Bytes, Compression, Dpi, Ink, Ints, Pixels

RESIDUAL_DPI = 150
"""Enough for photographs, and for pencil and faint print that the mask misses."""
WIDEST_RESIDUAL = 2600
"""Cells: A3 sideways at that resolution. It bounds the residual where the scan's resolution is understated."""


class PictureStream:
    def __init__(self, dpi: Dpi, mode: Compression) -> None:
        self._dpi = dpi
        self._mode = mode
        self._bands: list[Pixels] = []
        self._generic: GenericStream | None = None
        self._layers: LayerStream | None = None

    def feed(self, band: Pixels) -> None:
        if self._mode == "original":
            self._bands.append(band.copy())
            return
        self._layers = self._layers or LayerStream(_step(self._dpi, band.shape[1]))
        self._layers.feed(band.copy())

    def feed_dark(self, rows: Bytes) -> None:
        if len(rows) and self._layers:
            self._generic = self._generic or GenericStream(rows.shape[1])
            self._generic.feed(rows)
            self._layers.feed_dark(rows)

    def finish(self, ink: Ink, jpeg: bytes | None = None, agreed: Ints | None = None) -> Picture:
        if not (self._layers and self._generic):
            return original_picture(np.concatenate(self._bands), jpeg)
        height, width = ink.dark.shape
        layers, step = self._layers.finish(), self._layers.step
        dark, cut = give_back_photographs(layers, step, ink)
        if cut:
            self._generic = GenericStream(width)
            self._generic.feed(dark)
        residual = code_paper(layers.paper, step)
        if not layers.patch_sums.any():
            return Picture(residual)
        mask = generic_mask((width, height), self._generic)
        if self._mode != "no-symbols":
            mask = smallest_mask(mask, ink, dark, cut, agreed if self._mode == "compact" else None)
        return Picture(residual, mask, code_ink(layers.patch_sums, step, (width, height)))


def _step(dpi: Dpi, width: int) -> int:
    """Pixels to the side of a cell of the residual."""
    by_resolution = int(min(dpi) / RESIDUAL_DPI + 0.7)
    return min(max(by_resolution, 2 if width > 1500 else 1, round(width / WIDEST_RESIDUAL)), LARGEST_STEP)
