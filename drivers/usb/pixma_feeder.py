"""Asks a Canon PIXMA or MAXIFY whether there is paper in its feeder, which its backend knows but does not tell.

This is the status command that the backend sends before it feeds. The scanner must be closed in SANE meanwhile.
"""

import usb.core
import usb.util

from scanwright.drivers.errors import DeviceError
from scanwright.drivers.usb.devices import UsbDevice, pyusb_device

_HEADER_BYTES, _STATUS_BYTES = 8, 16
_ASK_STATUS = b"\xf3\x20".ljust(14, b"\0") + _STATUS_BYTES.to_bytes(2)
_DONE = b"\x06\x06"
_SCANNER_CLASS = 0xFF  # the printer and the card reader have interfaces of their own
_PATIENCE_MS = 2000


def feeder_is_empty(device: UsbDevice) -> bool:
    """Tell whether the feeder is empty. That is false in any doubt, which costs time and never a sheet."""
    try:
        reply = _exchange(device, _ASK_STATUS, _HEADER_BYTES + _STATUS_BYTES)
    except (usb.core.USBError, DeviceError):
        return False
    status = reply[_HEADER_BYTES:]
    is_sound = reply.startswith(_DONE) and len(status) == _STATUS_BYTES and sum(status) % 256 == 0
    return is_sound and status[1] != 0


def _exchange(device: UsbDevice, command: bytes, reply_bytes: int) -> bytes:
    handle = pyusb_device(device)
    try:
        interface = usb.util.find_descriptor(handle.get_active_configuration(), bInterfaceClass=_SCANNER_CLASS)
        bulk = {
            usb.util.endpoint_direction(endpoint.bEndpointAddress): endpoint
            for endpoint in interface or ()
            if usb.util.endpoint_type(endpoint.bmAttributes) == usb.util.ENDPOINT_TYPE_BULK
        }
        if len(bulk) < 2:
            return b""
        bulk[usb.util.ENDPOINT_OUT].write(command, _PATIENCE_MS)
        return bytes(bulk[usb.util.ENDPOINT_IN].read(reply_bytes, _PATIENCE_MS))
    finally:
        usb.util.dispose_resources(handle)
