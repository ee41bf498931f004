"""One page of a PDF: its true size, its picture's layers, and the text over them."""

import math

from scanwright.engine.compress.coded import Colour, Picture, Raster
from scanwright.engine.formats.glyphless_font import GlyphlessFont
from scanwright.engine.formats.pdf_file import PdfFile, reals
from scanwright.engine.formats.text_layer import text_operators
from scanwright.engine.records import Box, Page

SHORTEST_SIDE, LONGEST_SIDE = 3, 14400
"""In PDF units: the limits of PDF/A. A larger page gets a larger unit, a smaller one a margin."""
INSET = 0.005
"""Pixels. Viewers round an image's edges outwards, so at the scan's own size the least rounding error would stretch it
by a pixel and blur it."""


def write_page(pdf: PdfFile, page: Page, font: GlyphlessFont, parent: int, mask_number: int) -> int:
    """Write all but the mask, whose object number has been reserved, and return the page's object number."""
    assert isinstance(page.picture, Picture)
    shown = page.crop or Box(0, 0, page.width, page.height)
    width, height = shown.right - shown.left, shown.bottom - shown.top
    unit = math.ceil(72 * max(width / page.dpi[0], height / page.dpi[1]) / LONGEST_SIDE)
    across, down = 72 / page.dpi[0] / unit, 72 / page.dpi[1] / unit

    def place(columns: int, rows: int) -> str:
        """The rectangle of that many pixels at the scan's top left corner."""
        left, bottom = (INSET - shown.left) * across, (INSET + shown.bottom - rows) * down
        return reals((columns - 2 * INSET) * across, 0, 0, (rows - 2 * INSET) * down, left, bottom) + " cm"

    picture, images, content = page.picture, "", ""
    if isinstance(picture.residual, Raster):
        raster = picture.residual
        images += f"/R {_write_raster(pdf, raster)} 0 R"
        content += f"q {place(raster.width * raster.step, raster.height * raster.step)}/R Do Q\n"
    elif picture.residual:
        content += f"q {place(page.width, page.height)} {_fill(picture.residual)} 0 0 1 1 re f Q\n"
    if picture.mask:
        if isinstance(picture.ink, Raster):
            ink, colour = _write_raster(pdf, picture.ink, f"/Mask {mask_number} 0 R"), ""
        else:
            ink, colour = mask_number, _fill(picture.ink)
        images += f"/I {ink} 0 R"
        content += f"q {place(page.width, page.height)} {colour}/I Do Q\n"
    if text := text_operators(page, font):
        pixels = reals(across, 0, 0, down, -shown.left * across, (shown.bottom - page.height) * down, digits=7)
        content += f"q {pixels} cm\n{text}Q\n"
    size = reals(_side(width * across), _side(height * down))
    return pdf.add(
        f"/Type/Page/Parent {parent} 0 R/MediaBox[0 0 {size}]"
        + (f"/UserUnit {unit}" if unit > 1 else "")
        + (f"/Rotate {page.rotation}" if page.rotation else "")
        + f"/Resources<</Font<</F {font.number} 0 R>>/XObject<<{images}>>>>"
        + f"/Contents {pdf.add_deflated('', content.encode())} 0 R"
    )


def _write_raster(pdf: PdfFile, raster: Raster, more: str = "") -> int:
    rows = f"/Predictor 15/Colors {raster.channels}/BitsPerComponent {raster.bits}/Columns {raster.width}"
    coding = {
        "jpeg": "/DCTDecode",
        "deflated jpeg": "[/FlateDecode/DCTDecode]",
        "png": f"/FlateDecode/DecodeParms<<{rows}>>",
    }[raster.coding]
    return pdf.add(
        f"/Type/XObject/Subtype/Image/Width {raster.width}/Height {raster.height}/BitsPerComponent {raster.bits}"
        f"/ColorSpace/Device{'Gray' if raster.channels == 1 else 'RGB'}/Filter{coding}{more}",
        raster.data,
    )


def _side(units: float) -> float:
    """Viewers round a page's size in pixels up, so a side that single precision cannot hold errs on the short side."""
    return max(SHORTEST_SIDE, units if abs(units - round(units)) < 1e-9 else units * (1 - 3e-7))


def _fill(colour: Colour) -> str:
    return reals(*(value / 255 for value in colour), digits=3) + (" g" if len(colour) == 1 else " rg")
