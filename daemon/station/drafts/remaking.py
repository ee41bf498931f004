"""Makes a new job from the scans that are kept of a finished document. That document itself stays as it is."""

from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from scanwright.daemon.errors import GoneError, UsageError
from scanwright.daemon.settings.schema import OutputSettings, Profile
from scanwright.daemon.station.spool import durable
from scanwright.daemon.station.spool.job_queue import JobQueue, QueuedJob
from scanwright.daemon.station.spool.jobs import Job
from scanwright.daemon.station.spool.page_list import JobNote, PageList, Stage
from scanwright.daemon.station.spool.stored_document import StoredDocument

_NOT_KEPT = "the scans of this document are no longer kept; `keep` in the settings says for how long they are"


def job_from(
    queue: JobQueue, document: StoredDocument, stage: Stage, language: str | None = None, compression: str | None = None
) -> QueuedJob:
    folder = queue.spool.new_folder()
    try:
        kept, pages = Job.load(document.scans), PageList.load(document.scans)
        if kept is None or pages is None:
            raise GoneError(_NOT_KEPT)
        profile = _changed(kept.profile, language, compression)
        earlier = next(iter(document.targets().values()), None)
        where = f"as {earlier.name}" if earlier else "before"
        note = f"This was made again from the same scans. What was delivered {where} has not been changed or removed."
        pages = replace(pages.noted(JobNote(note, None)), stage=stage, untouched=True)
        with durable.assembled(folder) as place:
            for entry in pages.entries:
                kept.share_page(entry, place)
            job = replace(kept, folder=place, profile=profile, source="history", original=None)
            pages.save(place)
            job.save()
    except (FileNotFoundError, ValueError):  # they are being cleared away, or a power cut has damaged their record
        raise GoneError(_NOT_KEPT) from None
    return queue.add(replace(job, folder=folder), pages)


def _changed(profile: Profile, language: str | None, compression: str | None) -> Profile:
    changes: dict[str, Any] = {}
    try:
        if language is not None:
            changes["language"] = Profile.model_validate({"language": language}).language
        if compression is not None:
            chosen = OutputSettings.model_validate({"compression": compression}).compression
            changes["output"] = profile.output.model_copy(update={"compression": chosen})
    except ValidationError as error:
        raise UsageError(error.errors()[0]["msg"].removeprefix("Value error, ")) from None
    return profile.model_copy(update=changes)
