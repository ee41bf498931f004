"""From the pages of an image file or PDF to pages that have been read. `convert` and the inbox share it."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from scanwright.drivers.images.files import ImageFile
from scanwright.drivers.images.pages import Detail, Scan, TypesetPage, TypesetWord
from scanwright.engine.compress.coded import KeptPage
from scanwright.engine.reading.reader import Reader
from scanwright.engine.records import Block, Box, Line, Page, Word

_LEAST_SKEW = 0.15
"""Degrees. Less cannot be seen, and is not worth the blur of resampling."""


def read_file(path: Path, reader: Reader) -> Iterator[Page]:
    with ImageFile(path) as file:
        for index in range(len(file)):
            yield read_page(file, index, reader)


def read_page(file: ImageFile, index: int, reader: Reader, *, crop: bool = False, straighten: bool = False) -> Page:
    scan = file.page(index, _detail(reader))
    if isinstance(scan, TypesetPage):
        return _kept(scan, KeptPage(file.path.resolve(), index))
    page = reader.read(scan.pixels, scan.dpi, scan.jpeg)
    if straighten and abs(page.skew) >= _LEAST_SKEW:
        from scanwright.engine.sheet.straighten import straighten as straightened

        scan = replace(scan, pixels=straightened(scan.pixels, page.skew), jpeg=None)
        page = reader.read(scan.pixels, scan.dpi)
    if crop:
        from scanwright.engine.sheet.paper import paper_box

        page = replace(page, crop=paper_box(scan.pixels, scan.dpi))
    # Text shows which way is up better than a camera's tag does.
    return page if page.words else replace(page, rotation=scan.rotation)


def page_as_image(file: ImageFile, index: int) -> Page:
    """For a page that decodes but could not be read."""
    from scanwright.engine.compress.unread import unread_page

    scan = file.page(index, "original")
    if not isinstance(scan, Scan):
        return _kept(scan, KeptPage(file.path.resolve(), index))
    return replace(unread_page(scan.pixels, scan.dpi, scan.jpeg), rotation=scan.rotation)


def _detail(reader: Reader) -> Detail:
    if reader.compression is None and reader.kernels is None:  # tuned kernels mix the colours in their own way
        return "grey"
    return "original" if reader.compression == "original" else "colour"


def _kept(page: TypesetPage, source: KeptPage) -> Page:
    lines = tuple(_line(words) for words in page.lines)
    blocks = (Block("text", _around([line.box for line in lines]), lines),)
    return Page(page.width, page.height, page.dpi, blocks, picture=source)


def _line(typeset: list[TypesetWord]) -> Line:
    words = tuple(
        Word(text, Box(left, top, right, bottom), 1.0, (left, bottom), (right, bottom))
        for text, left, top, right, bottom in typeset
    )
    box = _around([word.box for word in words])
    return Line(words, box, ascent=box.bottom - box.top, descent=0.0)


def _around(boxes: list[Box]) -> Box:
    left, top, right, bottom = zip(*boxes, strict=True)
    return Box(min(left), min(top), max(right), max(bottom))
