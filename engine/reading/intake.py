"""All that is done with a page's scanlines while more are still to come: ink, glyph clusters and the picture."""

from dataclasses import replace

import numpy as np

from scanwright.engine.errors import PixelsError
from scanwright.engine.ink.colour import ColourStream
from scanwright.engine.ink.enhance import Enhancer, Kernels
from scanwright.engine.ink.grey import to_grey
from scanwright.engine.ink.stream import InkBatch, InkStream
from scanwright.engine.records import Bytes, Compression, Dpi, Ink, Ints, Pixels
from scanwright.engine.shapes.page_shapes import PageShapes
from scanwright.engine.shapes.tables import Tables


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
    """One page. With `kernels`, the ink that is read and the ink that is stored are found apart."""

    def __init__(
        self, first: Pixels, dpi: Dpi, tables: Tables, mode: Compression | None, kernels: Kernels | None, early: bool
    ) -> None:
        if not all(0 < resolution < np.inf for resolution in dpi):
            raise PixelsError(f"a resolution must be above 0, not {dpi}")
        self._row_shape, self.dpi = _row_shape(first), (float(dpi[0]), float(dpi[1]))
        self._read = _Inking(first.shape[1], tables, early)
        self._enhancer = Enhancer(kernels) if kernels else None
        self._stored = _Inking(first.shape[1], tables, False) if kernels and mode else self._read
        self.shapes, self._colours, self._picture = self._read.shapes, ColourStream(), None
        if mode:
            from scanwright.engine.compress.picture import PictureStream  # text alone needs none of its kernels

            self._picture = PictureStream(dpi, mode)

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

    def picture(self, jpeg: bytes | None, agreed: Ints | None = None) -> object:
        """The finished page's, coded; None without a compression."""
        return self._picture and self._picture.finish(self._stored.ink, jpeg, agreed)
