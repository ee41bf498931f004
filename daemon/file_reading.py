"""From the pages of an image file or PDF to pages that have been read. `convert` and the inbox share it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import cast

from scanwright.daemon.dividing import Divide, Piece, read_divided, read_photographed
from scanwright.daemon.pdf_pages import kept, page_with_text, scanned_page
from scanwright.drivers.images.files import ImageFile
from scanwright.drivers.images.pages import Detail, Scan, TypesetPage
from scanwright.engine.compress.unread import unread_page
from scanwright.engine.formats.sources.source_page import SourcePage
from scanwright.engine.reading.reader import Reader
from scanwright.engine.records import Page
from scanwright.engine.sheet.paper import paper_box
from scanwright.engine.sheet.straighten import straightened


@dataclass(frozen=True)
class Treatment:
    """What is done to a scan besides reading it."""

    crop: bool = False
    straighten: bool = False
    divide: Divide = "none"


def read_pieces(
    file: ImageFile, index: int, reader: Reader, wanted: Treatment, heartbeat: Callable[[], object] = lambda: None
) -> list[Piece]:
    """Return the one or more pages that a page of the file makes."""
    scan = file.page(index, _detail(reader, colours=wanted.crop))  # they tell a photographed sheet from its table
    source = _source(file, index, scan, reader.keep_scan)
    if isinstance(scan, TypesetPage) or (scan.place and scan.place.typeset):
        return [Piece(page_with_text(file, scan, reader, source))]
    place = scan.place
    # What a PDF's page shows besides its scan would no longer lie on its place.
    is_fixed = place is not None and bool(place.crop or place.annotated)
    if not is_fixed and (pieces := _cut(scan, reader, wanted, heartbeat)):
        if place:
            pieces[0] = pieces[0]._replace(page=_in_place_of(pieces[0].page, source))
        return pieces
    if scan.pixels.ndim == 3 and _detail(reader) == "grey":  # a JPEG's own grey, as without `crop`
        scan = cast(Scan, file.page(index, "grey"))
    if place and not place.is_complete:  # the page is kept as it is
        wanted = Treatment()
    intake = reader.take_in_whole(scan.pixels, scan.dpi)
    if not (wanted.crop or wanted.straighten or (place and place.remarks)):  # which alone need the largest array
        scan = replace(scan, pixels=scan.pixels[:0].copy())
    return [Piece(_whole(reader.complete(intake, scan.jpeg).page, scan, source, wanted))]


def _source(file: ImageFile, index: int, scan: Scan | TypesetPage, keep_scan: bool) -> SourcePage:
    source = SourcePage(file.path.resolve(), index)
    shows_more = isinstance(scan, TypesetPage) or (scan.place and (scan.place.typeset or scan.place.annotated))
    if not (keep_scan and shows_more):
        return source
    drawn = file.drawn(index, remarks=True)
    return replace(source, shown=replace(unread_page(drawn.pixels, drawn.dpi), picture=None))


def _cut(scan: Scan, reader: Reader, wanted: Treatment, heartbeat: Callable[[], object]) -> list[Piece]:
    """Cut the scan up. A photographed book is made flat first, but items may be the sheets of one photograph."""
    if wanted.divide == "items" and (items := read_divided(scan.pixels, scan.dpi, reader, "items", heartbeat)):
        return items
    flat = read_photographed(scan.pixels, scan.dpi, reader, heartbeat) if wanted.crop else None
    pixels, dpi = (flat.pixels, flat.page.dpi) if flat and flat.pixels is not None else (scan.pixels, scan.dpi)
    pages = read_divided(pixels, dpi, reader, "book", heartbeat) if wanted.divide == "book" else []
    return pages or ([flat] if flat else [])


def _in_place_of(page: Page, source: SourcePage) -> Page:
    """Let the first piece take over the PDF's page, so that bookmarks lead to it and the file keeps all else."""
    matrix = (72 * page.width / page.dpi[0], 0, 0, 72 * page.height / page.dpi[1], 0, 0)
    return replace(page, picture=replace(source, scan=page, matrix=matrix, cut_out=True))


def _whole(page: Page, scan: Scan, source: SourcePage, wanted: Treatment) -> Page:
    place = scan.place
    # Text shows which way is up better than a camera's tag does.
    page = page if page.words else replace(page, rotation=scan.rotation)
    if wanted.crop and not (place and place.crop):
        page = replace(page, crop=paper_box(scan.pixels, scan.dpi))
    if wanted.straighten and not (place and (place.crop or place.annotated)):  # which would be out of place
        page = straightened(page, scan.pixels)
    return scanned_page(page, scan, source) if place else page


def page_as_image(file: ImageFile, index: int) -> Page:
    """Return a page that decodes but could not be read."""
    scan = file.page(index, "original")
    source = _source(file, index, scan, keep_scan=True)
    if isinstance(scan, TypesetPage):
        return kept(scan, source)
    if scan.place and scan.place.typeset:
        return kept(scan.place.typeset, source)
    page = replace(unread_page(scan.pixels, scan.dpi, scan.jpeg), rotation=scan.rotation)
    if not scan.place:
        return page
    return scanned_page(page, replace(scan, place=replace(scan.place, remarks=[])), source)  # layout may be what failed


def _detail(reader: Reader, colours: bool = False) -> Detail:
    # The network reads under coloured stamps, and tuned kernels mix the colours in their own way.
    if reader.compression == "original" or reader.keep_scan:
        return "original"
    if reader.engine == "classic" and reader.compression is None and reader.kernels is None and not colours:
        return "grey"
    return "colour"
