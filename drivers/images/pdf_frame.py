"""How a grid of pixels lies on a PDF page."""

from typing import NamedTuple

import pypdfium2 as pdfium

from scanwright.drivers.images.pages import Edges

Rectangle = tuple[float, float, float, float]
"""Left, bottom, right and top in the page's user space."""


class Frame(NamedTuple):
    matrix: pdfium.PdfMatrix
    """From the grid's unit square, with y upwards, to the page's user space."""
    width: int
    height: int

    def edges(self, rectangle: Rectangle) -> Edges:
        """Return the pixels that the rectangle covers, as far as there are any."""
        left, bottom, right, top = rectangle
        shares = self._back().on_rect(
            left - self.matrix.e, bottom - self.matrix.f, right - self.matrix.e, top - self.matrix.f
        )
        left, bottom, right, top = (min(max(share, 0), 1) for share in shares)
        width, height = self.width, self.height
        return round(left * width), round((1 - top) * height), round(right * width), round((1 - bottom) * height)

    def point(self, place: complex) -> complex:
        """Return a point x + iy of the page's user space in pixels, with y downwards."""
        x, y = self._back().on_point(place.real - self.matrix.e, place.imag - self.matrix.f)
        return complex(x * self.width, (1 - y) * self.height)

    def _back(self) -> pdfium.PdfMatrix:
        """Return the inverse of the matrix without its shift."""
        a, b, c, d, _, _ = self.matrix.get()
        area = a * d - b * c
        return pdfium.PdfMatrix(d / area, -b / area, -c / area, a / area, 0, 0)


def shown_matrix(page: pdfium.PdfPage) -> pdfium.PdfMatrix:
    """Return the matrix of a grid that covers the page as a viewer shows it."""
    left, bottom, right, top = page.get_bbox()
    return turned(pdfium.PdfMatrix(right - left, 0, 0, top - bottom, left, bottom), page.get_rotation())


def turned(matrix: pdfium.PdfMatrix, degrees: int) -> pdfium.PdfMatrix:
    """Return the matrix of the same grid after its pixels have been turned clockwise by whole quarters."""
    for _ in range(degrees // 90 % 4):
        matrix = pdfium.PdfMatrix(0, 1, -1, 0, 1, 0).multiply(matrix)
    return matrix
