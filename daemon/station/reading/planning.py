"""Which pages of a job make which documents. This needs only the list and the summaries, not the pages' results."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from scanwright.daemon.pages.arranging import Role, documents
from scanwright.daemon.station.spool.job_queue import Summary
from scanwright.daemon.station.spool.page_list import Entry, PageList


class PlannedPage(NamedTuple):
    entry: Entry
    piece: int
    role: Role


class Plan(NamedTuple):
    """One document."""

    pages: list[PlannedPage]
    recognised: bool
    """False if any page is only an image."""
    kept: PageList
    """The list from which it can be made again. That has the blank pages among its own too."""


def plan_documents(pages: PageList, summaries: Mapping[int, Summary]) -> tuple[list[Plan], int]:
    """Return the documents, and the number of blank pages and separators that are left out."""
    left_out: list[PlannedPage] = []
    runs = [list(run) for run in documents(_planned(pages, summaries), lambda page: page.role, left_out.append)]
    places = {entry.number: place for place, entry in enumerate(pages.entries)}
    starts = [-1, *(places[run[0].entry.number] for run in runs[1:]), len(places)]
    plans = []
    for run, start, end in zip(runs, starts, starts[1:], strict=False):
        blanks = [page for page in left_out if not page.role.separator and start < places[page.entry.number] < end]
        entries = {page.entry.number: _kept_entry(page) for page in (*run, *blanks)}
        kept = replace(
            pages,
            entries=tuple(sorted(entries.values(), key=lambda entry: places[entry.number])),
            notes=tuple(note for note in pages.notes if note.page is None or note.page in entries),
            fronts=pages.fronts if len(runs) == 1 else 0,
        )
        plans.append(Plan(run, all(summaries[page.entry.number].recognised for page in run), kept))
    return plans, len(left_out)


def _planned(pages: PageList, summaries: Mapping[int, Summary]) -> Iterator[PlannedPage]:
    first = False
    for entry in pages.entries:
        first = first or entry.first  # a split before a page that was removed passes to the next
        if entry.keep is False:
            continue
        roles = dict(enumerate(summaries[entry.number].roles))
        if entry.piece in roles:
            roles = {entry.piece: Role()}
        for piece, role in roles.items():
            if entry.keep:
                role = role._replace(blank=False, separator=False)
            yield PlannedPage(entry, piece, role._replace(first=first))
            first = False


def _kept_entry(page: PlannedPage) -> Entry:
    return replace(page.entry, first=False, piece=page.piece if page.role.alone else page.entry.piece)
