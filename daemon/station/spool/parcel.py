"""A finished document on its way out: a folder with its files, its text, a thumbnail, and what is known about it."""

from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path
from typing import Self

from scanwright.daemon.errors import StationError
from scanwright.daemon.station.spool import durable


@dataclass(frozen=True)
class Label:
    """As it is stored, in plain types."""

    profile: str
    created: str
    last_line_at: float
    """Unix time at which its last page was complete."""
    pages: int
    formats: list[str]
    title: str
    document_date: str | None
    original: str
    folder: str
    name: str
    file_mode: int
    command: list[str]


@dataclass(frozen=True)
class Parcel:
    folder: Path
    label: Label

    @classmethod
    def load(cls, folder: Path) -> Self:
        try:
            return cls(folder, Label(**durable.read_record(folder / "parcel.json") or {}))
        except (TypeError, ValueError) as error:
            raise StationError(f"{folder / 'parcel.json'} is damaged ({error}); the document stays beside it") from None

    def save(self) -> None:
        durable.write_record(self.folder / "parcel.json", asdict(self.label))

    @property
    def id(self) -> str:
        return self.folder.name

    @property
    def created(self) -> datetime:
        return datetime.fromisoformat(self.label.created)

    @property
    def text(self) -> Path:
        return self.folder / "text.txt"

    @property
    def notes(self) -> Path:
        """What its user should know about it, a line each. Most parcels have no such file."""
        return self.folder / "notes.txt"

    @property
    def thumbnail(self) -> Path:
        return self.folder / "thumbnail.jpg"

    @property
    def delivered(self) -> Path:
        """Exists once every file has its final name in the drop folder."""
        return self.folder / "delivered"

    @property
    def command_due(self) -> Path:
        return self.folder / "command-due"

    def file(self, format_name: str) -> Path:
        return self.folder / f"document.{format_name}"

    def targets(self) -> dict[str, Path]:
        """The final paths by format, the main file first; empty until they have been chosen."""
        record = durable.read_record(self.folder / "targets.json")
        return {name: Path(path) for name, path in record["files"].items()} if record else {}

    def drop_folder(self) -> Path | None:
        """The folder that `targets` lie in or under."""
        record = durable.read_record(self.folder / "targets.json")
        return Path(record["folder"]) if record else None

    def set_targets(self, drop_folder: Path, targets: dict[str, Path]) -> None:
        durable.write_record(self.folder / "targets.json", {"folder": drop_folder, "files": targets})
