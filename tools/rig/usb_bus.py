"""A USB bus for libusb.c: simulated devices are plugged in and out, and answer its transfers from threads."""

import contextlib
import itertools
import queue
import shutil
import socket
import struct
import tempfile
import threading
from pathlib import Path
from typing import TypeVar

CLAIM, RELEASE, RESET, TRANSFER, STRING = range(5)
BUSY, TIMED_OUT = -6, -7
INWARD, INTERRUPT_ENDPOINT = 0x80, 0x89
_REQUEST = struct.Struct("4i")


class UsbGadget:
    """One device, from being plugged in to being pulled out. A scanner that comes back is a new one."""

    vendor: int
    product: int

    def __init__(self, serial: str) -> None:
        self.serial = serial
        self.holder: object = None
        """Whoever has claimed it. Set it to anything, and another program has."""
        self.resets = 0
        self.interrupts: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self.replies: list[bytes] = []
        """What the host will read next. A transfer never reaches across two of them."""

    def receive(self, data: bytes) -> None:
        raise NotImplementedError

    def await_interrupt(self, seconds: float) -> bytes | int:
        try:
            return self.interrupts.get(timeout=seconds)
        except queue.Empty:
            return TIMED_OUT

    def next_reply(self, length: int) -> bytes | int:
        if not self.replies:
            return TIMED_OUT
        reply, rest = self.replies[0][:length], self.replies[0][length:]
        self.replies[:1] = [rest] if rest else []
        return reply


Gadget = TypeVar("Gadget", bound=UsbGadget)


class UsbBus:
    def __init__(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="usb-"))  # short, as a socket's path must be
        self._addresses = itertools.cycle(range(2, 128))  # as Linux does, it reuses one only after all the others
        self._sockets: dict[UsbGadget, list[socket.socket]] = {}

    def plug(self, gadget: Gadget) -> Gadget:
        taken = {int(path.name.partition("-")[0]) for path in self.folder.iterdir()}
        address = next(address for address in self._addresses if address not in taken)
        listener = socket.socket(socket.AF_UNIX)
        listener.bind(str(self.folder / f"{address}-{gadget.vendor:04x}-{gadget.product:04x}"))
        listener.listen()
        self._sockets[gadget] = [listener]
        threading.Thread(target=_accept, args=(gadget, self._sockets[gadget]), daemon=True).start()
        return gadget

    def unplug(self, *gadgets: UsbGadget) -> None:
        """These, or all."""
        for gadget in gadgets or list(self._sockets):
            sockets = self._sockets.pop(gadget)
            Path(sockets[0].getsockname()).unlink()
            for each in list(sockets):
                with contextlib.suppress(OSError):
                    each.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        self.unplug()
        shutil.rmtree(self.folder)


def _accept(gadget: UsbGadget, sockets: list[socket.socket]) -> None:
    with contextlib.suppress(OSError), sockets[0] as listener:
        while True:
            sockets.append(listener.accept()[0])
            threading.Thread(target=_serve, args=(gadget, sockets[-1]), daemon=True).start()


def _serve(gadget: UsbGadget, connection: socket.socket) -> None:
    with contextlib.suppress(OSError, struct.error), connection:
        while True:
            what, endpoint, length, milliseconds = _REQUEST.unpack(connection.recv(_REQUEST.size, socket.MSG_WAITALL))
            answer: bytes | int = 0
            if what == CLAIM:
                if gadget.holder in (None, connection):
                    gadget.holder = connection
                else:
                    answer = BUSY
            elif what == RELEASE and gadget.holder is connection:
                gadget.holder = None
            elif what == RESET:
                gadget.resets += 1
            elif what == STRING:
                text = gadget.serial.encode("utf-16-le") if endpoint & ~INWARD else b"\x09\x04"  # 0 lists the languages
                answer = (bytes([len(text) + 2, 3]) + text)[:length]
            elif what == TRANSFER:
                answer = _transfer(gadget, connection, endpoint, length, milliseconds)
            count, data = (answer, b"") if isinstance(answer, int) else (len(answer), answer)
            connection.sendall(struct.pack("i", count) + data)
    if gadget.holder is connection:
        gadget.holder = None


def _transfer(
    gadget: UsbGadget, connection: socket.socket, endpoint: int, length: int, milliseconds: int
) -> bytes | int:
    if endpoint == INTERRUPT_ENDPOINT:
        return gadget.await_interrupt(milliseconds / 1000)
    if endpoint & INWARD:
        return gadget.next_reply(length)
    gadget.receive(connection.recv(length, socket.MSG_WAITALL))
    return length
