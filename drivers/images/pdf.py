"""Pages of a PDF, through PDFium, which must be used from one thread at a time.

A page that is one image and nothing else gives that image's own pixels. Any other page without text (layers, strips,
drawings, a scan with a stamp or a note on it) is rendered at the resolution of its finest large image.
"""

import io
import math
import os
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as api
from PIL import Image

from scanwright.drivers.images.errors import ImageFileError
from scanwright.drivers.images.modes import to_pixels
from scanwright.drivers.images.pages import Detail, Dpi, Pixels, Scan, TypesetPage, check_count, check_size
from scanwright.drivers.images.pdf_text import typeset_page
from scanwright.drivers.images.resolution import USUAL_DPI

_POINTS_PER_INCH = 72
_TAIL_BYTES = 1 << 20
"""Mail and web servers append padding and junk, but not this much."""
_STAMP_LETTERS = 120
"""A scan with no more visible text than this has only a Bates number, a fax header or an app's name on it."""
_SCAN_COVER = 0.5
"""The share of a page that images must cover for it to count as a scan."""
_LARGE_IMAGE = 0.02
"""The share of a page below which an image is a logo, and does not set the resolution."""
_FIT_POINTS = 1.0
"""Producers round the page size."""
_FINEST_DPI = 1200
_PAGES_PER_OPENING = 16
"""PDFium keeps the data of every page that it has parsed until the document is closed."""
_SAME_PICTURE = 2.0
"""Mean difference in grey levels between two decoders of one JPEG."""


class PdfPages:
    def __init__(self, path: Path, stream: BinaryIO, reread: bool) -> None:
        self._path, self._stream, self._reread = path, stream, reread
        self._pages_read = 0
        _check_whole(path, stream)
        try:
            self._document = pdfium.PdfDocument(stream)
        except pdfium.PdfiumError as error:
            if error.err_code in (api.FPDF_ERR_PASSWORD, api.FPDF_ERR_SECURITY):
                raise ImageFileError(path, "encrypted: save a copy without the password (`qpdf --decrypt`)") from None
            raise
        self._document.init_forms()
        self.count = len(self._document)
        check_count(path, self.count)
        # Only an estimate, for sharing out memory: the images are not known until each page is parsed.
        self.most_pixels = round(math.prod(self._document.get_page_size(0)) * (USUAL_DPI / _POINTS_PER_INCH) ** 2)

    def page(self, index: int, detail: Detail) -> Scan | TypesetPage:
        self._pages_read += 1
        if self._pages_read % _PAGES_PER_OPENING == 0:
            self._document.close()
            self._document = pdfium.PdfDocument(self._stream)
            self._document.init_forms()
        page = self._document[index]
        try:
            objects = [item for item in page.get_objects() if item.type != api.FPDF_PAGEOBJ_FORM]
            images = [item for item in objects if item.type == api.FPDF_PAGEOBJ_IMAGE]
            texts = [item for item in objects if item.type == api.FPDF_PAGEOBJ_TEXT]
            if texts and not self._reread:
                typeset = typeset_page(page, USUAL_DPI)
                if _is_real_text(typeset, texts, sum(_cover(page, image) for image in images)):
                    return typeset
            for image in images:
                check_size(self._path, *image.get_px_size())
            shown = len(objects) - sum(map(_is_hidden, texts)) + api.FPDFPage_GetAnnotCount(page)
            if shown == len(images) == 1 and _fills(page, images[0]):
                return self._own_pixels(page, images[0], detail)
            return self._rendered(page, images, detail)
        finally:
            page.close()

    def _own_pixels(self, page: pdfium.PdfPage, image: pdfium.PdfImage, detail: Detail) -> Scan:
        matrix, (width, height) = _placement(image), image.get_px_size()
        dpi = _resolution(image)
        rotation = (page.get_rotation() - 90 * round(math.atan2(matrix.b, matrix.a) / (math.pi / 2))) % 360
        # Drawn at one unit a pixel, it has its masks and colour space applied and is not resampled.
        image.set_matrix(pdfium.PdfMatrix(width, 0, 0, height, 0, 0))
        pixels = to_pixels(image.get_bitmap(render=True, scale_to_original=False).to_pil(), detail != "grey")
        if detail == "original" and (jpeg := _stored_jpeg(image, pixels)):
            return Scan(pixels, dpi, jpeg, rotation)
        upright = np.ascontiguousarray(np.rot90(pixels, -rotation // 90))
        return Scan(upright, (dpi[1], dpi[0]) if rotation % 180 else dpi)

    def _rendered(self, page: pdfium.PdfPage, images: list[pdfium.PdfImage], detail: Detail) -> Scan:
        large = [max(_resolution(image)) for image in images if _cover(page, image) >= _LARGE_IMAGE]
        dpi = min(max(large, default=0), _FINEST_DPI)
        if dpi < 1 or sum(_cover(page, image) for image in images) < _SCAN_COVER:
            dpi = max(dpi, USUAL_DPI)
        across, down = (points / _POINTS_PER_INCH for points in page.get_size())
        width, height = max(1, round(across * dpi)), max(1, round(down * dpi))
        check_size(self._path, width, height)
        bitmap = pdfium.PdfBitmap.new_native(width, height, api.FPDFBitmap_BGRx)
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, width, height)
        placing = (bitmap, page, 0, 0, width, height, 0, api.FPDF_ANNOT)
        api.FPDF_RenderPageBitmap(*placing)
        if self._document.formenv:
            api.FPDF_FFLDraw(self._document.formenv, *placing)
        return Scan(to_pixels(bitmap.to_pil(), detail != "grey"), (width / across, height / down))

    def close(self) -> None:
        self._document.close()


def _check_whole(path: Path, stream: BinaryIO) -> None:
    """PDFium would rebuild a cut-off file, and show what is missing as blank paper."""
    stream.seek(max(0, os.fstat(stream.fileno()).st_size - _TAIL_BYTES))
    tail = stream.read()
    stream.seek(0)
    if max(tail.rfind(b"startxref"), tail.rfind(b"%%EOF")) <= tail.rfind(b" obj"):
        raise ImageFileError(path, "truncated: the end of the PDF is missing")


def _is_hidden(text: pdfium.PdfObject) -> bool:
    return api.FPDFTextObj_GetTextRenderMode(text) == api.FPDF_TEXTRENDERMODE_INVISIBLE


def _is_real_text(page: TypesetPage, texts: list[pdfium.PdfObject], image_cover: float) -> bool:
    letters = sum(len(word.text) for line in page.lines for word in line)
    stamped_scan = image_cover >= _SCAN_COVER and letters <= _STAMP_LETTERS and not any(map(_is_hidden, texts))
    return letters > 0 and not stamped_scan


def _placement(image: pdfium.PdfObject) -> pdfium.PdfMatrix:
    """From the image's unit square to the page, through the forms that hold it."""
    matrix = image.get_matrix()
    while image := image.container:
        matrix = matrix.multiply(image.get_matrix())
    return matrix


def _cover(page: pdfium.PdfPage, image: pdfium.PdfImage) -> float:
    matrix = _placement(image)
    return abs(matrix.a * matrix.d - matrix.b * matrix.c) / math.prod(page.get_size())


def _resolution(image: pdfium.PdfImage) -> Dpi:
    matrix, (width, height) = _placement(image), image.get_px_size()
    across, down = math.hypot(matrix.a, matrix.b), math.hypot(matrix.c, matrix.d)
    return width * _POINTS_PER_INCH / across, height * _POINTS_PER_INCH / down


def _fills(page: pdfium.PdfPage, image: pdfium.PdfImage) -> bool:
    """Whether the image lies on the page edge to edge, turned by whole quarters if at all, and not mirrored."""
    matrix = _placement(image)
    slant = min(abs(matrix.a) + abs(matrix.d), abs(matrix.b) + abs(matrix.c))
    gap = max(abs(edge - limit) for edge, limit in zip(matrix.on_rect(0, 0, 1, 1), page.get_bbox(), strict=True))
    return max(slant, gap) <= _FIT_POINTS and matrix.a * matrix.d > matrix.b * matrix.c


def _stored_jpeg(image: pdfium.PdfImage, pixels: Pixels) -> bytes | None:
    """The image's JPEG data, if the PDF shows it as any other decoder would: no mask, no inversion."""
    if image.get_filters(skip_simple=True) != ["DCTDecode"]:
        return None
    data = bytes(image.get_data(decode_simple=True))
    with Image.open(io.BytesIO(data), formats=["JPEG"]) as jpeg:
        if jpeg.mode == "CMYK" or jpeg.size != image.get_px_size():
            return None
        decoded = np.asarray(jpeg.convert("L" if pixels.ndim == 2 else "RGB"))
    difference = np.abs(decoded[::4, ::4].astype(np.int16) - pixels[::4, ::4])
    return data if difference.mean() <= _SAME_PICTURE else None
