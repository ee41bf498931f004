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

from scanwright.daemon.errors import SettingsError, explain, one_line
from scanwright.daemon.service.journal import notify
from scanwright.daemon.settings.loading import load_settings
from scanwright.daemon.settings.schema import Settings
from scanwright.daemon.station.control import ControlServer
from scanwright.daemon.station.reading.attempts import await_engine
from scanwright.daemon.station.scanner.link import require_drivers
from scanwright.daemon.station.station import Station

if TYPE_CHECKING:
    from scanwright.daemon.web.server import WebServer

log = logging.getLogger(__name__)

TICK_SECONDS = 2.0
WEB_RETRY_SECONDS = 30.0
_EXTEND_START = "EXTEND_TIMEOUT_USEC=60000000"


def _check_files(settings: Settings) -> None:
    """The reading process would find this too, but only after the station has begun to take presses."""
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
        self._events: queue.SimpleQueue[int] = queue.SimpleQueue()  # the one queue that is safe in a signal handler
        self._stops = 0
        self._reloading: tuple[Settings, Future[None]] | None = None
        self._web: WebServer | None = None
        self._web_retry_at = 0.0
        self._told = ""

    def run(self) -> None:
        for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
            signal.signal(number, self._on_signal)
        control = ControlServer(self._station, self._station.settings.state_dir)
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
        self._events.put(number)

    def _start_up(self) -> bool:
        """False if it was told to stop first."""
        warm = self._station.start()
        self._start_web()
        for turn in itertools.count():
            if self._stops:
                return False
            self._station.check_threads()
            if warm.done() and (warm.exception() or self._station.has_looked_for_scanner()):
                break
            if turn % 500 == 0:  # compiling the kernels takes minutes on a small machine
                notify(_EXTEND_START)
            time.sleep(0.02)
        await_engine(warm)
        log.info("ready; documents go to %s", self._station.settings.output.folder)
        notify("READY=1")
        return True

    def _tick(self) -> None:
        self._station.check_threads()
        self._tell_systemd()
        self._start_web()
        if self._reloading and self._reloading[1].done():
            self._finish_reload(*self._reloading)
        # systemd wants to hear twice within its limit.
        patience = min(TICK_SECONDS, int(os.environ.get("WATCHDOG_USEC") or 10**9) / 3e6)
        with contextlib.suppress(queue.Empty):
            if self._events.get(timeout=patience) == signal.SIGHUP:
                self._begin_reload()

    def _tell_systemd(self) -> None:
        if "WATCHDOG_USEC" in os.environ:
            notify("WATCHDOG=1")
        status = self._station.status()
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
        except SettingsError as error:
            self._refuse_reload(error)
            return
        self._reloading = settings, self._station.prepare(settings)
        self._reloading[1].add_done_callback(lambda _: self._events.put(0))

    def _finish_reload(self, settings: Settings, prepared: "Future[None]") -> None:
        self._reloading = None
        if error := prepared.exception():
            self._refuse_reload(error)
            return
        if settings.web != self._station.settings.web:
            self._stop_web()
        self._station.apply(settings)
        self._station.health.clear("settings")
        self._start_web()
        log.info("settings reloaded")

    def _refuse_reload(self, error: BaseException) -> None:
        self._station.health.clear("settings")  # so that the same mistake is logged at every try
        self._station.health.report("settings", f"the old settings stay in force: {explain(error)[1]}")

    def _start_web(self) -> None:
        web = self._station.settings.web
        if self._web or not web.enabled or time.monotonic() < self._web_retry_at:
            return
        from scanwright.daemon.web.server import start_web

        try:
            self._web = start_web(self._station, web)
        except OSError as error:
            self._web_retry_at = time.monotonic() + WEB_RETRY_SECONDS
            cause = error.strerror or error
            self._station.health.report("web", f"no web page on {web.address}:{web.port} ({cause}); scanning goes on")
        else:
            self._station.health.clear("web")
            log.info("the web page is at %s", self._web.url)

    def _stop_web(self) -> None:
        if self._web:
            self._web.stop()
        self._web, self._web_retry_at = None, 0.0
        self._station.health.clear("web")
