"""The small picture of a document's first page."""

import io
import math

import numpy as np
from PIL import Image

from scanwright.engine.records import Page, Pixels

THUMBNAIL_PIXELS = 256
THUMBNAIL_SAMPLES = 3  # across and down for each pixel: enough for text to look like text


def thumbnail(pixels: Pixels, page: Page) -> bytes:
    """Return a JPEG of the pixels that the page was read from, cropped and turned as the page is."""
    if page.crop:
        pixels = pixels[page.crop.top : page.crop.bottom, page.crop.left : page.crop.right]
    step = math.ceil(max(pixels.shape[:2]) / (THUMBNAIL_PIXELS * THUMBNAIL_SAMPLES))
    image = Image.fromarray(np.ascontiguousarray(pixels[::step, ::step])).reduce(THUMBNAIL_SAMPLES)
    return _turned_jpeg(image, page.rotation)


def turned(jpeg: bytes, degrees: int) -> bytes:
    return _turned_jpeg(Image.open(io.BytesIO(jpeg)), degrees) if degrees else jpeg


def _turned_jpeg(image: Image.Image, degrees: int) -> bytes:
    buffer = io.BytesIO()
    image.rotate(-degrees, expand=True).save(buffer, "JPEG", quality=80)
    return buffer.getvalue()
