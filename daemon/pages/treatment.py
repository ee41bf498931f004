"""What is done to one page, whether it comes from a scanner or a file: it is judged, divided if wanted, and read."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from scanwright.daemon.dividing import Divide, Piece, read_divided
from scanwright.daemon.pages.arranging import Role, Sorting
from scanwright.daemon.settings.schema import DocumentSettings
from scanwright.engine.records import Box, Dpi, Page, Pixels
from scanwright.engine.sheet.blank import is_blank
from scanwright.engine.sheet.paper import paper_box
from scanwright.engine.sheet.separator import is_separator
from scanwright.engine.sheet.straighten import straightened

if TYPE_CHECKING:  # the station delivers pages as images even if the engine cannot be loaded
    from scanwright.daemon.file_reading import Treatment
    from scanwright.drivers.images.files import ImageFile
    from scanwright.engine.reading.reader import Reader

Heartbeat = Callable[[], object]


class TreatedPage(NamedTuple):
    pieces: list[Piece]
    """The page, or the several that it was divided into."""
    role: Role = Role()
    """Whether it is blank or a separator."""
    recognised: bool = True
    """False for a page that is only its image, since reading it failed."""
    undivided: bool = False
    """True if it was to be divided, and no items or no book were found on it."""

    def role_of(self, piece: Piece, sorting: Sorting) -> Role:
        return self.role._replace(alone=sorting.separate and piece.is_item)


def judge(pixels: Pixels, dpi: Dpi, sorting: Sorting) -> Role:
    return Role(
        blank=sorting.drop_blank and is_blank(pixels, dpi), separator=sorting.split and is_separator(pixels, dpi)
    )


def treat_scan(
    pixels: Pixels,
    dpi: Dpi,
    finish: Callable[[], Page],
    reader: "Reader",
    wanted: DocumentSettings,
    sorting: Sorting,
    heartbeat: Heartbeat,
) -> TreatedPage:
    """Treat a scan that the reader has been following. `finish` completes that reading."""

    def survey() -> tuple[Role, Box | None]:
        return judge(pixels, dpi, sorting), paper_box(pixels, dpi) if wanted.crop else None

    with ThreadPoolExecutor(1) as beside:
        surveyed = beside.submit(survey)
        to_divide = wanted.divide != "none" and surveyed.result()[0] == Role()
        if to_divide and (pieces := read_divided(pixels, dpi, reader, wanted.divide, heartbeat)):
            return _concluded(pieces, Role(), wanted.divide, reader)
        page, (role, crop) = finish(), surveyed.result()
    page = replace(page, crop=crop, rotation=page.rotation if wanted.upright else 0)
    if wanted.straighten:
        page = straightened(page, pixels)
    return _concluded([Piece(page)], role, wanted.divide, reader)


def treat_file_page(
    file: "ImageFile",
    index: int,
    reader: "Reader",
    wanted: "Treatment",
    sorting: Sorting,
    heartbeat: Heartbeat = lambda: None,
) -> TreatedPage:
    from scanwright.daemon.file_reading import read_pieces

    role = _judge_file_page(file, index, sorting)
    if role != Role():
        wanted = replace(wanted, divide="none")
    return _concluded(read_pieces(file, index, reader, wanted, heartbeat), role, wanted.divide, reader)


def scan_as_image(pixels: Pixels, dpi: Dpi) -> TreatedPage:
    from scanwright.engine.compress.unread import unread_page

    return TreatedPage([Piece(unread_page(pixels, dpi))], recognised=False)


def file_page_as_image(file: "ImageFile", index: int) -> TreatedPage:
    from scanwright.daemon.file_reading import page_as_image

    return TreatedPage([Piece(page_as_image(file, index))], recognised=False)


def _judge_file_page(file: "ImageFile", index: int, sorting: Sorting) -> Role:
    """Judge the pixels of a scan. A PDF's page that shows anything besides them always stays."""
    from scanwright.drivers.images.pages import Scan

    if not (sorting.drop_blank or sorting.split):
        return Role()
    scan = file.page(index, "colour")
    if not isinstance(scan, Scan) or (scan.place and (scan.place.typeset or scan.place.annotated)):
        return Role()
    return judge(scan.pixels, scan.dpi, sorting)


def _concluded(pieces: list[Piece], role: Role, divide: Divide, reader: "Reader") -> TreatedPage:
    if role.separator:
        reader.new_document()
    divided = len(pieces) > 1 or pieces[0].is_item
    return TreatedPage(pieces, role, undivided=divide != "none" and role == Role() and not divided)
