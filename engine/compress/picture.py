"""Turns scanlines and their thresholded rows into a page's coded picture, as far as possible while they arrive."""

import numpy as np

from scanwright.engine.compress.coded import Mask, Picture, Raster
from scanwright.engine.compress.layer_stream import LayerStream
from scanwright.engine.compress.masks import generic_mask, smallest_mask
from scanwright.engine.compress.not_ink import give_back
from scanwright.engine.compress.page_text import PageText
from scanwright.engine.compress.print_size import TINY_PRINT, faint_specks, letter_height
from scanwright.engine.compress.residual import code_ink, code_paper, is_two_toned, rim_colour
from scanwright.engine.compress.separation import LARGEST_STEP, in_grey
from scanwright.engine.ink.colour import has_colour
from scanwright.engine.records import Bytes, Compression, Dpi, Ink, Ints, Pixels

RESIDUAL_DPI = 150
"""Enough for photographs, and for pencil and faint print that the mask misses."""
WIDEST_UNREDUCED, WIDEST_RESIDUAL = 1800, 2600
"""A4 and A3 sideways at that resolution. They bound the residual where the scan's resolution is understated."""


class PictureStream:
    """One page. `feed` takes its scanlines, and `feed_dark` the same rows, later, once they are thresholded."""

    def __init__(self, dpi: Dpi, mode: Compression, auto_colour: bool = False) -> None:
        self._dpi = dpi
        self._mode = mode
        self._auto_colour = auto_colour
        self._ahead: Picture | None = None
        self._layers: LayerStream | None = None

    def feed(self, band: Pixels) -> None:
        self._layers = self._layers or LayerStream(_step(self._dpi, band.shape[1]))
        self._layers.feed(band)

    def feed_dark(self, rows: Bytes) -> None:
        if len(rows) and self._layers:
            self._layers.feed_dark(rows)

    def code_ahead(self, ink: Ink) -> None:
        """Do the part of `finish` that does not depend on the text."""
        if self._mode != "compact":
            self._ahead = self.finish(ink, PageText())

    def finish(self, ink: Ink, text: PageText, agreed: Ints | None = None) -> Picture:
        """Return the picture. `agreed`, for `compact`, is 0 for each blob or a number for the letters that it surely
        is, the same on every page."""
        assert self._layers
        if self._ahead:
            return self._ahead
        layers, step, size = self._layers.finish(), self._layers.step, (ink.dark.shape[1], ink.dark.shape[0])
        if layers is None:
            return Picture(None, self._mask(ink, ink.dark, np.empty(0, np.int32), agreed) if ink.dark.any() else None)
        if self._auto_colour and not has_colour(layers.whole, (self._dpi[0] / step, self._dpi[1] / step)):
            layers = in_grey(layers)
        letters = letter_height(ink.blobs)
        if is_two_toned(layers):
            dark, cut, photograph = ink.dark, np.empty(0, np.int32), np.zeros(layers.patch_sums.shape[:2], np.uint8)
        else:
            dark, cut, photograph = give_back(layers, step, ink, faint_specks(ink, letters or 0))
        sums, rim = layers.patch_sums, rim_colour(layers.whole)
        if not sums[..., 0].any():
            return Picture(code_paper(layers, step, photograph), ground=rim)
        colour = code_ink(sums, step, size)
        if step == 1 and letters and letters <= TINY_PRINT and isinstance(colour, Raster):
            unparted = layers._replace(paper=layers.whole, patch_sums=np.zeros_like(sums))
            return Picture(code_paper(unparted, step, photograph), ground=rim)
        paper = code_paper(layers, step, photograph)
        return Picture(paper, self._mask(ink, dark, cut, agreed), colour, rim)

    def _mask(self, ink: Ink, dark: Bytes, cut: Ints, agreed: Ints | None) -> Mask:
        if self._mode == "no-symbols":
            return generic_mask(dark)
        return smallest_mask(ink, dark, cut, agreed if self._mode == "compact" else None)


def _step(dpi: Dpi, width: int) -> int:
    """Pixels to the side of a cell of the residual: 1 up to 190 dpi, 2 at 200 and 300, 4 at 600."""
    by_resolution = int(min(dpi) / RESIDUAL_DPI + 0.7)
    return min(max(by_resolution, 2 if width > WIDEST_UNREDUCED else 1, round(width / WIDEST_RESIDUAL)), LARGEST_STEP)
