"""A PDF of one page that holds the invisible text alone, for another program to lay over its own picture."""

from typing import BinaryIO

from scanwright.engine.formats.glyphless_font import GlyphlessFont
from scanwright.engine.formats.page_frame import frame_of
from scanwright.engine.formats.pdf_file import PdfFile, reals
from scanwright.engine.formats.text_layer import text_operators
from scanwright.engine.records import Page

_FONT = "F1"  # OCRmyPDF copies no font of another name


def write_text_only(page: Page, file: BinaryIO) -> None:
    """Write a PDF of the page's text alone. It lies as its scan does, whatever its `rotation`."""
    pdf, across, down = PdfFile(file), 72 / page.dpi[0], 72 / page.dpi[1]
    font, tree = GlyphlessFont(pdf, _FONT), pdf.reserve()
    text = f"q {reals(across, 0, 0, down, 0, 0, digits=7)} cm\n{text_operators(page, frame_of(page), font)}Q\n"
    leaf = pdf.add(
        f"/Type/Page/Parent {tree} 0 R/MediaBox[0 0 {reals(page.width * across, page.height * down)}]"
        f"/Resources<</Font<</{font.name} {font.number} 0 R>>>>/Contents {pdf.add_deflated('', text.encode())} 0 R"
    )
    font.finish()
    pdf.add(f"/Type/Pages/Count 1/Kids[{leaf} 0 R]", reserved=tree)
    pdf.finish(pdf.add(f"/Type/Catalog/Pages {tree} 0 R"), pdf.add(""))
