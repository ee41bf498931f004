"""Pages of other PDFs that go into a document as they are.

They are put in last, by pikepdf, which carries their fonts, links, form fields and layers along. Nothing is known of
their conformance, so a document that has any does not claim to be PDF/A.
"""

import shutil
import tempfile
from pathlib import Path
from typing import BinaryIO

import pikepdf

from scanwright.engine.compress.coded import KeptPage
from scanwright.engine.errors import OutputError


class KeptPages:
    def __init__(self) -> None:
        self._runs: list[tuple[Path, list[int]]] = []
        self._positions: list[int] = []

    def __len__(self) -> int:
        return len(self._positions)

    def add(self, page: KeptPage, position: int) -> None:
        """`position` is its place in the document, counting from 0."""
        if not self._runs or self._runs[-1][0] != page.path:
            self._runs.append((page.path, []))
        self._runs[-1][1].append(page.index)
        self._positions.append(position)

    def insert_into(self, file: BinaryIO) -> None:
        """Rewrite `file`, a whole PDF of the other pages."""
        with tempfile.TemporaryFile(dir=Path(file.name).parent) as scanned:
            file.seek(0)
            shutil.copyfileobj(file, scanned)
            file.seek(0)
            file.truncate()
            with pikepdf.open(scanned) as pdf:
                first = len(pdf.pages)
                for path, indices in self._runs:
                    _append(pdf, path, indices)
                for appended, position in enumerate(self._positions, first):
                    if position != appended:
                        page = pdf.pages[appended]
                        del pdf.pages[appended]
                        pdf.pages.insert(position, page)
                pdf.save(file, stream_decode_level=pikepdf.StreamDecodeLevel.none, fix_metadata_version=False)
        file.flush()


def _append(pdf: pikepdf.Pdf, path: Path, indices: list[int]) -> None:
    try:
        with path.open("rb") as file, pikepdf.open(file) as source:
            pdf.add_pages_from(source, indices)
    except (OSError, IndexError, pikepdf.PdfError, pikepdf.PasswordError) as error:
        raise OutputError(f"a page of {path} cannot be copied: {error}") from error
