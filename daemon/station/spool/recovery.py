"""Takes up the jobs that an earlier run left, of this release or an older one.

A list is saved after each press, so scans that it lacks are those of a press that the station did not outlive.
"""

import itertools
import logging
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from scanwright.daemon.settings.schema import DEFAULT_PROFILE, Profile
from scanwright.daemon.station.events.board import Events
from scanwright.daemon.station.events.kinds import Event, Kind
from scanwright.daemon.station.spool import durable
from scanwright.daemon.station.spool.damage import page_lost, set_aside
from scanwright.daemon.station.spool.job_queue import JobQueue
from scanwright.daemon.station.spool.jobs import JOB_VERSION, Job, Spool
from scanwright.daemon.station.spool.page_file import DamagedPageError, PageFile, settle
from scanwright.daemon.station.spool.page_list import Entry, Input, PageList

log = logging.getLogger(__name__)


def recover(queue: JobQueue, default: Profile, events: Events) -> list[Job]:
    """Put the unfinished jobs into the queue, oldest first. Return all the jobs, with those that have ended."""
    jobs = []
    for folder in durable.subfolders(queue.spool.folder):
        told: list[Event] = []
        try:
            job = _job(folder, default, told)
            if job and not job.ended.exists():
                queue.add(job, _pages(queue.spool, job, told))
                log.info("carrying on with job %s", job.id)
        except durable.LaterVersionError as error:
            events.tell(Event(Kind.RECORD_UNUSABLE, str(error), "its pages stay in the spool", subject=folder.name))
            continue
        if job:
            jobs.append(job)
        else:
            durable.discard(folder)
        for event in told:
            events.tell(event)
    return jobs


def unequal_passes(job: Job, fronts: int, backs: int) -> Event:
    return Event(
        Kind.DUPLEX_UNEQUAL,
        f"the two passes differ in length, with {fronts} and {backs} pages, so fronts and backs could not be paired",
        "every page is kept, in the order of scanning",
        "look for sheets that went in together, and scan the stack again",
        document=job.id,
        title=job.title,
        profile=job.profile_name,
    )


def _job(folder: Path, default: Profile, told: list[Event]) -> Job | None:
    """Return the folder's job, or None if it holds nothing worth keeping."""
    try:
        if job := Job.load(folder):
            return job
        has_files = False  # a file was still being copied
    except ValueError:
        has_files = any(folder.glob("input-*"))  # those of the inbox are still there, and are taken again
    job = Job(folder, DEFAULT_PROFILE, default, datetime.fromtimestamp(folder.stat().st_mtime).astimezone())
    if not (job.page_numbers() or has_files):
        return None
    told.append(_damaged(job, "its settings", "every page is kept, and treated as the profile `default` says"))
    return job


def _pages(spool: Spool, job: Job, told: list[Event]) -> PageList:
    try:
        stored = PageList.load(job.folder)
    except ValueError:
        told.append(_damaged(job, "its list of pages", "every page is kept, also any that had been removed"))
        return _rebuilt(spool, job, told)
    if stored is None and not _is_of_this_release(job):
        return _rebuilt(spool, job, told)
    pages = stored or PageList(in_press=True)
    whole = _whole_scans(spool, job, told)
    for entry in pages.entries:
        if not entry.file and entry.number not in whole:
            pages = pages.without(entry.number)
            if not any(event.subject == f"{job.id}/{entry.number}" for event in told) and not pages.in_press:
                told.append(page_lost(job, entry.number, "has gone from the station's disk"))
    listed = {entry.number for entry in pages.entries}
    if unlisted := [Entry(number, press) for number, press in whole.items() if number not in listed]:
        pages = replace(pages.added(*unlisted), in_press=True, untouched=False)
    return pages


def _is_of_this_release(job: Job) -> bool:
    try:
        return "source" in (durable.read_record(job.folder / "job.json", JOB_VERSION) or {})
    except ValueError:
        return False


def _rebuilt(spool: Spool, job: Job, told: list[Event]) -> PageList:
    """Make a closed list from the files alone, which is all that earlier releases stored."""
    inputs = tuple(Input(path.name, job.original_name) for path in sorted(job.folder.glob("input*")))
    entries = [Entry(number, press) for number, press in _whole_scans(spool, job, told).items()]
    pages = PageList(stage="closed", unopened=inputs).added(*entries)
    for result in job.folder.glob("*.result"):  # the pages of files will be numbered afresh
        result.unlink()
    if job.profile.document.manual_duplex:
        presses = [press for press, _ in itertools.groupby(entry.press for entry in entries)]
        for fronts, backs in zip(presses[::2], presses[1::2], strict=False):
            if collated := pages.collated(fronts, backs):
                pages = collated
            else:
                told.append(unequal_passes(job, len(pages.of_press(fronts)), len(pages.of_press(backs))))
    return pages


def _whole_scans(spool: Spool, job: Job, told: list[Event]) -> dict[int, int]:
    """Return the pass of each scan whose last line is there, by its number. The others leave the folder."""
    presses = {}
    for number in job.page_numbers():
        try:
            if settle(job.page(number)):
                with PageFile(job.page(number)) as file:
                    presses[number] = file.header.press
            else:
                told.append(page_lost(job, number, "was cut off, as the station stopped while it was scanned"))
        except DamagedPageError:
            told.append(set_aside(spool, job, number))
    return presses


def _damaged(job: Job, what: str, safety: str) -> Event:
    return Event(
        Kind.RECORD_DAMAGED,
        f"the record of {what} was damaged",
        safety,
        "check the document, and the station's disk",
        subject=f"{job.id}/{what}",
        document=job.id,
        title=job.title,
        profile=job.profile_name,
    )
