"""The interface of a destination. Its errors say whether to try again, so that one loop serves all."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any, ClassVar

from scanwright.daemon.errors import DeliveryError
from scanwright.daemon.station.events.kinds import Kind
from scanwright.daemon.station.spool.stored_document import StoredDocument


class SendError(DeliveryError):
    def __init__(self, cause: str, remedy: str = "") -> None:
        super().__init__(cause)
        self.remedy = remedy


class UnavailableError(SendError):
    """The destination cannot take the document now, and may later."""


class RejectedError(SendError):
    """Trying again cannot mend this, until a person has changed something."""


class NotYetError(DeliveryError):
    """The destination is at work on the document, and is to be asked again after so many seconds."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds


@dataclass
class Shipment:
    """One document on its way to one destination."""

    document: StoredDocument
    name: Callable[[], PurePath]
    """This returns the document's name, without a suffix. The first call may use up a number of the counter."""
    progress: dict[str, Any]
    """What earlier attempts have remembered."""
    remember: Callable[..., None]
    """This adds its keywords to `progress`, and returns once they would outlast a crash."""
    warn: Callable[[str], None]
    """This tells people of something that the document will lack there."""
    attempt: int
    """The number of attempts that have failed since the last start, reload or tap on Retry."""


class Destination:
    pauses: ClassVar[tuple[float, float]] = (2.0, 600.0)
    """The first and the longest pause between attempts, in seconds."""
    silence_seconds: ClassVar[float] = 300.0
    """After an attempt has taken so long, people are told that the destination does not answer."""
    delayed: ClassVar[Kind] = Kind.DELIVERY_DELAYED
    refused: ClassVar[Kind] = Kind.DELIVERY_REFUSED
    has_outages: ClassVar[bool] = True
    """True if one document's failure or success says something about the others'."""

    def place(self, document: StoredDocument) -> str:
        """Name where the document goes, without touching that place. Each place is sent one document at a time."""
        raise NotImplementedError

    def can_begin(self, document: StoredDocument) -> bool:
        return True

    def send(self, shipment: Shipment) -> str:
        """Deliver the document, or carry on with that, and say where it arrived. This may hang."""
        raise NotImplementedError

    def failure_text(self, document: StoredDocument, cause: str) -> str:
        return f"cannot deliver to {self.place(document)}: {cause}"
