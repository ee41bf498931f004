"""Reading the shares of a batch and writing its documents. A fault costs the page or file that has it, and no more."""

import contextlib
import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from scanwright.daemon.batch.allocator import keep_freed_memory, return_freed_memory
from scanwright.daemon.batch.naming import Document, main_file, names_of
from scanwright.daemon.batch.progress import Failure, Progress
from scanwright.daemon.batch.provenance import record_source
from scanwright.daemon.batch.shares import PageAt, Share
from scanwright.daemon.batch.workers import Died, Tick, Workers
from scanwright.daemon.errors import ExitCode, explain
from scanwright.daemon.file_reading import Treatment
from scanwright.daemon.pages.arranging import Role, Sorting, documents
from scanwright.daemon.pages.treatment import TreatedPage, file_page_as_image, treat_file_page
from scanwright.drivers.images.errors import ImageFileError
from scanwright.drivers.images.files import ImageFile
from scanwright.engine.errors import TrainedFileError
from scanwright.engine.formats.document import DocumentWriter
from scanwright.engine.formats.facts import Note
from scanwright.engine.reading.reader import Reader, compile_kernels
from scanwright.engine.records import Page


class ReadPage(NamedTuple):
    page: Page
    role: Role
    place: PageAt


@dataclass
class Outcome:
    pages: list[ReadPage] = field(default_factory=list)
    """The pages of a share that is only part of its document."""
    failures: list[Failure] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    written: int = 0


@dataclass(frozen=True)
class Conversion:
    reader: Reader
    treatment: Treatment
    reread: bool
    sorting: Sorting

    def run(self, shares: list[Share], jobs: int, progress: Progress) -> None:
        if sum(len(share.pages) for share in shares) > 1:
            keep_freed_memory()
        else:
            return_freed_memory()
        if jobs == 1:
            _collect(shares, (self.convert(share, progress.step) for share in shares), progress)
            return
        compile_kernels(self.reader)  # or each worker would
        with Workers(self.convert, shares, jobs) as workers:
            _collect(shares, workers.results(progress.step), progress)

    def convert(self, share: Share, tick: Tick) -> Outcome:
        outcome = Outcome()
        pages = self._pages(share, tick, outcome)
        try:
            if share.whole:
                for _ in _written(share.document, pages, outcome.notes.append):
                    outcome.written += 1
            else:
                outcome.pages.extend(pages)
        except Exception as error:
            outcome.failures.append(explain(error))
        return outcome

    def _pages(self, share: Share, tick: Tick, outcome: Outcome) -> Iterator[ReadPage]:
        self.reader.new_document()
        for path, places in itertools.groupby(share.pages, key=lambda place: place.path):
            try:
                with ImageFile(path, reread=self.reread) as file:
                    for place in places:
                        treated = self._treated(file, place.number, outcome.failures)
                        if treated.undivided:
                            what = f"Nothing to divide was found on page {place.number + 1}, so it stays whole."
                            outcome.notes.append(Note(what, source=path))
                        pages = [
                            ReadPage(piece.page, treated.role_of(piece, self.sorting), place)
                            for piece in treated.pieces
                        ]
                        del treated  # with its pixels, before the next page is decoded
                        yield from pages
                        tick()
            except ImageFileError as error:
                outcome.failures.append(explain(error))

    def _treated(self, file: ImageFile, number: int, failures: list[Failure]) -> TreatedPage:
        """Treat a page, or note its failure. It has no pieces if not even its image can be had."""
        try:
            return treat_file_page(file, number, self.reader, self.treatment, self.sorting)
        except ImageFileError as error:
            failures.append(explain(error))
            return TreatedPage([])
        except TrainedFileError:
            raise
        except Exception as error:
            code, cause = explain(error)
        self.reader.new_document()  # what it learnt may be half updated
        treated = TreatedPage([])
        if self.reader.compression or self.reader.keep_scan:
            with contextlib.suppress(MemoryError, ImageFileError):
                treated = file_page_as_image(file, number)
        fate = ", and is kept as an image" if treated.pieces else ""
        failures.append((code, f"{file.path}: page {number + 1} could not be read{fate}: {cause}"))
        return treated


def _written(document: Document, pages: Iterator[ReadPage], tell: Callable[[Note], None]) -> Iterator[None]:
    """Write the documents that the pages make, and yield after each. Without pages there is none.

    The first of several is put in place last, so that it shows them all to be there.
    """

    def left_out(page: ReadPage) -> None:
        what = "a separator" if page.role.separator else "blank"
        tell(Note(f"Page {page.place.number + 1} is {what}, and is left out.", source=page.place.path))

    runs = documents(pages, lambda page: page.role, left_out)

    def close(writer: DocumentWriter, targets: dict[str, Path]) -> None:
        writer.close()
        record_source(document.files, itertools.chain(*writer.files.values()))
        for note in writer.notes:
            tell(replace(note, source=note.source or main_file(targets)))

    with contextlib.ExitStack() as writers:
        first = None
        for run, targets in zip(runs, names_of(document), strict=False):
            writer = writers.enter_context(DocumentWriter(targets))
            for each in run:
                writer.add(each.page)
            if first:
                close(writer, targets)
                yield
            first = first or (writer, targets)
        if first:
            close(*first)
            yield


def _collect(shares: list[Share], outcomes: Iterable[Outcome | Died], progress: Progress) -> None:
    """Report on each share as it comes, and write the documents that were divided."""
    for document, parts in itertools.groupby(zip(shares, outcomes, strict=True), key=lambda part: part[0].document):
        pages = (page for share, outcome in parts for page in _reported(share, outcome, progress))
        try:
            for _ in _written(document, pages, progress.tell):
                progress.written += 1
        except Exception as error:
            progress.failed(error)


def not_converted(share: Share, died: Died) -> Failure:
    first, last = share.pages[0], share.pages[-1]
    span = f"{first.path}, page {first.number + 1}"
    span += f", to {last.path}, page {last.number + 1}" if last != first else ""
    return ExitCode.INTERNAL, f"{span}: not converted, as {died.cause}"


def _reported(share: Share, outcome: Outcome | Died, progress: Progress) -> list[ReadPage]:
    if isinstance(outcome, Died):
        progress.failed(not_converted(share, outcome))
        return []
    for failure in outcome.failures:
        progress.failed(failure)
    for note in outcome.notes:
        progress.tell(note)
    progress.written += outcome.written
    return outcome.pages
