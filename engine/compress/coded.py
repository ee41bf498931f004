"""What `Page.picture` holds: the coded layers of a page. Importing this needs no Numba."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.records import Box, Floats, Ints

Integer = Any
"""In a kernel: a whole number of whichever width and sign suits the loop, which a type checker cannot follow."""
Colour = tuple[int, ...]
"""One grey value, or red, green and blue; from 0 to 255."""
LONGEST_JPEG = 65500
"""Pixels: the limit of the format's libraries."""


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


class Bitmaps(NamedTuple):
    """Small bitmaps, cut into upright strips of 64 columns with the first column in the top bit.

    Row y of strip k of bitmap i is `words[first[i] + k * height[i] + y]`.
    """

    width: Ints
    height: Ints
    first: Ints
    words: NDArray[np.uint64]
    area: Ints
    edge: Ints
    """Pixels of ink that touch the paper. What a shape costs to code grows with them."""
    centre_x: Floats
    centre_y: Floats


@dataclass(frozen=True)
class Glyphs:
    """A page's mask as separate shapes, so that it can be coded again with symbols that other pages share."""

    size: tuple[int, int]
    """The page's width and height."""
    shapes: Bitmaps
    left: Ints
    top: Ints
    cluster: Ints
    """Shapes of one cluster are alike. The numbers count from 0, without gaps."""
    label: Ints
    """Not 0 for a shape that a close one of the same label may stand in for."""
    others: bytes
    """The JBIG2 segment with the ink that is not among the shapes; empty if there is none."""


@dataclass(frozen=True)
class Mask:
    segments: bytes
    """The mask in JBIG2, coded on its own."""
    glyphs: Glyphs | None = None
    factor: int = 1
    """Its pixels to one of the scan, each way."""


class Window(NamedTuple):
    """A place where a raster is painted, in pixels of the scan."""

    left: int
    top: int
    """Where the raster's corner lies."""
    shown: tuple[Box, ...]
    """What is seen of it. The boxes do not overlap."""


@dataclass(frozen=True)
class Tones:
    """Parts of the scan with their own tones. The raster may hold them closer together than they lie on the page."""

    raster: Raster
    windows: tuple[Window, ...]


@dataclass(frozen=True)
class Picture:
    """The residual is painted first, then the tones, then the ink through the mask. An empty layer is None."""

    residual: Raster | Colour | None
    mask: Mask | None = None
    ink: Raster | Colour = (0,)
    ground: Colour | None = None
    """The colour along the scan's edges, for the corners that turning it leaves bare. None for white."""
    tones: tuple[Tones, ...] = ()
