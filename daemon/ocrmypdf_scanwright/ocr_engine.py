"""What OCRmyPDF asks of an engine. It calls from several threads or processes, with one page's image at a time."""

import contextlib
import logging
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from ocrmypdf.exceptions import BadArgsError, MissingDependencyError
from ocrmypdf.pluginspec import OcrEngine, OrientationConfidence
from PIL import Image

from scanwright.daemon.compiling import compiling_announced
from scanwright.daemon.errors import InputError
from scanwright.engine.errors import EngineError
from scanwright.engine.formats.document import DocumentWriter
from scanwright.engine.formats.facts import RELEASE
from scanwright.engine.formats.text_only_pdf import write_text_only
from scanwright.engine.language.cjk import length_of
from scanwright.engine.reading.reader import Reader
from scanwright.engine.records import Page

log = logging.getLogger("ocrmypdf.scanwright")

_SURE, _SHORTEST_WORD = 0.8, 3  # the confidence and the letters of a word that shows which way is up
_WORTH_OF_A_WORD = 3.0  # on Tesseract's scale, where OCRmyPDF turns a page from 14: so five words do


class ScanwrightEngine(OcrEngine):
    @staticmethod
    def version() -> str:
        return RELEASE

    @staticmethod
    def creator_tag(options: Any) -> str:
        return f"Scanwright {RELEASE}"

    def __str__(self) -> str:
        return f"Scanwright {RELEASE}"

    @staticmethod
    def languages(options: Any) -> set[str]:
        """Return those asked for.

        A language has many names here, and `check_reading` has refused those that are none.
        """
        return set(_languages(options))

    @staticmethod
    def get_orientation(input_file: Path, options: Any) -> OrientationConfidence:
        page = _read(input_file, options)
        sure = sum(word.confidence >= _SURE and length_of(word.text) >= _SHORTEST_WORD for word in page.words)
        return OrientationConfidence(-page.rotation % 360, _WORTH_OF_A_WORD * sure)

    @staticmethod
    def get_deskew(input_file: Path, options: Any) -> float:
        page = _read(input_file, options)
        return page.skew if page.words else 0.0

    @staticmethod
    def generate_hocr(input_file: Path, output_hocr: Path, output_text: Path, options: Any) -> None:
        with DocumentWriter({"hocr": output_hocr, "txt": output_text}) as document:
            document.add(_read(input_file, options, skip=options.tesseract_timeout == 0))

    @staticmethod
    def generate_pdf(input_file: Path, output_pdf: Path, output_text: Path, options: Any) -> None:
        page = _read(input_file, options, skip=options.tesseract_timeout == 0)
        output_text.write_text(page.text, encoding="utf-8")
        with output_pdf.open("wb") as file:
            write_text_only(page, file)


def check_reading(options: Any) -> None:
    """Fail before the first page, and as OCRmyPDF's own errors do."""
    try:
        with _reader(options):
            pass
    except EngineError as error:
        raise MissingDependencyError(f"Scanwright: {error}") from error
    except InputError as error:
        raise BadArgsError(f"--user-words: {error}") from error


def _read(image_file: Path, options: Any, skip: bool = False) -> Page:
    """Read an image. A timeout of 0 is how OCRmyPDF is told to treat the images and read nothing."""
    with Image.open(image_file) as image:
        across, down = image.info.get("dpi", (300, 300))
        if skip:
            return Page(image.width, image.height, (across, down))
        pixels = np.asarray(image.convert("L"))
    with _reader(options) as reader, compiling_announced(log.warning):
        return reader.read(pixels, (across, down))


@lru_cache(maxsize=1)
def _idle_readers(languages: tuple[str, ...], words: tuple[str, ...]) -> list[Reader]:
    return []


@contextlib.contextmanager
def _reader(options: Any) -> Iterator[Reader]:
    """Yield a reader that no other thread has, and that remembers no page: else the text would depend on the number of
    jobs.
    """
    languages, words = _languages(options), _user_words(options)
    idle = _idle_readers(languages, words)
    try:
        reader = idle.pop()
    except IndexError:
        reader = Reader(languages, compression=None, words=words)
    yield reader
    reader.new_document()
    idle.append(reader)


def _languages(options: Any) -> tuple[str, ...]:
    """Return the languages. OCRmyPDF 16 fills in its default only after it has had the plugins check the options."""
    return tuple(options.languages or ["eng"])


def _user_words(options: Any) -> tuple[str, ...]:
    if not options.user_words:
        return ()
    from scanwright.daemon.settings.word_list import read_word_list

    return read_word_list(Path(options.user_words), "+".join(_languages(options)))
