"""A searchable PDF/A-2b document, written page by page."""

from pathlib import Path
from typing import BinaryIO

from scanwright.engine.compress.coded import KeptPage, Picture
from scanwright.engine.errors import OutputError
from scanwright.engine.formats.facts import Facts, language_tag
from scanwright.engine.formats.glyphless_font import GlyphlessFont
from scanwright.engine.formats.kept_pages import KeptPages
from scanwright.engine.formats.pdf_check import check_bytes, check_pages
from scanwright.engine.formats.pdf_file import PdfFile, text_string
from scanwright.engine.formats.pdf_masks import MaskWriter
from scanwright.engine.formats.pdf_metadata import write_description, write_information, write_output_intent
from scanwright.engine.formats.pdf_page import write_page
from scanwright.engine.records import Page


class PdfWriter:
    def __init__(self, file: BinaryIO, facts: Facts) -> None:
        self._file = file
        self._facts = facts
        self._pdf = PdfFile(file)
        self._font = GlyphlessFont(self._pdf)
        self._masks = MaskWriter(self._pdf)
        self._tree = self._pdf.reserve()
        self._pages: list[int] = []
        self._languages: dict[str, None] = {}
        self._kept = KeptPages()

    def add(self, page: Page) -> None:
        if isinstance(page.picture, KeptPage):
            self._kept.add(page.picture, len(self._pages) + len(self._kept))
            return
        if not isinstance(page.picture, Picture):
            raise OutputError("a page that was read for its text alone cannot go into a PDF; read it with compression")
        mask = self._masks.add(page.picture.mask, (page.width, page.height)) if page.picture.mask else 0
        self._pages.append(write_page(self._pdf, page, self._font, self._tree, mask))
        self._languages |= dict.fromkeys(page.languages)

    def finish(self) -> None:
        pdf = self._pdf
        self._masks.flush()
        self._font.finish()
        kids = " ".join(f"{number} 0 R" for number in self._pages)
        pdf.add(f"/Type/Pages/Count {len(self._pages)}/Kids[{kids}]", reserved=self._tree)
        languages = [language_tag(code) for code in self._languages]
        description = write_description(pdf, self._facts, languages, archival=not self._kept)
        catalogue = pdf.add(
            f"/Type/Catalog/Pages {self._tree} 0 R/Metadata {description} 0 R"
            + ("" if self._kept else f"/OutputIntents[{write_output_intent(pdf)} 0 R]")
            + (f"/Lang{text_string(languages[0])}" if languages else "")
        )
        digest = pdf.finish(catalogue, write_information(pdf, self._facts))
        self._file.flush()
        path = Path(self._file.name)
        check_bytes(path, digest)
        check_pages(path, len(self._pages))
        if self._kept:
            self._kept.insert_into(self._file)
            check_pages(path, len(self._pages) + len(self._kept), contents=False)
