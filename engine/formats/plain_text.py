"""Plain text in UTF-8, with a form feed between pages."""

from typing import BinaryIO

from scanwright.engine.formats.facts import Facts, writable
from scanwright.engine.records import Page


class TextWriter:
    def __init__(self, file: BinaryIO, facts: Facts) -> None:
        self._file = file
        self._separator = ""

    def add(self, page: Page) -> None:
        self._file.write((self._separator + writable(page.text)).encode())
        self._separator = "\f"

    def finish(self) -> None:
        pass
