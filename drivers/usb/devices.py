"""The USB devices that are attached, known by what stays the same when they are plugged in again."""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from scanwright.drivers.errors import DeviceError


class Identity(NamedTuple):
    """Ids are four hexadecimal digits. None matches anything."""

    vendor: str | None = None
    product: str | None = None
    serial: str | None = None


class ButtonWiring(NamedTuple):
    """Where a button's state is in the packets of an interrupt endpoint."""

    endpoint: int
    byte: int
    mask: int


class UsbDevice(NamedTuple):
    bus: int
    address: int
    vendor: str
    product: str
    serial: str | None

    @property
    def identity(self) -> Identity:
        return Identity(self.vendor, self.product, self.serial)

    def matches(self, identity: Identity) -> bool:
        return all(wanted in (None, own) for wanted, own in zip(identity, self.identity, strict=True))


def attached() -> list[UsbDevice]:
    """Empty where libusb is missing or has no bus to look at, as in a container."""
    return [
        UsbDevice(device.bus, device.address, f"{device.idVendor:04x}", f"{device.idProduct:04x}", _serial(device))
        for device in _find()
    ]


def is_attached(device: UsbDevice) -> bool:
    return bool(_find(bus=device.bus, address=device.address))


def pyusb_device(device: UsbDevice) -> Any:
    for found in _find(bus=device.bus, address=device.address):
        return found
    raise DeviceError("the scanner is no longer on the USB bus")


def reset(device: UsbDevice) -> None:
    """Reset the device, which is as good as unplugging it for most scanners. It may come back under another address."""
    import usb.core

    try:
        pyusb_device(device).reset()
    except usb.core.USBError as error:
        raise DeviceError(f"the scanner could not be reset over USB ({error.strerror})") from None


def _find(**wanted: int) -> list[Any]:
    import usb.core

    try:
        return list(usb.core.find(find_all=True, backend=_libusb(), **wanted)) if _libusb() else []
    except usb.core.USBError:
        return []


@cache
def _libusb() -> Any:
    """Return libusb, or None if it does not load.

    Left to itself, pyusb would then search for others at every call, for half a second.
    """
    import usb.backend.libusb1

    return usb.backend.libusb1.get_backend()


def _serial(device: Any) -> str | None:
    """Read the serial number from the kernel's copy: asking the device would need permission, wake it, and disturb a
    scan.
    """
    ports = ".".join(map(str, device.port_numbers or ()))
    try:
        return Path(f"/sys/bus/usb/devices/{device.bus}-{ports}/serial").read_text(errors="replace").strip() or None
    except OSError:
        return None
