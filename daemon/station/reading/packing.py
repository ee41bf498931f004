"""Writes one document of a job as a parcel: its files, its text, a thumbnail and its label."""

import io
import logging
import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

from scanwright.daemon.dividing import Piece
from scanwright.daemon.errors import one_line
from scanwright.daemon.station.reading.arranging import Sheet
from scanwright.daemon.station.reading.headline.dating import date_of
from scanwright.daemon.station.reading.headline.titling import title_of
from scanwright.daemon.station.spool.jobs import Job
from scanwright.daemon.station.spool.page_file import PageFile
from scanwright.daemon.station.spool.parcel import Label, Parcel
from scanwright.engine.errors import EngineError, OutputError
from scanwright.engine.formats.document import DocumentWriter
from scanwright.engine.formats.facts import Note
from scanwright.engine.language.catalogue import parse_languages
from scanwright.engine.records import Page, Pixels

log = logging.getLogger(__name__)

MOST_PAGES_NAMED = 10
THUMBNAIL_PIXELS = 256
THUMBNAIL_SAMPLES = 3  # across and down for each pixel: enough for text to look like text


class ReadPage(NamedTuple):
    page: Page
    sheet: Sheet
    recognised: bool
    cut_at_mm: int | None = None
    """Where the feeder stopped, if the sheet seems to go on."""
    is_item: bool = False
    thumbnail: bytes | None = None
    """Of a page whose pixels are not those in the spool."""


def scan_pixels(file: PageFile) -> Pixels:
    """Mapped, not loaded: it is mostly sampled, and the engine holds a page's worth already."""
    shape = (file.lines(), file.header.width, 3)[: 3 if file.header.channels == 3 else 2]
    return np.asarray(np.memmap(file.file, np.uint8, "c", file.offset, shape))


def read_piece(piece: Piece, sheet: Sheet) -> ReadPage:
    thumbnail = None if piece.pixels is None else _thumbnail(piece.pixels, piece.page)
    return ReadPage(piece.page, sheet, recognised=True, is_item=piece.is_item, thumbnail=thumbnail)


def pack(job: Job, place: int, pages: Sequence[ReadPage], heartbeat: Callable[[], None]) -> None:
    parcel = Parcel(job.drafts / f"{job.id}-{place:03}", _label(job, pages))
    parcel.folder.mkdir(parents=True)
    targets = {name: parcel.file(name) for name in parcel.label.formats}
    try:
        with DocumentWriter(targets, title=parcel.label.title or None, created=job.created) as writer:
            for each in pages:
                writer.add(each.page)
                heartbeat()
    except OutputError as error:
        # A full disk is no fault of the pages, and must not count against them.
        raise error.__cause__ if isinstance(error.__cause__, OSError) else error from None
    notes = [*writer.notes, *_cut_short(pages), *_unread(pages)]
    for note in notes:
        name = job.original.path if job.original else f"job {job.id}"
        log.log(logging.WARNING if note.warning else logging.INFO, "%s: %s", name, note.text)
    if notes:
        parcel.notes.write_text("\n".join(one_line(note.text) for note in notes), encoding="utf-8")
    parcel.text.write_text("\f".join(each.page.text for each in pages), encoding="utf-8", errors="replace")
    if pages[0].thumbnail:
        parcel.thumbnail.write_bytes(pages[0].thumbnail)
    elif (pixels := _first_pixels(job, pages[0].sheet.number)) is not None:
        parcel.thumbnail.write_bytes(_thumbnail(pixels, pages[0].page))
    parcel.save()


def _unread(pages: Sequence[ReadPage]) -> list[Note]:
    counts = {number: len(each.page.unread) for number, each in enumerate(pages, 1) if each.page.unread}
    if not counts:
        return []
    places = sum(counts.values())
    what = f"Text could not be read in {places} place{'s' * (places > 1)} on {_named(list(counts))}"
    return [Note(f"{what}. It is in the picture, but a search will not find it.")]


def _cut_short(pages: Sequence[ReadPage]) -> list[Note]:
    lengths = {number: each.cut_at_mm for number, each in enumerate(pages, 1) if each.cut_at_mm}
    if not lengths:
        return []
    what = f"The scan of {_named(list(lengths))} stopped at its limit of {max(lengths.values())} mm"
    remedy = "keep the paper, and set a greater length (`scan.paper`, or `page-height` and `br-y` in `scan.options`)"
    return [Note(f"{what}. If the sheet is longer, its end is missing: {remedy}.", warning=True)]


def _named(numbers: list[int]) -> str:
    listed = ", ".join(map(str, numbers[:MOST_PAGES_NAMED]))
    return f"page{'s' * (len(numbers) > 1)} {listed}{' and others' * (len(numbers) > MOST_PAGES_NAMED)}"


def _label(job: Job, pages: Sequence[ReadPage]) -> Label:
    output, first = job.profile.output, pages[0].page
    formats = set(output.formats) if all(each.recognised for each in pages) else {"pdf", *output.formats}
    found = date_of(first, first.languages or _languages_asked(job), job.created.date())
    sources = [job.input] if job.original else [job.page(each.sheet.number) for each in pages]
    return Label(
        profile=job.profile_name,
        created=job.created.isoformat(),
        last_line_at=max(path.stat().st_mtime for path in sources),
        pages=len(pages),
        formats=[name for name in dict.fromkeys(["pdf", *output.formats]) if name in formats],
        title=title_of(first),
        document_date=found.isoformat() if found else None,
        original=Path(job.original.path).stem if job.original else "",
        folder=str(output.folder),
        name=job.name or output.name,
        file_mode=output.file_mode,
        command=list(output.command),
    )


def _languages_asked(job: Job) -> tuple[str, ...]:
    """For a page that was not read. A pack that has gone must not keep it from being delivered."""
    try:
        return tuple(language.code for language in parse_languages(job.profile.language)) or ("eng",)
    except EngineError:
        return ("eng",)


def _first_pixels(job: Job, number: int) -> Pixels | None:
    """None for a typeset PDF page, which has no pixels."""
    if not job.original:
        with PageFile(job.page(number)) as file:
            return scan_pixels(file)
    from scanwright.drivers.images.files import ImageFile

    with ImageFile(job.input) as input_file:
        return getattr(input_file.page(number - 1), "pixels", None)


def _thumbnail(pixels: Pixels, page: Page) -> bytes:
    if page.crop:
        pixels = pixels[page.crop.top : page.crop.bottom, page.crop.left : page.crop.right]
    step = math.ceil(max(pixels.shape[:2]) / (THUMBNAIL_PIXELS * THUMBNAIL_SAMPLES))
    image = Image.fromarray(np.ascontiguousarray(pixels[::step, ::step])).reduce(THUMBNAIL_SAMPLES)
    buffer = io.BytesIO()
    image.rotate(-page.rotation, expand=True).save(buffer, "JPEG", quality=80)
    return buffer.getvalue()
