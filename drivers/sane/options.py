"""A scanner's options, read and set by index: python-sane's attributes hide the commonest button, `scan`."""

import contextlib
import difflib
import logging
import re
from collections.abc import Collection
from typing import Any, NamedTuple

from scanwright.drivers.errors import DeviceError, ScanError
from scanwright.drivers.sane.families import Family
from scanwright.drivers.scanner import OptionValue, Sensors

log = logging.getLogger(__name__)

# The SANE standard's numbers for types, units and capabilities.
BOOL, INT, FIXED, STRING, BUTTON, GROUP = range(6)
UNIT_PIXEL = 1
SOFT_SELECT, HARD_SELECT, SOFT_DETECT, AUTOMATIC, INACTIVE = 1, 2, 4, 16, 32
WORD_BYTES = 4

_TRUTH = dict.fromkeys(["yes", "true", "on", "1"], 1) | dict.fromkeys(["no", "false", "off", "0"], 0)


class Option(NamedTuple):
    number: int
    name: str
    title: str
    description: str
    type: int
    unit: int
    size: int
    capabilities: int
    constraint: Any
    """None, a tuple (least, most, step), or a list of the values allowed."""

    @property
    def settable(self) -> bool:
        return self.capabilities & (SOFT_SELECT | INACTIVE) == SOFT_SELECT

    @property
    def single(self) -> bool:
        """Tell whether the option has one value.

        That is false for tables of numbers, of which python-sane handles only the first.
        """
        return self.type == STRING or (self.type in (BOOL, INT, FIXED) and self.size == WORD_BYTES)

    @property
    def readable(self) -> bool:
        return self.single and self.capabilities & (SOFT_DETECT | INACTIVE) == SOFT_DETECT

    @property
    def is_sensor(self) -> bool:
        return self.type != FIXED and self.capabilities & (SOFT_SELECT | HARD_SELECT) != SOFT_SELECT

    def nearest(self, wanted: float) -> float:
        """Return the allowed number that is closest; of two as close, the greater."""
        if isinstance(self.constraint, tuple):
            least, most, step = self.constraint
            wanted = min(max(wanted, least), most)
            return min(least + int((wanted - least) / step + 0.5) * step, most) if step else wanted
        if self.constraint:
            return min(self.constraint, key=lambda offered: (abs(float(offered) - wanted), -float(offered)))
        return wanted


class Options:
    def __init__(self, device: Any, error: type[Exception]) -> None:
        """`device` is python-sane's low-level `SaneDev.dev`, and `error` what its methods raise."""
        self._device = device
        self._error = error
        self._before: dict[str, OptionValue] = {}
        self._answered: set[str] = set()
        self._load()

    def _load(self) -> None:
        described = (Option(*fields) for fields in self._device.get_options())
        self._by_name = {option.name: option for option in described if option.name and option.type != GROUP}

    def settable(self, name: str) -> Option | None:
        option = self._by_name.get(name)
        return option if option and option.settable else None

    def get(self, name: str) -> Any:
        """Return the option's value, or None if there is no such option or the scanner will not tell."""
        option = self._by_name.get(name)
        with contextlib.suppress(self._error):
            return self._device.get_option(option.number) if option and option.readable else None
        return None

    def set(self, option: Option, value: OptionValue) -> None:
        convert: Any = {FIXED: float, STRING: str}.get(option.type, round)
        try:
            self._device.set_option(option.number, convert(value))
        except (self._error, ValueError, OverflowError) as error:
            raise ScanError(f"the scanner refused `{value}` for its option `{option.name}` ({error})") from None
        # Not every backend says so when one option changes the range of another.
        self._load()

    def set_raw(self, name: str, value: OptionValue) -> None:
        """Set an option under the backend's own name, to a value as the user typed it, until `restore`."""
        option = self._named(name)
        if not option.settable:
            log.warning("the scanner's option `%s` cannot be set in this mode, and is left as it is", option.name)
            return
        if (before := self.get(option.name)) is not None:
            self._before.setdefault(option.name, before)
        if option.capabilities & AUTOMATIC and str(value).casefold() == "auto":
            self._device.set_auto_option(option.number)
            self._load()
        else:
            self.set(option, _typed(option, value))

    def restore(self) -> None:
        """Undo `set_raw`, so that one profile's options do not stay on for the next."""
        while self._before:
            name, value = self._before.popitem()
            if option := self.settable(name):
                with contextlib.suppress(ScanError):
                    self.set(option, value)

    def described(self) -> list[dict[str, Any]]:
        """Every option in plain types, with its value if it can be read."""
        described = []
        for name, option in self._by_name.items():
            fields = option._asdict()
            kind = "range" if isinstance(option.constraint, tuple) else "choices"
            fields[kind] = fields.pop("constraint")
            described.append(fields | {"value": self.get(name)})
        return described

    def sensor_names(self) -> tuple[str, ...]:
        return tuple(option.name for option in self._by_name.values() if option.readable and option.is_sensor)

    def sensors(self, family: Family, named: Collection[str] = ()) -> Sensors:
        """Read the sensors in the backend's order: some ask the scanner for their first sensor only, and answer the
        rest from that.
        """
        values: Sensors = {}
        refusals: dict[str, Exception] = {}
        if refresh := self.settable("button-update"):  # Canon's PIXMA models look at their buttons only when told
            with contextlib.suppress(self._error):
                self._device.set_option(refresh.number, 0)
        for name, option in self._by_name.items():
            if option.readable and ((option.is_sensor and family.is_polled(name)) or name.casefold() in named):
                try:
                    values[name] = self._device.get_option(option.number)
                except self._error as error:
                    refusals[name] = error
        # One sensor that a model lacks is common. A scanner has gone away if it answers for none, or stops answering
        # for one of its known backend, which goes on giving stale values for the others.
        for name, refusal in refusals.items():
            if not values or (family.has_keys and name in self._answered):
                raise DeviceError(f"the scanner does not answer ({refusal})")
        self._answered.update(values)
        return values

    def _named(self, name: str) -> Option:
        spellings = {_plain(known): option for known, option in self._by_name.items()}
        if _plain(name) in spellings:
            return spellings[_plain(name)]
        close = difflib.get_close_matches(_plain(name), spellings, n=1)
        hint = f"did you mean `{spellings[close[0]].name}`?" if close else "`scanimage -A` lists those it has"
        raise ScanError(f"the scanner has no option `{name}`; {hint}")


def _plain(name: str) -> str:
    return name.casefold().replace("_", "-").lstrip("-")


def _typed(option: Option, value: OptionValue) -> OptionValue:
    text = str(value).strip()
    if option.type == BUTTON:
        return 0
    if not option.single:
        raise ScanError(f"the scanner's option `{option.name}` is a table, which the settings cannot give")
    if option.type == STRING and not option.constraint:
        return str(value)
    if option.type in (STRING, BOOL):
        allowed = _TRUTH if option.type == BOOL else {offered.casefold(): offered for offered in option.constraint}
        if text.casefold() not in allowed:
            known = "yes, no" if option.type == BOOL else ", ".join(option.constraint)
            raise ScanError(f"the scanner's option `{option.name}` cannot be `{value}`; use one of: {known}")
        return allowed[text.casefold()]
    try:
        return option.nearest(
            float(re.sub(r"(%|dpi|mm|us|pel|bit)$", "", text))
        )  # a unit may follow, as scanimage prints it
    except ValueError:
        raise ScanError(f"the scanner's option `{option.name}` takes a number, not `{value}`") from None
