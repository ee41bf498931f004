"""What `Page.picture` holds: the coded layers of a page. Importing this needs no Numba."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

Colour = tuple[int, ...]
"""One grey value, or red, green and blue; from 0 to 255."""


@dataclass(frozen=True)
class Raster:
    """An image as a PDF stores it."""

    width: int
    height: int
    channels: int
    coding: Literal["jpeg", "deflated jpeg", "png"]
    """`png` is the deflated, filtered rows of a PNG file."""
    data: bytes
    bits: int = 8
    step: int = 1
    """Pixels of the scan to one of the raster, whose last row and column may overhang the page."""


@dataclass(frozen=True)
class Mask:
    generic: bytes
    """The JBIG2 segments of the whole mask as one generic region."""


@dataclass(frozen=True)
class Picture:
    """The residual is painted first, then the ink through the mask. A layer that holds nothing is None."""

    residual: Raster | Colour | None
    mask: Mask | None = None
    ink: Raster | Colour = (0,)


@dataclass(frozen=True)
class KeptPage:
    """In place of a picture: a page of an existing PDF, to be copied as it is.

    The file must stay in place until the document is closed.
    """

    path: Path
    index: int
    """Counting from 0."""
