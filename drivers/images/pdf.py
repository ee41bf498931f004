"""Pages of a PDF, through PDFium, which must be used from one thread at a time.

A page that is one image and nothing else gives that image's own pixels. Any other scan (layers, strips, drawings) is
rendered at the resolution of its finest large image. Either way the pixels cover the whole sheet, whatever its crop
box, and leave out annotations and real text, which stay what they are.
"""

import contextlib
import io
import math
import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as api
from PIL import Image

from scanwright.drivers.images.errors import ImageFileError
from scanwright.drivers.images.modes import to_pixels
from scanwright.drivers.images.pages import Detail, Dpi, PdfPlace, Pixels, Scan, TypesetPage, check_count, check_size
from scanwright.drivers.images.pdf_frame import Frame, shown_matrix, turned
from scanwright.drivers.images.pdf_text import remark_lines, typeset_lines, typeset_page
from scanwright.drivers.images.resolution import USUAL_DPI, square_size

_POINTS_PER_INCH = 72
_TAIL_BYTES = 1 << 20
"""Mail and web servers append padding and junk, but not this much."""
_SCAN_COVER = 0.5
"""The share of a page that images must cover for it to count as a scan."""
_SMALL_SCAN_COVER, _OUTWEIGHS = 0.1, 4
"""A smaller picture, such as a receipt on a court's sheet, counts if it takes so many times the room of the words."""
_LARGE_IMAGE = 0.02
"""The share of a page below which an image is a logo, and does not set the resolution."""
_FIT_POINTS = 1.0
"""Producers round the page size."""
_FINEST_DPI = 1200
_ENDLESS = 1e9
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
            texts = _of_type(objects, api.FPDF_PAGEOBJ_TEXT)
            typeset = typeset_page(page, USUAL_DPI) if texts and not self._reread else None
            if not (typeset and typeset.lines):
                return self._scan(page, objects, detail, None)
            cover = sum(_cover(page, image) for image in _of_type(objects, api.FPDF_PAGEOBJ_IMAGE))
            if any(map(_is_hidden, texts)) or not _may_be_stamped_scan(typeset, cover):
                return typeset
            return self._scan(page, objects, detail, typeset)
        finally:
            page.close()

    def _scan(
        self, page: pdfium.PdfPage, objects: list[pdfium.PdfObject], detail: Detail, typeset: TypesetPage | None
    ) -> Scan:
        images, texts = (_of_type(objects, kind) for kind in (api.FPDF_PAGEOBJ_IMAGE, api.FPDF_PAGEOBJ_TEXT))
        for image in images:
            check_size(self._path, *image.get_px_size())
        images_alone = all(item.type == api.FPDF_PAGEOBJ_IMAGE for item in objects[: len(images)])
        left_out = [] if not typeset else objects[len(images) :] if images_alone else texts
        shown, crop_box = len(objects) - (len(left_out) or sum(map(_is_hidden, texts))), page.get_bbox()
        with _uncropped(page):
            if shown == len(images) == 1 and _fills(page, images[0]):
                scan, matrix = self._own_pixels(page, images[0], detail)
            else:
                with _without(left_out):
                    scan, matrix = self._rendered(page, images, detail), shown_matrix(page)
        frame = Frame(matrix, *square_size(scan.pixels.shape[1], len(scan.pixels), scan.dpi))
        crop = frame.edges(crop_box)
        place = PdfPlace(
            matrix.get(),
            crop=None if crop == (0, 0, frame.width, frame.height) else crop,
            annotated=api.FPDFPage_GetAnnotCount(page) > 0,
            remarks=remark_lines(page, frame, self._document.formenv),
            stamp=typeset_lines(page, frame) if typeset else [],
            typeset=typeset,
            images_alone=images_alone,
        )
        return replace(scan, place=place)

    def _own_pixels(
        self, page: pdfium.PdfPage, image: pdfium.PdfImage, detail: Detail
    ) -> tuple[Scan, pdfium.PdfMatrix]:
        matrix, (width, height) = _placement(image), image.get_px_size()
        dpi = _resolution(image)
        rotation = (page.get_rotation() - 90 * round(math.atan2(matrix.b, matrix.a) / (math.pi / 2))) % 360
        # Drawn at one unit a pixel, it has its masks and colour space applied and is not resampled.
        image.set_matrix(pdfium.PdfMatrix(width, 0, 0, height, 0, 0))
        pixels = to_pixels(image.get_bitmap(render=True, scale_to_original=False).to_pil(), detail != "grey")
        if detail == "original" and (jpeg := _stored_jpeg(image, pixels)):
            return Scan(pixels, dpi, jpeg, rotation), matrix
        upright = np.ascontiguousarray(np.rot90(pixels, -rotation // 90))
        return Scan(upright, (dpi[1], dpi[0]) if rotation % 180 else dpi), turned(matrix, rotation)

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
        api.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, 0)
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


def _of_type(objects: list[pdfium.PdfObject], kind: int) -> list[pdfium.PdfObject]:
    return [item for item in objects if item.type == kind]


def _may_be_stamped_scan(page: TypesetPage, image_cover: float) -> bool:
    """Only reading its pictures tells such a scan from a typeset page with a large photograph."""
    room = sum((word.right - word.left) * (word.bottom - word.top) for line in page.lines for word in line)
    return image_cover >= min(_SCAN_COVER, max(_SMALL_SCAN_COVER, _OUTWEIGHS * room / (page.width * page.height)))


@contextlib.contextmanager
def _uncropped(page: pdfium.PdfPage) -> Iterator[None]:
    """PDFium cuts a crop box to the media box, which it does not tell where the page inherits it."""
    box = page.get_bbox()
    page.set_cropbox(-_ENDLESS, -_ENDLESS, _ENDLESS, _ENDLESS)
    try:
        yield
    finally:
        page.set_cropbox(*box)


@contextlib.contextmanager
def _without(objects: list[pdfium.PdfObject]) -> Iterator[None]:
    for item in objects:
        api.FPDFPageObj_SetIsActive(item, False)
    try:
        yield
    finally:
        for item in objects:
            api.FPDFPageObj_SetIsActive(item, True)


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
