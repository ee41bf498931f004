"""What a file's pages come out as, and how large they may be."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from scanwright.drivers.images.errors import ImageFileError

MAX_PIXELS = 600_000_000
"""On one page: more than A2 at 1200 dpi, and twice A3."""
MAX_SIDE = 200_000
"""Pixels: a till roll of 16 metres at 300 dpi."""
MAX_PAGES = 10_000

Pixels = NDArray[np.uint8]
Dpi = tuple[float, float]
Edges = tuple[int, int, int, int]
"""Left, top, right and bottom."""
Detail = Literal["grey", "colour", "original"]
"""How much of an image is wanted: its brightness, its colours too, or besides those its JPEG data as stored."""


class TypesetWord(NamedTuple):
    text: str
    left: int
    top: int
    right: int
    bottom: int
    start: complex
    end: complex
    """The left and the right end of its baseline, as x + iy."""
    ascent: float
    font: int = -1
    """A number that the page's words in the same font share."""
    is_hidden: bool = False


@dataclass(frozen=True)
class TypesetPage:
    """A PDF page that has text already, or cannot be read. It is measured as if it had been scanned as it is shown."""

    grey: Pixels
    """What it shows, without its annotations."""
    dpi: Dpi
    lines: list[list[TypesetWord]]
    remarks: list[list[TypesetWord]]
    """What its text boxes and form fields say."""
    is_damaged: bool = False
    """True if one of its images cannot be decoded."""

    @property
    def width(self) -> int:
        return self.grey.shape[1]

    @property
    def height(self) -> int:
        return len(self.grey)


@dataclass(frozen=True)
class PdfPlace:
    """Where a scan lies on its page of a PDF, and what else that page shows. Boxes are in the scan's pixels."""

    matrix: tuple[float, ...]
    """From the scan's unit square to the page's user space, as PDF places an image."""
    crop: Edges | None
    """The page's crop box, if it hides part of the scan."""
    annotated: bool
    remarks: list[list[TypesetWord]]
    """What its text boxes and form fields say."""
    stamp: list[list[TypesetWord]]
    """Its real text, which is left out of the scan's pixels."""
    typeset: TypesetPage | None
    """With a stamp: the page as it is, for when the scan turns out to hold no text of its own."""
    images_alone: bool
    """With a stamp: true if the scan is all the page's images and nothing else, and they lie below all the rest."""
    image_cover: float
    """The share of the page that its images cover."""
    is_complete: bool
    """False if the page shows finer detail than the scan holds, such as outlines, so that it must be kept."""


@dataclass(frozen=True)
class Scan:
    pixels: Pixels
    """(height, width) grey or (height, width, 3) RGB; writable, contiguous, and square to within a tenth."""
    dpi: Dpi
    jpeg: bytes | None = None
    """The JPEG data that decodes to these pixels. It may have three channels where the pixels are grey."""
    rotation: int = 0
    """Degrees clockwise by which the file asks for the JPEG to be shown. Other images come turned already."""
    place: PdfPlace | None = None


def check_size(path: Path, width: int, height: int) -> None:
    if width < 1 or height < 1:
        raise ImageFileError(path, f"damaged: it gives a page's size as {width} x {height} pixels")
    if width * height > MAX_PIXELS or max(width, height) > MAX_SIDE:
        limits = f"{MAX_PIXELS // 1_000_000} megapixels and {MAX_SIDE:,} pixels a side"
        raise ImageFileError(path, f"too large: {width} x {height} pixels, and the limit is {limits}")


def check_count(path: Path, pages: int) -> None:
    if pages < 1:
        raise ImageFileError(path, "it has no pages")
    if pages > MAX_PAGES:
        raise ImageFileError(path, f"too many pages: the limit is {MAX_PAGES:,} in one file; split it")
