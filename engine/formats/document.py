"""Writes the pages of one document in several formats at once. Each file appears whole or not at all.

A file grows under a hidden temporary name beside its target, so that putting it in place is one rename.
"""

import contextlib
import itertools
import os
import tempfile
from collections.abc import Iterator, Mapping
from datetime import datetime
from importlib import import_module
from pathlib import Path
from types import TracebackType
from typing import BinaryIO, Protocol, Self

from scanwright.engine.errors import OutputError
from scanwright.engine.formats.facts import Facts, Note, unread_language
from scanwright.engine.formats.sources.source_page import SourcePage
from scanwright.engine.formats.suffixes import PAGE_FORMATS, SUFFIXES, page_files
from scanwright.engine.records import Page

# Imported on demand, so that text output does not wait for the PDF libraries.
_WRITERS = {
    "pdf": ("pdf", "PdfWriter"),
    "txt": ("plain_text", "TextWriter"),
    "hocr": ("hocr", "HocrWriter"),
    "alto": ("alto", "AltoWriter"),
    "json": ("json_pages", "JsonWriter"),
    "md": ("markdown", "MarkdownWriter"),
    "csv": ("csv_tables", "CsvWriter"),
}


class _FormatWriter(Protocol):
    def add(self, page: Page) -> None: ...
    def finish(self) -> list[Note] | None: ...


class DocumentWriter:
    """As a context manager it closes the document, or aborts it after an exception.

    `targets` maps formats to paths; jpg and png number theirs if there are several pages. Missing folders are made and
    existing files replaced. Every failure to write is an `OutputError`, after which the document is aborted.
    """

    def __init__(
        self, targets: Mapping[str, Path | str], *, title: str | None = None, created: datetime | None = None
    ) -> None:
        self._targets = {name: Path(path) for name, path in targets.items()}
        if unknown := sorted(set(targets) - set(SUFFIXES)):
            raise OutputError(f"unknown format {unknown[0]!r}; choose from {', '.join(SUFFIXES)}")
        if len({path.resolve() for path in self._targets.values()}) < len(targets):
            raise OutputError("two formats cannot be written to the same file")
        created = (created or datetime.now()).replace(microsecond=0)
        facts = Facts(title, created if created.tzinfo else created.astimezone())
        self._parts: dict[str, list[BinaryIO]] = {name: [] for name in targets}
        self._writers: dict[str, _FormatWriter] = {}
        self._pages = 0
        self._open = True
        self.notes: list[Note] = []
        self.files: dict[str, list[Path]] = {}
        """The files of each format, once the document is closed."""
        self._missing: dict[tuple[str, tuple[str, ...]], list[int]] = {}
        """The numbers of the pages, by the language that they need and those that they were read in."""
        for name, path in self._targets.items():
            with self._writing(name):
                if path.is_dir():
                    raise OutputError("it is a folder")
                path.parent.mkdir(parents=True, exist_ok=True)
                if name not in PAGE_FORMATS:
                    module, writer = _WRITERS[name]
                    make_writer = getattr(import_module(f"{__package__}.{module}"), writer)
                    self._writers[name] = make_writer(self._new_part(name), facts)

    def add(self, page: Page) -> None:
        if not self._open:
            raise OutputError("the document is closed; no page can be added")
        for name in self._targets:
            with self._writing(name):
                if name in PAGE_FORMATS:
                    self._add_image(name, page)
                else:
                    self._writers[name].add(page)
        self._pages += 1
        if isinstance(page.picture, SourcePage) and page.picture.note:
            self.notes.append(page.picture.note)
        if page.missing_language:
            self._missing.setdefault((page.missing_language, page.languages), []).append(self._pages)

    def close(self) -> None:
        """Finish and check every file, then put them in place, the PDF last: it is what folder watchers wait for."""
        if not self._open:
            return
        for name in self._targets:
            with self._writing(name):
                if not self._pages:
                    raise OutputError("the document has no pages")
                if name not in PAGE_FORMATS:
                    self.notes += self._writers[name].finish() or []
                    _close_on_disk(self._parts[name][0])
        self.notes += [unread_language(*languages, pages) for languages, pages in self._missing.items()]
        for name in sorted(self._parts, key=lambda name: name == "pdf"):
            with self._writing(name):
                self.files[name] = page_files(self._targets[name], len(self._parts[name]))
                for part, path in zip(self._parts[name], self.files[name], strict=True):
                    Path(part.name).replace(path)
        self._open = False
        for folder in {path.parent for path in self._targets.values()}:
            _sync_folder(folder)

    def abort(self) -> None:
        """Remove what has been written. After `close` it does nothing."""
        self._open = False
        for file in itertools.chain(*self._parts.values()):
            with contextlib.suppress(OSError):
                file.close()
            with contextlib.suppress(OSError):
                Path(file.name).unlink()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        if kind is None:
            self.close()
        else:
            self.abort()

    def _new_part(self, name: str) -> BinaryIO:
        self._parts[name].append(self._targets[name].with_name(f".scanwright-{os.urandom(6).hex()}.part").open("x+b"))
        return self._parts[name][-1]

    def _add_image(self, name: str, page: Page) -> None:
        from scanwright.engine.formats.page_images import write_image

        file = self._new_part(name)
        write_image(file, page, name)
        _close_on_disk(file)

    @contextlib.contextmanager
    def _writing(self, name: str) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            self.abort()
            if isinstance(error, OSError | OutputError):
                reason = getattr(error, "strerror", None) or error
                raise OutputError(f"cannot write {self._targets[name]}: {reason}") from error
            raise


def warm_up(page: Page) -> None:
    """Write a page in every format and throw it away, so that the first real document waits for no import."""
    with tempfile.TemporaryDirectory() as folder:
        formats = [name for name in _WRITERS if name != "pdf" or page.picture]
        with DocumentWriter({name: Path(folder, name) for name in formats}) as document:
            document.add(page)


def _close_on_disk(file: BinaryIO) -> None:
    with file:
        file.flush()
        os.fsync(file.fileno())


def _sync_folder(folder: Path) -> None:
    """Make the renames survive a power cut, where the file system can: some network shares cannot."""
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
