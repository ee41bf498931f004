"""What a person can do to the pages of a draft. No edit touches an image, so each can be taken back."""

from dataclasses import replace
from typing import Literal, NamedTuple

from scanwright.daemon.errors import RefusedError, UsageError
from scanwright.daemon.station.spool.job_queue import JobQueue, QueuedJob
from scanwright.daemon.station.spool.page_list import PageList

Action = Literal["move", "turn", "remove", "restore", "split", "join"]


class Edit(NamedTuple):
    action: Action
    page: int
    """The page's number, which is not its place."""
    to: int | None = None
    """For `move`, the new place, from 1."""
    degrees: int = 90
    """For `turn`, how far clockwise."""
    revision: int | None = None
    """The revision of the list that the person saw. The edit is refused if that is out of date."""


def edit(queue: JobQueue, queued: QueuedJob, wanted: Edit) -> None:
    def edited(pages: PageList) -> PageList:
        if wanted.revision not in (None, pages.revision):
            raise RefusedError("the document has changed meanwhile; look at it again")
        if wanted.page == queued.scanning:
            raise RefusedError("that page is still being scanned")
        return replace(_applied(pages, wanted), untouched=False)

    queue.update(queued, edited)


def undo(queue: JobQueue, queued: QueuedJob) -> None:
    """Remove the page that came last, wherever it has been moved to."""

    def undone(pages: PageList) -> PageList:
        numbers = [entry.number for entry in pages.kept if entry.number != queued.scanning]
        if not numbers:
            raise RefusedError("the document has no page to drop")
        pages = replace(pages.changed(max(numbers), keep=False), untouched=False)
        if pages.fronts and not pages.in_press and not any(entry.press == pages.fronts for entry in pages.kept):
            return replace(pages, fronts=0, doubtful=False)  # with no fronts left, the next pass brings new ones
        return pages

    queue.update(queued, undone)


def _applied(pages: PageList, wanted: Edit) -> PageList:
    entry = pages.entry(wanted.page)
    match wanted.action:
        case "move":
            if wanted.to is None or not 1 <= wanted.to <= len(pages.entries):
                raise UsageError(f"a page can be moved to a place from 1 to {len(pages.entries)}")
            return pages.moved(entry.number, wanted.to)
        case "turn":
            if wanted.degrees % 90:
                raise UsageError("a page can be turned by 90, 180 or 270 degrees")
            return pages.changed(entry.number, turn=(entry.turn + wanted.degrees) % 360)
        case "remove" | "restore":
            return pages.changed(entry.number, keep=wanted.action == "restore")
        case "split" | "join":
            return pages.changed(entry.number, first=wanted.action == "split")
