"""The child process that reads pages and writes documents. It alone of the station's processes loads the engine.

It follows a page's file while the scanner still writes it. Pages that have been read stay in memory until their job is
written; if the process dies, they are read again from the spool.
"""

import contextlib
import ctypes
import itertools
import logging
import os
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from PIL import Image

from scanwright.daemon.compiling import compiling_announced
from scanwright.daemon.dividing import read_divided, separated
from scanwright.daemon.settings.schema import DocumentSettings, Profile
from scanwright.daemon.settings.word_list import read_word_list
from scanwright.daemon.station.oversight.child import Parent
from scanwright.daemon.station.reading.arranging import Sheet, arrange
from scanwright.daemon.station.reading.cut_short import cut_at
from scanwright.daemon.station.reading.packing import ReadPage, pack, read_piece, scan_pixels
from scanwright.daemon.station.spool.jobs import Job
from scanwright.daemon.station.spool.page_file import PageFile, PageHeader, limit_of
from scanwright.engine.records import Box, Pixels
from scanwright.engine.sheet.blank import is_blank
from scanwright.engine.sheet.paper import paper_box
from scanwright.engine.sheet.separator import is_separator
from scanwright.engine.sheet.straighten import straightened

if TYPE_CHECKING:
    from scanwright.drivers.images.files import ImageFile
    from scanwright.engine.reading.reader import Reader

# Run as `__main__`, it would be outside the package's log.
log = logging.getLogger("scanwright.daemon.station.reading.process")

COMPILE_SECONDS = 1800.0  # for one kernel, on the slowest machine
FOLLOW_SECONDS = 0.005
BAND_LINES = (64, 256)  # fewer cost more calls; more cost memory
LAST_LINES = 128  # of the length that the scanner announced: they arrive within the time of a look ahead
MOST_THREADS = 2


class ReadingHost:
    def __init__(self, parent: Parent) -> None:
        self._parent = parent
        self._readers: dict[tuple[object, ...], Reader] = {}
        self._warm: set[tuple[object, ...]] = set()
        self._adapted_to: dict[Reader, str] = {}
        self._pages: dict[str, dict[int, list[ReadPage]]] = {}
        self._inputs: dict[str, ImageFile] = {}

    def prepare(self, profiles: Sequence[Profile]) -> None:
        """Load and check all that these profiles need. If that fails, nothing has changed."""
        readers = {}
        for key, profile in {_key(each): each for each in profiles}.items():
            files_may_have_changed = profile.words or profile.enhance
            if key in self._warm and not files_may_have_changed:
                readers[key] = self._readers[key]
            else:
                readers[key] = self._new_reader(profile)
                readers[key].warm_up()
        _warm_up_judging()
        Image.preinit()  # for the thumbnail
        self._readers, self._warm, self._adapted_to = readers, set(readers), {}
        _trim_memory()

    def count_input(self, job: Job) -> int:
        return len(self._input(job))

    def read(self, job: Job, number: int, recognise: bool) -> int | None:
        """Returns how many blobs were classified before the last scanline came, or None for an abandoned page."""
        result, early = (
            self._read_input(job, number, recognise) if job.original else self._read_scan(job, number, recognise)
        )
        if not result:
            return None
        self._pages.setdefault(job.id, {})[number] = result
        return early

    def write(self, job: Job, numbers: Sequence[int]) -> int:
        """Write the job's documents into its drafts. Returns the number of pages left out."""
        pages = self._pages[job.id]
        manual_duplex = job.profile.document.manual_duplex and not job.original
        documents = arrange([pages[number][0].sheet for number in numbers], manual_duplex)
        separate, places = job.profile.document.separate, itertools.count(1)
        for document in documents:
            pieces = (piece for number in document for piece in pages[number])
            for run in separated(pieces, lambda piece: separate and piece.is_item):
                pack(job, next(places), list(run), self._parent.heartbeat)
        return len(numbers) - sum(map(len, documents))

    def forget(self, job: Job) -> None:
        self._pages.pop(job.id, None)
        if file := self._inputs.pop(job.id, None):
            file.__exit__()
        _trim_memory()

    def _read_scan(self, job: Job, number: int, recognise: bool) -> tuple[list[ReadPage], int]:
        try:
            file = PageFile(job.page(number))
        except FileNotFoundError:
            return [], 0
        with file:
            stream = self._reader(job).start_page(file.header.dpi) if recognise else None
            early, to_come = 0, file.header.height
            for band, last_line_is_in in self._follow(file):
                if stream:
                    if last_line_is_in or 0 <= (to_come := to_come - len(band)) < LAST_LINES:
                        stream.ends_soon()
                    stream.feed(band)
                    early = early if last_line_is_in else stream.blobs_classified
            if not file.is_whole():
                return [], 0
            wanted, pixels = job.profile.document, scan_pixels(file)
            cut = cut_at(pixels, file.header.dpi, limit_of(job.page(number)), job.profile.scan)
            if stream is None:
                from scanwright.engine.compress.unread import unread_page

                page = unread_page(pixels, file.header.dpi)
                return [ReadPage(page, Sheet(number, file.header.press), recognised=False, cut_at_mm=cut)], 0
            with ThreadPoolExecutor(1) as beside:
                judged = beside.submit(_judge_sheet, pixels, file.header, number, wanted)
                if wanted.divide != "none" and (pieces := self._divided(job, pixels, file.header, judged.result()[0])):
                    return [piece._replace(cut_at_mm=cut) for piece in pieces], 0
                page, (sheet, crop) = stream.finish(), judged.result()
        if sheet.separator:
            self._reader(job).new_document()
        page = replace(page, crop=crop, rotation=page.rotation if wanted.upright else 0)
        page = straightened(page, pixels) if wanted.straighten else page
        return [ReadPage(page, sheet, recognised=True, cut_at_mm=cut)], early

    def _divided(self, job: Job, pixels: Pixels, header: PageHeader, sheet: Sheet) -> list[ReadPage]:
        """The pieces exist in memory only. After a crash, the scan in the spool is divided again in the same way."""
        if sheet.blank or sheet.separator:
            return []
        pieces = read_divided(
            pixels, header.dpi, self._reader(job), job.profile.document.divide, self._parent.heartbeat
        )
        return [read_piece(piece, sheet) for piece in pieces]

    def _follow(self, file: PageFile) -> Iterator[tuple[Pixels, bool]]:
        """The page's bands as they are written. While the scanner sets the pace, the time limit does not run."""
        header, (fewest, most), top = file.header, BAND_LINES, 0
        shape = (-1, header.width, 3) if header.channels == 3 else (-1, header.width)
        while not file.is_abandoned():
            whole = file.is_whole()
            count = min(file.lines() - top, most)
            if not whole:
                self._parent.heartbeat()
            if count >= fewest or (whole and count):
                yield np.frombuffer(file.read(top, count), np.uint8).reshape(shape), whole
                top += count
            elif whole:
                return
            else:
                time.sleep(FOLLOW_SECONDS)

    def _read_input(self, job: Job, number: int, recognise: bool) -> tuple[list[ReadPage], int]:
        from scanwright.daemon.file_reading import Treatment, page_as_image, read_pieces

        file, wanted = self._input(job), job.profile.document
        if not recognise:
            return [ReadPage(page_as_image(file, number - 1), Sheet(number), recognised=False)], 0
        treatment = Treatment(job.crop_input, wanted.straighten, wanted.divide)
        pieces = read_pieces(file, number - 1, self._reader(job), treatment, self._parent.heartbeat)
        return [read_piece(piece, Sheet(number)) for piece in pieces], 0

    def _input(self, job: Job) -> "ImageFile":
        from scanwright.drivers.images.files import ImageFile

        if job.id not in self._inputs:
            self._inputs[job.id] = ImageFile(job.input)
        return self._inputs[job.id]

    def _reader(self, job: Job) -> "Reader":
        key = _key(job.profile)
        if key not in self._readers:
            self._readers[key] = self._new_reader(job.profile)
        reader = self._readers[key]
        if self._adapted_to.get(reader) != job.id:
            reader.new_document()
            self._adapted_to[reader] = job.id
        return reader

    def _new_reader(self, profile: Profile) -> "Reader":
        from scanwright.engine.reading.reader import Reader

        return Reader(
            profile.language,
            engine=profile.engine,
            compression=profile.output.compression,  # even for text alone: a failed page makes a PDF of all
            words=read_word_list(profile.words, profile.language) if profile.words else (),
            enhance=profile.enhance,
            threads=min(MOST_THREADS, len(os.sched_getaffinity(0))),
        )


def _key(profile: Profile) -> tuple[object, ...]:
    return profile.language, profile.engine, profile.words, profile.enhance, profile.output.compression


def _judge_sheet(pixels: Pixels, header: PageHeader, number: int, wanted: DocumentSettings) -> tuple[Sheet, Box | None]:
    """Whether the page is blank or a separator, and where its paper is."""
    blank = wanted.drop_blank and header.feeder and is_blank(pixels, header.dpi)
    separator = wanted.split and (header.feeder or wanted.collect) and is_separator(pixels, header.dpi)
    return Sheet(number, header.press, blank, separator), paper_box(pixels, header.dpi) if wanted.crop else None


def _warm_up_judging() -> None:
    pixels = np.full((400, 400), 255, np.uint8)
    pixels[:, :60] = pixels[200:210, 200:210] = 0  # the lid beside the paper, and a speck
    _judge_sheet(pixels, PageHeader(400, 400, 1, (300, 300), 1, feeder=True), 1, DocumentSettings())


def _trim_memory() -> None:
    """Give what a large page used back to the system; the station is idle most of the day."""
    with contextlib.suppress(AttributeError):  # only glibc has it
        ctypes.CDLL(None).malloc_trim(0)


if __name__ == "__main__":
    parent = Parent()
    # Time spent compiling a kernel is no overrun, whenever it happens.
    with compiling_announced(log.warning, lambda: parent.allowing(COMPILE_SECONDS)):
        parent.serve(ReadingHost(parent))
