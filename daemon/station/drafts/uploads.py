"""Files that a person sends to the station: together they make one document, or are added to a draft."""

import os
import shutil
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from scanwright.daemon.errors import InputError, RefusedError
from scanwright.daemon.settings.schema import Profile
from scanwright.daemon.station.spool import durable
from scanwright.daemon.station.spool.job_queue import JobQueue, QueuedJob
from scanwright.daemon.station.spool.jobs import RESERVE_BYTES, FileOptions, Job
from scanwright.daemon.station.spool.page_list import Input, PageList
from scanwright.drivers.images.errors import ImageFileError
from scanwright.drivers.images.kinds import HEAD_BYTES, kind_of

MOST_FILES = 200
_LONGEST_NAME = 200
_CHUNK_BYTES = 1 << 20


class Upload(NamedTuple):
    name: str
    content: IO[bytes]
    size: int


def as_new_job(queue: JobQueue, uploads: Iterable[Upload], profile_name: str, profile: Profile) -> QueuedJob:
    """Store all the files, or none."""
    folder = queue.spool.new_folder()
    with durable.assembled(folder) as place:
        inputs = _stored(uploads, place)
        options = FileOptions(crop=profile.document.crop)
        job = Job(
            place, profile_name, profile, datetime.now().astimezone(), "upload", None, inputs[0].name, None, options
        )
        pages = PageList(stage="review" if profile.document.review else "closed", unopened=inputs)
        pages.save(place)
        job.save()
    return queue.add(replace(job, folder=folder), pages)


def add_to_draft(queue: JobQueue, uploads: Iterable[Upload], queued: QueuedJob) -> None:
    place = queue.spool.new_folder().with_suffix(durable.TRASH_SUFFIX)
    place.mkdir()
    try:
        inputs = _stored(uploads, place)
        with queue.lock:
            if queued.pages.stage == "closed" or not queue.get(queued.job.id):
                raise RefusedError("the document has been closed meanwhile; send the files again")
            for each in inputs:
                (place / each.file).rename(queued.job.folder / each.file)
            queue.update(queued, lambda pages: replace(pages, unopened=pages.unopened + inputs, untouched=False))
    finally:
        shutil.rmtree(place, ignore_errors=True)


def _stored(uploads: Iterable[Upload], folder: Path) -> tuple[Input, ...]:
    inputs: list[Input] = []
    for upload in uploads:
        if len(inputs) == MOST_FILES:
            raise InputError(f"one upload can have at most {MOST_FILES} files")
        if shutil.disk_usage(folder).free < RESERVE_BYTES + 2 * upload.size:  # for the file and its document
            raise RefusedError("the station's disk is too full for these files, and none was taken; make room there")
        name = PurePosixPath(upload.name.replace("\\", "/")).name[-_LONGEST_NAME:] or "upload"
        inputs.append(Input(f"input-{folder.stem}-{len(inputs):03}", name))
        _copy(upload, name, folder / inputs[-1].file)
    if not inputs:
        raise InputError("no file was sent")
    return tuple(inputs)


def _copy(upload: Upload, name: str, target: Path) -> None:
    with target.open("w+b") as copy:
        while (left := upload.size - copy.tell()) > 0:
            if not (chunk := upload.content.read(min(left, _CHUNK_BYTES))):
                raise InputError(f"{name} did not arrive whole, so no file was taken")
            copy.write(chunk)
        copy.flush()
        os.fsync(copy.fileno())
        try:
            kind_of(Path(name), os.pread(copy.fileno(), HEAD_BYTES, 0))
        except ImageFileError as error:
            raise InputError(f"{error}. No file was taken") from None
