"""The thread that owns the scanner: it finds it, watches its buttons, scans, lends it out, and recovers from faults.

It never waits for reading or delivery; they learn of pages through the spool.
"""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from pathlib import Path

from scanwright.daemon.errors import RefusedError, explain
from scanwright.daemon.settings.schema import FINISH, Settings
from scanwright.daemon.station.oversight.health import Health
from scanwright.daemon.station.oversight.view import ScannerState
from scanwright.daemon.station.scanner.buttons import Presses, actions, button_names, described
from scanwright.daemon.station.scanner.choice import Choice
from scanwright.daemon.station.scanner.collecting import Collector
from scanwright.daemon.station.scanner.link import ScannerLink, SilentScannerError
from scanwright.daemon.station.scanner.lookout import Lookout
from scanwright.daemon.station.scanner.opening import Found
from scanwright.drivers.errors import DeviceError, DriverError, NoPaperError, NoScannerError
from scanwright.drivers.sane.families import family_of

log = logging.getLogger(__name__)

MOST_REQUESTS = 20
EVENT_SECONDS = 600.0  # how long the status shows a failed scan
LOOKOUT_SECONDS = 0.5
SEARCHES_PER_PROCESS = 300  # backends leak as they load and unload
CALM_SECONDS = 60.0  # after so long without one, a fault is not a repeat of the last
PATIENCE = 4  # faults in a row, after which a scanner that cannot be opened counts as absent
LONGEST_PAUSE_SECONDS = 60.0
RESET_SECONDS = 600.0  # between USB resets that bring no page


class Scanning:
    def __init__(
        self, settings: Settings, collector: Collector, health: Health, page_begun: Callable[[Path], None]
    ) -> None:
        self.settings = settings
        self.state: ScannerState = "starting"
        self.label: str | None = None
        self.looked = threading.Event()
        """Set once it watches for presses, or has found that there is no scanner."""
        self._collector, self._health, self._page_begun = collector, health, page_begun
        self._link = ScannerLink(settings)
        self._choice, self._lookout = Choice(settings, health), Lookout(self._link.has_arrivals)
        self._presses: Presses | None = None
        self._was_away = False
        """Whether a key that is up when the scanner is opened was pressed just now, and for this station."""
        self._requests: deque[str] = deque()
        self._loans: set[object] = set()
        self._changed = threading.Condition()
        self._wake = threading.Event()
        self._stopping = False
        self._faults, self._fault_at, self._reset_allowed_at = 0, 0.0, 0.0
        self._searches = 0

    def request(self, action: str) -> None:
        """Queue a profile's name, or "finish"."""
        self._wake.set()
        if action != FINISH:
            if self._loans or self._stopping:
                raise RefusedError(
                    "the scanner is lent to another program" if self._loans else "the station is stopping"
                )
            if self.state == "no-scanner":
                raise RefusedError("there is no scanner; check its cable and power")
        if len(self._requests) >= MOST_REQUESTS:
            raise RefusedError("too many scans are waiting already")
        self._requests.append(action)
        self._wake.set()

    def apply(self, settings: Settings) -> None:
        self.settings = settings
        self._wake.set()

    def lend(self, borrower: object) -> None:
        """Returns when the scanner is closed. It stays so until every borrower has given it back."""
        with self._changed:
            self._loans.add(borrower)
            self._wake.set()
            self._changed.wait_for(lambda: self.state == "released" or borrower not in self._loans)

    def take_back(self, borrower: object) -> None:
        with self._changed:
            self._loans.discard(borrower)
            if self.state == "released" and not self._loans:
                self.state = "starting"
            self._changed.notify_all()
        self._wake.set()

    def stop(self) -> None:
        """End after the sheet at hand."""
        self._stopping = True
        self._wake.set()

    def kill(self) -> None:
        self._link.kill()

    def run(self) -> None:
        while not self._stopping:
            self._wake.clear()
            try:
                self._step()
            except (DriverError, OSError) as error:
                if self._stopping:
                    break
                self._health.report("scanner", explain(error)[1])
                self._recover(error)
                self._wake.wait(min(LONGEST_PAUSE_SECONDS, 0.1 * 2 ** min(self._faults, 10)))
        self._collector.close()
        self._link.close()

    def _step(self) -> None:
        self._follow_settings()
        if not self._requests:
            self._collector.close_if_due()
        if self._requests and self._requests[0] == FINISH:
            self._requests.popleft()
            if not self._collector.job:
                log.info("there is no document to finish; `document.collect` makes presses add to one")
            self._collector.close()
        elif self._loans:
            self._stay_away()
        elif not self._link.is_open:
            self._connect()
        elif self._requests:
            self._link.check_presence()  # if it has been replugged, the request waits until it is open again
            self._scan(self._requests.popleft())
        elif (self._choice.could_be_better or self._choice.may_return_unseen) and self._lookout.is_due():
            self._connect()
        else:
            self._watch()

    def _scan(self, profile_name: str) -> None:
        if profile_name not in self.settings.profile_names:  # the settings have changed since it was asked for
            return
        self.state = "scanning"
        self._health.count("scans_total")
        try:
            self._run_job(profile_name)
        except (DriverError, OSError) as error:
            self._health.count("scan_failures_total")
            self._health.report("scan", f"the scan failed: {explain(error)[1]}", EVENT_SECONDS)
            if not isinstance(error, NoPaperError):
                self._recover(error)
                return
        else:
            self._health.clear("scan")
            self._faults, self._reset_allowed_at = 0, 0.0
        finally:
            if self._presses:
                self._presses.after_scan()
        # Only now: on a flatbed this waits for the carriage, and the document is on its way meanwhile.
        self._link.rest()
        self.state = "ready"

    def _run_job(self, profile_name: str) -> None:
        """One press. Reading follows its pages in the spool, and delivery follows reading."""
        log.info("scanning with the profile %s", profile_name)
        job, press = self._collector.job_for(profile_name, self.settings.profile(profile_name))
        batch = self._link.scan_batch(job, press, self._page_begun, stop=lambda: self._stopping)
        self._health.count("pages_scanned_total", batch.pages)
        self._collector.after_press(batch)
        if batch.pages:
            self._choice.used()
        if batch.failure:
            raise batch.failure

    def _watch(self) -> None:
        assert self._presses is not None
        family, self._presses.named = self._presses.family, button_names(self.settings.buttons)
        for sensors in self._link.watch(self._presses.named):
            pressed = self._presses.update(sensors)
            for name in pressed:
                log.info("button %s pressed", described(name, sensors, family))
            self._requests.extend(actions(pressed, sensors, self.settings.buttons, family))

    def _connect(self) -> None:
        if not (found := self._search()):
            self._be_without_scanner()
            self._await_scanner()
            return
        if is_other := self._choice.opened(found):
            self._forget_presses(was_away=True)
        if not self._choice.could_be_better:
            self._lookout.settle()
        self._presses = self._presses or Presses(family_of(found.device), just_arrived=self._was_away)
        self._watch()
        if is_other or self.state != "ready":
            log.info("watching %s (%s)", found.device.label, found.device.name)
        self.label, self.state = found.device.label, "ready"
        self._health.clear("scanner")
        self.looked.set()

    def _search(self) -> Found | None:
        self._searches += 1
        if self._searches % SEARCHES_PER_PROCESS == 0:
            self._link.close()
        cpu_before, found = self._link.cpu_seconds(), None
        try:
            found = self._link.connect(self._choice.favourite)
        except NoScannerError as error:
            self._health.report("scanner", f"{error}; waiting for it")
        self._lookout.searched(self._link.cpu_seconds() - cpu_before, not found, bool(found and found.held))
        return found

    def _be_without_scanner(self) -> None:
        self.state, self.label = "no-scanner", None
        self._choice.lost()
        self._forget_presses(was_away=True)
        self.looked.set()

    def _forget_presses(self, was_away: bool) -> None:
        """Paper that was meant for these scans may be gone by the time the scanner is back."""
        self._presses, self._was_away = None, was_away
        while self._requests:
            if self._requests.popleft() == FINISH:
                self._collector.close()
            else:
                dropped = "a scan that was asked for is dropped, because the scanner is away"
                self._health.report("scan", dropped, EVENT_SECONDS)

    def _await_scanner(self) -> None:
        while not self._wake.wait(LOOKOUT_SECONDS) and not self._lookout.is_due():
            self._collector.close_if_due()

    def _recover(self, error: Exception) -> None:
        """Close the scanner, so that the next step opens it afresh in a new process; reset it if it seems wedged."""
        was_open = self.state in ("ready", "scanning")
        self.state = "starting"
        self._link.close()
        now = time.monotonic()
        if was_open and (now - self._fault_at > CALM_SECONDS or not isinstance(error, DeviceError)):
            self._faults = 0
        self._faults, self._fault_at = self._faults + 1, now
        wedged = isinstance(error, SilentScannerError) or (isinstance(error, DeviceError) and self._faults > 1)
        if wedged and self.settings.usb.reset and now >= self._reset_allowed_at:
            self._reset()
        if isinstance(error, NoScannerError):
            self._presses, self._was_away = None, True
            self._lookout.expect()  # it may be back on the bus already, and not yet answer
        if not was_open and self._faults > PATIENCE:
            self._be_without_scanner()
        self.looked.set()

    def _reset(self) -> None:
        self._reset_allowed_at = time.monotonic() + RESET_SECONDS
        try:
            if self._link.reset():
                self._health.count("usb_resets_total")
                log.warning("the scanner has been reset over USB")
        except (DriverError, OSError) as error:
            log.warning("%s", explain(error)[1])

    def _stay_away(self) -> None:
        self._link.close()
        self._forget_presses(was_away=False)
        with self._changed:
            if self._loans and self.state != "released":
                self.state, self.label = "released", None
                log.info("the scanner is released for other programs")
            self._changed.notify_all()
        self.looked.set()
        self._wake.wait(1)

    def _follow_settings(self) -> None:
        old, self._link.settings = self._link.settings, self.settings
        if (old.device, old.usb) != (self._link.settings.device, self._link.settings.usb):
            self._link.close()
            self._link.found, self._presses, self._was_away = None, None, False
            self._choice = Choice(self._link.settings, self._health)
