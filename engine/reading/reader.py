"""The page reader: scanlines in, a `Page` out. Of its names, only those in docs/api.md are public."""

import time
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import get_args

import numpy as np

from scanwright.engine.errors import PixelsError
from scanwright.engine.ink.enhance import ImageFilters, load_kernels
from scanwright.engine.kernels.stamps import ENGINE, stamp_of_folder
from scanwright.engine.kernels.store import Slot
from scanwright.engine.language.catalogue import parse_languages
from scanwright.engine.network.strip import HEIGHT
from scanwright.engine.network.vertical import USUAL_PITCH, rotate_characters
from scanwright.engine.reading.document import Document, Library
from scanwright.engine.reading.intake import Intake, Storage
from scanwright.engine.reading.prefetch import PageCache, Prefetcher
from scanwright.engine.reading.read_back import page_text
from scanwright.engine.reading.sample_page import sample_page
from scanwright.engine.reading.stages import Stages, read_page
from scanwright.engine.records import Compression, Dpi, EngineName, Page, Pixels
from scanwright.engine.rescoring.agreement import agreed_letters

BAND_ROWS = 512  # in which a whole image is fed, so that no stage holds a second copy of it


class Reader:
    """Reads the pages of one document, and learns from them as it goes. Use it from one thread at a time.

    language: "eng+deu", ["en", "de"], a trained pack's folder, or "auto".
    engine: "auto" for both readers, or "classic" or "network" for one.
    compression: how a page's picture is coded for a PDF; None reads the text alone.
    words: further words to expect. enhance: a file made by `scanwright tune`.
    adapt: False learns nothing from the document. threads: how many cores one page may use.
    auto_colour: store a page in grey unless it has colour. keep_scan: pages hold their scans, for jpg and png.
    """

    def __init__(
        self,
        language: str | Path | Sequence[str | Path] = "eng",
        *,
        engine: EngineName = "auto",
        compression: Compression | None = "faithful",
        words: Iterable[str] = (),
        enhance: str | Path | ImageFilters | None = None,
        adapt: bool = True,
        threads: int = 1,
        auto_colour: bool = False,
        keep_scan: bool = False,
    ) -> None:
        if engine not in get_args(EngineName):
            raise ValueError(f"engine must be one of {', '.join(get_args(EngineName))}, not {engine!r}")
        if compression not in (None, *(modes := get_args(Compression))):
            raise ValueError(f"compression must be None or one of {', '.join(modes)}, not {compression!r}")
        self.engine, self.compression, self._threads, asked = engine, compression, threads, parse_languages(language)
        self.auto_colour, self.keep_scan = auto_colour, keep_scan
        self.kernels = load_kernels(enhance) if isinstance(enhance, str | Path) else enhance
        self._library = Library(engine, [words] if isinstance(words, str) else [*words], adapt, threads)
        self.document = Document(self._library, asked)
        self.document.load()

    def read(self, pixels: Pixels, dpi: Dpi = (300, 300), jpeg: bytes | None = None) -> Page:
        """Read a whole image. `jpeg` is the file that it was decoded from, which `original` stores unchanged."""
        return self.stages(pixels, dpi, jpeg).page

    def start_page(self, dpi: Dpi = (300, 300)) -> "PageStream":
        """Begin a page whose scanlines are still to come."""
        return PageStream(self, dpi)

    def new_document(self) -> None:
        """Forget the fonts, the names and, with `auto`, the language of the pages so far."""
        self.document = Document(self._library, self.document.named)

    def warm_up(self) -> None:
        """Compile or load every kernel now, so that no page waits for one."""
        page, stream = self.read(colour := sample_page()), self.start_page()
        stream.feed(np.rot90(colour[:120, :, 1]))
        stream.finish()
        rotate_characters(np.zeros((HEIGHT, HEIGHT), np.uint8), USUAL_PITCH)  # The sample has no column.
        if self.engine == "auto":  # whether the vote needs the chopper on the sample depends on the network
            Reader(engine="classic", compression=None).read(colour[180:240])
        if self.compression:
            from scanwright.engine.formats import document

            document.warm_up(page)
        self.new_document()

    def stages(self, pixels: Pixels, dpi: Dpi, jpeg: bytes | None = None) -> Stages:
        return self.complete(self.take_in_whole(pixels, dpi), jpeg)

    def take_in_whole(self, pixels: Pixels, dpi: Dpi) -> Intake:
        """Take in a whole image. The result keeps no reference to the pixels."""
        intake = self.take_in(pixels, dpi, early=False)
        for top in range(0, len(pixels), BAND_ROWS):
            intake.feed(pixels[top : top + BAND_ROWS])
        return intake

    def take_in(self, first: Pixels, dpi: Dpi, early: bool) -> Intake:
        storage = Storage(self.compression, self.auto_colour, self.keep_scan)
        return Intake(first, dpi, self.document.alphabetic.classifiers.static, storage, self.kernels, early)

    def complete(self, intake: Intake, jpeg: bytes | None = None, cache: PageCache | None = None) -> Stages:
        """Read the page, then code its picture. A second core does meanwhile what does not depend on the text."""
        intake.finish()
        with ThreadPoolExecutor(1) as beside:
            ahead = beside.submit(intake.code_ahead, jpeg) if self._threads > 1 else None
            stages = read_page(intake.ink, intake.shapes, self.document, cache or PageCache({}, {}), intake.dpi)
        if ahead:
            ahead.result()
        page, words, agreed = replace(stages.page, scan=intake.scan(jpeg)), stages.words, None
        if not self.compression:
            return stages._replace(page=page)
        if self.compression == "compact" and self.engine == "auto" and words.classic and not self.kernels:
            agreed = agreed_letters(words.classic, words.decoded, len(stages.ink.cluster))
        picture = intake.picture(jpeg, page_text(stages), agreed)
        return stages._replace(page=replace(page, picture=picture))


class PageStream:
    """A page that is being scanned. Its length need not be known, and it may be dropped unfinished."""

    def __init__(self, reader: Reader, dpi: Dpi) -> None:
        self._reader, self._dpi = reader, dpi
        self._intake: Intake | None = None
        self._fed_at, self._ends_soon = time.monotonic(), False

    def feed(self, band: Pixels) -> None:
        """Take the next scanlines, any number of them."""
        idle = time.monotonic() - self._fed_at
        if self._intake is None:
            self._intake = self._reader.take_in(band, self._dpi, early=True)
            self._prefetcher = Prefetcher()
        self._intake.feed(band)
        if not self._ends_soon and self._prefetcher.is_due(self._intake.rows, idle):
            self._prefetcher.prefetch(self._intake.ink, self._reader.document)
        self._fed_at = time.monotonic()

    def ends_soon(self) -> None:
        """Stop prefetching: a round that is under way when the last scanline comes only adds to the wait."""
        self._ends_soon = True

    @property
    def blobs_classified(self) -> int:
        """How many blobs the static classifier has dealt with so far."""
        return self._intake.shapes.blobs_classified if self._intake else 0

    def finish(self) -> Page:
        intake, self._intake = self._intake, None
        if intake is None:
            raise PixelsError("the page has no scanlines")
        return self._reader.complete(intake, cache=self._prefetcher.cache).page


def compile_kernels(reader: Reader) -> None:
    """Warm the reader up, unless one like it has been on this machine, and has left its kernels on disk."""
    done = Slot(compile_kernels, (reader.engine, reader.compression, reader.kernels is None), stamp_of_folder(ENGINE))
    if not done.load():
        reader.warm_up()
        done.save(True)
