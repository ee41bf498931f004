"""The station as the web page and the control commands see it. Every method is quick and safe from any thread."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Literal, Protocol

ScannerState = Literal["starting", "no-scanner", "ready", "scanning", "released"]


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
    """What is wrong now, a sentence each. Empty when the station is healthy."""
    notices: tuple[str, ...] = ()
    """What is worth knowing and no fault, such as a change of scanner."""


@dataclass(frozen=True)
class Delivered:
    id: str
    """Letters, digits and hyphens."""
    time: datetime
    profile: str
    title: str
    pages: int
    files: Mapping[str, Path]
    """By format. Whoever consumes the drop folder may have taken them away since."""
    excerpt: str
    """The start of the text or, in a search, the text around the match."""
    notes: tuple[str, ...] = ()
    """What its user should know, such as that the original was signed."""


class StationView(Protocol):
    def status(self) -> Status: ...

    def scan(self, profile: str = "default") -> None:
        """Queue a scan as a press would, or raise `RefusedError`."""

    def finish(self) -> None:
        """Close the document that is being collected, if there is one."""

    def release(self) -> None:
        """Close the scanner for other programs. Unlike the other methods, it waits for a scan in progress."""

    def take_back(self) -> None: ...

    def preview(self) -> bytes | None:
        """A small JPEG of the page being scanned, as far as it has come, or else of the last one."""

    def documents(self, search: str = "", limit: int = 50) -> list[Delivered]:
        """Recent documents, newest first; with `search`, those whose title or text holds all its words."""

    def document(self, document_id: str) -> Delivered | None: ...

    def text(self, document_id: str) -> str | None: ...

    def thumbnail(self, document_id: str) -> bytes | None:
        """A JPEG of the first page."""

    def counters(self) -> Mapping[str, float]:
        """Prometheus names without a prefix. Those that end in `_total` only grow; the others are gauges."""
