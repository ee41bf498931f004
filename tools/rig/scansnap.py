"""A ScanSnap iX500 as the backend `fujitsu` expects it: SCSI commands in USB packets, and a status after each.

Its button is a flag that is up for a moment, and is not remembered. Closing its lid takes it off the bus. Both sides
of a sheet say the same.
"""

import struct
import threading
import time

from PIL import ImageOps

from tools.rig.paper import PaperPath
from tools.rig.usb_bus import UsbGadget

REQUEST_SENSE, INQUIRY, MODE_SELECT, MODE_SENSE, SCAN, READ_DIAGNOSTIC = 0x03, 0x12, 0x15, 0x1A, 0x1B, 0x1C
SEND_DIAGNOSTIC, SET_WINDOW, READ, SEND, FEED, HARDWARE_STATUS = 0x1D, 0x24, 0x28, 0x2A, 0x31, 0xC2
_FOLLOWED_BY_DATA = (MODE_SELECT, SCAN, SEND_DIAGNOSTIC, SET_WINDOW, SEND)
_COMMAND_AT, _UNITS_PER_INCH, _SCANNER = 0x13, 1200, 6
_READ_SIZE, _SHORT_READ = 0x80, 0x60
_NO_PAPER = struct.pack("BxB9xBB", 0xF0, 3, 0x80, 3)
PRESS_SECONDS = 0.5

# By offset in the page of vital data.
_ABILITIES = {
    0x04: b"\x6f",  # its length
    0x05: struct.pack(">HHB4H", 600, 600, 0x11, 600, 600, 50, 50),  # dpi: basic, steps, most, least
    0x14: struct.pack(">II", 5224, 20400),  # the largest window, at the basic dpi
    0x1C: b"\x8a",  # colour, grey, black and white
    0x20: b"\x90\x08",  # a feeder, with duplex; eight bits
    0x28: b"\xef\x8f",  # the standard commands
    0x2B: b"\x04",  # it reports its sensors
}


class ScanSnap(UsbGadget):
    vendor, product = 0x04C5, 0x132B

    def __init__(self, serial: str = "7301958") -> None:
        super().__init__(serial)
        self.paper = PaperPath()
        self.watched = threading.Event()
        """Set whenever the host has seen the button up."""
        self._down_until, self._is_held = 0.0, False
        self._command, self._sense = b"", b""
        self._window = (0, 0, 0)
        self._sides: dict[int, bytes] = {}
        """What is left of the sheet, by window."""

    def press(self, until_seen: bool = False) -> None:
        """`until_seen` is for tests, which must pass on a machine that stalls."""
        self._down_until, self._is_held = time.monotonic() + PRESS_SECONDS * (not until_seen), until_seen

    def receive(self, data: bytes) -> None:
        self._sense, sense = b"", self._sense
        if self._command:
            self._take(self._command[0], data)
            self._command, reply = b"", b""
        elif (command := data[_COMMAND_AT:])[0] in _FOLLOWED_BY_DATA:
            self._command = command
            return
        else:
            reply = sense.ljust(18, b"\0") if command[0] == REQUEST_SENSE else self._answer(command)
        self.replies = [reply] * bool(reply) + [struct.pack("B8xB3x", 0x53, 2 if self._sense else 0)]

    def _take(self, operation: int, data: bytes) -> None:
        if operation == SET_WINDOW:
            dpi, width, length = struct.unpack_from(">H10xII", data, 10)
            self._window = width * dpi // _UNITS_PER_INCH, length * dpi // _UNITS_PER_INCH, dpi
        elif operation == SCAN:  # it sends colour only, as a negative, and the backend makes of that what was asked for
            sheet = ImageOps.invert(self.paper.scan(True, *self._window, colour=True))
            self._sides = dict.fromkeys(data, sheet.tobytes())

    def _answer(self, command: bytes) -> bytes:
        operation = command[0]
        if operation == INQUIRY:
            fields = _ABILITIES if command[1] & 1 else {8: b"FUJITSU ScanSnap iX500  0000"}
            page = bytearray(command[4])
            for offset, field in {0: bytes([_SCANNER]), **fields}.items():
                page[offset : offset + len(field)] = field
            return bytes(page)
        if operation == FEED and command[1] & 7 == 1 and not self.paper.feeder:
            self._sense = _NO_PAPER
        if operation == MODE_SENSE:
            return bytes(command[4])
        if operation == READ_DIAGNOSTIC:
            return int(self.serial).to_bytes(4).ljust(int.from_bytes(command[3:5]), b"\0")
        if operation == HARDWARE_STATUS:
            return self._sensors().ljust(command[8], b"\0")
        return self._read(command[2], command[5], int.from_bytes(command[6:9])) if operation == READ else b""

    def _sensors(self) -> bytes:
        is_down, self._is_held = self._is_held or time.monotonic() < self._down_until, False
        if not is_down:
            self.watched.set()
        return bytes([0, 0, 0, 0 if self.paper.feeder else 0x80, is_down])

    def _read(self, what: int, window: int, length: int) -> bytes:
        if what == _READ_SIZE:
            return struct.pack(">II", *self._window[:2]).ljust(length, b"\0")
        self.paper.moving.wait()
        block, self._sides[window] = self._sides[window][:length], self._sides[window][length:]
        if len(block) < length:
            self._sense = struct.pack(">BxBI", 0xF0, _SHORT_READ, length - len(block))
        return block.ljust(length, b"\0")
