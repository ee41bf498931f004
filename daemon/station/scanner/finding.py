"""Which of the scanners that SANE lists may be the station's, and in what order. Nothing is opened here.

`auto` waits for the scanner that was used last. Another takes its place only if it has buttons and that one has none,
or if it is new, and either has buttons or is plugged in here and replaces one that had none.
"""

from collections.abc import Sequence
from typing import NamedTuple

from scanwright.daemon.station.scanner.favourite import Favourite, Known
from scanwright.drivers.errors import NoScannerError
from scanwright.drivers.sane.families import family_of
from scanwright.drivers.sane.names import (
    fitting_devices,
    is_auto,
    is_on_network,
    is_twin,
    serial_number,
    unlisted_device,
    usb_address,
)
from scanwright.drivers.scanner import DeviceInfo
from scanwright.drivers.usb.devices import Identity, UsbDevice


class Candidate(NamedTuple):
    device: DeviceInfo
    on_bus: tuple[UsbDevice, ...] = ()
    """The USB devices that it may be."""
    needs_buttons: bool = False
    """It is passed over if it shows none once it is open."""

    @property
    def usb(self) -> UsbDevice | None:
        return self.on_bus[0] if len(self.on_bus) == 1 else None

    @property
    def known(self) -> Known:
        serial = serial_number(self.device) or (self.usb.serial if self.usb else None)
        return Known(self.device.name, self.device.label, serial)


def survey(listed: Sequence[DeviceInfo], attached: Sequence[UsbDevice]) -> list[Candidate]:
    return [Candidate(device, () if is_on_network(device) else _usb_devices(device, attached)) for device in listed]


def candidates(present: Sequence[Candidate], wanted: str, favourite: Favourite | None) -> list[Candidate]:
    """At least one. `wanted` is the setting `device`."""
    try:
        fitting = _fitting(present, wanted)
    except NoScannerError:
        if device := unlisted_device(wanted):
            return [Candidate(device)]
        raise
    if favourite is None:
        return _buttons_first(fitting, fitting[:1]) if is_auto(wanted) else fitting[:1]
    same = [each for each in fitting if each.known.is_same(favourite.known)]
    own = sorted(same, key=lambda each: each.device.name != favourite.known.name)[:1]
    new = [each for each in fitting if not any(map(each.known.is_same, favourite.bystanders))]
    # Some backends do not even list a scanner that ipp-usb holds.
    twin = [each for each in fitting if is_twin(favourite.known.label, each.device)][:1]
    if not is_auto(wanted):
        chosen = own or new[:1]
    elif favourite.has_buttons:
        chosen = own or _buttons_first(new, twin)
    else:
        chosen = _buttons_first(fitting, own or twin or [each for each in new if not is_on_network(each.device)][:1])
    if not chosen:
        raise absence(favourite, fitting)
    return chosen


def absence(favourite: Favourite, others: Sequence[Candidate]) -> NoScannerError:
    names = " or ".join(f"`{each.device.name}`" for each in others)
    return NoScannerError(f"{favourite.known.label}, which was used last, is away (for {names}, set `device`)")


def pinned_candidate(
    present: Sequence[Candidate], attached: Sequence[UsbDevice], wanted: str, pinned: Identity
) -> Candidate:
    """The scanner that the settings under `usb` describe."""
    matching = [usb for usb in attached if usb.matches(pinned)]
    if not matching:
        raise NoScannerError(f"no scanner found: USB device {':'.join(part or '*' for part in pinned)} is not attached")
    if named := [each for each in present if each.usb in matching]:
        return _fitting(named, wanted)[0]
    # Its backend does not say which USB device it drives.
    return _fitting([each for each in present if not each.usb], wanted)[0]._replace(on_bus=(matching[0],))


def _fitting(present: Sequence[Candidate], wanted: str) -> list[Candidate]:
    by_device = {each.device: each for each in present}
    return [by_device[device] for device in fitting_devices(list(by_device), wanted)]


def _buttons_first(rivals: Sequence[Candidate], otherwise: list[Candidate]) -> list[Candidate]:
    hopeful = [
        each for each in rivals if family_of(each.device).has_keys is not False and "virtual" not in each.device.kind
    ]
    if hopeful == otherwise:  # it is taken either way
        return otherwise
    return [each._replace(needs_buttons=True) for each in hopeful] + otherwise


def _usb_devices(device: DeviceInfo, attached: Sequence[UsbDevice]) -> tuple[UsbDevice, ...]:
    """Most backends put the address, the serial number or the two ids into a device's name."""
    if address := usb_address(device.name):
        return tuple(usb for usb in attached if (usb.bus, usb.address) == address)
    name = device.name.casefold()
    by_serial = (usb for usb in attached if usb.serial and len(usb.serial) > 4 and usb.serial.casefold() in name)
    by_ids = (usb for usb in attached if usb.vendor + usb.product in name)
    by_vendor = (usb for usb in attached if usb.vendor == family_of(device).usb_vendor)
    return tuple(by_serial) or tuple(by_ids) or tuple(by_vendor)
