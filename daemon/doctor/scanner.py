"""Checks of the scanner, its buttons and the running station. SANE is kept in a child process, as in the station."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from scanwright.daemon.doctor.finding import Finding, failure
from scanwright.daemon.doctor.machine import check_port
from scanwright.daemon.errors import ExitCode, StationError
from scanwright.daemon.settings.schema import Settings
from scanwright.daemon.station.control import NotRunningError, ask, borrowed
from scanwright.daemon.station.scanner.buttons import Presses, actions, button_names
from scanwright.daemon.station.scanner.link import ScannerLink
from scanwright.drivers.errors import DriverError, NoScannerError
from scanwright.drivers.scanner import Sensors

_NONE_FOUND = "see that `scanimage -L` lists it; if not, its backend is off in /etc/sane.d/dll.conf, or not installed"
_UNUSABLE = "close other scanning programs, scanbd and saned among them, and plug the scanner in again"
_NO_BUTTONS = "scan from the web page, or read the button over USB (usb.button_endpoint in the settings)"


def check_station(settings: Settings, state_dir: Path) -> Iterator[Finding]:
    try:
        status = ask(state_dir, "status")
    except NotRunningError:
        yield Finding("station", "not running; `scanwright serve` or `sudo scanwright install-service` starts it")
        yield from check_port(settings.web)
    except StationError as error:
        yield failure("station", error)
    else:
        yield Finding("station", f"running ({status['state']})")
        for problem in status["problems"]:
            yield Finding("station", problem, "its log says more: `journalctl -u scanwright`", ExitCode.STATION)


def check_scanner(settings: Settings, state_dir: Path) -> Iterator[Finding]:
    named = button_names(settings.buttons)
    try:
        with borrowed(state_dir), contextlib.closing(ScannerLink(settings)) as link:
            device = link.connect()
            sensors = link.watch(named)[0]
    except NoScannerError as error:
        yield Finding("scanner", str(error).partition(", or run")[0], _NONE_FOUND, ExitCode.SCANNER)
        return
    except (DriverError, StationError, ModuleNotFoundError) as error:
        yield failure("scanner", error, _UNUSABLE if isinstance(error, DriverError) else "")
        return
    yield Finding("scanner", f"{device.label} ({device.name})")
    if buttons := [name for name in sensors if Presses(named).is_button(name)]:
        yield Finding("buttons", f"{', '.join(buttons)}; `scanwright doctor --watch` shows presses")
    else:
        yield Finding("buttons", "SANE shows none on this scanner", _NO_BUTTONS)
    for name in sorted(named - {sensor.casefold() for sensor in sensors}):
        remedy = f"under `buttons`, use one of: {', '.join(sensors)}" if sensors else "take it out of `buttons`"
        yield Finding("buttons", f"the settings name `{name}`, which this scanner lacks", remedy, ExitCode.SETTINGS)


def watch_buttons(settings: Settings, state_dir: Path) -> Iterator[str]:
    """For ever: a line for each sensor that changes, and for what the station would do."""
    presses = Presses(button_names(settings.buttons))
    with borrowed(state_dir), contextlib.closing(ScannerLink(settings)) as link:
        label = link.connect().label
        last: Sensors = link.watch(presses.named)[-1]
        presses.update(last)
        yield f"Watching {label}; nothing will be scanned. Press its buttons, and Ctrl-C to stop."
        while True:
            for sensors in link.watch(presses.named):
                yield from (
                    f"{name}: {last.get(name)} -> {now}" for name, now in sensors.items() if now != last.get(name)
                )
                for action in actions(presses.update(sensors), sensors, settings.buttons):
                    yield f"a press, which means `{action}`"
                last = sensors
