"""Finds presses in successive readings of a scanner's sensors, and what the settings make of them.

Backends show a button as a flag that is up while it is held, a flag that stays up until it is read, a counter, a key
code or a string. In all of these a press is a change to a value that is not the idle one. Sensors for paper, covers and
the like change too; the scanner's family tells them from buttons, and naming one under `buttons` makes it a button.
"""

import re
from collections.abc import Collection, Mapping

from scanwright.daemon.settings.schema import DEFAULT_PROFILE, FINISH, IGNORE
from scanwright.drivers.sane.families import SURELY_BUTTON, Family
from scanwright.drivers.scanner import Sensors

_COUNTER_ENDS = (0xFF, 0xFFFF)
MOST_PRESSES = 3  # between two readings; a counter that leaps further is counting something else


class Presses:
    def __init__(self, family: Family, named: Collection[str] = (), just_arrived: bool = False) -> None:
        """`named` are the buttons of the settings, in lower case.

        A first reading is only remembered, since a key that is up may have been pressed long ago, or for another
        program. On a known scanner that has `just_arrived`, it is a press that would otherwise be lost.
        """
        self.family, self.named = family, named
        self._first_counts = just_arrived and bool(family.has_keys)
        self._last: Sensors = {}

    def update(self, sensors: Sensors) -> list[str]:
        """Return the sensors pressed since the last reading, once for each press."""
        if self._first_counts:
            # Not the states that the settings name, nor anything that may be a counter.
            flags = (name for name in sensors if self.family.is_button(name) and "count" not in name.casefold())
            self._last, self._first_counts = dict.fromkeys(flags, 0), False
        pressed = [
            name
            for name, value in sensors.items()
            if name in self._last and self.family.is_button(name, self.named)
            for _ in range(self._presses(self._last[name], value))
        ]
        self._last |= sensors
        return pressed

    def after_scan(self) -> None:
        """Forget the counters that may count scans rather than presses: each scan would start the next."""
        for name in list(self._last):
            if "count" in name.casefold() and not SURELY_BUTTON.search(name.casefold()):
                del self._last[name]

    def _presses(self, before: int | str, now: int | str) -> int:
        if now == before:
            return 0
        if self.family.is_idle(now):
            return int(before in _COUNTER_ENDS)
        if isinstance(before, int) and isinstance(now, int) and before > 0 and 0 < now - before <= MOST_PRESSES:
            return now - before
        return 1


def button_names(buttons: Mapping[str, str]) -> frozenset[str]:
    return frozenset(_spelling(key).partition("=")[0] for key in buttons)


def described(sensor: str, sensors: Sensors, family: Family) -> str:
    """Return both names of a key: `pdf (button-1)`."""
    return f"{key.name} ({sensor})" if (key := family.key(sensor, sensors)) else sensor


def actions(
    pressed: list[str], sensors: Sensors, buttons: Mapping[str, str], family: Family, unlisted: str = DEFAULT_PROFILE
) -> list[str]:
    """Return what the presses of one reading ask for: profiles' names, keys' actions, or `unlisted`.

    One finger may move several sensors. So those that the settings name silence the rest, and sensors that ask for the
    same thing ask for it once.
    """
    meanings = {_spelling(key): action for key, action in buttons.items()}
    keys = {sensor: family.key(sensor, sensors) for sensor in pressed}
    asked = {
        sensor: (meanings.get(key.name) if key else None)
        or meanings.get(_spelling(f"{sensor}={sensors[sensor]}"))
        or meanings.get(_spelling(sensor))
        for sensor, key in keys.items()
    }
    chosen = {sensor: action for sensor, action in asked.items() if action not in (None, IGNORE)}
    times: dict[str, int] = {}
    for sensor, action in (chosen or asked).items():
        if action != IGNORE:
            action = action or (FINISH if (key := keys[sensor]) and key.finishes else unlisted)
            times[action] = max(times.get(action, 0), pressed.count(sensor))
    return [action for action, count in times.items() for _ in range(count)]


def _spelling(button: str) -> str:
    return re.sub(r"\s*=\s*", "=", button.strip().casefold())
