"""Takes serial numbers and addresses out of a report, which its owner will post in public.

A device's name may hold anything, so only the words known to be harmless stay in it. Other text loses what has the
shape of an address, and whatever the names and the USB bus have shown to be private.
"""

import re
from collections.abc import Sequence
from typing import Any

from scanwright.drivers.sane.families import backend_of
from scanwright.drivers.sane.names import serial_number
from scanwright.drivers.scanner import DeviceInfo
from scanwright.drivers.usb.devices import UsbDevice

MASK = "xxx"
_HARMLESS = re.compile(r"net|usb|libusb|https?|escl|wsd|bjnp|serial|ip|zc|hostname|queue|dev|[ew][0-9a-f]|04a9\w{4}")
_SHAPES = re.compile(
    r"\b\d{1,3}(\.\d{1,3}){3}\b"  # IPv4
    r"|(?<![\w:])(?=[0-9a-f:]*::|([0-9a-f]{1,4}:){5})[0-9a-f:]{3,}(%\w+)?"  # IPv6, and MAC
    r"|\b[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}\b"  # UUID
    r"|(?<=[\[(])[0-9a-f]{2}(:?[0-9a-f]{2}){2,}(?=[\])])"  # the end of a MAC, as printers add it to their names
    r"|(?<=://)[^/\s`]+"
    r"|[\w-]+\.(local|lan|home)\b"
    r"|(?<=/home/)[^/\s]+"
    r"|(?<=serial[:=] )\S+",
    re.IGNORECASE,
)
_SHORTEST_SERIAL = 4  # hubs call themselves "1"


class Mask:
    def __init__(self, devices: Sequence[DeviceInfo], attached: Sequence[UsbDevice]) -> None:
        serials = [*map(serial_number, devices), *(usb.serial for usb in attached)]
        self._serials = [serial for serial in serials if serial and len(serial) >= _SHORTEST_SERIAL]
        self._names = {device.name: self._name(device) for device in devices}

    def __call__(self, value: Any) -> Any:
        """Return a masked copy of anything that JSON can hold."""
        if isinstance(value, dict):
            return {key: self(each) for key, each in value.items()}
        if isinstance(value, list | tuple):
            return [self(each) for each in value]
        if not isinstance(value, str):
            return value
        for name in sorted(self._names, key=len, reverse=True):
            value = value.replace(name, self._names[name])
        return self._text(value)

    def _text(self, text: str) -> str:
        for serial in self._serials:
            text = text.replace(serial, MASK)
        return _SHAPES.sub(MASK, text)

    def _name(self, device: DeviceInfo) -> str:
        shown = self._text(
            " ".join([device.name.partition(":")[0], backend_of(device.name), device.vendor, device.model])
        )
        public = {MASK, *re.findall(r"[^\W_]+", shown.casefold())}

        def masked(word: re.Match[str]) -> str:
            is_public = word[1] or word[0].casefold() in public or _HARMLESS.fullmatch(word[0].casefold())
            return word[0] if is_public else MASK

        return re.sub(r"(libusb:\d+:\d+)|[^\W_]+", masked, self._text(device.name))
