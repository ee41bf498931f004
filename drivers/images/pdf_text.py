"""The words that a PDF page already has, in PDFium's order and with its idea of spaces and line ends."""

import ctypes
import re
from functools import partial

import pypdfium2 as pdfium
import pypdfium2.raw as api

from scanwright.drivers.images.pages import TypesetPage, TypesetWord
from scanwright.drivers.images.pdf_frame import Frame, shown_matrix

_LINE_END_HYPHENS = "\x02\ufffe"
"""PDFium's marks for a hyphen at the end of a line; it puts no line break after them."""
_LINE = re.compile(f"[^\r\n{_LINE_END_HYPHENS}]+[{_LINE_END_HYPHENS}]?")
_WORD = re.compile(r"[^\s\x00\x01\x03-\x1f\uffff]+")
_UNSEEN = api.FPDF_ANNOT_FLAG_HIDDEN | api.FPDF_ANNOT_FLAG_NOVIEW
_FIELDS_WITH_TEXT = (api.FPDF_FORMFIELD_TEXTFIELD, api.FPDF_FORMFIELD_COMBOBOX, api.FPDF_FORMFIELD_LISTBOX)


def typeset_page(page: pdfium.PdfPage, dpi: float) -> TypesetPage:
    width, height = (max(1, round(points * dpi / 72)) for points in page.get_size())
    return TypesetPage(width, height, (dpi, dpi), typeset_lines(page, Frame(shown_matrix(page), width, height)))


def typeset_lines(page: pdfium.PdfPage, frame: Frame) -> list[list[TypesetWord]]:
    text = page.get_textpage()
    codes = (api.FPDFText_GetUnicode(text, index) for index in range(text.count_chars()))
    letters = "".join(chr(code) if code <= 0x10FFFF else "\ufffd" for code in codes)

    def word(match: re.Match[str]) -> TypesetWord:
        boxes = [text.get_charbox(index) for index in range(*match.span())]
        left, bottom, right, top = zip(*boxes, strict=True)
        spelt = re.sub(f"[{_LINE_END_HYPHENS}]", "-", match[0])
        # Letters beyond the basic plane come as two surrogates.
        spelt = spelt.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        return TypesetWord(spelt, *frame.edges((min(left), min(bottom), max(right), max(top))))

    lines = [[word(match) for match in _WORD.finditer(letters, *line.span())] for line in _LINE.finditer(letters)]
    text.close()
    return [line for line in lines if line]


def remark_lines(page: pdfium.PdfPage, frame: Frame, forms: pdfium.PdfFormEnv | None) -> list[list[TypesetWord]]:
    """What the page's text boxes and filled fields show: a line for each, whose words all have its box."""
    lines = []
    for index in range(api.FPDFPage_GetAnnotCount(page)):
        annotation, box = api.FPDFPage_GetAnnot(page, index), api.FS_RECTF()
        if api.FPDFAnnot_GetRect(annotation, box) and not api.FPDFAnnot_GetFlags(annotation) & _UNSEEN:
            edges = frame.edges((box.left, box.bottom, box.right, box.top))
            lines.append([TypesetWord(word, *edges) for word in _WORD.findall(_said(annotation, forms))])
        api.FPDFPage_CloseAnnot(annotation)
    return [line for line in lines if line]


def _said(annotation: api.FPDF_ANNOTATION, forms: pdfium.PdfFormEnv | None) -> str:
    if api.FPDFAnnot_GetSubtype(annotation) == api.FPDF_ANNOT_FREETEXT:
        fetch = partial(api.FPDFAnnot_GetStringValue, annotation, b"Contents")
    elif (
        forms
        and api.FPDFAnnot_GetFormFieldType(forms, annotation) in _FIELDS_WITH_TEXT
        and not api.FPDFAnnot_GetFormFieldFlags(forms, annotation) & api.FPDF_FORMFLAG_TEXT_PASSWORD
    ):
        fetch = partial(api.FPDFAnnot_GetFormFieldValue, forms, annotation)
    else:
        return ""
    units = (ctypes.c_ushort * (fetch(None, 0) // 2))()
    fetch(units, ctypes.sizeof(units))
    return bytes(units).decode("utf-16-le", "replace")
