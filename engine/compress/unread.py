"""A page that is only its image, for when recognition failed. It needs no Numba, which may be what failed."""

from scanwright.engine.compress.coded import Picture
from scanwright.engine.compress.original import original_raster
from scanwright.engine.records import Dpi, Page, Pixels


def unread_page(pixels: Pixels, dpi: Dpi, jpeg: bytes | None = None) -> Page:
    height, width = pixels.shape[:2]
    scan = original_raster(pixels, jpeg)
    return Page(width, height, dpi, picture=Picture(scan), scan=scan)
