"""A finished document in the outbox or the history: a folder with its files, its text and what is known about it."""

from dataclasses import asdict, dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any, Literal, Self

from scanwright.daemon.errors import StationError
from scanwright.daemon.settings.schema import COMMAND, FOLDER
from scanwright.daemon.station.spool import durable

RECORD_VERSION = 2
_MEDIA_TYPES = {
    "pdf": "application/pdf",
    "txt": "text/plain",
    "json": "application/json",
    "md": "text/markdown",
    "csv": "text/csv",
    "jpg": "image/jpeg",
    "png": "image/png",
}


@dataclass(frozen=True)
class DocumentRecord:
    """The record is stored as it is, in plain types."""

    profile: str
    created: str
    last_line_at: float
    """Unix time at which its last page was complete."""
    pages: int
    formats: list[str]
    """One key for each file, the main one first: a format, or `jpg-001` and so on for the images of several pages."""
    title: str
    document_date: str | None
    original: str
    folder: str
    name: str
    file_mode: int
    command: list[str] = field(default_factory=list)
    """Only version 1 stored this."""
    destinations: list[str] = field(default_factory=lambda: [FOLDER])
    digests: dict[str, str] = field(default_factory=dict)
    """The SHA-256 of each file. Version 1 has none."""
    sender: str = ""


@dataclass(frozen=True)
class Delivery:
    """A document's state at one destination."""

    state: Literal["waiting", "delivered", "refused"] = "waiting"
    detail: str = ""
    """Where it arrived, or why it has not."""
    progress: dict[str, Any] = field(default_factory=dict)
    """What the destination must remember to carry on after a crash."""


def media_type(key: str) -> str:
    return _MEDIA_TYPES.get(key.partition("-")[0], "application/octet-stream")


def file_ending(key: str) -> str:
    """Return what follows a document's name in that of one of its files: `.pdf`, or `-001.jpg`."""
    format_name, dash, number = key.partition("-")
    return f"{dash}{number}.{format_name}"


@dataclass(frozen=True)
class StoredDocument:
    folder: Path
    record: DocumentRecord

    @classmethod
    def load(cls, folder: Path) -> Self:
        path = folder / "parcel.json"
        try:
            fields = durable.read_record(path, RECORD_VERSION) or {}
            if "destinations" not in fields and fields.get("command"):  # version 1
                fields["destinations"] = [FOLDER, COMMAND]
            document = cls(folder, DocumentRecord(**fields))
            datetime.fromisoformat(document.record.created)
        except (TypeError, ValueError) as error:
            raise StationError(f"{path} is damaged ({error})") from None
        return document

    def save(self) -> None:
        durable.write_record(self.folder / "parcel.json", asdict(self.record), RECORD_VERSION)

    @property
    def id(self) -> str:
        return self.folder.name

    @property
    def created(self) -> datetime:
        return datetime.fromisoformat(self.record.created)

    @property
    def text(self) -> Path:
        return self.folder / "text.txt"

    @property
    def thumbnail(self) -> Path:
        return self.folder / "thumbnail.jpg"

    @property
    def scans(self) -> Path:
        """Return the folder that keeps its pages as a job, from which it can be made again."""
        return self.folder / "scans"

    @property
    def in_drop_folder(self) -> Path:
        """Return the marker that every file has its final name in the drop folder."""
        return self.folder / "delivered"

    def file(self, key: str) -> Path:
        return self.folder / f"document{file_ending(key)}"

    def notes(self) -> list[str]:
        """Return what its user should know about it."""
        try:
            return (self.folder / "notes.txt").read_text(encoding="utf-8", errors="replace").splitlines()
        except OSError:
            return []

    def add_notes(self, notes: list[str]) -> None:
        known = self.notes()
        if (wanted := list(dict.fromkeys([*known, *notes]))) != known:
            (self.folder / "notes.new").write_text("\n".join(wanted), encoding="utf-8", errors="replace")
            (self.folder / "notes.new").rename(self.folder / "notes.txt")

    def delivery(self, destination: str) -> Delivery:
        try:
            if fields := durable.read_record(self.folder / f"to-{destination}.json"):
                return Delivery(**fields)
        except (TypeError, ValueError):  # sending it again cannot lose it
            return Delivery()
        # Earlier releases kept no such record, and moved a document out of the outbox once it was delivered.
        return Delivery() if self.folder.parent.name == "outbox" else Delivery("delivered")

    def set_delivery(self, destination: str, delivery: Delivery) -> None:
        durable.write_record(self.folder / f"to-{destination}.json", asdict(delivery))

    def has_arrived(self) -> bool:
        """Tell whether it is in its drop folder or, if it has none, at any destination. A command counts only alone."""
        names = [name for name in self.record.destinations if name != COMMAND] or [COMMAND]
        if FOLDER in names:
            names = [FOLDER]
        return any(self.delivery(name).state == "delivered" for name in names)

    def counter(self) -> int | None:
        """Return the number that it was given for its name, if it has one yet."""
        try:
            return (durable.read_record(self.folder / "number.json") or {}).get("number")
        except ValueError:
            return None

    def set_counter(self, number: int) -> None:
        durable.write_record(self.folder / "number.json", {"number": number})

    def targets(self) -> dict[str, Path]:
        """Return the paths in the drop folder by key, the main file first. There are none until they are chosen."""
        return {key: Path(path) for key, path in self._targets_record().get("files", {}).items()}

    def drop_folder(self) -> Path | None:
        """Return the folder that `targets` lie in or under."""
        record = self._targets_record()
        return Path(record["folder"]) if "folder" in record else None

    def set_targets(self, drop_folder: Path, targets: dict[str, Path]) -> None:
        durable.write_record(self.folder / "targets.json", {"folder": drop_folder, "files": targets})

    def _targets_record(self) -> dict[str, Any]:
        try:
            return durable.read_record(self.folder / "targets.json") or {}
        except ValueError:  # choosing names afresh may double the document, but cannot lose it
            return {}
