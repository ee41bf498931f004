"""Pages of a PDF, through PDFium, which must be used from one thread at a time.

A page that is one image and nothing else gives that image's own pixels. Any other scan (layers, strips, drawings) is
rendered as finely as its images and drawings need. Either way the pixels cover the whole sheet, whatever its crop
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
from scanwright.drivers.images.pages import (
    MAX_SIDE,
    Detail,
    PdfPlace,
    Pixels,
    Scan,
    TypesetPage,
    check_count,
    check_size,
)
from scanwright.drivers.images.pdf_damage import is_damaged
from scanwright.drivers.images.pdf_frame import Frame, Rectangle, shown_matrix, turned
from scanwright.drivers.images.pdf_objects import POINTS_PER_INCH, PageObjects, placement, resolution
from scanwright.drivers.images.pdf_text import remark_lines, typeset_lines
from scanwright.drivers.images.resolution import USUAL_DPI, square_size

_TAIL_BYTES = 1 << 20
"""Mail and web servers append padding and junk, but not this much."""
_MOST_DRAWN = 40_000_000
"""Pixels, as of A2 at 300 dpi, of a page that is only drawn to be looked at."""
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
        self.most_pixels = round(math.prod(self._document.get_page_size(0)) * (USUAL_DPI / POINTS_PER_INCH) ** 2)

    def page(self, index: int, detail: Detail) -> Scan | TypesetPage:
        with self._opened(index) as page:
            objects = PageObjects(page)
            for image in objects.images:
                check_size(self._path, *(max(side, 1) for side in image.get_px_size()))
            if any(map(is_damaged, objects.images)):
                return replace(self._typeset(page), is_damaged=True)
            typeset = self._typeset(page) if objects.texts and not self._reread else None
            if not (typeset and typeset.lines):
                return self._scan(page, objects, detail, None)
            return self._scan(page, objects, detail, typeset) if objects.may_show_print else typeset

    def drawn(self, index: int, remarks: bool) -> Scan:
        """Return the page as a viewer shows it, with its real text, and with its annotations and fields or without."""
        with self._opened(index) as page:
            objects = PageObjects(page)
            dpi = max(objects.rendering(images_alone=False).dpi, USUAL_DPI)
            scan = self._rendered(page, _affordable(page, dpi), "colour", remarks)
            frame = Frame(shown_matrix(page), scan.pixels.shape[1], len(scan.pixels))
            place = self._place(page, objects, frame, page.get_bbox())
            return replace(scan, place=replace(place, stamp=typeset_lines(page, frame)))

    @contextlib.contextmanager
    def _opened(self, index: int) -> Iterator[pdfium.PdfPage]:
        self._pages_read += 1
        if self._pages_read % _PAGES_PER_OPENING == 0:
            self._document.close()
            self._document = pdfium.PdfDocument(self._stream)
            self._document.init_forms()
        with contextlib.closing(self._document[index]) as page:
            yield page

    def _typeset(self, page: pdfium.PdfPage) -> TypesetPage:
        dpi = _affordable(page, USUAL_DPI)
        grey = self._rendered(page, dpi, "grey").pixels
        frame = Frame(shown_matrix(page), grey.shape[1], len(grey))
        remarks = remark_lines(page, frame, self._document.formenv)
        return TypesetPage(grey, (dpi, dpi), typeset_lines(page, frame), remarks)

    def _scan(self, page: pdfium.PdfPage, objects: PageObjects, detail: Detail, typeset: TypesetPage | None) -> Scan:
        """Return what the page shows. If it is `typeset`, its real text is left out, and any rules over its images."""
        images, crop_box = objects.images, page.get_bbox()
        images_alone = bool(typeset) and objects.images_first and not objects.has_outlines
        left_out = objects.hidden
        if typeset:
            left_out = objects.all[len(images) :] if images_alone else objects.texts
        dpi, is_complete = objects.rendering(images_alone)
        with _uncropped(page):
            if len(objects.all) - len(left_out) == len(images) == 1 and objects.is_filled_by(images[0]):
                scan, matrix = self._own_pixels(page, images[0], detail)
            else:
                with _without(left_out):
                    dpi = dpi if is_complete and not typeset else _affordable(page, dpi)
                    scan, matrix = self._rendered(page, dpi, detail), shown_matrix(page)
                is_complete &= dpi == objects.rendering(images_alone).dpi
        frame = Frame(matrix, *square_size(scan.pixels.shape[1], len(scan.pixels), scan.dpi))
        # Reading a page again is asking for its text to be replaced.
        is_complete |= self._reread and bool(objects.texts)
        place = replace(self._place(page, objects, frame, crop_box), is_complete=is_complete)
        if typeset:
            place = replace(place, stamp=typeset_lines(page, frame), typeset=typeset, images_alone=images_alone)
        return replace(scan, place=place)

    def _place(self, page: pdfium.PdfPage, objects: PageObjects, frame: Frame, crop_box: Rectangle) -> PdfPlace:
        crop = frame.edges(crop_box)
        return PdfPlace(
            frame.matrix.get(),
            crop=None if crop == (0, 0, frame.width, frame.height) else crop,
            annotated=api.FPDFPage_GetAnnotCount(page) > 0,
            remarks=remark_lines(page, frame, self._document.formenv),
            stamp=[],
            typeset=None,
            images_alone=False,
            image_cover=objects.cover,
            is_complete=False,
        )

    def _own_pixels(
        self, page: pdfium.PdfPage, image: pdfium.PdfImage, detail: Detail
    ) -> tuple[Scan, pdfium.PdfMatrix]:
        matrix, (width, height) = placement(image), image.get_px_size()
        dpi = resolution(image)
        rotation = (page.get_rotation() - 90 * round(math.atan2(matrix.b, matrix.a) / (math.pi / 2))) % 360
        # Drawn at one unit a pixel, it has its masks and colour space applied and is not resampled.
        image.set_matrix(pdfium.PdfMatrix(width, 0, 0, height, 0, 0))
        pixels = to_pixels(image.get_bitmap(render=True, scale_to_original=False).to_pil(), detail != "grey")
        if detail == "original" and (jpeg := _stored_jpeg(image, pixels)):
            return Scan(pixels, dpi, jpeg, rotation), matrix
        upright = np.ascontiguousarray(np.rot90(pixels, -rotation // 90))
        return Scan(upright, (dpi[1], dpi[0]) if rotation % 180 else dpi), turned(matrix, rotation)

    def _rendered(self, page: pdfium.PdfPage, dpi: float, detail: Detail, remarks: bool = False) -> Scan:
        across, down = (points / POINTS_PER_INCH for points in page.get_size())
        width, height = max(1, round(across * dpi)), max(1, round(down * dpi))
        check_size(self._path, width, height)
        bitmap = pdfium.PdfBitmap.new_native(
            width, height, api.FPDFBitmap_Gray if detail == "grey" else api.FPDFBitmap_BGRx
        )
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, width, height)
        api.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, api.FPDF_ANNOT if remarks else 0)
        if remarks and self._document.formenv:
            api.FPDF_FFLDraw(self._document.formenv, bitmap, page, 0, 0, width, height, 0, api.FPDF_ANNOT)
        return Scan(to_pixels(bitmap.to_pil(), detail != "grey"), (width / across, height / down))

    def close(self) -> None:
        self._document.close()


def _check_whole(path: Path, stream: BinaryIO) -> None:
    """Refuse a cut-off file. PDFium would rebuild it, and show what is missing as blank paper."""
    stream.seek(max(0, os.fstat(stream.fileno()).st_size - _TAIL_BYTES))
    tail = stream.read()
    stream.seek(0)
    if max(tail.rfind(b"startxref"), tail.rfind(b"%%EOF")) <= tail.rfind(b" obj"):
        raise ImageFileError(path, "truncated: the end of the PDF is missing")


def _affordable(page: pdfium.PdfPage, dpi: float) -> float:
    width, height = (points / POINTS_PER_INCH for points in page.get_size())
    return min(dpi, math.sqrt(_MOST_DRAWN / (width * height)), (MAX_SIDE - 1) / max(width, height))


@contextlib.contextmanager
def _uncropped(page: pdfium.PdfPage) -> Iterator[None]:
    """Show the whole sheet. PDFium cuts a crop box to the media box, which it does not tell if it is inherited."""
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


def _stored_jpeg(image: pdfium.PdfImage, pixels: Pixels) -> bytes | None:
    """Return the image's JPEG data, if the PDF shows it as any other decoder would: no mask, no inversion."""
    if image.get_filters(skip_simple=True) != ["DCTDecode"]:
        return None
    data = bytes(image.get_data(decode_simple=True))
    with Image.open(io.BytesIO(data), formats=["JPEG"]) as jpeg:
        if jpeg.mode == "CMYK" or jpeg.size != image.get_px_size():
            return None
        decoded = np.asarray(jpeg.convert("L" if pixels.ndim == 2 else "RGB"))
    difference = np.abs(decoded[::4, ::4].astype(np.int16) - pixels[::4, ::4])
    return data if difference.mean() <= _SAME_PICTURE else None
