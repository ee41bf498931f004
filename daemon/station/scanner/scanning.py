"""The thread that owns the scanner: it finds it, watches its buttons, scans, lends it out, and recovers from faults.

It never waits for reading or delivery; they learn of pages through the spool.
"""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path
from typing import NamedTuple

from scanwright.daemon.errors import RefusedError, explain
from scanwright.daemon.settings.schema import KEY_ACTIONS, Settings
from scanwright.daemon.station.drafts.desk import Desk
from scanwright.daemon.station.events.board import Events
from scanwright.daemon.station.events.kinds import Event, Kind
from scanwright.daemon.station.scanner.buttons import Presses, actions, button_names, described
from scanwright.daemon.station.scanner.choice import Choice
from scanwright.daemon.station.scanner.link import ScannerLink, SilentScannerError
from scanwright.daemon.station.scanner.opening import Found
from scanwright.daemon.station.scanner.pressing import Pressing
from scanwright.daemon.station.scanner.search_schedule import SearchSchedule
from scanwright.daemon.station.view import ScannerState
from scanwright.drivers.errors import DeviceError, DriverError, NoPaperError, NoScannerError, ScanCancelledError
from scanwright.drivers.sane.families import family_of
from scanwright.drivers.scanner import Sensors

log = logging.getLogger(__name__)

MOST_REQUESTS = 20
ABSENT_POLL_SECONDS = 0.5
SEARCHES_PER_PROCESS = 300  # backends leak as they load and unload
CALM_SECONDS = 60.0  # after so long without one, a fault is not a repeat of the last
PATIENCE = 4  # faults in a row, after which a scanner that cannot be opened counts as absent
LONGEST_PAUSE_SECONDS = 60.0
RESET_SECONDS = 600.0  # between USB resets that bring no page
_UNLISTED = "\0"  # what a button asks for that the settings do not name; no profile can be called so


class _Request(NamedTuple):
    profile: str | None = None
    """The profile of a scan. With None, the scan goes on with the open document, or else takes `default`."""
    action: Callable[[], None] | None = None
    """This is done in place of a scan, after the scans that were asked for before it."""


class Scanning:
    def __init__(self, settings: Settings, desk: Desk, events: Events, show: Callable[[Path, str], None]) -> None:
        """`show` is given each page as it begins, with its profile."""
        self.settings = settings
        self.on_key: Callable[[str], None] = lambda action: None
        """This is given each action that a button asks for besides scanning."""
        self.state: ScannerState = "starting"
        self.label: str | None = None
        self.searched = threading.Event()
        """This is set once it watches for presses, or has found that there is no scanner."""
        self._desk, self._events = desk, events
        self._link = ScannerLink(settings)
        self._pressing = Pressing(self._link, desk, events, show, self._between_sheets)
        self._choice, self._schedule = Choice(settings, events), SearchSchedule(self._link.has_arrivals)
        self._presses: Presses | None = None
        self._was_away = False
        """Whether a key that is up when the scanner is opened was pressed just now, and for this station."""
        self._requests: deque[_Request] = deque()
        self._in_press = False
        self._loans: set[object] = set()
        self._changed = threading.Condition()
        self._wake = threading.Event()
        self._stopping = False
        self._faults, self._fault_at, self._reset_allowed_at = 0, 0.0, 0.0
        self._searches = 0

    def require_scanner(self) -> None:
        self._wake.set()
        if self._loans:
            raise RefusedError("the scanner is lent to another program")
        if self._stopping:
            raise RefusedError("the station is stopping")
        if self.state == "no-scanner":
            raise RefusedError("there is no scanner; check its cable and power")

    def request_scan(self, profile_name: str | None) -> None:
        self.require_scanner()
        self._queue(_Request(profile_name))

    def after_queued_scans(self, action: Callable[[], None]) -> bool:
        """Have `action` done after the scans that wait. If none does, nothing is done and the answer is False."""
        with self._changed:
            if not self.queued_scans():
                return False
            self._queue(_Request(action=action))
            return True

    def queued_scans(self) -> int:
        return sum(request.action is None for request in self._requests.copy())

    def cancel(self, profiles: Collection[str] | None = None) -> bool:
        """Drop the sheet at hand and the scans that wait, or of those only `profiles`'. Tell whether there were any."""

        def stays(request: _Request) -> bool:
            return bool(request.action) or (profiles is not None and request.profile not in profiles)

        with self._changed:
            before, self._requests = len(self._requests), deque(filter(stays, self._requests))
            dropped = before - len(self._requests)
        while self._in_press:  # the press may be an instant short of its batch
            if self._link.cancel():
                return True
            time.sleep(0.01)
        return bool(dropped)

    def _queue(self, request: _Request) -> None:
        with self._changed:
            if len(self._requests) >= MOST_REQUESTS:
                raise RefusedError("too many scans are waiting already")
            self._requests.append(request)
        self._wake.set()

    def apply(self, settings: Settings) -> None:
        self.settings = settings
        self._wake.set()

    def lend(self, borrower: object) -> None:
        """Return when the scanner is closed. It stays so until every borrower has given it back."""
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
                self._events.tell(Event(Kind.SCANNER_AWAY, explain(error)[1], remedy="the station is trying it again"))
                self._recover(error)
                self._wake.wait(min(LONGEST_PAUSE_SECONDS, 0.1 * 2 ** min(self._faults, 10)))
        self._do_queued_actions()
        self._link.close()

    def _step(self) -> None:
        self._follow_settings()
        if not self._requests:
            self._desk.close_if_due()
        if action := self._take_action():
            action()
        elif self._loans:
            self._stay_away()
        elif not self._link.is_open:
            self._connect()
        elif self._requests:
            self._link.check_presence()  # if it has been replugged, the request waits until it is open again
            self._scan()
        elif (self._choice.could_be_better or self._choice.may_return_unseen) and self._schedule.is_due():
            self._connect()
        else:
            self._watch()

    def _take_action(self) -> Callable[[], None] | None:
        with self._changed:
            return self._requests.popleft().action if self._requests and self._requests[0].action else None

    def _scan(self) -> None:
        with self._changed:
            if not self._requests or self._requests[0].action:  # it has been cancelled
                return
            self.state, self._in_press = "scanning", True
            profile_name = self._requests.popleft().profile
        try:
            batch = self._pressing.press(profile_name, self.settings)
        finally:
            self._in_press = False
            if self._presses:
                self._presses.after_scan()
        if batch.pages:
            self._choice.used()
        if batch.failure is None:
            self._faults, self._reset_allowed_at = 0, 0.0
        elif not (isinstance(batch.failure, NoPaperError | ScanCancelledError) and self._link.is_open):
            self._recover(batch.failure)
            return
        # Only now: on a flatbed this waits for the carriage, and the document is on its way meanwhile.
        self._link.rest()
        self.state = "ready"

    def _between_sheets(self) -> bool:
        """Return whether to stop. A key that cancels can be seen only now, as a scanner answers nothing in mid-page."""
        if self._presses and "cancel" in self.settings.buttons.values() and "cancel" not in self.settings.profiles:
            self._act_on(self._link.sensors_between_sheets(self._presses.named))
        return self._stopping

    def _watch(self) -> None:
        assert self._presses is not None
        self._presses.named = button_names(self.settings.buttons)
        for sensors in self._link.watch(self._presses.named):
            self._act_on(sensors)

    def _act_on(self, sensors: Sensors) -> None:
        assert self._presses is not None
        family, pressed = self._presses.family, self._presses.update(sensors)
        for name in pressed:
            log.info("button %s pressed", described(name, sensors, family))
        for wanted in actions(pressed, sensors, self.settings.buttons, family, _UNLISTED):
            if wanted in self.settings.profile_names or wanted not in KEY_ACTIONS:
                request = _Request(None if wanted == _UNLISTED else wanted)
            elif wanted == "cancel" and self._in_press:
                self.cancel()
                continue
            else:
                request = _Request(action=partial(self.on_key, wanted))
            with self._changed:
                self._requests.append(request)

    def _connect(self) -> None:
        if not (found := self._search()):
            self._be_without_scanner()
            self._await_scanner()
            return
        if is_other := self._choice.opened(found):
            self._forget_presses(was_away=True)
        if not self._choice.could_be_better:
            self._schedule.settle()
        self._presses = self._presses or Presses(family_of(found.device), just_arrived=self._was_away)
        self._watch()
        if is_other or self.state != "ready":
            log.info("watching %s (%s)", found.device.label, found.device.name)
        self.label, self.state = found.device.label, "ready"
        self._events.clear(Kind.SCANNER_AWAY)
        self.searched.set()

    def _search(self) -> Found | None:
        self._searches += 1
        if self._searches % SEARCHES_PER_PROCESS == 0:
            self._link.close()
        cpu_before, found = self._link.cpu_seconds(), None
        try:
            found = self._link.connect(self._choice.favourite)
        except NoScannerError as error:
            self._events.tell(Event(Kind.SCANNER_AWAY, str(error), remedy="the station is waiting for it"))
        self._schedule.searched(self._link.cpu_seconds() - cpu_before, not found, bool(found and found.held))
        return found

    def _be_without_scanner(self) -> None:
        self.state, self.label = "no-scanner", None
        self._choice.lost()
        self._forget_presses(was_away=True)
        self.searched.set()

    def _forget_presses(self, was_away: bool) -> None:
        """Drop the scans that wait. The paper that was meant for them may be gone by the time the scanner is back."""
        self._presses, self._was_away = None, was_away
        self._do_queued_actions()

    def _do_queued_actions(self) -> None:
        with self._changed:
            requests, self._requests = self._requests, deque()
        for request in requests:
            if request.action:
                request.action()
            else:
                what = "a scan that was asked for is dropped, because the scanner is away"
                self._events.tell(Event(Kind.SCAN_FAILED, what, "nothing was scanned", "press Scan when it is back"))

    def _await_scanner(self) -> None:
        while not self._wake.wait(ABSENT_POLL_SECONDS) and not self._schedule.is_due():
            self._desk.close_if_due()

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
            self._schedule.expect()  # it may be back on the bus already, and not yet answer
        if not was_open and self._faults > PATIENCE:
            self._be_without_scanner()
        self.searched.set()

    def _reset(self) -> None:
        self._reset_allowed_at = time.monotonic() + RESET_SECONDS
        try:
            if self._link.reset():
                self._events.count("usb_resets_total")
                self._events.tell(
                    Event(Kind.SCANNER_RESET, "the scanner had stopped answering, and was reset over USB")
                )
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
        self.searched.set()
        self._wake.wait(1)

    def _follow_settings(self) -> None:
        old, self._link.settings = self._link.settings, self.settings
        if (old.device, old.usb) != (self._link.settings.device, self._link.settings.usb):
            self._link.close()
            self._link.found, self._presses, self._was_away = None, None, False
            self._choice = Choice(self._link.settings, self._events)
