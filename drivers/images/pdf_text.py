"""The words that a PDF page already has, in PDFium's order and with its idea of spaces and line ends."""

import ctypes
import re

import pypdfium2 as pdfium
import pypdfium2.raw as api

from scanwright.drivers.images.pages import TypesetPage, TypesetWord

_LINE_END_HYPHENS = "\x02\ufffe"
"""PDFium's marks for a hyphen at the end of a line; it puts no line break after them."""
_LINE = re.compile(f"[^\r\n{_LINE_END_HYPHENS}]+[{_LINE_END_HYPHENS}]?")
_WORD = re.compile(r"[^\s\x00\x01\x03-\x1f\uffff]+")


def typeset_page(page: pdfium.PdfPage, dpi: float) -> TypesetPage:
    width, height = (max(1, round(points * dpi / 72)) for points in page.get_size())
    text = page.get_textpage()
    codes = (api.FPDFText_GetUnicode(text, index) for index in range(text.count_chars()))
    letters = "".join(chr(code) if code <= 0x10FFFF else "\ufffd" for code in codes)

    def word(match: re.Match[str]) -> TypesetWord:
        boxes = [text.get_charbox(index) for index in range(*match.span())]
        left, bottom, right, top = zip(*boxes, strict=True)
        x0, y0 = _shown_at(page, min(left), max(top), width, height)
        x1, y1 = _shown_at(page, max(right), min(bottom), width, height)
        spelt = re.sub(f"[{_LINE_END_HYPHENS}]", "-", match[0])
        # Letters beyond the basic plane come as two surrogates.
        spelt = spelt.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        return TypesetWord(spelt, min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))

    lines = [[word(match) for match in _WORD.finditer(letters, *line.span())] for line in _LINE.finditer(letters)]
    text.close()
    return TypesetPage(width, height, (dpi, dpi), [line for line in lines if line])


def _shown_at(page: pdfium.PdfPage, x: float, y: float, width: int, height: int) -> tuple[int, int]:
    column, row = ctypes.c_int(), ctypes.c_int()
    api.FPDF_PageToDevice(page, 0, 0, width, height, 0, x, y, column, row)
    return min(max(column.value, 0), width), min(max(row.value, 0), height)
