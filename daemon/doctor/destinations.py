"""Checks of the destinations and of `notify`. Nothing is left at a destination, and nobody is notified."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from scanwright.daemon.doctor.finding import Finding, failure
from scanwright.daemon.errors import ExitCode, ScanwrightError
from scanwright.daemon.service.user import holds
from scanwright.daemon.settings.destinations import DestinationSettings
from scanwright.daemon.settings.schema import NotifySettings, Settings
from scanwright.daemon.settings.secrets import SERVICE_CREDENTIALS
from scanwright.daemon.station.delivery.destinations.choosing import remote_for
from scanwright.daemon.station.delivery.destinations.destination import SendError
from scanwright.daemon.station.notifier import notify_urls, service_of

PATIENCE_SECONDS = 15.0


def check_destinations(settings: Settings, user: str | None) -> Iterator[Finding]:
    """Try them all at once. `user` is the service's, if its permissions are to be checked."""
    for path in settings.secret_files():
        if user and not path.is_relative_to(SERVICE_CREDENTIALS) and path.exists() and not holds("-r", path, user):
            remedy = f"run `sudo chgrp {user} {path}` and `sudo chmod 640 {path}`"
            yield Finding("secret", f"the user {user} may not read {path}", remedy, ExitCode.SETTINGS)
    with ThreadPoolExecutor() as pool:
        yield from pool.map(_check, settings.destinations, settings.destinations.values())
    yield from _check_notify(settings.notify)


def _check(name: str, settings: DestinationSettings) -> Finding:
    impatient = settings.model_copy(update={"timeout": min(settings.timeout, PATIENCE_SECONDS)})
    try:
        return Finding(f"destination {name}", remote_for(name, impatient).check())
    except SendError as error:
        return Finding(f"destination {name}", str(error), error.remedy, ExitCode.OUTPUT)


def _check_notify(settings: NotifySettings) -> Iterator[Finding]:
    try:
        urls = notify_urls(settings)
    except ScanwrightError as error:
        yield failure("notify", error)
        return
    for place, url in enumerate(urls, 1):
        if service_of(url):
            yield Finding("notify", f"Apprise knows URL {place}; nothing has been sent to it")
        else:
            yield Finding("notify", f"URL {place} is none that Apprise knows", "see its manual", ExitCode.SETTINGS)
