"""What the delivery thread knows of each document that a destination lacks, and of each place that is failing."""

import time
from dataclasses import dataclass, field, replace

from scanwright.daemon.station.delivery.destinations.destination import Destination
from scanwright.daemon.station.events.kinds import Event, Kind
from scanwright.daemon.station.spool.stored_document import StoredDocument

PROOF_OF_OUTAGE = 3  # documents that fail in a row: fewer may be at fault themselves


@dataclass(eq=False)
class Task:
    """One document that one destination lacks."""

    document: StoredDocument
    name: str
    place: str | None = None
    """Where it goes, once that is known and it can begin."""
    failures: int = 0
    retry_at: float = 0.0
    began_at: float | None = None
    """When the attempt began, while one is under way."""
    trouble: Event | None = None

    @property
    def subject(self) -> str:
        return f"{self.document.id}/{self.name}"

    def event(self, kind: Kind, what: str, safety: str = "", remedy: str = "") -> Event:
        return self.own(Event(kind, what, safety, remedy))

    def own(self, event: Event) -> Event:
        """Return the event as one about this document."""
        return replace(event, subject=self.subject, document=self.document.id, profile=self.document.record.profile)


@dataclass
class Outage:
    """The failures in a row at one place. Trying a wrong password for every waiting document could lock an account."""

    trouble: Event
    failures: int = 0
    retry_at: float = 0.0
    documents: set[str] = field(default_factory=set)

    def note(self, task: Task, trouble: Event, destination: Destination) -> None:
        self.trouble, self.retry_at = trouble, after_pause(destination, self.failures)
        self.failures += 1
        self.documents.add(task.document.id)

    def holds_up(self, task: Task) -> bool:
        return time.monotonic() < self.retry_at and (task.failures > 0 or len(self.documents) >= PROOF_OF_OUTAGE)


def after_pause(destination: Destination, failures: int) -> float:
    first, longest = destination.pauses
    return time.monotonic() + min(longest, first * 2 ** min(failures, 20))
