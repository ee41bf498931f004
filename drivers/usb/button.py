"""A button that SANE does not show, read from the scanner's interrupt endpoint.

Only one program can claim a USB interface, so the scanner must be closed in SANE while this is open.
"""

import usb.core
import usb.util

from scanwright.drivers.errors import DeviceError
from scanwright.drivers.usb.devices import ButtonWiring, UsbDevice, pyusb_device


class InterruptButton:
    def __init__(self, device: UsbDevice, wiring: ButtonWiring) -> None:
        self._device = pyusb_device(device)
        self._wiring = wiring
        endpoints = (endpoint for setup in self._device for interface in setup for endpoint in interface)
        sizes = {
            endpoint.bEndpointAddress: endpoint.wMaxPacketSize
            for endpoint in endpoints
            if usb.util.endpoint_type(endpoint.bmAttributes) == usb.util.ENDPOINT_TYPE_INTR
        }
        if wiring.endpoint not in sizes:
            known = ", ".join(map(hex, sizes)) or "none"
            raise DeviceError(f"the scanner has no interrupt endpoint {wiring.endpoint:#x}; it has: {known}")
        self._packet_bytes = sizes[wiring.endpoint]

    def read(self, seconds: float) -> int:
        """Return the button's bits in the next packet; 0 if none comes in time."""
        try:
            packet = self._device.read(self._wiring.endpoint, self._packet_bytes, max(1, round(seconds * 1000)))
        except usb.core.USBTimeoutError:
            return 0
        except usb.core.USBError as error:
            raise DeviceError(f"cannot read the scanner's button over USB ({error.strerror})") from None
        return packet[self._wiring.byte] & self._wiring.mask if self._wiring.byte < len(packet) else 0

    def close(self) -> None:
        usb.util.dispose_resources(self._device)
