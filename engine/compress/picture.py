"""Turns scanlines and their thresholded rows into a page's coded picture, as far as possible while they arrive."""

from dataclasses import replace
from functools import partial

import numpy as np

from scanwright.engine.compress.coded import Mask, Picture
from scanwright.engine.compress.layer_stream import LayerStream
from scanwright.engine.compress.masks import generic_mask, smallest_mask
from scanwright.engine.compress.page_coding import PageCoder
from scanwright.engine.compress.page_text import PageText
from scanwright.engine.compress.residual import code_ink, code_paper, is_two_toned, rim_colour
from scanwright.engine.compress.separation import LARGEST_STEP, in_grey
from scanwright.engine.ink.colour import has_colour
from scanwright.engine.records import Bytes, Compression, Dpi, Ink, Ints, Pixels

RESIDUAL_DPI = 150
"""Enough for photographs, and for pencil and faint print that the mask misses."""
WIDEST_UNREDUCED, WIDEST_RESIDUAL = 1800, 2600
"""A4 and A3 sideways at that resolution. They bound the residual where the scan's resolution is understated."""
_NO_BLOBS = np.empty(0, np.int32)


class PictureStream:
    """One page. `feed` takes its scanlines, and `feed_dark` the same rows, later, once they are thresholded."""

    def __init__(self, dpi: Dpi, mode: Compression, auto_colour: bool = False) -> None:
        self._dpi = dpi
        self._mode = mode
        self._auto_colour = auto_colour
        self._page: PageCoder | Picture | None = None
        self._ahead: tuple[Bytes, Ints, Mask] | None = None
        self._layers: LayerStream | None = None

    def feed(self, band: Pixels) -> None:
        self._layers = self._layers or LayerStream(_step(self._dpi, band.shape[1]))
        self._layers.feed(band)

    def feed_dark(self, rows: Bytes) -> None:
        if len(rows) and self._layers:
            self._layers.feed_dark(rows)

    def code_ahead(self, ink: Ink) -> None:
        """Do the part of `finish` that does not depend on the text, and code the mask that most pages keep."""
        page = self._separated(ink)
        if self._mode != "compact":
            dark, cut = (page.dark, page.cut) if isinstance(page, PageCoder) else (ink.dark, _NO_BLOBS)
            self._ahead = dark, cut, self._mask(ink, None, dark, cut)

    def finish(self, ink: Ink, text: PageText, agreed: Ints | None = None) -> Picture:
        """Return the picture. `agreed`, for `compact`, is 0 for each blob or a number for the letters that it surely
        is, the same on every page."""
        page = self._separated(ink)
        if isinstance(page, PageCoder):
            return page.code(text, partial(self._mask, ink, agreed))
        return replace(page, mask=self._mask(ink, agreed, ink.dark, _NO_BLOBS)) if ink.dark.any() else page

    def _separated(self, ink: Ink) -> PageCoder | Picture:
        """Return the page's coder; or, if its mask holds all of it, the picture that lacks only that mask."""
        if self._page is not None:
            return self._page
        assert self._layers
        layers, step = self._layers.finish(), self._layers.step
        if layers and self._auto_colour and not has_colour(layers.whole, (self._dpi[0] / step, self._dpi[1] / step)):
            layers = in_grey(layers)
        if layers is None:
            self._page = Picture(None)
        elif is_two_toned(layers):
            paper = code_paper(layers, step, np.zeros(layers.patch_sums.shape[:2], np.uint8))
            colour = code_ink(layers.patch_sums, step, ink.dark.shape[::-1])
            self._page = Picture(paper, None, colour, rim_colour(layers.whole))
        else:
            self._page = PageCoder(layers, step, ink)
        return self._page

    def _mask(self, ink: Ink, agreed: Ints | None, dark: Bytes, cut: Ints) -> Mask:
        if self._ahead and np.array_equal(self._ahead[1], cut) and np.array_equal(self._ahead[0], dark):
            return self._ahead[2]
        if self._mode == "no-symbols":
            return generic_mask(dark)
        return smallest_mask(ink, dark, cut, agreed if self._mode == "compact" else None)


def _step(dpi: Dpi, width: int) -> int:
    """Pixels to the side of a cell of the residual: 1 up to 190 dpi, 2 at 200 and 300, 4 at 600."""
    by_resolution = int(min(dpi) / RESIDUAL_DPI + 0.7)
    return min(max(by_resolution, 2 if width > WIDEST_UNREDUCED else 1, round(width / WIDEST_RESIDUAL)), LARGEST_STEP)
