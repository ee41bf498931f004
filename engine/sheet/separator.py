"""Recognises the sheets that separate documents in a feeder: those with a barcode that says PATCHT.

Code 39, Code 128 and QR codes are read, any way up. Kodak's four plain patch bars, without such a code, are not.
"""

import numpy as np

from scanwright.engine.records import Dpi, Pixels

SEPARATOR_TEXT = "PATCHT"
_BARS_DPI = 200  # at least: the narrowest usual bar, 0.25 mm, is then two pixels wide
_QR_DPI = 100  # at least: enough for a QR code of 15 mm


def is_separator(pixels: Pixels, dpi: Dpi) -> bool:
    import zxingcpp

    plane = pixels if pixels.ndim == 2 else pixels[..., 1]
    for formats, least_dpi in (("Code39,Code128", _BARS_DPI), ("QRCode", _QR_DPI)):
        across, down = (max(1, int(resolution / least_dpi)) for resolution in dpi)
        image = np.ascontiguousarray(plane[::down, ::across])
        wanted = zxingcpp.barcode_formats_from_str(formats)
        codes = zxingcpp.read_barcodes(image, wanted, try_downscale=False, try_invert=False)
        if any(code.text.strip().upper() == SEPARATOR_TEXT for code in codes):
            return True
    return False
