"""What a PDF page is made of, and the resolution at which pixels hold all that it shows."""

import math
from typing import NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as api

from scanwright.drivers.images.pages import Dpi
from scanwright.drivers.images.pdf_text import is_hidden
from scanwright.drivers.images.resolution import USUAL_DPI

POINTS_PER_INCH = 72
SCAN_COVER = 0.5
"""The share of a page that images must cover for it to count as a scan."""
_LARGE_IMAGE = 0.02
"""The share of a page below which an image is a logo, which raises the resolution to the usual one at most."""
_FEWEST_PIXELS = 8
"""Each way. A smaller image is a rule or a fill, whose resolution means nothing."""
_FINEST_DPI = 1200
_SAME_DPI = 1.05
_FIT_POINTS = 1.0
"""Producers round the page size."""
_RECTANGLE = 5
"""Segments of a path. With more it may be a letter."""
_MOST_RULES = 200
"""More rectangles and strokes than that may be letters too, as a plotter draws them."""


class Rendering(NamedTuple):
    dpi: float
    is_complete: bool
    """False if the page shows finer detail than that, so that the pixels must not take its place."""


class PageObjects:
    def __init__(self, page: pdfium.PdfPage) -> None:
        self._page = page
        self.all = [item for item in page.get_objects() if item.type != api.FPDF_PAGEOBJ_FORM]
        self.images = [item for item in self.all if item.type == api.FPDF_PAGEOBJ_IMAGE]
        self.texts = [item for item in self.all if item.type == api.FPDF_PAGEOBJ_TEXT]
        self.hidden = [item for item in self.texts if is_hidden(item)]
        self.cover = sum(map(self._cover, self.images))
        """The share of the page that its images cover, if they do not overlap."""
        self._paths = [item for item in self.all if item.type == api.FPDF_PAGEOBJ_PATH]
        self.has_outlines = len(self._paths) > _MOST_RULES or any(map(_is_outline, self._paths))

    @property
    def may_show_print(self) -> bool:
        """Whether something besides its real text may be lettering."""
        return self.has_outlines or any(min(image.get_px_size()) >= _FEWEST_PIXELS for image in self.images)

    @property
    def images_first(self) -> bool:
        """Whether its images lie below all else."""
        return all(item.type == api.FPDF_PAGEOBJ_IMAGE for item in self.all[: len(self.images)])

    def rendering(self, images_alone: bool) -> Rendering:
        """Return how to draw the page, or its images alone."""
        sizes = [
            (max(resolution(image)), self._cover(image))
            for image in self.images
            if min(image.get_px_size()) >= _FEWEST_PIXELS and self._cover(image)
        ]
        finest = max((dpi for dpi, _ in sizes), default=0)
        large = max((dpi for dpi, cover in sizes if cover >= _LARGE_IMAGE), default=0)
        dpi = min(max(large, min(finest, USUAL_DPI)), _FINEST_DPI)
        # A white ground under a scan, as many programs paint one, needs no resolution.
        on_top = self.all[self.all.index(self.images[0]) :] if self.images else self.all
        has_drawing = not images_alone and len(on_top) > len(self.images) + len(self.hidden)
        if dpi < 1 or self.cover < SCAN_COVER or has_drawing or (self.has_outlines and not images_alone):
            dpi = max(dpi, USUAL_DPI)
        is_complete = bool(sizes) and finest <= _SAME_DPI * dpi and (images_alone or not self.has_outlines)
        return Rendering(dpi, is_complete)

    def is_filled_by(self, image: pdfium.PdfImage) -> bool:
        """Return whether the image lies edge to edge, turned by whole quarters if at all, and not mirrored."""
        matrix = placement(image)
        slant = min(abs(matrix.a) + abs(matrix.d), abs(matrix.b) + abs(matrix.c))
        edges = zip(matrix.on_rect(0, 0, 1, 1), self._page.get_bbox(), strict=True)
        gap = max(abs(edge - limit) for edge, limit in edges)
        return bool(max(slant, gap) <= _FIT_POINTS and matrix.a * matrix.d > matrix.b * matrix.c)

    def _cover(self, image: pdfium.PdfImage) -> float:
        matrix = placement(image)
        return float(abs(matrix.a * matrix.d - matrix.b * matrix.c) / math.prod(self._page.get_size()))


def placement(image: pdfium.PdfObject) -> pdfium.PdfMatrix:
    """Return the matrix from the image's unit square to the page, through the forms that hold it."""
    matrix = image.get_matrix()
    while image := image.container:
        matrix = matrix.multiply(image.get_matrix())
    return matrix


def resolution(image: pdfium.PdfImage) -> Dpi:
    matrix, (width, height) = placement(image), image.get_px_size()
    across, down = math.hypot(matrix.a, matrix.b), math.hypot(matrix.c, matrix.d)
    return width * POINTS_PER_INCH / across, height * POINTS_PER_INCH / down


def _is_outline(path: pdfium.PdfObject) -> bool:
    return bool(api.FPDFPath_CountSegments(path) > _RECTANGLE)
