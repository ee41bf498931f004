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
from pathlib import Path

from scanwright.daemon.errors import DeliveryError
from scanwright.daemon.settings.schema import DEFAULT_PROFILE, Profile, Settings
from scanwright.daemon.station.control import borrowed
from scanwright.daemon.station.delivery.drop_folder import copy_durably
from scanwright.daemon.station.oversight.health import Health
from scanwright.daemon.station.reading.attempts import Reading, await_engine
from scanwright.daemon.station.scanner.link import ScannerLink, require_drivers
from scanwright.daemon.station.spool import durable
from scanwright.daemon.station.spool.jobs import Job, Spool
from scanwright.daemon.station.spool.parcel import Parcel

log = logging.getLogger(__name__)


def scan_to_file(settings: Settings, profile: Profile, output: Path, station: Path) -> None:
    """`station` is the state folder of the station that may hold the scanner."""
    require_drivers(settings)
    output.parent.mkdir(parents=True, exist_ok=True)
    if not os.access(output.parent, os.W_OK):  # found out before any paper moves
        raise DeliveryError(f"cannot write to {output.parent}; choose another folder")
    # /tmp is often held in memory, which a stack of colour pages would fill.
    on_disk = "/var/tmp" if "TMPDIR" not in os.environ and os.access("/var/tmp", os.W_OK) else None
    folder = Path(tempfile.mkdtemp(prefix="scanwright-", dir=on_disk))
    spool, health = Spool(folder), Health()
    reading = Reading(spool, health, posted=lambda: None)
    thread = threading.Thread(target=reading.run, daemon=True)
    thread.start()
    job = spool.new_job(DEFAULT_PROFILE, profile)
    try:
        with borrowed(station), ScannerLink(settings) as link:
            warm = reading.prepare([profile])
            link.connect_like_station(station)
            if profile.words or profile.enhance:  # a mistake in these should cost no scan
                await_engine(warm)
            failure = _scan(link, job, reading)
        while reading.is_busy() and thread.is_alive():
            time.sleep(0.02)
        for parcel in map(Parcel.load, durable.subfolders(spool.outbox)):
            _put_in_place(parcel, profile.output.formats[0], output)
    finally:
        reading.stop()
        thread.join()
        if not job.page_numbers() and not any(spool.outbox.iterdir()):
            shutil.rmtree(folder, ignore_errors=True)
    if folder.exists():
        raise DeliveryError(f"{output} could not be written; the scanned pages are kept in {job.folder}")
    if failure:
        raise failure


def _scan(link: ScannerLink, job: Job, reading: Reading) -> BaseException | None:
    """The failure that ended the batch early, if any. It can wait until the finished pages are safe."""
    reading.add(job)
    try:
        return link.scan_batch(job, 1, page_begun=lambda _: reading.wake(), stop=lambda: False).failure
    except KeyboardInterrupt as interruption:
        link.kill()
        return interruption
    finally:
        reading.close(job)


def _put_in_place(parcel: Parcel, format_name: str, output: Path) -> None:
    if format_name != "pdf" and "pdf" in parcel.label.formats:  # some page could not be read
        image = next(path for n in itertools.count(1) if not (path := Path(f"{output}.{n}.pdf")).exists())
        _copy_whole(parcel.file("pdf"), image)
        log.warning("the document is in %s too, as not every page could be read", image)
    _copy_whole(parcel.file(format_name), output)
    durable.discard(parcel.folder)


def _copy_whole(source: Path, target: Path) -> None:
    part = target.with_name(f".scanwright-{os.getpid()}.part")
    try:
        copy_durably(source, part, stat.S_IMODE(source.stat().st_mode))
        part.replace(target)
    except OSError as error:
        with contextlib.suppress(OSError):
            part.unlink()
        raise DeliveryError(f"cannot write {target} ({error.strerror}); the document is kept as {source}") from None
