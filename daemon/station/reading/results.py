"""The result of reading a page, stored beside it, so that no crash or restart makes it be read twice.

A result is only a saving of time. It is stamped with the code and the settings that made it, and one that is of other
ones, or damaged, counts as absent: the page is then read again from its image.
"""

import pickle
import zlib
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from scanwright.daemon.pages.treatment import TreatedPage
from scanwright.daemon.station.spool.jobs import Job
from scanwright.daemon.station.spool.page_list import Entry
from scanwright.engine.formats.sources.source_page import SourcePage
from scanwright.engine.kernels.stamps import ENGINE, stamp_of_folder

_SIGNATURE = b"scanwright result 1\n"
_DAEMON = Path(__file__).parents[2]


class Result(NamedTuple):
    treated: TreatedPage
    """Its pieces hold no pixels."""
    thumbnails: list[bytes | None]
    """For each piece that was cut out of the page, a picture of it."""
    cut_at_mm: int | None = None
    """Where the feeder stopped, if the sheet seems to go on."""


def save_result(job: Job, entry: Entry, result: Result) -> None:
    content = pickle.dumps(result, pickle.HIGHEST_PROTOCOL)
    draft = job.result(entry.number).with_suffix(".reading")
    try:
        with draft.open("wb") as file:
            file.write(_header(job, content))
            file.write(content)
        draft.rename(job.result(entry.number))
    finally:
        draft.unlink(missing_ok=True)


def load_result(job: Job, entry: Entry) -> Result | None:
    try:
        stored = memoryview(job.result(entry.number).read_bytes())
    except FileNotFoundError:
        return None
    length = len(_header(job, b""))
    if stored[:length] != _header(job, stored[length:]):
        return None
    result: Result = pickle.loads(stored[length:])
    pieces = result.treated.pieces
    for index, piece in enumerate(pieces):
        if isinstance(source := piece.page.picture, SourcePage):  # the job may have been in another folder then
            pieces[index] = piece._replace(page=replace(piece.page, picture=replace(source, path=job.image_of(entry))))
    return result


def _header(job: Job, content: bytes | memoryview) -> bytes:
    settings = zlib.crc32(repr((job.profile.model_dump(exclude={"output": {"command"}}), job.file_options)).encode())
    return _SIGNATURE + f"{code_stamp():08x} {settings:08x} {zlib.crc32(content):08x}\n".encode()


@cache
def code_stamp() -> int:
    return stamp_of_folder(ENGINE) ^ stamp_of_folder(_DAEMON)
