"""A draft as people see it, with the next step in words."""

from scanwright.daemon.station.drafts.desk import has_unfinished_fronts
from scanwright.daemon.station.events.wording import counted
from scanwright.daemon.station.spool.job_queue import QueuedJob
from scanwright.daemon.station.spool.page_list import Entry
from scanwright.daemon.station.view import Draft, DraftPage, PageState


def described(queued: QueuedJob, seconds_left: float) -> Draft:
    pages = queued.pages
    return Draft(
        id=queued.job.id,
        title=queued.job.title,
        profile=queued.job.profile_name,
        stage=pages.stage,
        revision=pages.revision,
        pages=len(pages.kept),
        pages_read=len(queued.summaries),
        next_step=_next_step(queued),
        closes_in=round(seconds_left, 1) if pages.stage == "open" and not pages.in_press else None,
        notes=tuple(note.text for note in pages.notes),
    )


def pages_of(queued: QueuedJob) -> list[DraftPage]:
    return [
        DraftPage(entry.number, _state(queued, entry), rotation_of(queued, entry), entry.first)
        for entry in queued.pages.entries
    ]


def rotation_of(queued: QueuedJob, entry: Entry) -> int:
    """Return the degrees clockwise by which the page's image is turned in the document."""
    summary = queued.summaries.get(entry.number)
    return ((summary.rotation if summary else 0) + entry.turn) % 360


def _state(queued: QueuedJob, entry: Entry) -> PageState:
    summary = queued.summaries.get(entry.number)
    if entry.number == queued.scanning:
        return "scanning"
    if entry.keep is False:
        return "removed"
    if summary is None:
        return "reading"
    if entry.keep is None and summary.roles[0].separator:
        return "separator"
    if entry.keep is None and summary.roles[0].blank:
        return "blank"
    return "read" if summary.recognised else "image"


def _next_step(queued: QueuedJob) -> str:
    pages = queued.pages
    count = len(pages.kept)
    if pages.in_press:
        return f"Scanning page {count if queued.scanning else count + 1}."
    if pages.unopened:
        return "The files are being opened."
    if pages.stage == "review":
        return "Check the pages, then tap Finish."
    if has_unfinished_fronts(queued):
        return f"The scan stopped after page {count}. Put in the other fronts and tap Scan, or Finish if all are in."
    if pages.interruption:
        rest = "the backs that are left" if pages.fronts else "the sheets that are left"
        return f"The scan stopped after page {count}. Put in {rest} and tap Scan to go on, or tap Finish."
    if pages.fronts:
        fronts = len(pages.of_press(pages.fronts))
        return f"{counted(fronts, 'front')} {'is' if fronts == 1 else 'are'} in. Turn the stack over, and tap Scan."
    if not count:
        return "The document has no pages. Lay one, and tap Scan."
    return f"Page {count} is in. Lay the next page, or tap Finish."
