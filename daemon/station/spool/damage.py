"""Pages that cannot be used. A file with a damaged header still holds its pixels, so it is set aside, never deleted."""

import contextlib

from scanwright.daemon.station.events.board import Events
from scanwright.daemon.station.events.kinds import Event, Kind
from scanwright.daemon.station.events.wording import listed
from scanwright.daemon.station.spool import durable
from scanwright.daemon.station.spool.jobs import Job, Spool


def set_aside(spool: Spool, job: Job, number: int) -> Event:
    """Move a damaged page out of its job, and return the event to tell."""
    spool.damaged.mkdir(mode=0o700, exist_ok=True)
    target = spool.damaged / f"{job.id}-{job.page(number).name}"
    durable.move(job.page(number), target)
    return page_lost(job, number, f"was damaged on the station's disk, and its file is kept as {target}")


def page_lost(job: Job, number: int, how: str) -> Event:
    return Event(
        Kind.PAGE_LOST,
        f"the sheet that was scanned as number {number} {how}",
        "it is missing from the document, whose other pages are safe",
        "scan that sheet again",
        subject=f"{job.id}/{number}",
        document=job.id,
        title=job.title,
        profile=job.profile_name,
    )


def show_set_aside(spool: Spool, events: Events) -> None:
    """Keep a notice up for as long as such files are there."""
    names: list[str] = []
    with contextlib.suppress(OSError):
        names = sorted(path.name for path in spool.damaged.iterdir())
    event = Event(
        Kind.PAGE_SET_ASIDE,
        f"damaged scans are kept in {spool.damaged}: {listed(names)}",
        remedy="delete them once their sheets have been scanned again",
    )
    events.stand([Kind.PAGE_SET_ASIDE], [event] if names else [])
