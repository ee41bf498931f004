"""The page reader: scanlines in, a `Page` out."""

import time
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, get_args

import numpy as np

from scanwright.engine.assembly import assemble
from scanwright.engine.early_lines import EarlyLines
from scanwright.engine.errors import PixelsError
from scanwright.engine.ink.blobs import turned
from scanwright.engine.ink.enhance import Kernels, load_kernels
from scanwright.engine.intake import Intake
from scanwright.engine.language.catalogue import LANGUAGES, Language, parse_languages
from scanwright.engine.language.detection import detect_languages
from scanwright.engine.layout.page import find_layout
from scanwright.engine.network.model import PACK_NETWORK, SHIPPED, LineNetwork
from scanwright.engine.recognition import Recogniser, strips_of
from scanwright.engine.records import Compression, Dpi, EngineName, Ink, Layout, Page, Pixels, TextLine
from scanwright.engine.shapes.page_shapes import PageShapes
from scanwright.engine.words.tokens import Token
from scanwright.engine.words.weights import load_weights

BAND_ROWS = 512  # in which a whole image is fed, so that no stage holds a second copy of it
DETECTION_LINES = 40  # that are read to tell a document's language
FALLBACK_LANGUAGE = LANGUAGES["eng"]  # while `auto` has seen too little text to tell


class _Stages(NamedTuple):
    """What the stages made of a page."""

    ink: Ink
    layout: Layout
    tokens: list[list[Token]]
    page: Page


class Reader:
    """Reads the pages of one document, and learns its fonts and names as it goes. Use it from one thread at a time.

    language: "eng+deu", ["en", "de"], a trained pack's folder, or "auto".
    engine: "auto" for both readers, or "classic" or "network" for one.
    compression: how a page's picture is coded for a PDF; None reads the text alone.
    words: further words to expect. enhance: a file made by `scanwright tune`.
    adapt: False learns nothing from the document. threads: how many cores one page may use.
    """

    def __init__(
        self,
        language: str | Path | Sequence[str | Path] = "eng",
        *,
        engine: EngineName = "auto",
        compression: Compression | None = "faithful",
        words: Iterable[str] = (),
        enhance: str | Path | Kernels | None = None,
        adapt: bool = True,
        threads: int = 1,
    ) -> None:
        if engine not in get_args(EngineName):
            raise ValueError(f"engine must be one of {', '.join(get_args(EngineName))}, not {engine!r}")
        if compression not in (*get_args(Compression), None):
            raise ValueError(
                f"compression must be None or one of {', '.join(get_args(Compression))}, not {compression!r}"
            )
        self.compression = compression
        self._asked, self._engine, self._adapt, self._threads = parse_languages(language), engine, adapt, threads
        self._words = (words,) if isinstance(words, str) else tuple(words)
        self.kernels = load_kernels(enhance) if isinstance(enhance, str | Path) else enhance
        self._weights = load_weights()
        self._network = None
        if engine != "classic" or not self._asked:
            packs = [language.pack / PACK_NETWORK for language in self._asked if language.pack]
            self._network = LineNetwork(next((path for path in packs if path.exists()), SHIPPED), threads)
        self._recogniser = self._recogniser_for(self._asked or (FALLBACK_LANGUAGE,))
        self._language_is_known = bool(self._asked)

    def read(self, pixels: Pixels, dpi: Dpi = (300, 300), jpeg: bytes | None = None) -> Page:
        """Read a whole image. `jpeg` is the file that it was decoded from, which `original` stores unchanged."""
        return self._stages(pixels, dpi, jpeg).page

    def start_page(self, dpi: Dpi = (300, 300)) -> "PageStream":
        """Begin a page whose scanlines are still to come."""
        return PageStream(self, dpi)

    def new_document(self) -> None:
        """Forget the fonts, the names and, with `auto`, the language of the pages so far."""
        self._recogniser.forget()
        self._language_is_known = bool(self._asked)

    def warm_up(self) -> None:
        """Compile or load every kernel now, so that no page waits for one."""
        from scanwright.engine.warm_up import warm_up

        warm_up(self)
        self.new_document()

    def _recogniser_for(self, languages: Sequence[Language]) -> Recogniser:
        return Recogniser(languages, self._engine, self._network, self._words, self._weights, self._adapt)

    def _intake(self, first: Pixels, dpi: Dpi, early: bool) -> Intake:
        if not all(0 < resolution < np.inf for resolution in dpi):
            raise PixelsError(f"a resolution must be above 0, not {dpi}")
        return Intake(first, dpi, self._recogniser.classifiers.static, self.compression, self.kernels, early)

    def _stages(self, pixels: Pixels, dpi: Dpi, jpeg: bytes | None = None) -> _Stages:
        intake = self._intake(pixels, dpi, early=False)
        for top in range(0, len(pixels), BAND_ROWS):
            intake.feed(pixels[top : top + BAND_ROWS])
        return self._finish(intake, EarlyLines(self._recogniser), dpi, jpeg)

    def _finish(self, intake: Intake, early: EarlyLines, dpi: Dpi, jpeg: bytes | None) -> _Stages:
        intake.finish()
        if not len(intake.read.stream.grey):
            raise PixelsError("the page has no scanlines")
        if intake.picture and self._threads > 1 and self.compression != "compact":
            with ThreadPoolExecutor(1) as beside:
                coding = beside.submit(intake.picture.finish, intake.stored.ink, jpeg)
                stages = self._read_ink(intake.read.ink, intake.read.shapes, early, dpi)
                return stages._replace(page=replace(stages.page, picture=coding.result()))
        stages = self._read_ink(intake.read.ink, intake.read.shapes, early, dpi)
        if not intake.picture:
            return stages
        agreed = None
        if self.compression == "compact" and self._recogniser.voting and intake.stored is intake.read:
            agreed = self._recogniser.voting.agreed(len(stages.ink.cluster))
        return stages._replace(
            page=replace(stages.page, picture=intake.picture.finish(intake.stored.ink, jpeg, agreed))
        )

    def _read_ink(self, ink: Ink, shapes: PageShapes, early: EarlyLines, dpi: Dpi) -> _Stages:
        height, width = ink.grey.shape
        layout = find_layout(ink, self._recogniser.classifiers.misfit)
        lines = [line for region in layout.regions for line in region.lines]
        grey = ink.grey if layout.grey is None else layout.grey
        if not self._language_is_known:
            self._choose_languages(lines, grey)
        recogniser, blobs = self._recogniser, ink.blobs
        if layout.turn or shapes.tables is not recogniser.classifiers.static:  # the early work does not apply
            shapes, blobs = PageShapes(recogniser.classifiers.static), turned(blobs, layout.turn, width, height)
            shapes.add(blobs, classify_now=False)
        recogniser.classifiers.start_page(shapes, blobs)
        ahead = early.lattices if early.recogniser is recogniser else {}
        tokens = recogniser.read(lines, grey, shapes.clusters.of_blobs, layout.turn, ahead)
        blocks = assemble(layout, recogniser.finish(tokens), width, height)
        languages = tuple(language.code for language in recogniser.languages)
        page = Page(width, height, (float(dpi[0]), float(dpi[1])), blocks, 90 * layout.turn, layout.skew, languages)
        return _Stages(ink, layout, tokens, page)

    def _choose_languages(self, lines: list[TextLine], grey: Pixels) -> None:
        assert self._network
        longest = sorted(lines, key=lambda line: -len(line.source))[:DETECTION_LINES]
        texts = map(self._network.best_text, self._network.read(strips_of(longest, grey)))
        found = detect_languages(word for text in texts for word in text.split())
        self._language_is_known = bool(found)
        if (languages := found or (FALLBACK_LANGUAGE,)) != self._recogniser.languages:
            self._recogniser = self._recogniser_for(languages)


class PageStream:
    """A page that is being scanned. Its length need not be known, and it may be dropped unfinished."""

    def __init__(self, reader: Reader, dpi: Dpi) -> None:
        self._reader, self._dpi = reader, dpi
        self._intake: Intake | None = None
        self._early = EarlyLines(reader._recogniser)
        self._fed_at = time.monotonic()

    def feed(self, band: Pixels) -> None:
        """Take the next scanlines, any number of them."""
        idle = time.monotonic() - self._fed_at
        self._intake = self._intake or self._reader._intake(band, self._dpi, early=True)
        self._intake.feed(band)
        self._early.look(self._intake, idle)
        self._fed_at = time.monotonic()

    @property
    def blobs_classified(self) -> int:
        """How many blobs the static classifier has dealt with so far."""
        return self._intake.read.shapes.blobs_classified if self._intake else 0

    def finish(self) -> Page:
        intake, self._intake = self._intake, None
        early, self._early = self._early, EarlyLines(self._reader._recogniser)
        if intake is None:
            raise PixelsError("the page has no scanlines")
        return self._reader._finish(intake, early, self._dpi, None).page
