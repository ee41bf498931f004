"""The records in which the web page and the commands see the station. docs/web.md describes them as JSON."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

ScannerState = Literal["starting", "no-scanner", "ready", "scanning", "released"]
PageState = Literal["scanning", "reading", "read", "image", "blank", "separator", "removed"]
Span = tuple[int, int]


@dataclass(frozen=True)
class ShownEvent:
    id: str
    kind: str
    level: str
    message: str
    dismissible: bool


@dataclass(frozen=True)
class Draft:
    """A document that is open, or waits for review."""

    id: str
    title: str
    profile: str
    stage: str
    revision: int
    pages: int
    pages_read: int
    next_step: str
    closes_in: float | None
    """Seconds until it is closed by itself, if it will be."""
    notes: tuple[str, ...]


@dataclass(frozen=True)
class DraftPage:
    number: int
    """This names the page, and stays the same when it is moved."""
    state: PageState
    rotation: int
    first: bool
    """True if a person has split the document before it."""


@dataclass(frozen=True)
class Status:
    state: ScannerState
    scanner: str | None
    """Maker and model, while one is open."""
    profiles: tuple[str, ...]
    """The names that `scan` takes, "default" first."""
    open_pages: int
    """Pages of the document that is still being scanned or collected; `finish` closes it."""
    waiting_documents: int
    """Closed documents that are being read, or wait for their folder."""
    problems: tuple[str, ...]
    """What is wrong now. It is empty when the station is healthy."""
    notices: tuple[str, ...]
    """What is worth knowing and no fault of the station, such as a change of scanner."""
    events: tuple[ShownEvent, ...]
    """The problems and notices once more, with their kinds."""
    next_step: str
    queued_scans: int
    drafts: tuple[Draft, ...]
    documents_revision: str
    """This changes whenever the list of documents may have."""
    upload_megabytes: float


@dataclass(frozen=True)
class DeliveryState:
    destination: str
    state: str
    detail: str


@dataclass(frozen=True)
class Document:
    id: str
    """Letters, digits and hyphens."""
    time: datetime
    profile: str
    title: str
    pages: int
    files: Mapping[str, str]
    """The names of its files, by format."""
    excerpt: str
    """The start of the text or, in a search, the text around the match."""
    marks: tuple[Span, ...]
    """Where the excerpt matches the search."""
    title_marks: tuple[Span, ...]
    notes: tuple[str, ...]
    """What its user should know, such as that the original was signed."""
    delivered: bool
    destinations: tuple[DeliveryState, ...]
    files_kept: bool
    scans_kept: bool
