"""The words that a PDF page already has, with PDFium's idea of spaces and line ends, and where each stands."""

import ctypes
import re
import unicodedata
from functools import cache, partial
from itertools import groupby

import pypdfium2 as pdfium
import pypdfium2.raw as api

from scanwright.drivers.images.pages import TypesetWord
from scanwright.drivers.images.pdf_frame import Frame, Rectangle

_LINE_END_HYPHENS = "\x02\ufffe"
"""PDFium's marks for a hyphen at the end of a line; it puts no line break after them."""
_LINE = re.compile(f"[^\r\n{_LINE_END_HYPHENS}]+[{_LINE_END_HYPHENS}]?")
_WORD = re.compile(r"[^\s\x00\x01\x03-\x1f\uffff]+")
_CONTROLS = re.compile(r"[\x00\x01\x03-\x08\x0e-\x1b\uffff]")
"""A font without a character map gives these. They become U+FFFD, so that its text is known to be there."""
_FROM_RIGHT = re.compile("[\u05d0-\u05f4\u0621-\u064a\u066e-\u06d3]")
_UNSEEN = api.FPDF_ANNOT_FLAG_HIDDEN | api.FPDF_ANNOT_FLAG_NOVIEW
_FIELDS_WITH_TEXT = (api.FPDF_FORMFIELD_TEXTFIELD, api.FPDF_FORMFIELD_COMBOBOX, api.FPDF_FORMFIELD_LISTBOX)
_ASCENT = 0.72
"""Of the font's size: the height of capitals in most fonts."""
_FIELD_ASCENT, _FIELD_LETTER = 7.0, 0.7
"""Points, and ascents across: the usual letter of a field, whose true place PDFium does not tell."""


def is_hidden(text: pdfium.PdfObject | api.FPDF_PAGEOBJECT) -> bool:
    return bool(api.FPDFTextObj_GetTextRenderMode(text) == api.FPDF_TEXTRENDERMODE_INVISIBLE)


def typeset_lines(page: pdfium.PdfPage, frame: Frame) -> list[list[TypesetWord]]:
    text = page.get_textpage()
    codes = (api.FPDFText_GetUnicode(text, index) for index in range(text.count_chars()))
    letters = "".join(chr(code) if code <= 0x10FFFF else "\ufffd" for code in codes)
    letters = _CONTROLS.sub(lambda sign: "\ufffd" if _has_ink(text, sign.start()) else " ", letters)
    fonts: dict[int | None, int] = {}
    lines = [
        [_word(text, match, frame, fonts) for match in _WORD.finditer(letters, *line.span())]
        for line in _LINE.finditer(letters)
    ]
    text.close()
    return [line for line in lines if line]


def _has_ink(text: pdfium.PdfTextPage, index: int) -> bool:
    _, bottom, _, top = text.get_charbox(index)
    return bool(top - bottom > 1)  # points


def _word(text: pdfium.PdfTextPage, match: re.Match[str], frame: Frame, fonts: dict[int | None, int]) -> TypesetWord:
    """Return the word that `match` spans. `fonts` numbers the page's fonts by their addresses, and grows."""
    first, last = match.start(), match.end() - 1
    left, bottom, right, top = zip(*(text.get_charbox(index) for index in range(first, last + 1)), strict=True)
    # Its baseline and size are not those of a footnote's mark or an index at either end.
    main = max(((first + last) // 2, first, last), key=lambda index: abs(api.FPDFText_GetFontSize(text, index)))
    box, matrix, origin = (min(left), min(bottom), max(right), max(top)), api.FS_MATRIX(), _origin(text, main)
    api.FPDFText_GetMatrix(text, main, matrix)
    size, along = api.FPDFText_GetFontSize(text, main), complex(matrix.a, matrix.b)
    along = (along if size >= 0 else -along) / abs(along) if along else 1
    ascent, moved = (
        _ASCENT * abs(size * complex(matrix.c, matrix.d)),
        (_origin(text, last) - _origin(text, first)) / along,
    )
    if abs(moved.imag) > max(abs(moved.real), ascent):  # a column of upright characters
        along, origin = -1j * along, complex(box[0], box[1])
    corners = [(complex(x, y) - origin) / along for x in box[::2] for y in box[1::2]]
    begins, ends = min(corner.real for corner in corners), max(corner.real for corner in corners)
    height = max(corner.imag for corner in corners)
    if height > 0 and (height > 4 * ascent or ascent > 20 * height):  # a Type 3 font has a unit of its own
        ascent = height
    start, end, above = (frame.point(origin + along * at) for at in (begins, ends, begins + 1j * ascent))
    drawn_by = api.FPDFText_GetTextObject(text, main)
    font = ctypes.cast(api.FPDFTextObj_GetFont(drawn_by), ctypes.c_void_p).value
    spelt = re.sub(f"[{_LINE_END_HYPHENS}]", "-", _with_ligatures_in_order(text, match))
    # Letters beyond the basic plane come as two surrogates.
    spelt = spelt.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    edges = frame.edges(box)
    return TypesetWord(
        spelt, *edges, start, end, abs(above - start), fonts.setdefault(font, len(fonts)), is_hidden(drawn_by)
    )


def _origin(text: pdfium.PdfTextPage, index: int) -> complex:
    x, y = ctypes.c_double(), ctypes.c_double()
    api.FPDFText_GetCharOrigin(text, index, x, y)
    return complex(x.value, y.value)


def _with_ligatures_in_order(text: pdfium.PdfTextPage, match: re.Match[str]) -> str:
    """Return the word's letters. PDFium reverses right-to-left text letter by letter, and so those of one glyph too."""
    if not _FROM_RIGHT.search(match[0]):
        return match[0]
    parts = []
    for _, places in groupby(range(*match.span()), lambda index: _origin(text, index)):
        glyph = "".join(match.string[index] for index in places)
        # What it has taken apart itself, from one of Unicode's presentation forms, is in order.
        is_in_order = glyph in _ligatures() and glyph[::-1] not in _ligatures()
        parts.append(glyph if is_in_order or not all(map(_FROM_RIGHT.match, glyph)) else glyph[::-1])
    return "".join(parts)


@cache
def _ligatures() -> frozenset[str]:
    return frozenset(unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB1D, 0xFEFD))


def remark_lines(page: pdfium.PdfPage, frame: Frame, forms: pdfium.PdfFormEnv | None) -> list[list[TypesetWord]]:
    """Return what the page's text boxes and filled fields show: a line for each."""
    lines = []
    for index in range(api.FPDFPage_GetAnnotCount(page)):
        annotation, box = api.FPDFPage_GetAnnot(page, index), api.FS_RECTF()
        if api.FPDFAnnot_GetRect(annotation, box) and not api.FPDFAnnot_GetFlags(annotation) & _UNSEEN:
            words = _WORD.findall(_said(annotation, forms))
            lines.append(_set_in(words, (box.left, box.bottom, box.right, box.top), page.get_rotation(), frame))
        api.FPDFPage_CloseAnnot(annotation)
    return [line for line in lines if line]


def _set_in(words: list[str], box: Rectangle, rotation: int, frame: Frame) -> list[TypesetWord]:
    """Return the words on one line of the box, upright as the page is shown: the top one, if there are several."""
    along, line, done = 1j ** (rotation // 90), [], 0
    corners = [complex(x, y) / along for x in box[::2] for y in box[1::2]]
    (left, *_, right), (bottom, *_, top) = sorted(one.real for one in corners), sorted(one.imag for one in corners)
    ascent = min(_FIELD_ASCENT, top - bottom)
    baseline = max((bottom + top - ascent) / 2, top - 2 * ascent)
    letter = min(_FIELD_LETTER * ascent, (right - left) / max(len(" ".join(words)), 1))
    is_from_right = bool(words and _FROM_RIGHT.search(words[0]))
    for word in words:
        begins = right - (done + len(word)) * letter if is_from_right else left + done * letter
        start, end = (complex(x, baseline) * along for x in (begins, begins + len(word) * letter))
        above, done = start + 1j * ascent * along, done + len(word) + 1
        edges = frame.edges((above.real, above.imag, end.real, end.imag))
        start, end, above = map(frame.point, (start, end, above))
        line.append(TypesetWord(word, *edges, start, end, abs(above - start)))
    return line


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
