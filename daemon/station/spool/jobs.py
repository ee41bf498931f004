"""The spool: a folder for each job, which holds its pages until its documents have been written.

What is on disk is the truth, and each step of a job is one rename. docs/station.md describes the files.
"""

import contextlib
import logging
import os
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

from scanwright.daemon.settings.schema import DEFAULT_PROFILE, Profile
from scanwright.daemon.station.spool import durable
from scanwright.daemon.station.spool.page_file import settle

log = logging.getLogger(__name__)


class Original(NamedTuple):
    """The file in the inbox that a job was copied from."""

    path: str
    size: int
    modified_ns: int


@dataclass(frozen=True)
class Job:
    folder: Path
    profile_name: str
    profile: Profile
    created: datetime
    original: Original | None = None
    name: str | None = None
    """A template for file names that takes the place of the profile's."""
    crop_input: bool = False

    @property
    def id(self) -> str:
        return self.folder.name

    @property
    def drafts(self) -> Path:
        """Where its documents are written."""
        return self.folder / "documents.new"

    @property
    def documents(self) -> Path:
        """Once this exists the pages are never read again."""
        return self.folder / "documents"

    @property
    def input(self) -> Path:
        """The copy of `original`."""
        return self.folder / "input"

    @property
    def ended(self) -> Path:
        """Exists when `original` has been converted or, if there are no `documents`, refused."""
        return self.folder / "ended"

    def page(self, number: int) -> Path:
        return self.folder / f"page-{number:05}.pnm"

    def page_numbers(self) -> list[int]:
        return sorted(int(path.stem.removeprefix("page-")) for path in self.folder.glob("page-*.pnm"))

    def strikes(self, step: str) -> int:
        """How often this step has been begun without coming to a good end."""
        try:
            return (self.folder / f"{step}.strikes").stat().st_size
        except FileNotFoundError:
            return 0

    def set_strikes(self, step: str, count: int) -> None:
        # The count is the length of a sparse file, which needs no free block.
        path = self.folder / f"{step}.strikes"
        with contextlib.suppress(OSError):
            path.touch()
            os.truncate(path, count)

    def save(self) -> None:
        fields = {"profile_name": self.profile_name, "profile": self.profile.model_dump(), "created": self.created}
        inbox = {"original": self.original, "name": self.name, "crop_input": self.crop_input}
        durable.write_record(self.folder / "job.json", fields | inbox)
        durable.sync_folder(self.folder.parent)


class Spool:
    def __init__(self, state_dir: Path) -> None:
        self.folder = state_dir / "spool"
        self.outbox = state_dir / "outbox"
        for folder in (self.folder, self.outbox):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)

    def new_job(
        self,
        profile_name: str,
        profile: Profile,
        original: Original | None = None,
        name: str | None = None,
        crop_input: bool = False,
    ) -> Job:
        """It has a folder, but counts only once it has been saved."""
        created = datetime.now().astimezone()
        # In UTC, so that names sort by age across a change of the clocks.
        folder = self.folder / f"{created.astimezone(UTC):%Y%m%d-%H%M%S-%f}-{os.urandom(3).hex()}"
        folder.mkdir()
        return Job(folder, profile_name, profile, created, original, name, crop_input)

    def recover(self, default: Profile) -> Iterator[Job]:
        """The jobs that an earlier run left, oldest first, without their half-scanned pages."""
        for folder in durable.subfolders(self.folder):
            try:
                job = _load(folder, default)
            except durable.LaterVersionError as error:
                log.error("%s; it stays in the spool", error)
                continue
            if job is None:
                durable.discard(folder)
                continue
            for number in job.page_numbers():
                if not settle(job.page(number)):
                    log.warning("page %d of job %s was cut off while it was scanned; scan it again", number, job.id)
            yield job

    def post(self, job: Job) -> None:
        """Move the job's documents to the outbox."""
        if not job.documents.exists():
            durable.sync_folder(job.drafts)
            durable.move(job.drafts, job.documents)
        for document in sorted(job.documents.iterdir()):
            durable.move(document, self.outbox / document.name)


def _load(folder: Path, default: Profile) -> Job | None:
    with contextlib.suppress(ValueError, KeyError, TypeError):
        if fields := durable.read_record(folder / "job.json"):
            original = Original(*fields["original"]) if fields["original"] else None
            created = datetime.fromisoformat(fields["created"])
            profile, crop = _profile(fields["profile"]), fields.get("crop_input", False)
            return Job(folder, fields["profile_name"], profile, created, original, fields["name"], crop)
    job = Job(folder, DEFAULT_PROFILE, default, datetime.fromtimestamp(folder.stat().st_mtime).astimezone())
    if not job.page_numbers():
        return None
    log.warning("the record of job %s is damaged; its pages are delivered with the default profile", job.id)
    return job


def _profile(fields: dict[str, Any]) -> Profile:
    # As text, a path with a `$` in it would be expanded a second time.
    for section, key in ((fields, "words"), (fields, "enhance"), (fields["output"], "folder")):
        section[key] = section[key] and Path(section[key])
    return Profile.model_validate(fields)
