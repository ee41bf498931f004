"""All that is done with a page's scanlines while more are still to come: ink, glyph clusters and the picture."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scanwright.engine.compress.coded import Picture, Raster
from scanwright.engine.compress.page_text import PageText
from scanwright.engine.compress.scan_stream import ScanStream
from scanwright.engine.errors import PixelsError
from scanwright.engine.ink.colour import ColourStream
from scanwright.engine.ink.enhance import Enhancer, ImageFilters
from scanwright.engine.ink.grey import to_grey
from scanwright.engine.ink.stream import InkBatch, InkStream
from scanwright.engine.records import Bytes, Compression, Dpi, Ink, Ints, Pixels
from scanwright.engine.shapes.page_shapes import PageShapes
from scanwright.engine.shapes.tables import Tables


class Storage(NamedTuple):
    """What is kept of a page besides its text, as the reader's arguments of these names say."""

    compression: Compression | None
    auto_colour: bool = False
    keep_scan: bool = False


def _row_shape(band: Pixels, wanted: tuple[int, ...] | None = None) -> tuple[int, ...]:
    if not isinstance(band, np.ndarray):
        raise PixelsError(f"scanlines must be a NumPy array, not {type(band).__name__}")
    if band.dtype != np.uint8 or band.ndim not in (2, 3) or band.shape[2:] not in ((), (3,)) or not band.shape[1]:
        kind = f"{band.dtype} {band.shape}"
        raise PixelsError(f"scanlines must be uint8, (height, width) or (height, width, 3), not {kind}")
    if wanted not in (None, band.shape[1:]):
        raise PixelsError(f"a band's rows have the shape {band.shape[1:]}, but its page's {wanted}")
    return band.shape[1:]


class _Inking:
    """Grey scanlines to ink and its clusters."""

    def __init__(self, width: int, tables: Tables, classify_now: bool) -> None:
        self.stream, self.shapes, self._classify_now = InkStream(width), PageShapes(tables), classify_now

    def take(self, batch: InkBatch) -> Bytes:
        if len(batch.blobs.left):
            self.shapes.add(batch.blobs, self._classify_now)
        return batch.dark

    @property
    def ink(self) -> Ink:
        dark = self.stream.dark
        return Ink(self.stream.grey[: len(dark)], dark, self.stream.blobs, self.shapes.clusters.of_blobs)


class Intake:
    """One page. With `filters`, the ink that is read and the ink that is stored are found apart."""

    def __init__(
        self, first: Pixels, dpi: Dpi, tables: Tables, storage: Storage, filters: ImageFilters | None, early: bool
    ) -> None:
        if not all(0 < resolution < np.inf for resolution in dpi):
            raise PixelsError(f"a resolution must be above 0, not {dpi}")
        self._row_shape, self.dpi = _row_shape(first), (float(dpi[0]), float(dpi[1]))
        self._read = _Inking(first.shape[1], tables, early)
        self._enhancer = Enhancer(filters) if filters else None
        mode, self._storage = storage.compression, storage
        layered = mode not in (None, "original")
        self._stored = _Inking(first.shape[1], tables, False) if filters and layered else self._read
        self._scan = ScanStream(self.dpi, storage.auto_colour) if storage.keep_scan or mode == "original" else None
        self.shapes, self._colours, self._picture = self._read.shapes, ColourStream(), None
        if mode and layered:
            from scanwright.engine.compress.picture import PictureStream  # text alone needs none of its kernels

            self._picture = PictureStream(dpi, mode, storage.auto_colour)

    @property
    def rows(self) -> int:
        """How many are final."""
        return len(self._read.stream.dark)

    @property
    def ink(self) -> Ink:
        """The rows that are final, and the blobs that are complete."""
        return replace(self._read.ink, uncoloured=tuple(self._colours.parts))

    def feed(self, band: Pixels) -> None:
        _row_shape(band, self._row_shape)
        if not len(band):
            return
        band = np.require(band, requirements=["C", "W"])  # kernels are compiled for one kind of array
        if self._scan:
            self._scan.feed(band)
        if self._enhancer:
            self._read.take(self._read.stream.feed(self._enhancer.feed(band)))
        else:
            self._colours.feed(band)
        if self._picture:
            self._picture.feed(band)
            self._picture.feed_dark(self._stored.take(self._stored.stream.feed(to_grey(band))))
        elif not self._enhancer:
            self._read.take(self._read.stream.feed(to_grey(band)))

    def finish(self) -> None:
        if self._enhancer:
            self._read.take(self._read.stream.feed(self._enhancer.finish()))
        if self._stored is not self._read:
            self._read.take(self._read.stream.finish())
        last = self._stored.take(self._stored.stream.finish())
        if self._picture:
            self._picture.feed_dark(last)
        if not self.rows:
            raise PixelsError("the page has no scanlines")

    def code_ahead(self, jpeg: bytes | None) -> None:
        """Do the part of `scan` and `picture` that does not depend on the text."""
        if self._scan:
            self._scan.finish(jpeg)
        if self._picture:
            self._picture.code_ahead(self._stored.ink)

    def scan(self, jpeg: bytes | None) -> Raster | None:
        """Return the finished page without loss, if it is to be kept."""
        return self._scan.finish(jpeg) if self._scan and self._storage.keep_scan else None

    def picture(self, jpeg: bytes | None, text: PageText, agreed: Ints | None) -> Picture:
        """Return the finished page's coded picture. The page must have a compression."""
        if self._picture:
            return self._picture.finish(self._stored.ink, text, agreed)
        assert self._scan
        return Picture(self._scan.finish(jpeg))
