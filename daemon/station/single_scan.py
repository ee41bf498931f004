"""One scan to one file, with the station's own parts on a spool that lasts only as long as the command."""

import contextlib
import itertools
import logging
import os
import shutil
import stat
import tempfile
import threading
import time
from dataclasses import replace
from pathlib import Path

from scanwright.daemon.errors import DeliveryError
from scanwright.daemon.settings.schema import DEFAULT_PROFILE, Profile, Settings
from scanwright.daemon.station.control import borrowed
from scanwright.daemon.station.delivery.destinations.drop_folder import copy_durably
from scanwright.daemon.station.events.board import Events
from scanwright.daemon.station.reading.worker import Reading, await_engine
from scanwright.daemon.station.scanner.link import BatchObserver, ScannerLink, require_drivers
from scanwright.daemon.station.spool import durable
from scanwright.daemon.station.spool.job_queue import JobQueue, QueuedJob
from scanwright.daemon.station.spool.jobs import Spool
from scanwright.daemon.station.spool.page_list import Entry, PageList
from scanwright.daemon.station.spool.stored_document import StoredDocument
from scanwright.engine.formats.suffixes import page_files

log = logging.getLogger(__name__)


class _Progress(BatchObserver):
    def __init__(self, queue: JobQueue, queued: QueuedJob) -> None:
        self._queue, self._queued = queue, queued

    def page_begun(self, number: int) -> None:
        self._queued.scanning = number
        self._queue.update(self._queued, lambda pages: pages.added(Entry(number, 1)), save=False)

    def page_ended(self, number: int, whole: bool) -> None:
        if not whole:
            self._queue.update(self._queued, lambda pages: pages.without(number), save=False)
        self._queued.scanning = None


def scan_to_file(settings: Settings, profile: Profile, output: Path, station: Path) -> None:
    """Scan one document. `station` is the state folder of the station that may hold the scanner."""
    require_drivers(settings)
    output.parent.mkdir(parents=True, exist_ok=True)
    if not os.access(output.parent, os.W_OK):  # found out before any paper moves
        raise DeliveryError(f"cannot write to {output.parent}; choose another folder")
    # /tmp is often held in memory, which a stack of colour pages would fill.
    on_disk = "/var/tmp" if "TMPDIR" not in os.environ and os.access("/var/tmp", os.W_OK) else None
    folder = Path(tempfile.mkdtemp(prefix="scanwright-", dir=on_disk))
    spool, events = Spool(folder), Events()
    queue = JobQueue(spool, events)
    reading = Reading(queue, events, posted=lambda: None)
    thread = threading.Thread(target=reading.run, daemon=True)
    thread.start()
    job = spool.new_job(DEFAULT_PROFILE, profile)
    try:
        with borrowed(station), ScannerLink(settings) as link:
            warm = reading.prepare([profile])
            link.connect_like_station(station)
            if profile.words or profile.enhance:  # a mistake in these should cost no scan
                await_engine(warm)
            failure = _scan(link, queue, queue.add(job, PageList()))
        while reading.is_busy() and thread.is_alive():
            time.sleep(0.02)
        for document in map(StoredDocument.load, durable.subfolders(spool.outbox)):
            _put_in_place(document, profile.output.formats[0], output)
    finally:
        reading.stop()
        thread.join()
        if not job.page_numbers() and not any(spool.outbox.iterdir()):
            shutil.rmtree(folder, ignore_errors=True)
    if folder.exists():
        raise DeliveryError(f"{output} could not be written; the scanned pages are kept in {job.folder}")
    if failure:
        raise failure


def _scan(link: ScannerLink, queue: JobQueue, queued: QueuedJob) -> BaseException | None:
    """Return the failure that ended the batch early, if any. It can wait until the finished pages are safe."""
    try:
        return link.scan_batch(queued.job, 1, _Progress(queue, queued)).failure
    except KeyboardInterrupt as interruption:
        link.kill()
        return interruption
    finally:
        queue.update(queued, lambda pages: replace(pages, stage="closed"), save=False)


def _put_in_place(document: StoredDocument, format_name: str, output: Path) -> None:
    if format_name != "pdf" and "pdf" in document.record.formats:  # some page could not be read
        image = next(path for n in itertools.count(1) if not (path := Path(f"{output}.{n}.pdf")).exists())
        _copy_whole(document.file("pdf"), image)
        log.warning("the document is in %s too, as not every page could be read", image)
    keys = [key for key in document.record.formats if key.partition("-")[0] == format_name]
    for key, target in zip(keys, page_files(output, len(keys)), strict=True):
        _copy_whole(document.file(key), target)
    durable.discard(document.folder)


def _copy_whole(source: Path, target: Path) -> None:
    part = target.with_name(f".scanwright-{os.getpid()}.part")
    try:
        copy_durably(source, part, stat.S_IMODE(source.stat().st_mode))
        part.replace(target)
    except OSError as error:
        with contextlib.suppress(OSError):
            part.unlink()
        raise DeliveryError(f"cannot write {target} ({error.strerror}); the document is kept as {source}") from None
