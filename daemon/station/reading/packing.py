"""Writes one document of a job for the outbox: its files, its text, a thumbnail, its record and the scans to keep.

The results of its pages are loaded one at a time, so its length costs no memory.
"""

import contextlib
import hashlib
import os
import shutil
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from scanwright.daemon.station.events.kinds import Event
from scanwright.daemon.station.reading.flaws import Flaws
from scanwright.daemon.station.reading.headline.dating import date_of
from scanwright.daemon.station.reading.headline.sender import sender_of
from scanwright.daemon.station.reading.headline.titling import title_of
from scanwright.daemon.station.reading.planning import Plan, PlannedPage
from scanwright.daemon.station.reading.results import Result, load_result
from scanwright.daemon.station.reading.thumbnails import thumbnail, turned
from scanwright.daemon.station.spool.job_queue import LostResultError
from scanwright.daemon.station.spool.jobs import Job
from scanwright.daemon.station.spool.page_file import PageFile
from scanwright.daemon.station.spool.page_list import Entry
from scanwright.daemon.station.spool.stored_document import DocumentRecord, StoredDocument
from scanwright.engine.errors import EngineError, OutputError
from scanwright.engine.formats.document import DocumentWriter
from scanwright.engine.formats.sources.source_page import SourcePage
from scanwright.engine.language.catalogue import parse_languages
from scanwright.engine.records import Page, Pixels


def scan_pixels(file: PageFile) -> Pixels:
    """Map the page's pixels. They are mostly sampled, and the engine holds a page's worth already."""
    shape = (file.lines(), file.header.width, 3)[: 3 if file.header.channels == 3 else 2]
    return np.asarray(np.memmap(file.file, np.uint8, "c", file.offset, shape))


def pack(job: Job, place: int, plan: Plan, keep_scans: bool, heartbeat: Callable[[], None]) -> list[Event]:
    """Write the job's document number `place`, and return what is to be told about it."""
    first, result = _page(job, plan.pages[0])
    document = StoredDocument(job.unfinished_documents / f"{job.id}-{place:03}", _record(job, plan, first))
    document.folder.mkdir(parents=True)
    if picture := _thumbnail(job, plan.pages[0], first, result):
        document.thumbnail.write_bytes(picture)
    document, events = _write_files(job, plan, document, heartbeat)
    title = job.original_name or document.record.title or job.title
    events = [replace(event, document=document.id, title=title, profile=job.profile_name) for event in events]
    document.add_notes([*(note.text for note in plan.kept.notes), *(event.note for event in events)])
    if keep_scans:
        _keep_scans(job, plan, document.scans)
    document.save()
    return events


def _write_files(
    job: Job, plan: Plan, document: StoredDocument, heartbeat: Callable[[], None]
) -> tuple[StoredDocument, list[Event]]:
    record, flaws = document.record, Flaws()
    turns: dict[int, int] = {}
    targets = {name: document.file(name) for name in record.formats}
    try:
        with (
            document.text.open("w", encoding="utf-8", errors="replace") as text,
            DocumentWriter(targets, title=record.title or None, created=job.created) as writer,
        ):
            for index, planned in enumerate(plan.pages):
                page, result = _page(job, planned)
                if isinstance(page.picture, SourcePage) and planned.entry.turn:
                    turns[index] = planned.entry.turn
                writer.add(page)
                flaws.add(page, result)
                text.write(f"\f{page.text}" if index else page.text)
                heartbeat()
    except OutputError as error:
        # A full disk is no fault of the pages, and must not count against them.
        raise error.__cause__ if isinstance(error.__cause__, OSError) else error from None
    if turns and "pdf" in targets:
        _turn_pdf_pages(targets["pdf"], turns)
    files = {name + path.stem.removeprefix("document"): path for name in targets for path in writer.files[name]}
    record = replace(record, formats=list(files), digests={key: _digest(path) for key, path in files.items()})
    all_blank = all(page.role.blank or page.role.separator for page in plan.pages)
    return replace(document, record=record), list(flaws.events(writer.notes, job.profile.document.divide, all_blank))


def _page(job: Job, planned: PlannedPage) -> tuple[Page, Result]:
    if (result := load_result(job, planned.entry)) is None:
        raise LostResultError(f"the result of page {planned.entry.number} has been lost")
    page = result.treated.pieces[planned.piece].page
    return replace(page, rotation=(page.rotation + planned.entry.turn) % 360), result


def _turn_pdf_pages(path: Path, turns: dict[int, int]) -> None:
    """Turn pages that came from a PDF, which keep that file's own way of lying."""
    import pikepdf

    draft = path.with_suffix(".turned")
    with pikepdf.open(path) as pdf, draft.open("w+b") as file:
        for index, degrees in turns.items():
            pdf.pages[index].rotate(degrees, relative=True)
        pdf.save(file, fix_metadata_version=False, stream_decode_level=pikepdf.StreamDecodeLevel.none)
        file.flush()
        os.fsync(file.fileno())
    draft.rename(path)


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _keep_scans(job: Job, plan: Plan, folder: Path) -> None:
    """Keep the document's pages as a job. That is a convenience, for which no delivery waits on the disk or fails."""
    try:
        folder.mkdir()
        for entry in plan.kept.entries:
            job.share_page(entry, folder)
        replace(plan.kept, notes=(), revision=0).save(folder, synced=False)
        replace(job, folder=folder).save(synced=False)
    except OSError:
        shutil.rmtree(folder, ignore_errors=True)


def _record(job: Job, plan: Plan, first: Page) -> DocumentRecord:
    output = job.profile.output
    formats = set(output.formats) if plan.recognised else {"pdf", *output.formats}
    found = date_of(first, first.languages or _languages_asked(job), job.created.date())
    # A document that is made again has waited only since that was asked for.
    beginnings = [job.folder / "job.json", *(job.image_of(page.entry) for page in plan.pages)]
    return DocumentRecord(
        profile=job.profile_name,
        created=job.created.isoformat(),
        last_line_at=max(path.stat().st_mtime for path in beginnings if path.exists()),
        pages=len(plan.pages),
        formats=[name for name in dict.fromkeys(["pdf", *output.formats]) if name in formats],
        title=title_of(first),
        document_date=found.isoformat() if found else None,
        original=Path(job.original_name).stem,
        folder=str(output.folder),
        name=job.name or output.name,
        file_mode=output.file_mode,
        destinations=output.destinations,
        sender=sender_of(first),
    )


def _languages_asked(job: Job) -> tuple[str, ...]:
    """Return the languages for a page that was not read. A pack that has gone must not hold up its delivery."""
    try:
        return tuple(language.code for language in parse_languages(job.profile.language)) or ("eng",)
    except EngineError:
        return ("eng",)


def _thumbnail(job: Job, planned: PlannedPage, page: Page, result: Result) -> bytes | None:
    if of_piece := result.thumbnails[planned.piece]:
        return turned(of_piece, planned.entry.turn)
    pixels = _pixels(job, planned.entry)
    return None if pixels is None else thumbnail(pixels, page)


def _pixels(job: Job, entry: Entry) -> Pixels | None:
    """Return the page's pixels, or None for a typeset PDF page, which has none."""
    if not entry.file:
        with PageFile(job.page(entry.number)) as file:
            return scan_pixels(file)
    from scanwright.drivers.images.errors import ImageFileError
    from scanwright.drivers.images.files import ImageFile

    with contextlib.suppress(ImageFileError), ImageFile(job.image_of(entry)) as input_file:
        return getattr(input_file.page(entry.index), "pixels", None)
    return None
