"""A searchable PDF/A-2b document, written page by page."""

from pathlib import Path
from typing import BinaryIO

from pikepdf import Matrix

from scanwright.engine.compress.coded import Picture
from scanwright.engine.errors import OutputError
from scanwright.engine.formats.facts import Facts, Note, language_tag
from scanwright.engine.formats.glyphless_font import GlyphlessFont
from scanwright.engine.formats.page_frame import PageFrame, frame_of
from scanwright.engine.formats.pdf_check import check_bytes, check_pages
from scanwright.engine.formats.pdf_file import PdfFile, text_string
from scanwright.engine.formats.pdf_masks import MaskWriter
from scanwright.engine.formats.pdf_metadata import write_description, write_information, write_output_intent
from scanwright.engine.formats.pdf_page import write_page
from scanwright.engine.formats.sources.documents import SourceDocuments
from scanwright.engine.formats.sources.grafting import Graft
from scanwright.engine.formats.sources.source_page import SourcePage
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
        self._sources = SourceDocuments()

    def add(self, page: Page) -> None:
        source = page.picture
        if not isinstance(source, SourcePage):
            self._sources.add(None, len(self._pages))
            self._write(page, frame_of(page), apart=False)
        elif scan := source.scan:
            frame = frame_of(scan)
            matrix, as_it_lay = (
                Matrix(*each.matrix(0, 0, scan.width, scan.height)).inverse() @ Matrix(*source.matrix)
                for each in (frame._replace(turn=1), frame)
            )
            how = Graft(
                len(self._pages), matrix, as_it_lay, source.replaces, bool(scan.crop or scan.straight), source.cut_out
            )
            self._sources.add(source.path, source.index, how)
            self._write(scan, frame, apart=True)
        else:
            self._sources.add(source.path, source.index)

    def _write(self, page: Page, frame: PageFrame, apart: bool) -> None:
        if not isinstance(page.picture, Picture):
            raise OutputError("a page that was read for its text alone cannot go into a PDF; read it with compression")
        mask = page.picture.mask
        number = self._masks.add(mask, (page.width * mask.factor, page.height * mask.factor)) if mask else 0
        self._pages.append(write_page(self._pdf, page, frame, self._font, self._tree, number, apart))
        self._languages |= dict.fromkeys(page.languages)

    def finish(self) -> list[Note]:
        pdf = self._pdf
        self._masks.flush()
        self._font.finish()
        kids = " ".join(f"{number} 0 R" for number in self._pages)
        pdf.add(f"/Type/Pages/Count {len(self._pages)}/Kids[{kids}]", reserved=self._tree)
        languages = [language_tag(code) for code in self._languages]
        description = write_description(pdf, self._facts, languages)
        catalogue = pdf.add(
            f"/Type/Catalog/Pages {self._tree} 0 R/Metadata {description} 0 R"
            f"/OutputIntents[{write_output_intent(pdf)} 0 R]"
            + (f"/Lang{text_string(languages[0])}" if languages else "")
        )
        digest = pdf.finish(catalogue, write_information(pdf, self._facts))
        self._file.flush()
        path = Path(self._file.name)
        check_bytes(path, digest)
        check_pages(path, len(self._pages))
        if not self._sources.has_any:
            return []
        notes = self._sources.rewrite(self._file, self._facts)
        check_pages(path, len(self._sources), contents=False)
        return notes
