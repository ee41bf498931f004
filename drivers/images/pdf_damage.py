"""Tells whether an image in a PDF is damaged. PDFium draws what it can of one, or nothing, and reports no error."""

import io
import zlib

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as api
from PIL.JpegImagePlugin import JpegImageFile

_END_OF_JPEG = b"\xff\xd9"
_MISSING_LEVEL = 128
"""What a JPEG decoder fills in where the data ends early."""
_INFLATED_AT_ONCE = 1 << 22


def is_damaged(image: pdfium.PdfImage) -> bool:
    if min(image.get_px_size()) < 1:
        return True
    filters = image.get_filters()
    if filters[-1:] in (["DCTDecode"], ["DCT"]):
        return _is_damaged_jpeg(image)
    if filters in (["FlateDecode"], ["Fl"]):
        return _is_damaged_deflate(bytes(image.get_data()), *image.get_px_size())
    return not _decodes(image)


def _decodes(image: pdfium.PdfImage) -> bool:
    bitmap = api.FPDFImageObj_GetBitmap(image)
    if bitmap:
        api.FPDFBitmap_Destroy(bitmap)
    return bool(bitmap)


def _is_damaged_jpeg(image: pdfium.PdfImage) -> bool:
    data = bytes(image.get_data(decode_simple=True))
    try:
        jpeg = JpegImageFile(io.BytesIO(data[max(data.find(b"\xff\xd8"), 0) :] + _END_OF_JPEG))
    except (OSError, SyntaxError):  # PDFium mends some headers, such as one that leaves the height open
        return not _decodes(image)
    try:
        jpeg.draft("L", (1, 1))  # which decodes only each block's mean
        rows = np.asarray(jpeg)
    except (OSError, SyntaxError):
        return True
    return bool((rows[-1] == _MISSING_LEVEL).all() and (rows != _MISSING_LEVEL).any())


def _is_damaged_deflate(data: bytes, width: int, height: int) -> bool:
    """Return whether rows are missing. Many writers leave out the checksum, or get it wrong, so it is passed over."""
    inflater, length, rest = zlib.decompressobj(-zlib.MAX_WBITS), 0, data[2:]
    try:
        while part := inflater.decompress(rest, _INFLATED_AT_ONCE):
            length, rest = length + len(part), inflater.unconsumed_tail
    except zlib.error:
        return True
    return length < -(-width // 8) * height or (not inflater.eof and length % height > 0)
