"""Finds presses in successive readings of a scanner's sensors.

Backends show a button as a flag that is up while it is held, a flag that stays up until it is read, a counter, a key
code or a string. In all of these a press is a change to a value that is not the idle one. Sensors for paper, covers and
the like change too, and are told from buttons by their names alone; naming one under `buttons` makes it a button.
"""

import re
from collections.abc import Collection, Mapping

from scanwright.daemon.settings.schema import DEFAULT_PROFILE, IGNORE
from scanwright.drivers.scanner import Sensors

_IDLE = {"", "0", "none", "no", "off", "idle", "false", "released"}
_COUNTER_ENDS = (0xFF, 0xFFFF)
MOST_PRESSES = 3  # between two readings; a counter that leaps further is counting something else

_SURELY_BUTTON = re.compile("button|btn|press|key")
_STATE = re.compile(
    r"(?<!up)load|paper|cover|open|\blid|jam|hopper|edge|double|omr|power|sleep|lamp|warm|error|calibrat|\bink|roller|total"
    r"|\bpad\b|temperature|battery|status|skew|density|duplex|manual.feed|present|empty|ready|busy|resolution|adf"
    r"|^(function|function.number|original|target|document.type|read.only)$|(page|sheet)s?.count"
)


class Presses:
    def __init__(self, named: Collection[str] = ()) -> None:
        """`named` are the buttons of the settings, in lower case."""
        self.named = named
        self._last: Sensors = {}

    def update(self, sensors: Sensors) -> list[str]:
        """The buttons pressed since the last reading, once for each press. A first reading is only remembered."""
        pressed = [
            name
            for name, value in sensors.items()
            if name in self._last and self.is_button(name)
            for _ in range(_presses(self._last[name], value))
        ]
        self._last |= sensors
        return pressed

    def is_button(self, name: str) -> bool:
        name = name.casefold()
        return name in self.named or bool(_SURELY_BUTTON.search(name)) or not _STATE.search(name)

    def after_scan(self) -> None:
        """Forget the counters that may count scans rather than presses: each scan would start the next."""
        for name in list(self._last):
            if "count" in name.casefold() and not _SURELY_BUTTON.search(name.casefold()):
                del self._last[name]


def _presses(before: int | str, now: int | str) -> int:
    if now == before:
        return 0
    if str(now).strip().casefold() in _IDLE:
        return int(before in _COUNTER_ENDS)
    if isinstance(before, int) and isinstance(now, int) and before > 0 and 0 < now - before <= MOST_PRESSES:
        return now - before
    return 1


def button_names(buttons: Mapping[str, str]) -> frozenset[str]:
    return frozenset(key.partition("=")[0].strip().casefold() for key in buttons)


def actions(pressed: list[str], sensors: Sensors, buttons: Mapping[str, str]) -> list[str]:
    """What the presses of one reading ask for: profiles' names, or "finish".

    One finger may move several sensors. So those that the settings name silence the rest, and sensors that ask for the
    same thing ask for it once.
    """
    meanings = {re.sub(r"\s*=\s*", "=", key.casefold()): action for key, action in buttons.items()}
    asked = {
        name: meanings.get(f"{name}={sensors[name]}".strip().casefold()) or meanings.get(name.casefold())
        for name in pressed
    }
    chosen = {name: action for name, action in asked.items() if action not in (None, IGNORE)}
    times: dict[str, int] = {}
    for name, action in (chosen or asked).items():
        if action != IGNORE:
            action = action or DEFAULT_PROFILE
            times[action] = max(times.get(action, 0), pressed.count(name))
    return [action for action, count in times.items() for _ in range(count)]
