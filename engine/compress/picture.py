"""Turns scanlines and their thresholded rows into a page's coded picture, as far as possible while they arrive."""

import io

import numpy as np
from PIL import Image

from scanwright.engine.compress.coded import Mask, Picture, Raster
from scanwright.engine.compress.generic import GenericStream
from scanwright.engine.compress.original import original_picture
from scanwright.engine.compress.segments import generic_region, page_information
from scanwright.engine.records import Box, Bytes, Compression, Dpi, Ink, Ints, Pixels


class PictureStream:
    def __init__(self, dpi: Dpi, mode: Compression) -> None:
        self._mode = mode
        self._bands: list[Pixels] = []
        self._generic: GenericStream | None = None

    def feed(self, band: Pixels) -> None:
        self._bands.append(band.copy())

    def feed_dark(self, rows: Bytes) -> None:
        if len(rows) and self._mode != "original":
            self._generic = self._generic or GenericStream(rows.shape[1])
            self._generic.feed(rows)

    def finish(self, ink: Ink, jpeg: bytes | None = None, agreed: Ints | None = None) -> Picture:
        pixels = np.concatenate(self._bands)
        if self._generic is None:
            return original_picture(pixels, jpeg)
        height, width = ink.dark.shape
        mask = Mask(page_information(width, height) + generic_region(Box(0, 0, width, height), self._generic.finish()))
        dark = ink.dark.view(np.bool_)
        colour = np.atleast_1d(pixels[dark].mean(axis=0)) if dark.any() else [0]
        pixels[dark] = np.median(pixels[::16, ::16], axis=(0, 1))
        residual = None
        if pixels.min() < 255:
            image, file = Image.fromarray(pixels).reduce(3), io.BytesIO()
            image.save(file, "JPEG", quality=30, optimize=True)
            residual = Raster(image.width, image.height, len(image.mode), "jpeg", file.getvalue(), step=3)
        return Picture(residual, mask, tuple(round(value) for value in colour))
