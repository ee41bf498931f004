"""What differs between SANE's backends, as read from their source. docs/scanners.md has the same as a table.

A backend that is not listed gets `Family()`, and so does any sensor that a listed one has gained since: it is judged by
its name alone. Nothing here touches SANE.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from scanwright.drivers.scanner import DeviceInfo

SURELY_BUTTON = re.compile("button|btn|press|key")
_LIKELY_STATE = re.compile(
    r"(?<!up)load|paper|cover|open|\blid|jam|hopper|edge|double|omr|power|sleep|lamp|warm|error|calibrat|\bink|roller|total"
    r"|\bpad\b|temperature|battery|status|skew|density|duplex|manual.feed|present|empty|ready|busy|resolution|adf"
    r"|^(function|function.number|original|target|document.type|read.only)$|(page|sheet)s?.count"
)
_THROUGH_SANED = re.compile(r"^net:(\[.*?\]|[^:]*):")


class Key(NamedTuple):
    """A key under the name that a person would give it."""

    name: str
    sensor: str
    when: tuple[str, str] | None = None
    """Where keys share a sensor: a sensor, and a pattern for its whole value, that tell this one from the others."""
    finishes: bool = False
    """It closes a document and scans nothing, unless the settings say otherwise."""


@dataclass(frozen=True)
class Family:
    has_keys: bool | None = None
    """Whether the backend shows keys on any model. None for a backend that is not known."""
    keys: tuple[Key, ...] = ()
    """Only those that their sensor's own name does not describe."""
    states: tuple[str, ...] = ()
    """Read-only options that are no buttons. They are not polled, since some cost a transfer."""
    idle: str = "|0|none|no|off|idle|false|released"
    """A pattern for the values that mean no press."""
    latches: bool = False
    """A press stays up, and hides all later ones, until the scanner is opened afresh."""
    empty_feeder: tuple[str, int] | None = None
    """The sensor and value by which a press says that the feeder is empty."""
    waits_for_paper: bool = False
    """An empty feeder costs ten seconds, and no option tells of it. The scanner itself can be asked over USB."""
    pauses_after_failure: bool = False
    """After a start that failed, as on an empty feeder, the same handle delays the next one."""
    pads: bool = False
    """A sheet from the feeder is filled up with pure white to the length that was asked for."""
    glass: str | None = None
    """The source that scans the glass, on models that have none named so."""
    serial: str | None = None
    """A pattern whose group is the serial number in a device's name."""
    usb_vendor: str | None = None
    """For a backend whose names say nothing of the USB device."""
    network: bool = False

    def is_button(self, sensor: str, named: Collection[str] = ()) -> bool:
        """`named` are the buttons of the settings, in lower case. They count whatever they look like."""
        sensor = sensor.casefold()
        if sensor in named or sensor in self.states:
            return sensor in named
        return bool(SURELY_BUTTON.search(sensor)) or not _LIKELY_STATE.search(sensor)

    def is_polled(self, sensor: str) -> bool:
        explaining = (self.empty_feeder, *(key.when for key in self.keys))
        return sensor not in self.states or any(condition and condition[0] == sensor for condition in explaining)

    def is_idle(self, value: int | str) -> bool:
        return bool(re.fullmatch(self.idle, str(value).strip().casefold()))

    def key(self, sensor: str, sensors: Mapping[str, int | str]) -> Key | None:
        """Return the key that has moved this sensor."""
        for key in self.keys:
            if key.sensor == sensor and (not key.when or re.fullmatch(key.when[1], str(sensors.get(key.when[0])))):
                return key
        return None


_PIXMA = Family(
    has_keys=True,
    keys=(Key("colour", "button-1"), Key("black", "button-2")),
    states=("original", "target", "scan-resolution", "document-type", "adf-status", "adf-orientation"),
    latches=True,
    empty_feeder=("adf-status", 1),
    pads=True,
    serial=r"pixma:04A9\w{4}_(.+)",
)
_FINISH_PDF = Key("finish", "button-2", finishes=True)
_LIDE_TARGETS = {"copy": "1", "auto": "2", "send": "3", "pdf": "5"}
_LIDE_KEYS = (*(Key(name, "button-1", ("target", target)) for name, target in _LIDE_TARGETS.items()), _FINISH_PDF)
_FEEDER_STATES = ("page-loaded", "top-edge", "cover-open", "power-save")
# A message is the digit on the display, if there is one, and then the keys: "3" while idle, "3:duplex" once.
_AVISION_KEYS = ("scan", "simplex", "duplex", "email", "copy")

# The backend, and a pattern for its device's name and model. The first that fits counts.
_FAMILIES: tuple[tuple[str, str, Family], ...] = (
    ("pixma", "04A9191[23]|LiDE ?[34]00", replace(_PIXMA, keys=_LIDE_KEYS)),
    ("pixma", "04A9190[18D]|8800F|9000F", replace(_PIXMA, keys=(_FINISH_PDF,))),
    ("pixma", "MAXIFY|PIXMA (MX|TR|TS|G|E)", replace(_PIXMA, waits_for_paper=True)),
    ("pixma", "", _PIXMA),
    ("genesys", "", Family(has_keys=True, states=("page-loaded", "power", "need-calibration"))),
    (
        "fujitsu",
        "",
        Family(
            has_keys=True,
            keys=(Key("send", "email"),),
            states=(
                *_FEEDER_STATES,
                *("a3-paper", "b4-paper", "a4-paper", "b5-paper", "card-loaded", "omr-df", "double-feed", "skew-angle"),
                *("manual-feed", "function", "density", "duplex", "error-code", "ink-low", "ink-remain", "side"),
            ),
            serial=r"fujitsu:(?!libusb:).*:(\d+)$",
            usb_vendor="04c5",
        ),
    ),
    (
        "canon_dr",
        "",
        Family(
            has_keys=True,
            keys=(Key("scan", "start"), Key("finish", "stop", finishes=True)),
            states=(
                *("newfile", "countonly", "bypassmode", "adf-loaded", "card-loaded"),
                *("counter", "roller-counter", "total-counter", "side"),
            ),
        ),
    ),
    ("epjitsu", "", Family(has_keys=True, states=_FEEDER_STATES)),
    (
        "avision",
        "",
        Family(
            has_keys=True,
            keys=tuple(Key(name, "message", ("message", f"(.*:)?{name}")) for name in _AVISION_KEYS),
            states=("nvram-values",),
            idle=r"\d*",
            pads=True,
        ),
    ),
    ("plustek", "", Family(has_keys=True)),
    ("hp3900", "", Family(has_keys=True, states=("opt_chipname", "opt_chipid", "opt_scancount"))),
    ("epsonds", "", Family(has_keys=False, pads=True)),
    ("epson2", "", Family(has_keys=False)),
    ("snapscan", "", Family(has_keys=False)),
    ("hpaio", "", Family(has_keys=False, glass="Auto", serial=r"serial=(\w+)")),
    ("escl", "", Family(has_keys=False, network=True)),
    (
        "airscan",
        "",
        Family(
            has_keys=False,
            states=("adf-justification-x", "adf-justification-y"),
            pauses_after_failure=True,
            pads=True,
            network=True,
        ),
    ),
)


def backend_of(name: str) -> str:
    """Return the backend's name; for a scanner that saned serves, that at the far end."""
    return _THROUGH_SANED.sub("", name).partition(":")[0]


def family_of(device: DeviceInfo) -> Family:
    backend, described = backend_of(device.name), f"{device.name} {device.model}"
    fitting = (family for name, models, family in _FAMILIES if name == backend and re.search(models, described))
    return next(fitting, Family())
