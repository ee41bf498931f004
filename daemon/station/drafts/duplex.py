"""Manual duplex: a pass of fronts, then the stack turned over. The station can only count sheets, so it says so
whenever a pass may be the late backs of a document that has been closed, and not the fronts of a new one.
"""

import contextlib
import time
from dataclasses import replace
from pathlib import Path

from scanwright.daemon.station.events.board import Events
from scanwright.daemon.station.events.kinds import Event, Kind
from scanwright.daemon.station.events.wording import counted
from scanwright.daemon.station.spool import durable
from scanwright.daemon.station.spool.job_queue import JobQueue, QueuedJob
from scanwright.daemon.station.spool.recovery import unequal_passes

# Once a stack's backs have been taken for fronts, every later pair is out of step too, until people pause.
OUT_OF_STEP_SECONDS = 3600.0


class Duplex:
    def __init__(self, queue: JobQueue, events: Events, state_dir: Path) -> None:
        self._queue, self._events = queue, events
        self._path = state_dir / "duplex.json"

    def end_pass(self, queued: QueuedJob) -> None:
        """Take the pass that has just been completed for fronts, or pair it with the fronts before it."""
        press = queued.pages.press
        if queued.pages.fronts:
            self._pair(queued)
            return
        sheets = len(queued.pages.of_press(press))
        doubtful = self._backs_are_missing(sheets)
        self._queue.update(queued, lambda pages: replace(pages, fronts=press, doubtful=doubtful), save=False)
        if doubtful:
            what = f"the {counted(sheets, 'page')} just scanned may be the late backs of an earlier stack"
            remedy = "if they are backs, discard them, choose Add pages on that document, and scan them again"
            safety, profile = "they are safe, and are taken for fronts", queued.job.profile_name
            self._events.tell(Event(Kind.DUPLEX_DOUBTFUL, what, safety, remedy, profile=profile))
        else:
            what = f"the fronts of {counted(sheets, 'sheet')} are in"
            self._events.tell(Event(Kind.AWAITS_BACKS, what, remedy="turn the stack over, and press Scan"))

    def close(self, queued: QueuedJob, by_hand: bool) -> None:
        """Settle a pair that is incomplete. `by_hand` means that a person has asked for the document as it is."""
        pages, job = queued.pages, queued.job
        self._events.clear(Kind.DUPLEX_DOUBTFUL)
        if not pages.fronts:
            return
        if pages.of_press(pages.press):
            self._pair(queued)
        elif by_hand:
            self._expect_backs(len(pages.of_press(pages.fronts)))
        else:
            self._expect_backs(None)
            event = Event(
                Kind.DUPLEX_NO_BACKS,
                "no backs were scanned in time",
                "the fronts are safe, and make this document",
                "if the sheets have backs, choose Add pages on it and scan them",
                document=job.id,
                title=job.title,
                profile=job.profile_name,
            )
            self._events.tell(event)

    def settled(self) -> None:
        """Expect no late backs any more, as a person has dealt with them."""
        self._events.clear(Kind.DUPLEX_DOUBTFUL, Kind.DUPLEX_NO_BACKS)
        with contextlib.suppress(OSError):
            self._path.unlink()

    def _pair(self, queued: QueuedJob) -> None:
        before, job = queued.pages, queued.job
        fronts, backs = len(before.of_press(before.fronts)), len(before.of_press(before.press))
        collated = before.collated(before.fronts, before.press)
        self._queue.update(queued, lambda _: replace(collated or before, fronts=0, doubtful=False), save=False)
        self.settled()
        if not collated or before.doubtful:
            self._expect_backs(backs)
        if not collated:
            self._events.tell(unequal_passes(job, fronts, backs))
        elif before.doubtful:
            event = Event(
                Kind.DUPLEX_PAIRED_IN_DOUBT,
                "an earlier stack was left without its backs, so the two passes here may belong to different stacks",
                "every page is kept",
                "check that each back follows its own front",
                document=job.id,
                title=job.title,
                profile=job.profile_name,
            )
            self._events.tell(event)

    def _expect_backs(self, sheets: int | None) -> None:
        """Remember that a pass of so many sheets may lack its backs. With None, any pass may be those, at any time."""
        with contextlib.suppress(OSError):
            durable.write_record(self._path, {"sheets": sheets, "until": time.time() + OUT_OF_STEP_SECONDS})

    def _backs_are_missing(self, sheets: int) -> bool:
        try:
            record = durable.read_record(self._path)
            if record is None:
                return False
            return record["sheets"] is None or (record["sheets"] == sheets and time.time() < record["until"])
        except (OSError, ValueError, KeyError, TypeError, durable.LaterVersionError):
            return True
