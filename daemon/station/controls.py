"""What people can see of the scanner and the drafts, and do to them. The web page, the commands and the scanner's keys
all come through here. Every method is safe from any thread, and quick unless it says otherwise.
"""

import contextlib
from collections.abc import Iterable, Mapping

from scanwright.daemon.errors import NotFoundError, RefusedError, StationError, explain
from scanwright.daemon.settings.schema import DEFAULT_PROFILE
from scanwright.daemon.station.archive import Archive
from scanwright.daemon.station.drafts import describing, editing, uploads
from scanwright.daemon.station.events.board import can_dismiss, event_id
from scanwright.daemon.station.events.kinds import Event, Kind
from scanwright.daemon.station.spool.job_queue import QueuedJob
from scanwright.daemon.station.station import Station
from scanwright.daemon.station.view import Draft, DraftPage, ScannerState, ShownEvent, Status

_RELEASE = "release"
_WITHOUT_DRAFT: dict[ScannerState, str] = {
    "starting": "The scanner is being opened.",
    "no-scanner": "Connect the scanner, and switch it on.",
    "ready": "Lay a page or a stack, and tap Scan.",
    "scanning": "Scanning.",
    "released": "Another program has the scanner. `scanwright take-back` ends that.",
}


class Controls:
    def __init__(self, station: Station) -> None:
        self.archive = Archive(station)
        self.events = station.events
        self._station, self._desk, self._queue = station, station.desk, station.queue

    def profiles(self) -> tuple[str, ...]:
        return self._station.settings.profile_names

    def drafts(self) -> list[QueuedJob]:
        return self._desk.drafts()

    def shown_events(self) -> list[Event]:
        return self.events.current()

    def status(self) -> Status:
        station = self._station
        # In the order in which a scan moves through them, so that it is never missed between two.
        queued_scans, state = station.scanning.queued_scans(), station.scanning.state
        drafts = tuple(describing.described(queued, self._desk.seconds_left()) for queued in self.drafts())
        waiting = station.reading.waiting() + station.delivery.waiting()
        open_draft = next((draft for draft in reversed(drafts) if draft.stage == "open"), None)
        events = {event.message: event for event in self.shown_events()}
        next_step = open_draft.next_step if open_draft and state in ("ready", "scanning") else _WITHOUT_DRAFT[state]
        if drafts and not open_draft and state == "ready":
            next_step = "Check the pages that wait for review, or lay the next document and tap Scan."
        if self._desk.open and not open_draft and state in ("ready", "scanning"):
            next_step = "Somebody else's document is open at the scanner. Wait until it is finished."
        return Status(
            state=state,
            scanner=station.scanning.label,
            profiles=self.profiles(),
            open_pages=open_draft.pages if open_draft else 0,
            waiting_documents=waiting,
            problems=tuple(message for message, event in events.items() if event.kind.level == "problem"),
            notices=tuple(message for message, event in events.items() if event.kind.level == "notice"),
            events=tuple(
                ShownEvent(event_id(event), event.kind.code, event.kind.level, message, can_dismiss(event))
                for message, event in events.items()
            ),
            next_step="The scan is about to begin." if queued_scans and state == "ready" else next_step,
            queued_scans=queued_scans,
            drafts=drafts,
            documents_revision=f"{station.history.revision}-{hash(tuple(events)) & 0xFFFFFFFF:x}",
            upload_megabytes=station.settings.web.upload_megabytes,
        )

    def counters(self) -> Mapping[str, float]:
        """Return Prometheus names without a prefix. Those that end in `_total` only grow; the others are gauges."""
        return self.events.counters()

    def preview(self) -> bytes | None:
        """Return a small JPEG of the page being scanned, as far as it has come, or else of the last one."""
        return self._station.preview.jpeg()

    def scan(self, profile: str | None = None, draft: str | None = None) -> None:
        """Queue a scan as a press would. Without a profile it goes on with the open document, or with `draft`."""
        self._station.scanning.require_scanner()
        if draft is not None:
            with self._queue.lock:
                self._desk.reopen(self._draft(draft))
            profile = self._draft(draft).job.profile_name
        elif profile is not None and not (self._desk.open and self._desk.open.job.profile_name == profile):
            self._require_profile(profile)
        self._station.scanning.request_scan(profile)

    def finish(self, draft: str | None = None) -> None:
        """Close a draft, after the scans that wait. It is no fault if none is named and there is none."""
        in_review = draft is not None and self._draft(draft).pages.stage == "review"

        def finish_if_there() -> None:
            with contextlib.suppress(RefusedError, NotFoundError):
                self._desk.finish(draft)

        if in_review or not self._station.scanning.after_queued_scans(finish_if_there):
            finish_if_there()

    def cancel(self) -> None:
        if not self._station.scanning.cancel():
            raise RefusedError("no scan is under way")

    def undo(self, draft: str | None = None) -> None:
        with self._queue.lock:
            queued = self._draft(draft)
            editing.undo(self._queue, queued)
            self._desk.extend(queued)

    def discard(self, draft: str | None = None) -> None:
        if self._desk.discard(self._draft(draft).job.id):
            self._station.scanning.cancel()
        if not self._desk.drafts():
            self._station.preview.show(None)

    def draft(self, draft: str | None) -> tuple[Draft, list[DraftPage]]:
        queued = self._draft(draft)
        snapshot = QueuedJob(queued.job, queued.pages, dict(queued.summaries), queued.scanning)
        return describing.described(snapshot, self._desk.seconds_left()), describing.pages_of(snapshot)

    def edit(self, draft: str | None, edit: editing.Edit) -> None:
        with self._queue.lock:
            queued = self._draft(draft)
            editing.edit(self._queue, queued, edit)
            self._desk.extend(queued)

    def page_picture(self, draft: str, number: int, large: bool) -> bytes:
        """Return a JPEG of a draft's page. That may take a second."""
        queued = self._draft(draft)
        entry = queued.pages.entry(number)
        if large:  # somebody is looking at it
            self._desk.extend(queued)
        return self._station.viewer.draft_page(queued, entry, describing.rotation_of(queued, entry), large)

    def upload(self, files: Iterable[uploads.Upload], profile: str | None = None, draft: str | None = None) -> str:
        """Make one document of the files, or add them to a draft, and return its job's id. This copies them."""
        if draft is not None:
            queued = self._draft(draft)
            uploads.add_to_draft(self._queue, files, queued)
            self._desk.extend(queued)
        else:
            name = self._require_profile(DEFAULT_PROFILE if profile is None else profile)
            queued = uploads.as_new_job(self._queue, files, name, self._station.settings.profile(name))
            self._desk.submit(queued)
        return queued.job.id

    def retry(self) -> None:
        self._station.retry()

    def dismiss(self, wanted_id: str) -> None:
        if wanted_id not in map(event_id, self.shown_events()) or not self.events.dismiss(wanted_id):
            raise NotFoundError("there is no such message, or it goes only with its cause")

    def release(self) -> None:
        """Close the scanner for other programs. This waits for a scan in progress."""
        self._station.scanning.lend(_RELEASE)

    def take_back(self) -> None:
        self._station.scanning.take_back(_RELEASE)

    def on_key(self, action: str) -> None:
        """Do what a key of the scanner asks for. Nobody there sees an answer, so a refusal is an event."""
        actions = {"finish": self._finish_by_key, "cancel": self.cancel, "undo": self.undo, "discard": self.discard}
        try:
            actions.get(action, self._append)()
        except (StationError, OSError) as error:
            self.events.tell(Event(Kind.KEY_REFUSED, f"the key `{action}` did nothing: {explain(error)[1]}"))

    def _finish_by_key(self) -> None:
        if not self._desk.drafts():
            raise RefusedError("there is no document to finish; `document.collect` makes presses add to one")
        self._desk.finish()

    def _append(self) -> None:
        """Scan into the open document, or else into the last one."""
        if not self._desk.drafts():
            self.archive.reopen(self.archive.last())
        self.scan(draft=self._desk.draft().job.id)

    def _draft(self, draft: str | None) -> QueuedJob:
        return self._desk.draft(draft)

    def _require_profile(self, name: str) -> str:
        if name not in self.profiles():
            raise RefusedError(f"there is no profile `{name}`")
        return name
