"""Opens the candidates in turn, until one will do. Only an open scanner shows whether it has buttons, or is busy."""

import logging
from collections.abc import Callable, Sequence
from typing import NamedTuple

from scanwright.daemon.station.scanner.favourite import Favourite
from scanwright.daemon.station.scanner.finding import Candidate, absence
from scanwright.drivers.errors import DriverError, NoScannerError
from scanwright.drivers.sane.families import family_of
from scanwright.drivers.sane.names import is_twin
from scanwright.drivers.scanner import DeviceInfo, Scanner
from scanwright.drivers.usb.devices import UsbDevice

log = logging.getLogger(__name__)


class Found(NamedTuple):
    device: DeviceInfo
    usb: UsbDevice | None
    sensors: tuple[str, ...]
    """The names of all its read-only options."""
    favourite: Favourite
    """What is remembered, once it has been used."""
    held: DeviceInfo | None = None
    """The same scanner under its own backend, if that cannot have it and `device` is its eSCL twin."""


def open_first(
    candidates: Sequence[Candidate],
    present: Sequence[Candidate],
    favourite: Favourite | None,
    open_scanner: Callable[[Candidate], Scanner],
) -> Found:
    """`open_scanner` closes the one before. The scanner that is returned stays open."""
    for candidate in candidates:
        try:
            found = _open(candidate, present, open_scanner)
        except DriverError as error:
            if candidate not in present and not candidate.device.model:
                raise NoScannerError(f"SANE does not list the scanner, and {error}") from None
            # A rival that fails must not take away the scanner that works.
            if candidates[-1].needs_buttons or candidates[-1].device == candidate.device:
                raise
            log.warning("%s", error)
            continue
        if found.favourite.has_buttons or not candidate.needs_buttons:
            return found
    assert favourite is not None  # without one, the last candidate needs no buttons
    raise absence(favourite, candidates)


def _open(candidate: Candidate, present: Sequence[Candidate], open_scanner: Callable[[Candidate], Scanner]) -> Found:
    opened = candidate
    try:
        sensors = open_scanner(candidate).sensor_names()
    except DriverError:
        twins = [each for each in present if candidate.on_bus and is_twin(candidate.device.model, each.device)]
        if not twins:
            raise
        opened = twins[0]
        sensors = open_scanner(opened).sensor_names()
    family, held = family_of(candidate.device), None if opened is candidate else candidate.device
    has_buttons = bool(family.has_keys) if held else any(map(family.is_button, sensors))
    others = tuple(each.known for each in present if each.device != candidate.device)
    return Found(opened.device, opened.usb, sensors, Favourite(candidate.known, has_buttons, others), held)
