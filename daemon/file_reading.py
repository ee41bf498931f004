"""From the pages of an image file or PDF to pages that have been read. `convert` and the inbox share it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import cast

from scanwright.daemon.dividing import Divide, Piece, read_divided, read_photographed
from scanwright.drivers.images.files import ImageFile
from scanwright.drivers.images.pages import Detail, PdfPlace, Scan, TypesetPage, TypesetWord
from scanwright.engine.compress.coded import Picture
from scanwright.engine.formats.sources.source_page import SourcePage
from scanwright.engine.language.cjk import count_in
from scanwright.engine.reading.reader import Reader
from scanwright.engine.records import Block, Box, Line, Page, Word, enclosing
from scanwright.engine.sheet.paper import paper_box
from scanwright.engine.sheet.straighten import straightened
from scanwright.engine.structure.tables import with_tables

_SURE, _SHORTEST_WORD = 0.8, 2
"""The confidence and the letters of a word that shows a picture to hold text: photographs give stray readings too."""
_SAME_WORD = 0.4
"""The share of letters that two readings of one word have in common, at least."""
_LONGEST_STAMP = 100
"""Words. With more real text than this, and than its picture holds, a page is typeset and keeps that picture."""


@dataclass(frozen=True)
class Treatment:
    """What is done to a scan besides reading it."""

    crop: bool = False
    straighten: bool = False
    divide: Divide = "none"


def read_pieces(
    file: ImageFile, index: int, reader: Reader, wanted: Treatment, heartbeat: Callable[[], object] = lambda: None
) -> list[Piece]:
    """The one or more pages that a page of the file makes."""
    scan = file.page(index, _detail(reader, colours=wanted.crop))  # they tell a photographed sheet from its table
    source = SourcePage(file.path.resolve(), index)
    if isinstance(scan, TypesetPage):
        return [Piece(_kept(scan, source))]
    place = scan.place
    # What a PDF's page shows besides its scan would no longer lie on its place.
    if (place and (place.typeset or place.crop or place.annotated)) or not (
        pieces := _cut(scan, reader, wanted, heartbeat)
    ):
        if scan.pixels.ndim == 3 and _detail(reader) == "grey":  # a JPEG's own grey, as without `crop`
            scan = cast(Scan, file.page(index, "grey"))
        intake = reader.take_in_whole(scan.pixels, scan.dpi)
        if not (wanted.crop or wanted.straighten):  # nothing else needs the pixels, which are the largest array
            scan = replace(scan, pixels=scan.pixels[:0].copy())
        return [Piece(_whole(reader.complete(intake, scan.jpeg).page, scan, source, reader, wanted))]
    if place:
        pieces[0] = pieces[0]._replace(page=_in_place_of(pieces[0].page, source))
    return pieces


def _cut(scan: Scan, reader: Reader, wanted: Treatment, heartbeat: Callable[[], object]) -> list[Piece]:
    """A photographed book is made flat before it is divided, but items may be the sheets of one photograph."""
    if wanted.divide == "items" and (items := read_divided(scan.pixels, scan.dpi, reader, "items", heartbeat)):
        return items
    flat = read_photographed(scan.pixels, scan.dpi, reader, heartbeat) if wanted.crop else None
    pixels, dpi = (flat.pixels, flat.page.dpi) if flat and flat.pixels is not None else (scan.pixels, scan.dpi)
    pages = read_divided(pixels, dpi, reader, "book", heartbeat) if wanted.divide == "book" else []
    return pages or ([flat] if flat else [])


def _in_place_of(page: Page, source: SourcePage) -> Page:
    """The first piece takes over the PDF's page, so that bookmarks lead to it and the file keeps all else."""
    matrix = (72 * page.width / page.dpi[0], 0, 0, 72 * page.height / page.dpi[1], 0, 0)
    return replace(page, picture=replace(source, scan=page, matrix=matrix, cut_out=True))


def _whole(page: Page, scan: Scan, source: SourcePage, reader: Reader, wanted: Treatment) -> Page:
    place = scan.place
    # Text shows which way is up better than a camera's tag does.
    page = page if page.words else replace(page, rotation=scan.rotation)
    if place and place.typeset:
        return _stamped(page, place, place.typeset, source, reader.compression != "original")
    if wanted.crop and not (place and place.crop):
        page = replace(page, crop=paper_box(scan.pixels, scan.dpi))
    if wanted.straighten and not (place and (place.crop or place.annotated)):  # which would be out of place
        page = straightened(page, scan.pixels)
    return _placed(page, place, source) if place else page


def page_as_image(file: ImageFile, index: int) -> Page:
    """For a page that decodes but could not be read."""
    from scanwright.engine.compress.unread import unread_page

    scan, source = file.page(index, "original"), SourcePage(file.path.resolve(), index)
    if isinstance(scan, TypesetPage):
        return _kept(scan, source)
    if scan.place and scan.place.typeset:
        return _kept(scan.place.typeset, source)
    page = replace(unread_page(scan.pixels, scan.dpi, scan.jpeg), rotation=scan.rotation)
    return _placed(page, scan.place, source) if scan.place else page


def _detail(reader: Reader, colours: bool = False) -> Detail:
    # The network reads under coloured stamps, and tuned kernels mix the colours in their own way.
    if reader.compression == "original" or reader.keep_scan:
        return "original"
    if reader.engine == "classic" and reader.compression is None and reader.kernels is None and not colours:
        return "grey"
    return "colour"


def _stamped(page: Page, place: PdfPlace, typeset: TypesetPage, source: SourcePage, may_compress: bool) -> Page:
    """A page with real text and a large picture, of which `page` is the reading."""
    stamp = [(word.text, Box(*word[1:])) for line in place.stamp for word in line]
    new = _only(page, lambda word: not any(_is_typeset(word, *each) for each in stamp))
    found, read = _sure_words(new), _sure_words(page)
    if 2 * found <= read:  # it has no words, or they were read before and that text lies under the picture
        return _kept(typeset, source)
    if len(stamp) > max(found, _LONGEST_STAMP):  # a typeset page with some words in a picture
        return _placed(replace(new, rotation=0, picture=Picture(None)), place, replace(source, replaces="nothing"))
    if place.images_alone and may_compress:
        return _placed(new, place, replace(source, replaces="images"))
    return _placed(replace(new, picture=Picture(None)), place, replace(source, replaces="nothing"))


def _placed(page: Page, place: PdfPlace, source: SourcePage) -> Page:
    """The PDF gets all that was read. Other formats get what the page shows: its stamp too, but nothing cropped."""
    source = replace(source, scan=page, matrix=place.matrix)
    page = replace(page, blocks=page.blocks + _blocks(place.stamp) + _blocks(place.remarks), picture=source)
    if not place.crop:
        return page
    crop = Box(*place.crop)
    return replace(_only(page, lambda word: _lies_in(word.box, crop)), crop=crop)


def _kept(page: TypesetPage, source: SourcePage) -> Page:
    return with_tables(Page(page.width, page.height, page.dpi, _blocks(page.lines), picture=source))


def _sure_words(page: Page) -> int:
    return sum(word.confidence >= _SURE and count_in(word.text, str.isalnum) >= _SHORTEST_WORD for word in page.words)


def _is_typeset(word: Word, text: str, box: Box) -> bool:
    """Whether the page has this word already. A watermark across it is another text."""
    from rapidfuzz.distance import Indel  # only PDFs need it

    return _lies_in(word.box, box) and Indel.normalized_similarity(word.text, text) >= _SAME_WORD


def _only(page: Page, wanted: Callable[[Word], bool]) -> Page:
    blocks = []
    for block in page.blocks:
        if (lines := _only_in(block.lines, wanted)) or not block.lines:
            cells = tuple(replace(cell, lines=kept) for cell in block.cells if (kept := _only_in(cell.lines, wanted)))
            blocks.append(replace(block, lines=lines, cells=cells))
    return replace(page, blocks=tuple(blocks))


def _only_in(lines: tuple[Line, ...], wanted: Callable[[Word], bool]) -> tuple[Line, ...]:
    kept = []
    for line in lines:
        if (words := tuple(filter(wanted, line.words))) == line.words:
            kept.append(line)
        elif words:
            kept.append(replace(line, words=words, box=enclosing([word.box for word in words])))
    return tuple(kept)


def _lies_in(box: Box, other: Box) -> bool:
    """By its middle."""
    x, y = (box.left + box.right) / 2, (box.top + box.bottom) / 2
    return other.left <= x <= other.right and other.top <= y <= other.bottom


def _blocks(typeset: list[list[TypesetWord]]) -> tuple[Block, ...]:
    lines = tuple(_line(words) for words in typeset)
    return (Block("text", enclosing([line.box for line in lines]), lines),) if lines else ()


def _line(typeset: list[TypesetWord]) -> Line:
    words = tuple(
        Word(text, Box(left, top, right, bottom), 1.0, (left, bottom), (right, bottom))
        for text, left, top, right, bottom in typeset
    )
    box = enclosing([word.box for word in words])
    return Line(words, box, ascent=box.bottom - box.top, descent=0.0)
