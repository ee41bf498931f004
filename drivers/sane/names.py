"""What the name of a device tells, and which devices a `device` setting means."""

import re
from collections.abc import Sequence

from scanwright.drivers.errors import NoScannerError
from scanwright.drivers.sane.families import family_of
from scanwright.drivers.scanner import DeviceInfo

_USB_ADDRESS = re.compile(r"libusb:(\d+):(\d+)")
# saned; Epson's two backends; HPLIP; and pixma, whose names begin with the vendor's id only over USB.
_NETWORK_NAME = re.compile(r"(\w+:)?net:|hpaio:/net/|pixma:(?!04A9)")
_ON_THIS_MACHINE = re.compile(r"\(USB\)|\b127\.0\.0\.1\b|\blocalhost\b|(?<![\w:])::1\b")


def is_auto(wanted: str) -> bool:
    return wanted.casefold() == "auto"


def is_on_network(device: DeviceInfo) -> bool:
    return family_of(device).network or bool(_NETWORK_NAME.match(device.name))


def usb_address(name: str) -> tuple[int, int] | None:
    """Bus and address, where the backend has put them in the device's name."""
    match = _USB_ADDRESS.search(name)
    return (int(match[1]), int(match[2])) if match else None


def serial_number(device: DeviceInfo) -> str | None:
    pattern = family_of(device).serial
    return match[1] if pattern and (match := re.search(pattern, device.name)) else None


def is_twin(model: str, device: DeviceInfo) -> bool:
    """Tell whether this is how ipp-usb offers a USB scanner of that model.

    Their names agree in little but the number.
    """
    described = " ".join(device)
    numbers = set(re.findall(r"[a-z]*\d{2,}", model.casefold()))
    same_model = numbers & set(re.findall(r"[a-z]*\d{2,}", device.label.casefold()))
    return family_of(device).network and bool(same_model) and bool(_ON_THIS_MACHINE.search(described))


def fitting_devices(devices: Sequence[DeviceInfo], wanted: str = "auto") -> list[DeviceInfo]:
    """At least one, the likeliest first. `wanted` is `auto`, a SANE name, or part of the model's name."""
    if is_auto(wanted):
        fitting = [device for device in devices if not device.name.startswith("v4l:") and "camera" not in device.kind]
    else:
        fitting = (
            [device for device in devices if device.name == wanted]
            # A USB address changes whenever the scanner is plugged in or wakes.
            or [device for device in devices if _USB_ADDRESS.sub("", device.name) == _USB_ADDRESS.sub("", wanted)]
            or [device for device in devices if wanted.casefold() in f"{device.label}\n{device.name}".casefold()]
        )
    if fitting:
        # A scanner that is listed twice shows its buttons only through its local backend.
        return sorted(fitting, key=lambda device: ("virtual" in device.kind, is_on_network(device)))
    if not devices or is_auto(wanted):
        raise NoScannerError("no scanner found; check its cable and power, or run `scanwright doctor`")
    raise NoScannerError(f"no scanner matches `{wanted}`; found: {', '.join(device.name for device in devices)}")


def unlisted_device(wanted: str) -> DeviceInfo | None:
    """Return a device for a name that may work unlisted.

    The network backends open names that they do not list, such as `escl:http://printer:80`.
    """
    device = DeviceInfo(wanted, "", "", "")
    return device if re.match(r"\w+:.", wanted) and not _USB_ADDRESS.match(wanted.partition(":")[2]) else None
