"""The main thread of `serve`: start-up, signals, reloading, the web page and systemd's watchdog."""

import contextlib
import itertools
import logging
import os
import queue
import signal
import time
from concurrent.futures import Future
from pathlib import Path
from typing import TYPE_CHECKING

from scanwright.daemon.errors import ScanwrightError, SettingsError, explain, one_line
from scanwright.daemon.service.journal import notify
from scanwright.daemon.settings.exposure import SHORTEST_TOKEN, has_weak_token, web_tokens
from scanwright.daemon.settings.loading import load_settings
from scanwright.daemon.settings.schema import FOLDER, Settings
from scanwright.daemon.station.control_server import ControlServer
from scanwright.daemon.station.controls import Controls
from scanwright.daemon.station.events.kinds import Event, Kind
from scanwright.daemon.station.notifier import notify_urls
from scanwright.daemon.station.reading.worker import await_engine
from scanwright.daemon.station.scanner.link import require_drivers
from scanwright.daemon.station.station import Station

if TYPE_CHECKING:
    from scanwright.daemon.web.server import WebServer

log = logging.getLogger(__name__)

TICK_SECONDS = 2.0
WEB_RETRY_SECONDS = 30.0
_EXTEND_START = "EXTEND_TIMEOUT_USEC=60000000"


def _check_files(settings: Settings) -> None:
    """Raise if a named file cannot be read. The reader would find that too, but only after presses are being taken."""
    web_tokens(settings.web)
    notify_urls(settings.notify)
    for profile in map(settings.profile, settings.profile_names):
        for key, path in (("words", profile.words), ("enhance", profile.enhance)):
            try:
                if path:
                    path.open("rb").close()
            except OSError as error:
                raise SettingsError(f"`{key}` names {path}, which cannot be read ({error.strerror})") from None


class Service:
    def __init__(self, config: Path | None) -> None:
        self._config = config
        settings = load_settings(config)
        require_drivers(settings)
        _check_files(settings)
        self._station = Station(settings)
        self._controls = Controls(self._station)
        self._station.scanning.on_key = self._controls.on_key
        self._signals: queue.SimpleQueue[int] = queue.SimpleQueue()  # the one queue that is safe in a signal handler
        self._stops = 0
        self._reloading: tuple[Settings, Future[None]] | None = None
        self._web: WebServer | None = None
        self._web_retry_at = 0.0
        self._told = ""

    def run(self) -> None:
        for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
            signal.signal(number, self._on_signal)
        control = ControlServer(self._station, self._controls)
        ready = False
        try:
            if ready := self._start_up():
                while not self._stops:
                    self._tick()
        finally:
            notify("STOPPING=1")
            self._station.stop(hurry=lambda: self._stops > 1 or not ready)
            self._stop_web()
            control.stop()
        log.info("stopped")

    def _on_signal(self, number: int, _: object) -> None:
        self._stops += number != signal.SIGHUP
        self._signals.put(number)

    def _start_up(self) -> bool:
        """Start the station, and return False if it was told to stop first."""
        warm = self._station.start()
        self._start_web()
        for turn in itertools.count():
            if self._stops:
                return False
            self._station.tend()
            if warm.done() and (warm.exception() or self._station.has_searched_for_scanner()):
                break
            if turn % 500 == 0:  # compiling the kernels takes minutes on a small machine
                notify(_EXTEND_START)
            time.sleep(0.02)
        await_engine(warm)
        output = self._station.settings.output
        places = [str(output.folder) if name == FOLDER else name for name in output.destinations]
        log.info("ready; documents go to %s", ", ".join(places))
        notify("READY=1")
        return True

    def _tick(self) -> None:
        self._station.tend()
        self._tell_systemd()
        self._start_web()
        if self._reloading and self._reloading[1].done():
            self._finish_reload(*self._reloading)
        # systemd wants to hear twice within its limit.
        patience = min(TICK_SECONDS, int(os.environ.get("WATCHDOG_USEC") or 10**9) / 3e6)
        with contextlib.suppress(queue.Empty):
            if self._signals.get(timeout=patience) == signal.SIGHUP:
                self._begin_reload()

    def _tell_systemd(self) -> None:
        if "WATCHDOG_USEC" in os.environ:
            notify("WATCHDOG=1")
        status = self._controls.status()
        line = one_line(status.problems[0] if status.problems else f"{status.state}: {status.scanner or 'no scanner'}")
        if line != self._told:
            notify(f"STATUS={line}")
            self._told = line

    def _begin_reload(self) -> None:
        try:
            settings = load_settings(self._config)
            _check_files(settings)
            if settings.state_dir != self._station.settings.state_dir:
                raise SettingsError("`state_dir` can change only with a restart")
        except ScanwrightError as error:
            self._refuse_reload(error)
            return
        self._reloading = settings, self._station.prepare(settings)
        self._reloading[1].add_done_callback(lambda _: self._signals.put(0))

    def _finish_reload(self, settings: Settings, prepared: "Future[None]") -> None:
        self._reloading = None
        if error := prepared.exception():
            self._refuse_reload(error)
            return
        if self._web is None or not self._web.serves(settings.web):
            self._stop_web()
        self._station.apply(settings)
        self._station.events.clear(Kind.SETTINGS_REFUSED)
        self._start_web()
        log.info("settings reloaded")

    def _refuse_reload(self, error: BaseException) -> None:
        self._station.events.clear(Kind.SETTINGS_REFUSED)  # so that the same mistake is logged at every try
        what = f"the old settings stay in force: {explain(error)[1]}"
        self._station.events.tell(Event(Kind.SETTINGS_REFUSED, what, "scanning goes on", "mend the file, and reload"))

    def _start_web(self) -> None:
        web = self._station.settings.web
        if self._web or not web.enabled or time.monotonic() < self._web_retry_at:
            return
        from scanwright.daemon.web.server import start_web

        try:
            is_weak = has_weak_token(web)
            self._web = start_web(self._station, web)
        except (OSError, SettingsError) as error:
            self._web_retry_at = time.monotonic() + WEB_RETRY_SECONDS
            what = f"there is no web page on {web.address}:{web.port} ({getattr(error, 'strerror', None) or error})"
            remedy = "stop the program that has the port, or set another `web.port`"
            self._station.events.tell(Event(Kind.WEB_UNAVAILABLE, what, "scanning goes on", remedy))
            return
        self._station.events.clear(Kind.WEB_UNAVAILABLE)
        log.info("the web page is at %s", self._web.url)
        if is_weak:
            what = f"a token of the web page has fewer than {SHORTEST_TOKEN} characters, so it can be guessed"
            self._station.events.tell(Event(Kind.WEAK_TOKEN, what, remedy="`openssl rand -hex 16` makes a good one"))

    def _stop_web(self) -> None:
        if self._web:
            self._web.stop()
        self._web, self._web_retry_at = None, 0.0
        self._station.events.clear(Kind.WEB_UNAVAILABLE, Kind.WEAK_TOKEN)
