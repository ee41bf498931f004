"""All that is done with a page's scanlines while more are still to come: ink, glyph clusters and the picture."""

from typing import TYPE_CHECKING

import numpy as np

from scanwright.engine.errors import PixelsError
from scanwright.engine.ink.enhance import Enhancer, Kernels
from scanwright.engine.ink.grey import check_band, to_grey
from scanwright.engine.ink.stream import InkBatch, InkStream
from scanwright.engine.records import Compression, Dpi, Ink, Pixels
from scanwright.engine.shapes.page_shapes import PageShapes
from scanwright.engine.shapes.tables import Tables

if TYPE_CHECKING:
    from scanwright.engine.compress.picture import PictureStream


class _Inking:
    """Grey scanlines to ink and its clusters."""

    def __init__(self, width: int, tables: Tables, classify_now: bool) -> None:
        self.stream, self.shapes, self._classify_now = InkStream(width), PageShapes(tables), classify_now

    def take(self, batch: InkBatch) -> InkBatch:
        if len(batch.blobs.left):
            self.shapes.add(batch.blobs, self._classify_now)
        return batch

    @property
    def ink(self) -> Ink:
        """The rows that are final, and the blobs that are complete."""
        dark = self.stream.dark
        return Ink(self.stream.grey[: len(dark)], dark, self.stream.blobs, self.shapes.clusters.of_blobs)


class Intake:
    """One page. With `kernels`, the ink that is read and the ink that is stored are found apart."""

    def __init__(
        self,
        first: Pixels,
        dpi: Dpi,
        tables: Tables,
        compression: Compression | None,
        kernels: Kernels | None,
        early: bool,
    ) -> None:
        check_band(first)
        self._row_shape = first.shape[1:]
        self.read = _Inking(first.shape[1], tables, early)
        self._enhancer = Enhancer(kernels) if kernels else None
        self.stored = _Inking(first.shape[1], tables, False) if kernels and compression else self.read
        self.picture: PictureStream | None = None
        if compression:
            from scanwright.engine.compress import picture  # text alone needs none of its kernels

            self.picture = picture.PictureStream(dpi, compression)

    def feed(self, band: Pixels) -> None:
        check_band(band)
        if band.shape[1:] != self._row_shape:
            raise PixelsError(f"a band's rows have the shape {band.shape[1:]}, but its page's {self._row_shape}")
        if not len(band):
            return
        band = np.require(band, requirements=["C", "W"])  # kernels are compiled for one kind of array
        if self._enhancer:
            self.read.take(self.read.stream.feed(self._enhancer.feed(band)))
        if self.picture:
            self.picture.feed(band)
            self.picture.feed_dark(self.stored.take(self.stored.stream.feed(to_grey(band))).dark)
        elif not self._enhancer:
            self.read.take(self.read.stream.feed(to_grey(band)))

    def finish(self) -> None:
        if self._enhancer:
            self.read.take(self.read.stream.feed(self._enhancer.finish()))
        if self.stored is not self.read:
            self.read.take(self.read.stream.finish())
        last = self.stored.take(self.stored.stream.finish())
        if self.picture:
            self.picture.feed_dark(last.dark)
