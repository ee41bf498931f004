"""The child process that reads pages and writes documents. It alone of the station's processes loads the engine.

It follows a page's file while the scanner still writes it. Each page's result is stored as soon as it is read, so the
process holds nothing that its death could lose.
"""

import contextlib
import ctypes
import logging
import os
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from PIL import Image

from scanwright.daemon.compiling import compiling_announced
from scanwright.daemon.pages.arranging import Sorting
from scanwright.daemon.pages.treatment import file_page_as_image, judge, scan_as_image, treat_file_page, treat_scan
from scanwright.daemon.settings.schema import Profile
from scanwright.daemon.settings.word_list import read_word_list
from scanwright.daemon.station.events.kinds import Event
from scanwright.daemon.station.reading.cut_short import cut_at
from scanwright.daemon.station.reading.packing import pack, scan_pixels
from scanwright.daemon.station.reading.planning import Plan
from scanwright.daemon.station.reading.results import Result, code_stamp, load_result, save_result
from scanwright.daemon.station.reading.thumbnails import thumbnail
from scanwright.daemon.station.spool.job_queue import Summary
from scanwright.daemon.station.spool.jobs import Job
from scanwright.daemon.station.spool.page_file import PageFile, limit_of
from scanwright.daemon.station.spool.page_list import Entry
from scanwright.daemon.station.supervision import Parent
from scanwright.engine.formats.suffixes import needs_scan
from scanwright.engine.records import Pixels
from scanwright.engine.sheet.paper import paper_box

if TYPE_CHECKING:
    from scanwright.daemon.pages.treatment import TreatedPage
    from scanwright.drivers.images.files import ImageFile
    from scanwright.engine.reading.reader import Reader

# Run as `__main__`, it would be outside the package's log.
log = logging.getLogger("scanwright.daemon.station.reading.process")

COMPILE_SECONDS = 1800.0  # for one kernel, on the slowest machine
FOLLOW_SECONDS = 0.005
BAND_LINES = (64, 256)  # fewer cost more calls; more cost memory
LAST_LINES = 128  # of the length that the scanner announced: they arrive within the time that reading ahead takes
MOST_THREADS = 2


class ReadingHost:
    def __init__(self, parent: Parent) -> None:
        self._parent = parent
        self._readers: dict[tuple[object, ...], Reader] = {}
        self._warm: set[tuple[object, ...]] = set()
        self._adapted_to: dict[Reader, str] = {}
        self._file: ImageFile | None = None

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
        code_stamp()
        Image.preinit()  # for the thumbnail
        self._readers, self._warm, self._adapted_to = readers, set(readers), {}
        _trim_memory()

    def count_pages(self, path: Path) -> int:
        return len(self._opened(path))

    def recall(self, job: Job, entry: Entry, images_too: bool) -> Summary | None:
        """Return the summary of a page whose result is stored. One that is only an image counts with `images_too`."""
        result = load_result(job, entry)
        return _summary(job, result) if result and (images_too or result.treated.recognised) else None

    def read(self, job: Job, entry: Entry, recognise: bool) -> tuple[Summary, int] | None:
        """Read a page and store its result. Return None if it was abandoned, or else its summary and the number of
        blobs that were classified before its last scanline came.
        """
        if entry.file:
            result, early = _result(self._read_file_page(job, entry, recognise)), 0
        elif scanned := self._read_scan(job, entry, recognise):
            result, early = scanned
        else:
            return None
        save_result(job, entry, result)
        return _summary(job, result), early

    def write(self, job: Job, plans: Sequence[Plan], keep_scans: bool) -> list[Event]:
        """Write the job's documents, and return what is to be told about them."""
        events = []
        for place, plan in enumerate(plans, 1):
            events += pack(job, place, plan, keep_scans, self._parent.heartbeat)
        return events

    def tidy(self) -> None:
        """Let go of the last input file, and of the memory that the last pages used."""
        self._close_file()
        _trim_memory()

    def _read_scan(self, job: Job, entry: Entry, recognise: bool) -> tuple[Result, int] | None:
        try:
            file = PageFile(job.page(entry.number))
        except FileNotFoundError:
            return None
        with file:
            header, wanted = file.header, job.profile.document
            stream = self._reader(job).start_page(header.dpi) if recognise else None
            early, to_come = 0, header.height
            for band, last_line_is_in in self._follow(file):
                if stream:
                    if last_line_is_in or 0 <= (to_come := to_come - len(band)) < LAST_LINES:
                        stream.ends_soon()
                    stream.feed(band)
                    early = early if last_line_is_in else stream.blobs_classified
            if not file.is_whole() or file.is_abandoned():
                return None
            pixels = scan_pixels(file)
            cut = cut_at(pixels, header.dpi, limit_of(job.page(entry.number)), job.profile.scan)
            if stream is None:
                return _result(scan_as_image(pixels, header.dpi), cut), 0
            sorting = Sorting(wanted.drop_blank and header.feeder, wanted.split and (header.feeder or wanted.collect))
            reader, heartbeat = self._reader(job), self._parent.heartbeat
            return _result(
                treat_scan(pixels, header.dpi, stream.finish, reader, wanted, sorting, heartbeat), cut
            ), early

    def _follow(self, file: PageFile) -> Iterator[tuple[Pixels, bool]]:
        """Yield the page's bands as they are written. While the scanner sets the pace, the time limit does not run."""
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

    def _read_file_page(self, job: Job, entry: Entry, recognise: bool) -> "TreatedPage":
        file, wanted, options = self._opened(job.image_of(entry)), job.profile.document, job.file_options
        if not recognise:
            return file_page_as_image(file, entry.index)
        from scanwright.daemon.file_reading import Treatment

        treatment = Treatment(options.crop, wanted.straighten, wanted.divide)
        sorting = Sorting(options.drop_blank, options.split)
        return treat_file_page(file, entry.index, self._reader(job), treatment, sorting, self._parent.heartbeat)

    def _opened(self, path: Path) -> "ImageFile":
        from scanwright.drivers.images.files import ImageFile

        if self._file is None or self._file.path != path:
            self._close_file()
            self._file = ImageFile(path)
        return self._file

    def _close_file(self) -> None:
        if self._file is not None:
            self._file.__exit__()
        self._file = None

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
            auto_colour=profile.scan.mode == "auto",
            keep_scan=needs_scan(profile.output.formats),
            threads=min(MOST_THREADS, len(os.sched_getaffinity(0))),
        )


def _key(profile: Profile) -> tuple[object, ...]:
    storage = profile.output.compression, profile.scan.mode == "auto", needs_scan(profile.output.formats)
    return profile.language, profile.engine, profile.words, profile.enhance, *storage


def _result(treated: "TreatedPage", cut_at_mm: int | None = None) -> Result:
    thumbnails = [None if piece.pixels is None else thumbnail(piece.pixels, piece.page) for piece in treated.pieces]
    pieces = [piece._replace(pixels=None) for piece in treated.pieces]
    return Result(treated._replace(pieces=pieces), thumbnails, cut_at_mm)


def _summary(job: Job, result: Result) -> Summary:
    treated, sorting = result.treated, Sorting(separate=job.profile.document.separate)
    roles, page = tuple(treated.role_of(piece, sorting) for piece in treated.pieces), treated.pieces[0].page
    if result.thumbnails[0]:  # its pieces lie otherwise than the image that they were cut from
        return Summary(roles, treated.recognised, 0, None)
    crop = (page.crop.left, page.crop.top, page.crop.right, page.crop.bottom) if page.crop else None
    return Summary(roles, treated.recognised, page.rotation, crop)


def _warm_up_judging() -> None:
    pixels = np.full((400, 400), 255, np.uint8)
    pixels[:, :60] = pixels[200:210, 200:210] = 0  # the lid beside the paper, and a speck
    judge(pixels, (300, 300), Sorting(drop_blank=True, split=True))
    paper_box(pixels, (300, 300))


def _trim_memory() -> None:
    """Give what a large page used back to the system; the station is idle most of the day."""
    with contextlib.suppress(AttributeError):  # only glibc has it
        ctypes.CDLL(None).malloc_trim(0)


if __name__ == "__main__":
    parent = Parent()
    # Time spent compiling a kernel is no overrun, whenever it happens.
    with compiling_announced(log.warning, lambda: parent.allowing(COMPILE_SECONDS)):
        parent.serve(ReadingHost(parent))
