"""The station as one person sees it whose token is for some profiles only. Others' documents do not exist for them."""

from collections.abc import Iterable

from scanwright.daemon.errors import NotFoundError, RefusedError
from scanwright.daemon.station.archive import Archive
from scanwright.daemon.station.controls import Controls
from scanwright.daemon.station.drafts.uploads import Upload
from scanwright.daemon.station.events.kinds import Event, Kind
from scanwright.daemon.station.spool.job_queue import QueuedJob
from scanwright.daemon.station.station import Station

_FOR_EVERYBODY = (
    *(Kind.SCANNER_AWAY, Kind.SCANNER_HELD, Kind.SCANNER_CHANGED, Kind.SCANNER_RESET),
    *(Kind.SCAN_FAILED, Kind.SCAN_CANCELLED, Kind.KEY_REFUSED, Kind.READER_FAILED),
)
"""These are about the machine that they all use, and name nobody's document."""
_IN_USE = "somebody else's document is open at the scanner; wait until it is finished"


class PersonalControls(Controls):
    def __init__(self, station: Station, profiles: tuple[str, ...]) -> None:
        super().__init__(station)
        self.archive = Archive(station, profiles)
        self._own = profiles

    def profiles(self) -> tuple[str, ...]:
        return self._own

    def drafts(self) -> list[QueuedJob]:
        return [queued for queued in super().drafts() if queued.job.profile_name in self._own]

    def shown_events(self) -> list[Event]:
        return [event for event in super().shown_events() if event.kind in _FOR_EVERYBODY or event.profile in self._own]

    def preview(self) -> bytes | None:
        return self._station.preview.jpeg(self._own)

    def scan(self, profile: str | None = None, draft: str | None = None) -> None:
        self._require_own_scanner()
        if (
            profile is None and draft is None
        ):  # named, so that it cannot go on with a document that somebody opens first
            profile = self._desk.open.job.profile_name if self._desk.open else self._own[0]
        super().scan(profile, draft)

    def finish(self, draft: str | None = None) -> None:
        if draft is not None or self.drafts():
            super().finish(self._draft(draft).job.id)

    def cancel(self) -> None:
        self._require_own_scanner()
        if not self._station.scanning.cancel(self._own):
            raise RefusedError("no scan of yours is under way")

    def upload(self, files: Iterable[Upload], profile: str | None = None, draft: str | None = None) -> str:
        return super().upload(files, self._own[0] if profile is None else profile, draft)

    def _draft(self, draft: str | None) -> QueuedJob:
        drafts = sorted(self.drafts(), key=lambda queued: queued.pages.stage == "open")
        if draft is None and not drafts:
            raise RefusedError("no document is open")
        for queued in reversed(drafts):
            if draft in (None, queued.job.id):
                return queued
        raise NotFoundError("that document has been finished or discarded meanwhile")

    def _require_own_scanner(self) -> None:
        if (queued := self._desk.open) and queued.job.profile_name not in self._own:
            raise RefusedError(_IN_USE)
