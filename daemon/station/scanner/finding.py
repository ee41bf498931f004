"""Picks the station's scanner among those that SANE lists, and finds it again under a new USB address."""

from collections.abc import Sequence
from typing import NamedTuple

from scanwright.drivers.errors import NoScannerError
from scanwright.drivers.sane.session import choose_device, usb_address
from scanwright.drivers.scanner import DeviceInfo
from scanwright.drivers.usb.devices import Identity, UsbDevice


class Found(NamedTuple):
    device: DeviceInfo
    usb: UsbDevice | None = None
    others: tuple[Identity, ...] = ()
    """The other USB scanners that were attached. None of them stands in while this one is away."""


def find_scanner(
    listed: Sequence[DeviceInfo], attached: Sequence[UsbDevice], wanted: str, pinned: Identity, last: Found | None
) -> Found:
    """`wanted` and `pinned` come from the settings; `last` is what was found the time before."""
    on_bus = {device: _usb_device(device, attached) for device in listed}
    if any(pinned):
        return _find_pinned(on_bus, attached, wanted, pinned)
    same = [device for device, usb in on_bus.items() if usb and last and last.usb and usb.identity == last.usb.identity]
    strangers = last.others if last else ()
    allowed = [device for device, usb in on_bus.items() if not (usb and usb.identity in strangers)]
    device = choose_device(same) if same else choose_device(allowed, wanted)
    own = on_bus[device]
    others = tuple(usb.identity for usb in on_bus.values() if usb and not (own and usb.identity == own.identity))
    return Found(device, own, others)


def _find_pinned(
    on_bus: dict[DeviceInfo, UsbDevice | None], attached: Sequence[UsbDevice], wanted: str, pinned: Identity
) -> Found:
    present = [usb for usb in attached if usb.matches(pinned)]
    if not present:
        raise NoScannerError(f"no scanner found: USB device {':'.join(part or '*' for part in pinned)} is not attached")
    if named := [device for device, usb in on_bus.items() if usb in present]:
        device = choose_device(named, wanted)
        return Found(device, on_bus[device])
    # Its backend does not say which USB device it drives.
    return Found(choose_device([device for device, usb in on_bus.items() if not usb], wanted), present[0])


def _usb_device(device: DeviceInfo, attached: Sequence[UsbDevice]) -> UsbDevice | None:
    """Backends put the address, the serial number or the two ids into a device's name."""
    if address := usb_address(device.name):
        return next((usb for usb in attached if (usb.bus, usb.address) == address), None)
    name = device.name.casefold()
    by_serial = (usb for usb in attached if usb.serial and len(usb.serial) > 4 and usb.serial.casefold() in name)
    by_ids = (usb for usb in attached if usb.vendor + usb.product in name)
    return next(by_serial, None) or next(by_ids, None)
