"""A job's folder in the spool, which holds its pages until its documents have been written.

What is on disk is the truth, and each step of a job is one rename. docs/station.md describes the files.
"""

import contextlib
import os
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Literal, NamedTuple, Self

from scanwright.daemon.settings.schema import Profile
from scanwright.daemon.station.spool import durable
from scanwright.daemon.station.spool.page_list import Entry

JOB_VERSION = 2
RESERVE_BYTES = 50_000_000  # of the spool's disk: the documents of its pages must still fit beside them
Source = Literal["scanner", "inbox", "upload", "history"]


class Original(NamedTuple):
    """The file in the inbox that a job was copied from."""

    path: str
    size: int
    modified_ns: int


class FileOptions(NamedTuple):
    """What is done to the pages that come from files. For scans, the profile says it."""

    crop: bool = False
    drop_blank: bool = False
    split: bool = False


@dataclass(frozen=True)
class Job:
    folder: Path
    profile_name: str
    profile: Profile
    created: datetime
    source: Source = "scanner"
    original: Original | None = None
    original_name: str = ""
    """The name of the file that it began with."""
    name: str | None = None
    """A template for file names that takes the place of the profile's."""
    file_options: FileOptions = field(default_factory=FileOptions)

    @classmethod
    def load(cls, folder: Path) -> Self | None:
        """Return the job of a folder, or None if it has no record. Raise `ValueError` if that is damaged."""
        if (fields := durable.read_record(folder / "job.json", JOB_VERSION)) is None:
            return None
        try:
            original = Original(*fields["original"]) if fields["original"] else None
            if "source" not in fields:  # version 1
                fields["source"] = "inbox" if original else "scanner"
                fields["original_name"] = Path(original.path).name if original else ""
                fields["file_options"] = [fields.get("crop_input", False)]
            return cls(
                folder,
                fields["profile_name"],
                _profile(fields["profile"]),
                datetime.fromisoformat(fields["created"]),
                fields["source"],
                original,
                fields["original_name"],
                fields["name"],
                FileOptions(*fields["file_options"]),
            )
        except (KeyError, TypeError) as error:
            raise ValueError(f"a field is wrong: {error}") from None

    def save(self, synced: bool = True) -> None:
        profile = self.profile.model_dump()
        # A command's arguments may hold a password. They are taken from the settings when it is run.
        profile["output"]["command"] = profile["output"]["command"][:1]
        fields = {key: value for key, value in vars(self).items() if key != "folder"} | {"profile": profile}
        durable.write_record(self.folder / "job.json", fields, JOB_VERSION, synced)
        if synced:
            durable.sync_folder(self.folder.parent)

    @property
    def id(self) -> str:
        return self.folder.name

    @property
    def title(self) -> str:
        """Return what messages call it."""
        return self.original_name or f"The scan of {self.created:%Y-%m-%d %H:%M}"

    @property
    def unfinished_documents(self) -> Path:
        """Return the folder in which its documents are written."""
        return self.folder / "documents.new"

    @property
    def documents(self) -> Path:
        """Return the folder of its finished documents. Once that exists, the pages are never read again."""
        return self.folder / "documents"

    @property
    def ended(self) -> Path:
        """Return the marker that `original` has been converted or, if there are no `documents`, refused."""
        return self.folder / "ended"

    @property
    def refusal(self) -> Path:
        """Return the file that says why `original` was refused."""
        return self.folder / "refusal.txt"

    @property
    def cancelled(self) -> Path:
        """Return the marker that tells the scanner's process to drop the sheet at hand."""
        return self.folder / "cancelled"

    def page(self, number: int) -> Path:
        return self.folder / f"page-{number:05}.pnm"

    def result(self, number: int) -> Path:
        return self.page(number).with_suffix(".result")

    def image_of(self, entry: Entry) -> Path:
        return self.folder / entry.file if entry.file else self.page(entry.number)

    def share_page(self, entry: Entry, folder: Path) -> None:
        """Give another job's folder the page's image, and what is known of it."""
        image = self.image_of(entry)
        known = self.result(entry.number), self.page(entry.number).with_suffix(".limit")
        for path in (image, *filter(Path.exists, known)):
            if not (folder / path.name).exists():
                durable.share(path, folder / path.name)

    def page_numbers(self) -> list[int]:
        """Return the numbers of the scans that are on disk."""
        return sorted(int(path.stem.removeprefix("page-")) for path in self.folder.glob("page-*.pnm"))

    def attempts(self, step: str) -> int:
        """Return how often this step has been begun without coming to a good end."""
        try:
            return (self.folder / f"{step}.strikes").stat().st_size
        except FileNotFoundError:
            return 0

    def set_attempts(self, step: str, count: int) -> None:
        # The count is the length of a sparse file, which needs no free block.
        path = self.folder / f"{step}.strikes"
        with contextlib.suppress(OSError):
            path.touch()
            os.truncate(path, count)


class Spool:
    def __init__(self, state_dir: Path) -> None:
        self.folder = state_dir / "spool"
        self.outbox = state_dir / "outbox"
        self.damaged = state_dir / "damaged"
        for folder in (self.folder, self.outbox):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)

    def new_folder(self) -> Path:
        """Return a name for a job's folder. It is in UTC, so that names sort by age across a change of the clocks."""
        return self.folder / f"{datetime.now(UTC):%Y%m%d-%H%M%S-%f}-{os.urandom(3).hex()}"

    def new_job(self, profile_name: str, profile: Profile, **fields: Any) -> Job:
        """Return a job that has a folder, but counts only once it has been saved."""
        folder = self.new_folder()
        folder.mkdir()
        return Job(folder, profile_name, profile, datetime.now().astimezone(), **fields)

    def post(self, job: Job) -> None:
        """Move the job's documents to the outbox."""
        if not job.documents.exists():
            durable.sync_folder(job.unfinished_documents)
            durable.move(job.unfinished_documents, job.documents)
        for document in sorted(job.documents.iterdir()):
            durable.move(document, self.outbox / document.name)


def _profile(fields: dict[str, Any]) -> Profile:
    # As text, a path with a `$` in it would be expanded a second time.
    for section, key in ((fields, "words"), (fields, "enhance"), (fields["output"], "folder")):
        section[key] = section[key] and Path(section[key])
    return Profile.model_validate(fields)
