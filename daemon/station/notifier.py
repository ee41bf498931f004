"""Sends events to people's phones and mailboxes, through Apprise.

Each URL has a thread, so a service that hangs delays no other, and nothing of the station. A URL usually holds a
secret, so messages name only its place in the list. Notifications are not stored: a crash may lose one.
"""

import contextlib
import importlib.util
import logging
import queue
import threading
import time
from typing import Any

from scanwright.daemon.errors import SettingsError, missing_extra
from scanwright.daemon.settings.schema import NotifySettings
from scanwright.daemon.settings.secrets import read_secrets
from scanwright.daemon.station.events.board import Events
from scanwright.daemon.station.events.kinds import Event, Kind

RETRY_SECONDS = (5.0, 30.0, 120.0)
REPEAT_SECONDS = 600.0  # the same trouble is not sent again sooner
MOST_WAITING = 100
_WAITING = (Kind.AWAITS_REVIEW, Kind.AWAITS_BACKS, Kind.DUPLEX_DOUBTFUL)
_FAILED_TOO = (Kind.INBOX_FAILED, Kind.INBOX_FILE_GREW, Kind.DUPLEX_NO_BACKS)
_NEVER = (Kind.SCANNER_AWAY, Kind.NOTIFY_FAILED)  # many scanners are away whenever their lids are closed
_TITLES = {
    "delivered": "Scan delivered",
    "failed": "The scan station needs attention",
    "waiting": "A scan waits for you",
}
_TYPES = {"delivered": "success", "failed": "failure", "waiting": "warning"}


def notify_urls(settings: NotifySettings) -> list[str]:
    """Return the URLs. Raise if their file cannot be read, or Apprise is not installed."""
    lines = read_secrets(settings.urls_file) if settings.urls_file else []
    urls = [*settings.urls, *(line for line in lines if not line.startswith("#"))]
    if urls and importlib.util.find_spec("apprise") is None:
        raise missing_extra("notify", "apprise")
    return urls


def service_of(url: str) -> Any:
    """Return Apprise's object for one URL, which is false if it does not know what to make of that."""
    import apprise

    logging.getLogger("apprise").disabled = True  # it quotes URLs and servers' answers
    service = apprise.Apprise(asset=apprise.AppriseAsset(app_id="Scanwright", http_redirects=False, async_mode=False))
    service.add(url)
    return service


def group_of(event: Event) -> str | None:
    if event.kind is Kind.DELIVERED:
        return "delivered"
    if event.kind in _WAITING:
        return "waiting"
    is_failure = event.kind.level == "problem" or event.kind in _FAILED_TOO
    return "failed" if is_failure and event.kind not in _NEVER else None


class Notifier:
    def __init__(self, settings: NotifySettings, events: Events) -> None:
        self._events = events
        self._senders: dict[str, _Sender] = {}
        self._sent_at: dict[str, float] = {}
        self._lock = threading.Lock()
        self.apply(settings)
        events.listen(self._hear)

    def apply(self, settings: NotifySettings) -> None:
        self._settings, urls = settings, []
        self._events.clear(Kind.NOTIFY_FAILED)
        try:
            urls = notify_urls(settings)
        except SettingsError as error:
            self._events.tell(
                Event(Kind.NOTIFY_FAILED, f"nobody is notified, as {error}", remedy="mend it, and reload")
            )
        before = self._senders
        self._senders = {url: before.get(url) or _Sender(url, place, self._events) for place, url in enumerate(urls, 1)}
        for url in before.keys() - self._senders.keys():
            before[url].stop()

    def is_busy(self) -> bool:
        return any(sender.is_busy() for sender in self._senders.values())

    def _hear(self, event: Event) -> None:
        if not self._senders or (group := group_of(event)) not in self._settings.events:
            return
        # A document's title is of its content.
        body = "\n".join(filter(None, [event.summary or event.note, event.content if self._settings.content else ""]))
        if group == "failed" and self._is_repeat(f"{event.note}{event.document if event.kind.noted else ''}"):
            return
        for sender in self._senders.values():
            sender.put(group, f"{event.title}: {body}" if event.title and self._settings.content else body)

    def _is_repeat(self, trouble: str) -> bool:
        now = time.monotonic()
        with self._lock:
            self._sent_at = {each: at for each, at in self._sent_at.items() if now - at < REPEAT_SECONDS}
            return self._sent_at.setdefault(trouble, now) != now


class _Sender:
    def __init__(self, url: str, place: int, events: Events) -> None:
        self._url, self._place, self._events = url, place, events
        self._queue: queue.Queue[tuple[str, str]] = queue.Queue(MOST_WAITING)
        self._stopping, self._failing = threading.Event(), False
        threading.Thread(target=self._run, name="notifier", daemon=True).start()

    def put(self, group: str, body: str) -> None:
        try:
            self._queue.put_nowait((group, body))
        except queue.Full:
            self._tell("has more notifications waiting than it takes, and some are dropped")

    def is_busy(self) -> bool:
        return self._queue.unfinished_tasks > 0 and not self._failing

    def stop(self) -> None:
        self._stopping.set()
        with contextlib.suppress(queue.Full):
            self._queue.put_nowait(("", ""))

    def _run(self) -> None:
        if not (service := service_of(self._url)):
            self._tell("is none that Apprise knows")
        while (message := self._queue.get()) and not self._stopping.is_set():
            if service:
                self._send(service, *message)
            else:
                self._tell("is none that Apprise knows")
            self._queue.task_done()

    def _send(self, service: Any, group: str, body: str) -> None:
        for pause in (*RETRY_SECONDS, None):
            with contextlib.suppress(Exception):  # a plugin's own error may quote the URL
                if service.notify(title=_TITLES[group], body=body, notify_type=_TYPES[group], body_format="text"):
                    self._failing = False
                    self._events.clear(Kind.NOTIFY_FAILED, subject=str(self._place))
                    return
            self._failing = True
            self._tell("did not take a notification")
            if pause is None or self._stopping.wait(pause):
                return

    def _tell(self, what: str) -> None:
        what, remedy = f"URL {self._place} of `notify` {what}", "check it with `apprise -vv -b test URL`"
        self._events.tell(Event(Kind.NOTIFY_FAILED, what, "documents are not affected", remedy, str(self._place)))
