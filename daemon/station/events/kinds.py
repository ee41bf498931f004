"""The record of an event, and the kinds that there are. docs/web.md lists the kinds, whose codes are public."""

import math
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import Literal

from scanwright.daemon.errors import one_line

Level = Literal["problem", "notice", "note"]
"""A problem makes the station unhealthy. A notice is shown beside the problems. A note stays with its document."""

_STANDING = math.inf
_MINUTE, _SHORT, _HOUR, _DAY = 60.0, 600.0, 3600.0, 86_400.0


class Kind(Enum):
    """A kind has a code, a level, the seconds for which it is shown at most, and may stay in a document's notes."""

    SCANNER_AWAY = "scanner-away", "problem", _STANDING
    SCANNER_HELD = "scanner-held", "problem", _STANDING
    SCANNER_CHANGED = "scanner-changed", "notice", _DAY
    SCANNER_RESET = "scanner-reset", "notice", _SHORT
    SCAN_FAILED = "scan-failed", "problem", _SHORT
    SCAN_CANCELLED = "scan-cancelled", "notice", _MINUTE
    KEY_REFUSED = "key-refused", "notice", _MINUTE
    SCAN_CONTINUED = "scan-continued", "note", 0.0, True
    CUT_SHORT = "cut-short", "problem", _SHORT, True
    DUPLEX_UNEQUAL = "duplex-unequal", "problem", _SHORT, True
    DUPLEX_NO_BACKS = "duplex-no-backs", "notice", _HOUR, True
    DUPLEX_DOUBTFUL = "duplex-doubtful", "notice", _HOUR
    DUPLEX_PAIRED_IN_DOUBT = "duplex-paired-in-doubt", "problem", _SHORT, True
    AWAITS_BACKS = "awaits-backs", "note", 0.0
    AWAITS_REVIEW = "awaits-review", "notice", _STANDING
    PAGE_LOST = "page-lost", "problem", _HOUR, True
    PAGE_SET_ASIDE = "page-set-aside", "notice", _STANDING
    PAGE_UNREAD = "page-unread", "problem", _SHORT, True
    PAGE_UNDIVIDED = "page-undivided", "notice", _SHORT, True
    DOCUMENT_FLAWED = "document-flawed", "notice", _SHORT, True
    DOCUMENT_NOTE = "document-note", "note", 0.0, True
    READER_FAILED = "reader-failed", "problem", _STANDING
    JOB_STUCK = "job-stuck", "problem", _STANDING
    RECORD_DAMAGED = "record-damaged", "problem", _DAY, True
    RECORD_UNUSABLE = "record-unusable", "problem", _STANDING
    COUNTER_DAMAGED = "counter-damaged", "notice", _DAY, True
    DELIVERED = "delivered", "note", 0.0
    DELIVERY_DELAYED = "delivery-delayed", "problem", _STANDING
    DELIVERY_REFUSED = "delivery-refused", "problem", _STANDING
    COMMAND_FAILED = "command-failed", "problem", _STANDING
    DELIVERY_FLAWED = "delivery-flawed", "notice", _HOUR, True
    NOTIFY_FAILED = "notify-failed", "notice", _STANDING
    UPLOAD_FAILED = "upload-failed", "problem", _SHORT, True
    INBOX_BLOCKED = "inbox-blocked", "problem", _STANDING
    INBOX_FAILED = "inbox-failed", "notice", _STANDING
    INBOX_IGNORED = "inbox-ignored", "notice", _STANDING
    INBOX_FILE_GREW = "inbox-file-grew", "notice", _DAY, True
    SETTINGS_REFUSED = "settings-refused", "problem", _STANDING
    WEB_UNAVAILABLE = "web-unavailable", "problem", _STANDING
    WEAK_TOKEN = "weak-token", "notice", _STANDING
    WRONG_TOKEN = "wrong-token", "notice", _SHORT

    def __init__(self, code: str, level: Level, seconds: float, noted: bool = False) -> None:
        self.code, self.level, self.seconds, self.noted = code, level, seconds, noted


@dataclass(frozen=True)
class Event:
    kind: Kind
    what: str
    """What happened."""
    safety: str = ""
    """Whether the scan is safe."""
    remedy: str = ""
    """What to do."""
    subject: str = ""
    """This tells apart events of one kind that may stand at once. A later one replaces that of the same subject."""
    document: str = ""
    """The id of the document or job that it concerns."""
    page: int | None = None
    """The number in that job of the page that it concerns."""
    title: str = ""
    """This names the document wherever the message is shown away from it."""
    profile: str = ""
    """The profile of that document, whose people may see the event."""
    summary: str = ""
    """This takes the place of the message in a notification."""
    content: str = ""
    """The start of the document's text, for notifications that are to have it."""

    @cached_property
    def note(self) -> str:
        """Return the message as it reads beside its document."""
        return " ".join(sentence(part) for part in (self.what, self.safety, self.remedy) if part)

    @cached_property
    def message(self) -> str:
        return f"{one_line(self.title)}: {self.note}" if self.title else self.note


def sentence(text: str) -> str:
    text = one_line(text)
    first = text.partition(" ")[0]
    if first.isalpha() and first.islower():  # not a file's name or a setting
        text = text[0].upper() + text[1:]
    return text if text.endswith((".", "?")) else f"{text}."
