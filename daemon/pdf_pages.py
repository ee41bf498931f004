"""What becomes of a PDF's page, judged by what it shows.

Its real text is believed unless the page shows other letters. Whatever else looks like print is read. Our picture takes
the place of the page's own only where that is a scan, and the picture holds all of it; any other page is kept as it
is, and gains the words that it lacked.
"""

import copy
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from scanwright.drivers.images.files import ImageFile
from scanwright.drivers.images.pages import PdfPlace, Scan, TypesetPage, TypesetWord
from scanwright.engine.compress.coded import Picture
from scanwright.engine.formats.facts import Note
from scanwright.engine.formats.sources.source_page import SourcePage
from scanwright.engine.ink.grey import to_grey
from scanwright.engine.language.cjk import count_in
from scanwright.engine.reading.reader import Reader
from scanwright.engine.reading.typeset import SizedWord, laid_out
from scanwright.engine.reading.typeset_checks import covers_all_print, fonts_with_other_letters
from scanwright.engine.records import Block, Box, Line, Page, Word, enclosing

_SURE, _SHORTEST_WORD = 0.8, 2
"""The confidence and the letters of a word that shows a picture to hold text: photographs give stray readings too."""
_SAME_WORD = 0.4
"""The share of letters that two readings of one word have in common, at least."""
_STRAY = 0.05
"""The share of a picture's words that any two readings of it place differently."""
_LONGEST_STAMP = 100
"""Words. With more real text than this, and than its picture holds, a page is typeset and keeps that picture."""
_SCAN_COVER, _SMALL_SCAN_COVER, _OUTWEIGHS = 0.5, 0.1, 4
"""Shares of a page that its images cover if it is a scan; the smaller, as of a receipt on a court's sheet, counts if
they take so many times the room of the words."""


def page_with_text(file: ImageFile, content: Scan | TypesetPage, reader: Reader, source: SourcePage) -> Page:
    """Return a page that has real text, or is damaged. `content` is a scan of all else on it, if there is more."""
    place = content.place if isinstance(content, Scan) else None
    typeset = place.typeset if place else content
    assert isinstance(typeset, TypesetPage)
    if typeset.is_damaged:
        return kept(typeset, source)
    if wrong := _fonts_with_wrong_letters(typeset, reader):
        return _read_from_picture(file, wrong, reader, source)
    if isinstance(content, Scan) and place and (page := _with_read_words(content, place, reader, source)):
        return page
    page = Page(typeset.width, typeset.height, typeset.dpi, picture=source)
    words = [word for line in (*typeset.lines, *typeset.remarks) for word in line]
    return laid_out(page, _sized(words), typeset.grey)


def kept(typeset: TypesetPage, source: SourcePage) -> Page:
    """Return the page as it is, with its lines in the file's own order. This needs none of the engine's kernels."""
    if typeset.is_damaged:
        said = f"Page {source.index + 1} has a damaged image, so it could not be read, and is kept as it was."
        source = replace(source, note=Note(said, warning=True, source=source.path, partial=True))
    return Page(typeset.width, typeset.height, typeset.dpi, _block_of(typeset.lines), picture=source)


def scanned_page(page: Page, scan: Scan, source: SourcePage) -> Page:
    """Return the reading `page` of a scan without real text, in its place on the PDF's page."""
    assert scan.place
    if not scan.place.is_complete:
        page, source = replace(page, picture=Picture(None)), replace(source, replaces="nothing")
    return _placed(page, [], scan, source)


def _text_reader(reader: Reader) -> Reader:
    """Return a reader of the same document that codes no picture."""
    alone = copy.copy(reader)
    alone.compression, alone.keep_scan = None, False
    return alone


def _fonts_with_wrong_letters(typeset: TypesetPage, reader: Reader) -> set[int]:
    runs: dict[int, list[list[SizedWord]]] = {}
    for line in typeset.lines:
        for font in {word.font for word in line if not word.is_hidden}:
            runs.setdefault(font, []).append(_sized([one for one in line if one.font == font and not one.is_hidden]))
    return fonts_with_other_letters(runs, typeset.grey, _text_reader(reader).read)


def _read_from_picture(file: ImageFile, wrong: set[int], reader: Reader, source: SourcePage) -> Page:
    """Return the page with the words of the `wrong` fonts as they are read, in a text layer that stands for all."""
    scan = file.drawn(source.index, remarks=False)
    assert scan.place
    page = replace(_text_reader(reader).read(scan.pixels, scan.dpi), rotation=0, picture=Picture(None))
    right = [word for line in scan.place.stamp for word in line if word.font not in wrong and not word.is_hidden]
    said = (
        f"The text of page {source.index + 1} has other letters than the page shows, so it was read from the picture."
    )
    note = Note(f"{said} Some viewers still copy the wrong letters.", warning=True, source=source.path)
    page = laid_out(page, _read_words(_only(page, _lacked_by(right))) + _sized(right), to_grey(scan.pixels))
    return _placed(page, [], scan, replace(source, replaces="text", note=note))


def _with_read_words(scan: Scan, place: PdfPlace, reader: Reader, source: SourcePage) -> Page | None:
    """Return the page with the words that its pictures and outlines show; None if it has them all already."""
    stamp = [word for line in place.stamp for word in line]
    if covers_all_print([_word(each).box for each in stamp], to_grey(scan.pixels), scan.dpi):
        return None
    shown = [word for word in stamp if not word.is_hidden]
    room = sum((word.right - word.left) * (word.bottom - word.top) for word in shown) / np.prod(scan.pixels.shape[:2])
    is_scan = place.image_cover >= min(_SCAN_COVER, max(_SMALL_SCAN_COVER, _OUTWEIGHS * room))
    may_compress = is_scan and place.images_alone and place.is_complete and reader.compression != "original"
    page = (reader if may_compress else _text_reader(reader)).read(scan.pixels, scan.dpi)
    new = _only(page, _lacked_by(stamp))
    found, read = _sure_words(new), _sure_words(page)
    if found <= _STRAY * read:
        return None
    is_typeset = len(shown) > max(found, _LONGEST_STAMP) or not is_scan
    if is_typeset:
        new = replace(new, rotation=0)
    if may_compress and not is_typeset and 2 * found > read:
        source = replace(source, replaces="images")
    else:
        new, source = replace(new, picture=Picture(None)), replace(source, replaces="nothing")
    on_print = _boxes([word.box for word in page.words])
    stamp = [word for word in stamp if not word.is_hidden or _holds_middle(_word(word).box, on_print).any()]
    return _placed(new, stamp, scan, source)


def _placed(page: Page, stamp: list[TypesetWord], scan: Scan, source: SourcePage) -> Page:
    """Give the PDF all that was read, and the other formats what the page shows: its real text too, nothing cropped."""
    assert scan.place
    source = replace(source, scan=page, matrix=scan.place.matrix)
    if typeset := [*stamp, *(word for line in scan.place.remarks for word in line)]:
        page = laid_out(page, _read_words(page) + _sized(typeset), to_grey(scan.pixels))
    page = replace(page, picture=source)
    if not scan.place.crop:
        return page
    crop = Box(*scan.place.crop)
    return replace(_only(page, lambda word: bool(_holds_middle(crop, _boxes([word.box]))[0])), crop=crop)


def _sure_words(page: Page) -> int:
    return sum(word.confidence >= _SURE and count_in(word.text, str.isalnum) >= _SHORTEST_WORD for word in page.words)


def _lacked_by(typeset: Sequence[TypesetWord]) -> Callable[[Word], bool]:
    """Return a test of whether a word is new to the page. A watermark across it is another text, an earlier OCR not."""
    from rapidfuzz.distance import Indel  # only PDFs need it

    boxes = _boxes([_word(each).box for each in typeset])

    def is_lacked(word: Word) -> bool:
        x, y = (word.box.left + word.box.right) / 2, (word.box.top + word.box.bottom) / 2
        is_there = (boxes[:, :2] <= (x, y)).all(axis=1) & (boxes[:, 2:] >= (x, y)).all(axis=1)
        there = [typeset[number] for number in np.flatnonzero(is_there | _holds_middle(word.box, boxes)).tolist()]
        return not any(
            one.is_hidden or word.text in one.text or Indel.normalized_similarity(word.text, one.text) >= _SAME_WORD
            for one in there
        )

    return is_lacked


def _boxes(boxes: Sequence[Box]) -> np.ndarray:
    return np.array(boxes, np.float64).reshape(-1, 4)


def _holds_middle(box: Box, others: np.ndarray) -> np.ndarray:
    middles = (others[:, :2] + others[:, 2:]) / 2
    return ((middles >= box[:2]) & (middles <= box[2:])).all(axis=1)


def _only(page: Page, wanted: Callable[[Word], bool]) -> Page:
    blocks = []
    for block in page.blocks:
        if (lines := _only_in(block.lines, wanted)) or not block.lines:
            cells = tuple(replace(cell, lines=left) for cell in block.cells if (left := _only_in(cell.lines, wanted)))
            blocks.append(replace(block, lines=lines, cells=cells))
    return replace(page, blocks=tuple(blocks))


def _only_in(lines: tuple[Line, ...], wanted: Callable[[Word], bool]) -> tuple[Line, ...]:
    left = []
    for line in lines:
        if (words := tuple(filter(wanted, line.words))) == line.words:
            left.append(line)
        elif words:
            left.append(replace(line, words=words, box=enclosing([word.box for word in words])))
    return tuple(left)


def _read_words(page: Page) -> list[SizedWord]:
    return [SizedWord(word, line.ascent) for block in page.blocks for line in block.lines for word in line.words]


def _sized(typeset: Sequence[TypesetWord]) -> list[SizedWord]:
    return [SizedWord(_word(word), word.ascent) for word in typeset]


def _word(typeset: TypesetWord) -> Word:
    start, end = ((round(point.real, 1), round(point.imag, 1)) for point in (typeset.start, typeset.end))
    return Word(typeset.text, Box(*typeset[1:5]), 1.0, start, end)


def _block_of(typeset: list[list[TypesetWord]]) -> tuple[Block, ...]:
    lines = []
    for line in typeset:
        words = tuple(map(_word, line))
        lines.append(Line(words, enclosing([word.box for word in words]), line[0].ascent, 0.0))
    return (Block("text", enclosing([line.box for line in lines]), tuple(lines)),) if lines else ()
