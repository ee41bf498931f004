"""What is to be said about the pages of a document, gathered as they are written."""

from collections.abc import Iterable, Iterator

from scanwright.daemon.station.events.kinds import Event, Kind
from scanwright.daemon.station.events.wording import counted, pages_named
from scanwright.daemon.station.reading.results import Result
from scanwright.engine.formats.facts import Note
from scanwright.engine.records import Page

_LENGTH_SETTINGS = "`scan.paper`, or `page-height` and `br-y` in `scan.options`"


class Flaws:
    def __init__(self) -> None:
        self._pages = 0
        self._images: list[int] = []
        self._undivided: list[int] = []
        self._unread: dict[int, int] = {}
        self._cut: dict[int, int] = {}

    def add(self, page: Page, result: Result) -> None:
        self._pages += 1
        if not result.treated.recognised:
            self._images.append(self._pages)
        if result.treated.undivided:
            self._undivided.append(self._pages)
        if page.unread:
            self._unread[self._pages] = len(page.unread)
        if result.cut_at_mm:
            self._cut[self._pages] = result.cut_at_mm

    def events(self, writer_notes: Iterable[Note], divide: str, all_blank: bool) -> Iterator[Event]:
        for note in writer_notes:
            yield Event(Kind.DOCUMENT_FLAWED if note.warning else Kind.DOCUMENT_NOTE, note.text)
        if self._images:
            fate = "is delivered as an image" if len(self._images) == 1 else "are delivered as images"
            yield Event(
                Kind.PAGE_UNREAD,
                f"{pages_named(self._images)} could not be read, and {fate}",
                "the picture is safe, but a search will not find its text",
                "make the document again to try once more; the log has the cause",
            )
        if self._cut:
            yield Event(
                Kind.DOCUMENT_FLAWED,
                f"the scan of {pages_named(list(self._cut))} stopped at its limit of {max(self._cut.values())} mm",
                "if the sheet is longer, its end is missing",
                f"keep the paper, and set a greater length ({_LENGTH_SETTINGS})",
            )
        if self._undivided:
            wanted, remedy = "no open book was", "lay the book flat, with its spine straight"
            if divide == "items":
                wanted, remedy = "no separate items were", "lay them a little apart, on a ground of another tone"
            what = f"{wanted} found on {pages_named(self._undivided)}"
            yield Event(Kind.PAGE_UNDIVIDED, what, "the scan is delivered whole", f"to divide it, {remedy}")
        if self._unread:
            places = counted(sum(self._unread.values()), "place")
            what = f"text could not be read in {places} on {pages_named(list(self._unread))}"
            yield Event(Kind.DOCUMENT_NOTE, what, "it is in the picture, but a search will not find it")
        if all_blank:
            what = "every page looks blank, or is a separator"
            yield Event(Kind.DOCUMENT_FLAWED, what, "all are kept", "check that the stack went in the right way up")
