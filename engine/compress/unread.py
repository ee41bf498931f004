"""A page that is only its image, for when recognition failed. It needs no Numba, which may be what failed."""

from scanwright.engine.compress.original import original_picture
from scanwright.engine.records import Dpi, Page, Pixels


def unread_page(pixels: Pixels, dpi: Dpi, jpeg: bytes | None = None) -> Page:
    height, width = pixels.shape[:2]
    return Page(width, height, dpi, picture=original_picture(pixels, jpeg))
