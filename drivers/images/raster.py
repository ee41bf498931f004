"""Image files, decoded by Pillow. A TIFF or HEIC may have several pages; the frames of animations are not pages."""

import contextlib
import ctypes
import importlib
import io
import os
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from PIL import Image

from scanwright.drivers.images.errors import ImageFileError
from scanwright.drivers.images.modes import to_pixels
from scanwright.drivers.images.pages import MAX_PAGES, Detail, Dpi, Pixels, Scan, check_count, check_size

# Our own limits are checked from the header instead. Pillow's would refuse A3 at 1200 dpi.
Image.MAX_IMAGE_PIXELS = None

_PLUGINS = {"JPEG 2000": "Jpeg2K", "plain PNM": "Ppm", "WebP": "WebP"}
_SUBFILE_TYPE, _PHOTOMETRIC, _ORIENTATION = 254, 262, 274
_JPEG_LOOK_AHEAD = 8
_THUMBNAIL_OR_MASK = 0b101
_OFFSETS_AND_LENGTHS = ((273, 279), (324, 325))
"""The TIFF tags that place strips, and those that place tiles."""
_TRANSPOSITIONS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}
_DEGREES_CLOCKWISE = {1: 0, 3: 180, 6: 90, 8: 270}


@cache
def _quieten_libtiff() -> None:
    """Silence libtiff, which prints a line for each fault besides the error that Pillow raises."""
    with contextlib.suppress(OSError, AttributeError):
        ctypes.CDLL(Image.core.__file__).TIFFSetErrorHandler(None)


class RasterPages:
    def __init__(self, path: Path, stream: BinaryIO, kind: str) -> None:
        self._path, self._stream, self._kind = path, stream, kind
        self._image: Any = self._open()
        self._frames, sizes = self._pages()
        check_count(path, len(sizes))
        for size in sizes:
            check_size(path, *size)
        self.count = len(sizes)
        self.most_pixels = max(width * height for width, height in sizes)

    def _open(self) -> Image.Image:
        self._stream.seek(0)
        if self._kind == "HEIC":
            from pillow_heif import HeifImageFile

            return HeifImageFile(self._stream)
        # Naming the one plugin saves importing the forty others.
        name = _PLUGINS.get(self._kind, self._kind.title())
        plugin = importlib.import_module(f"PIL.{name}ImagePlugin")
        # Some cameras leave out a JPEG's end marker. The decoder looks a few bytes past the last block, so it is given
        # those; a file that is really cut short still runs dry.
        source = io.BytesIO(self._stream.read() + bytes(_JPEG_LOOK_AHEAD)) if self._kind == "JPEG" else self._stream
        return getattr(plugin, f"{name}ImageFile")(source)

    def _pages(self) -> tuple[list[int], list[tuple[int, int]]]:
        """Return the frames that are pages, and their sizes."""
        if self._kind == "TIFF":
            return self._tiff_pages()
        frames, sizes = list(range(self._image.n_frames if self._kind == "HEIC" else 1)), []
        for frame in frames:
            self._image.seek(frame)
            sizes.append(self._image.size)
        return frames, sizes

    def _tiff_pages(self) -> tuple[list[int], list[tuple[int, int]]]:
        _quieten_libtiff()
        file_size = os.fstat(self._stream.fileno()).st_size
        frames: list[tuple[int, tuple[int, int], bool]] = []
        while len(frames) <= 2 * MAX_PAGES:  # each page may have a thumbnail
            tags = self._image.tag_v2
            # libtiff would fill the missing rows of a cut-off fax with white.
            for offsets, lengths in _OFFSETS_AND_LENGTHS:
                if any(
                    sum(span) > file_size for span in zip(tags.get(offsets, ()), tags.get(lengths, ()), strict=False)
                ):
                    check_size(self._path, *self._image.size)
                    raise ImageFileError(self._path, f"truncated: the TIFF ends inside page {len(frames) + 1}")
            frames.append((len(frames), self._image.size, not tags.get(_SUBFILE_TYPE, 0) & _THUMBNAIL_OR_MASK))
            if tags.next >= file_size:
                raise ImageFileError(self._path, f"truncated: the TIFF ends after page {len(frames)}")
            try:
                self._image.seek(len(frames))
            except EOFError:
                break
        else:
            check_count(self._path, len(frames))
        pages = [frame for frame in frames if frame[2]] or frames
        return [frame[0] for frame in pages], [frame[1] for frame in pages]

    def page(self, index: int, detail: Detail) -> Scan:
        """Return the page with the resolution that the file claims, (0, 0) if none."""
        # A decoded image is not kept: it is larger than the pixels made from it.
        image, self._image = self._image or self._open(), None
        if self._kind == "TIFF":
            return self._tiff_page(image, self._frames[index], detail)
        image.seek(self._frames[index])
        if detail == "grey" and image.mode == "RGB":
            image.draft("L", None)  # a JPEG's colour planes are then never decoded
        grey = _load(image)
        dpi, orientation = _claimed_dpi(image), _orientation(image)
        if detail == "original" and self._kind == "JPEG" and image.mode != "CMYK" and orientation in _DEGREES_CLOCKWISE:
            self._stream.seek(0)
            return Scan(to_pixels(image, colour=True), dpi, self._stream.read(), _DEGREES_CLOCKWISE[orientation])
        if orientation in _TRANSPOSITIONS:
            image, grey = image.transpose(_TRANSPOSITIONS[orientation]), None
        return Scan(to_pixels(image, detail != "grey") if grey is None else grey, _turned(dpi, orientation))

    def _tiff_page(self, image: Any, frame: int, detail: Detail) -> Scan:
        image.seek(frame)
        # Pillow turns a TIFF as it loads it, but leaves the resolution as it was.
        orientation = _orientation(image)
        dpi = _turned(_claimed_dpi(image), orientation)
        grey = _load(image) if orientation == 1 and len(self._frames) == 1 else None
        image.load()
        pixels = to_pixels(image, detail != "grey") if grey is None else grey
        if image.mode.startswith("I") and image.tag_v2.get(_PHOTOMETRIC) == 0:
            np.invert(pixels, out=pixels)  # white is zero, which Pillow heeds only up to 8 bits
        if len(self._frames) > 1:
            self._image = image  # opening it again would walk all the pages before the next one
        return Scan(pixels, dpi)

    def close(self) -> None:
        self._image = None


def _load(image: Image.Image) -> Pixels | None:
    """Decode the image. Plain grey or black and white is decoded straight into an array, which is returned.

    The image then shares the array's memory, so it must not go on to another frame.
    """
    if image.mode not in ("1", "L") or image.has_transparency_data:
        image.load()
        return None
    pixels = np.zeros((image.height, image.width), np.uint8)
    # Pillow decodes into the memory that an image has already, and keeps a 1-bit pixel as a byte of 0 or 255.
    image.im = memory = Image.frombuffer("L", image.size, pixels, "raw", "L", 0, 1).im
    image.load()
    return pixels if image.im is memory else None


def _orientation(image: Image.Image) -> int:
    try:
        orientation = int(image.getexif().get(_ORIENTATION, 1))
    except Exception:  # broken metadata is common, and says nothing about the pixels
        return 1
    return orientation if orientation in _TRANSPOSITIONS else 1


def _claimed_dpi(image: Image.Image) -> Dpi:
    try:
        across, down = image.info["dpi"]
        return float(across), float(down)
    except (KeyError, TypeError, ValueError, ZeroDivisionError):
        return 0.0, 0.0


def _turned(dpi: Dpi, orientation: int) -> Dpi:
    return (dpi[1], dpi[0]) if orientation >= 5 else dpi
