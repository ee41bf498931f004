"""Checks of the scanner, its buttons and the running station. SANE is kept in a child process, as in the station."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from scanwright.daemon.doctor.finding import Finding, failure
from scanwright.daemon.doctor.machine import check_port
from scanwright.daemon.errors import ExitCode, StationError
from scanwright.daemon.settings.schema import Settings
from scanwright.daemon.station.control import NotRunningError, ask, borrowed
from scanwright.daemon.station.scanner.buttons import Presses, actions, button_names
from scanwright.daemon.station.scanner.link import ScannerLink
from scanwright.daemon.station.scanner.opening import Found
from scanwright.drivers.errors import DriverError, NoScannerError
from scanwright.drivers.sane.families import family_of
from scanwright.drivers.scanner import Sensors

_NONE_FOUND = "see that `scanimage -L` lists it; if not, its backend is off in /etc/sane.d/dll.conf, or not installed"
_UNUSABLE = "close other scanning programs, scanbd and saned among them, and plug the scanner in again"
_NO_BUTTONS = "scan from the web page, or read the button over USB (usb.button_endpoint in the settings)"
_HELD = "if that is ipp-usb, `sudo systemctl mask --now ipp-usb`, and plug the scanner in again"


class Moment(NamedTuple):
    """A reading of the sensors, what the station would do about it, and both in words."""

    sensors: Sensors
    actions: list[str]
    lines: list[str]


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
        for notice in status["notices"]:
            yield Finding("station", notice, "the web page shows this too")


def check_scanner(settings: Settings, state_dir: Path) -> Iterator[Finding]:
    named = button_names(settings.buttons)
    try:
        with borrowed(state_dir), contextlib.closing(ScannerLink(settings)) as link:
            found = link.connect_like_station(state_dir)
            sensors = link.watch(_everything(link, found))[0]
    except NoScannerError as error:
        yield Finding("scanner", str(error).partition(", or run")[0], _NONE_FOUND, ExitCode.SCANNER)
        return
    except (DriverError, StationError, ModuleNotFoundError) as error:
        yield failure("scanner", error, _UNUSABLE if isinstance(error, DriverError) else "")
        return
    family = family_of(found.device)
    keys = {key.name: key.sensor for key in family.keys if key.sensor in sensors}
    yield Finding("scanner", f"{found.device.label} ({found.device.name})")
    if found.held:
        yield Finding("buttons", f"they do nothing while another program holds {found.held.label}", _HELD)
        return
    buttons = [f"{name} ({sensor})" for name, sensor in keys.items()]
    buttons += [name for name in sensors if family.is_button(name, named) and name not in keys.values()]
    if buttons:
        yield Finding("buttons", f"{', '.join(buttons)}; `scanwright doctor --watch` shows presses")
    else:
        yield Finding("buttons", "SANE shows none on this scanner", _NO_BUTTONS)
    for name in sorted(named - {sensor.casefold() for sensor in sensors} - keys.keys()):
        remedy = (
            f"under `buttons`, use one of: {', '.join([*keys, *sensors])}" if sensors else "take it out of `buttons`"
        )
        yield Finding("buttons", f"the settings name `{name}`, which this scanner lacks", remedy, ExitCode.SETTINGS)


def watch_buttons(settings: Settings, state_dir: Path) -> Iterator[str]:
    """Yield, for ever, a line for each sensor that changes, and for what the station would do."""
    with borrowed(state_dir), contextlib.closing(ScannerLink(settings)) as link:
        found = link.connect_like_station(state_dir)
        for turn, moments in enumerate(trace(link, found)):
            if turn == 0:
                yield f"Watching {found.device.label}; nothing will be scanned. Press its buttons, and Ctrl-C to stop."
            yield from (line for moment in moments for line in moment.lines)


def trace(link: ScannerLink, found: Found) -> Iterator[list[Moment]]:
    """Yield for ever, a few times a second, the readings that differ from the last, if any."""
    family, buttons = family_of(found.device), link.settings.buttons
    presses, last = Presses(family, button_names(buttons)), Sensors()
    while True:
        moments = []
        for sensors in link.watch(_everything(link, found)):
            pressed = presses.update(sensors)
            asked = actions(pressed, sensors, buttons, family)
            lines = [f"{name}: {last[name]} -> {now}" for name, now in sensors.items() if now != last.get(name, now)]
            keys = "".join(f" of `{key.name}`" for name in pressed if (key := family.key(name, sensors)))
            lines += [f"a press{keys}, which means `{action}`" for action in asked]
            if sensors != last:
                moments.append(Moment(sensors, asked, lines))
            last = sensors
        yield moments


def _everything(link: ScannerLink, found: Found) -> frozenset[str]:
    """Also the sensors that the station does not poll."""
    return button_names(link.settings.buttons) | {name.casefold() for name in found.sensors}
