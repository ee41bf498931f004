"""One page of a PDF: its true size, its picture's layers, and the text over them."""

from scanwright.engine.compress.coded import Colour, Picture, Raster, Window
from scanwright.engine.formats.glyphless_font import GlyphlessFont
from scanwright.engine.formats.page_frame import PageFrame
from scanwright.engine.formats.pdf_file import PdfFile, reals
from scanwright.engine.formats.text_layer import text_operators
from scanwright.engine.records import Page

SHORTEST_SIDE = 3
"""In PDF units: the limit of PDF/A. A smaller page gets a margin."""
INSET = 0.005
"""Pixels. Viewers round an image's edges outwards, so at the scan's own size the least rounding error would stretch it
by a pixel and blur it."""


def write_page(
    pdf: PdfFile, page: Page, frame: PageFrame, font: GlyphlessFont, parent: int, mask_number: int, apart: bool
) -> int:
    """Write all but the mask, whose object number has been reserved, and return the page's object number.

    `apart` gives the picture and the text a content stream each.
    """
    assert isinstance(page.picture, Picture)
    shown, unit, across, down = frame[:4]
    size = reals(_side((shown.right - shown.left) * across), _side((shown.bottom - shown.top) * down))

    def place(columns: int, rows: int) -> str:
        """Return the operator that puts the unit square on that many pixels at the scan's top left corner."""
        return reals(*frame.matrix(INSET, INSET, columns - INSET, rows - INSET)) + " cm"

    picture, images, content = page.picture, "", ""
    if page.straight and picture.ground:
        content += f"q {_fill(picture.ground)} 0 0 {size} re f Q\n"
    if isinstance(picture.residual, Raster):
        raster = picture.residual
        images += f"/R {_write_raster(pdf, raster)} 0 R"
        content += f"q {place(raster.width * raster.step, raster.height * raster.step)}/R Do Q\n"
    elif picture.residual:
        content += f"q {place(page.width, page.height)} {_fill(picture.residual)} 0 0 1 1 re f Q\n"
    for number, tones in enumerate(picture.tones):
        images += f"/T{number} {_write_raster(pdf, tones.raster)} 0 R"
        content += "".join(f"q {_clipped(tones.raster, window, frame)}/T{number} Do Q\n" for window in tones.windows)
    if picture.mask:
        if isinstance(picture.ink, Raster):
            ink, colour = _write_raster(pdf, picture.ink, f"/Mask {mask_number} 0 R"), ""
        else:
            ink, colour = mask_number, _fill(picture.ink)
        images += f"/I {ink} 0 R"
        content += f"q {place(page.width, page.height)} {colour}/I Do Q\n"
    if text := text_operators(page, frame, font):
        pixels = reals(across, 0, 0, down, -shown.left * across, (shown.bottom - page.height) * down, digits=7)
        text = f"q {pixels} cm\n{text}Q\n"
    parts = (content, text) if apart else (content + text,)
    streams = " ".join(f"{pdf.add_deflated('', part.encode())} 0 R" for part in parts)
    return pdf.add(
        f"/Type/Page/Parent {parent} 0 R/MediaBox[0 0 {size}]"
        + (f"/UserUnit {unit}" if unit > 1 else "")
        + (f"/Rotate {page.rotation}" if page.rotation else "")
        + f"/Resources<</Font<</{font.name} {font.number} 0 R>>/XObject<<{images}>>>>"
        + (f"/Contents[{streams}]" if apart else f"/Contents {streams}")
    )


def _clipped(raster: Raster, window: Window, frame: PageFrame) -> str:
    """Return the operators that clip to the window, and put the unit square where the raster lies behind it."""
    # In the scan's own pixels the rectangles are short whole numbers, also on a straightened page.
    to_pixels = reals(*frame.matrix(0, 1, 1, 0), digits=9)
    path = "".join(f"{left} {top} {right - left} {bottom - top} re\n" for left, top, right, bottom in window.shown)
    width, height = (side * raster.step - 2 * INSET for side in (raster.width, raster.height))
    return (
        f"{to_pixels} cm\n{path}W n {reals(width, 0, 0, -height, window.left + INSET, window.top + INSET + height)} cm"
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
