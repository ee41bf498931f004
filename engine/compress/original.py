"""The scan itself as a PDF image: a JPEG file unchanged, anything else without loss. Needs no Numba."""

import io
import struct
import zlib

import numpy as np
from PIL import Image

from scanwright.engine.compress.coded import Raster
from scanwright.engine.records import Pixels

DEFLATE_LEVEL = 3
"""Scanner noise hardly deflates: higher levels take several times as long for a few per cent."""


def original_raster(pixels: Pixels, jpeg: bytes | None = None) -> Raster:
    """Return `jpeg`, the file that `pixels` were decoded from, if a PDF can show it as they are; else the pixels."""
    return (_embedded(jpeg, pixels) if jpeg else None) or lossless_raster(pixels)


def decoded(raster: Raster) -> Image.Image:
    """Return the raster as a grey or RGB image."""
    if raster.coding != "png":
        from PIL.JpegImagePlugin import JpegImageFile  # unlike `Image.open`, it has no limit on the size

        return JpegImageFile(io.BytesIO(raster.data if raster.coding == "jpeg" else zlib.decompress(raster.data)))
    mode = "RGB" if raster.channels == 3 else "1" if raster.bits == 1 else "L"
    image = Image.frombytes(mode, (raster.width, raster.height), raster.data, "zip", mode)
    return image.convert("L") if mode == "1" else image


def lossless_raster(pixels: Pixels, step: int = 1) -> Raster:
    if pixels.ndim == 3 and all(np.array_equal(pixels[..., 0], pixels[..., channel]) for channel in (1, 2)):
        pixels = pixels[..., 0]
    bilevel = pixels.ndim == 2 and not np.any(pixels + np.uint8(1) > 1)
    file = io.BytesIO()
    Image.fromarray(pixels > 0 if bilevel else pixels).save(file, "PNG", compress_level=DEFLATE_LEVEL)
    height, width = pixels.shape[:2]
    return Raster(width, height, 3 if pixels.ndim == 3 else 1, "png", _rows(file.getvalue()), 1 if bilevel else 8, step)


def _rows(png: bytes) -> bytes:
    chunks, position = [], 8
    while position < len(png):
        length, kind = struct.unpack_from(">I4s", png, position)
        if kind == b"IDAT":
            chunks.append(png[position + 8 : position + 8 + length])
        position += length + 12
    return b"".join(chunks)


def _embedded(jpeg: bytes, pixels: Pixels) -> Raster | None:
    from PIL.JpegImagePlugin import JpegImageFile

    try:
        image = JpegImageFile(io.BytesIO(jpeg))
    except (OSError, SyntaxError):
        return None
    # CMYK would need an output profile of its own in PDF/A; viewers decode only Huffman-coded DCT frames.
    if image.mode not in ("L", "RGB") or image.size != pixels.shape[1::-1] or _frame_marker(jpeg) > 0xC2:
        return None
    return Raster(image.width, image.height, len(image.mode), "jpeg", jpeg)


def _frame_marker(jpeg: bytes) -> int:
    position = 2
    while position + 4 <= len(jpeg) and jpeg[position] == 0xFF:
        marker = jpeg[position + 1]
        if 0xC0 <= marker <= 0xCF and marker not in (0xC4, 0xCC):
            return marker
        position += 1 if marker == 0xFF else 2 + int.from_bytes(jpeg[position + 2 : position + 4])
    return 0xFF
