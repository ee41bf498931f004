"""Canon's scanners as the backend `pixma` expects them: a CanoScan LiDE 400, and a PIXMA MX920 with a feeder.

A command is 16 bytes and perhaps some data; a reply is 8 bytes and perhaps some data that sums to zero. A key sends a
packet on the interrupt endpoint, which waits there until the host asks.
"""

import struct
import threading

from tools.rig.paper import PaperPath
from tools.rig.usb_bus import UsbGadget

STATUS, SCAN_STATUS, PARAMETERS, READ_IMAGE = 0xF320, 0xDA20, 0xD820, 0xD420
_DONE = b"\x06\x06".ljust(8, b"\0")
_XML_DONE = b"<cmd><contents><param_set><response>OK</response></param_set></contents></cmd>"
_BLOCK_BYTES = 1 << 18
_END_OF_SHEET, _END_OF_JOB = 0x28, 0x38


class _Canon(UsbGadget):
    vendor = 0x04A9

    def __init__(self, serial: str = "4C7E21") -> None:
        super().__init__(serial)
        self.paper = PaperPath()
        self.watched = threading.Event()
        """Set whenever the host looks for a press."""
        self._image, self._from_feeder = b"", False

    def await_interrupt(self, seconds: float) -> bytes | int:
        self.watched.set()
        return super().await_interrupt(seconds)

    def receive(self, data: bytes) -> None:
        if data.startswith(b"<"):
            self.replies = [_XML_DONE]
            return
        command, wanted = struct.unpack_from(">H12xH", data)
        if command == PARAMETERS:
            source, dpi, width, height, mode = struct.unpack_from(">B7xH10xIIB", data, 16)
            self._from_feeder = source == 2
            self._image = self.paper.scan(self._from_feeder, width, height, dpi & 0x7FFF, mode == 8).tobytes()
        if command == READ_IMAGE:
            self.replies = [_DONE + self._block()]
        elif command in (STATUS, SCAN_STATUS):
            is_empty = not self.paper.feeder
            status = bytes([1, is_empty, is_empty]).ljust(wanted - 1, b"\0")  # the first says "calibrated"
            self.replies = [_DONE + status + bytes([-sum(status) % 256])]
        else:
            self.replies = [_DONE]

    def _block(self) -> bytes:
        if not self.paper.moving.is_set():
            return bytes(8)
        block, self._image = self._image[:_BLOCK_BYTES], self._image[_BLOCK_BYTES:]
        end = _END_OF_SHEET if self._from_feeder and self.paper.feeder else _END_OF_JOB
        return struct.pack(">B3xI", 0 if self._image else end, len(block)) + block

    def _send_key(self, place: int, code: int) -> None:
        self.interrupts.put((bytes(place) + bytes([code])).ljust(32, b"\0"))


class Lide(_Canon):
    product = 0x1912

    def press(self, key: str = "auto") -> None:
        self._send_key(0x13, {"copy": 1, "auto": 2, "send": 3, "pdf": 5, "finish": 6}[key])


class Pixma(_Canon):
    product = 0x176B

    def press(self, key: str = "colour") -> None:
        self._send_key(7, {"colour": 1, "black": 2}[key])
