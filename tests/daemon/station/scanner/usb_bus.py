"""A mocked USB bus for the real libusb: a program, run under umockdev-wrapper, that takes commands on its input.

    plug ADDRESS SERIAL | unplug ADDRESS | packet HEX

It prints the testbed's folder, then a line after each command. Its scanners have the interrupt endpoint 0x83, and a
reset removes the file named by its argument.
"""

import ctypes
import errno
import struct
import sys
import time
from ctypes import c_char_p, c_int, c_long, c_size_t, c_ulong, c_void_p
from pathlib import Path

DESCRIPTORS = (
    "1201000200000040a9040519000100000001"  # device 04a9:1905
    "0902190001010080fa"  # one configuration
    "0904000001ff000000"  # one interface
    "07058303080008"  # an interrupt endpoint of 8 bytes
)
SUBMIT, DISCARD, REAP, RESET, CAPABILITIES = 10, 11, 13, 20, 26  # the low bytes of usbfs's requests
POINTER = ctypes.sizeof(c_void_p)
URB = "BBiIPiiiiiIP"
STATUS, BUFFER, ACTUAL_LENGTH = (struct.calcsize(URB[: field + 1]) - struct.calcsize(URB[field]) for field in (2, 4, 6))

library = ctypes.CDLL("libumockdev.so.0")


def call(name, *arguments, result=c_void_p):
    function = library[name]
    function.restype = result
    value = function(*(word.encode() if isinstance(word, str) else word for word in arguments))
    return c_void_p(value) if result is c_void_p else value


def resolve(data, offset, length):
    return call("umockdev_ioctl_data_resolve", data, c_size_t(offset), c_size_t(length), None)


def update(data, offset, content):
    call("umockdev_ioctl_data_update", data, c_size_t(offset), content, len(content))


class Endpoint:
    def __init__(self):
        self.packets, self.urb, self.discarded = [], None, False

    def answer(self, request, argument):
        """The error number, or 0."""
        if request == SUBMIT:
            self.urb, self.discarded = resolve(argument, 0, struct.calcsize(URB)), False
            self.buffer = resolve(self.urb, BUFFER, 8)
        elif request == DISCARD:
            self.discarded = True
        elif request == REAP:
            return self.reap(argument)
        elif request == RESET:
            Path(sys.argv[1]).unlink(missing_ok=True)
        elif request == CAPABILITIES:
            return errno.ENOTTY
        return 0

    def reap(self, argument):
        if not (self.urb and (self.discarded or self.packets)):
            time.sleep(0.02)  # the mocked node is always ready, so libusb would spin
            return errno.EAGAIN
        packet = b"" if self.discarded else self.packets.pop(0)
        update(self.buffer, 0, packet.ljust(8, b"\0"))
        update(self.urb, STATUS, struct.pack("i", -errno.ENOENT if self.discarded else 0))
        update(self.urb, ACTUAL_LENGTH, struct.pack("i", len(packet)))
        call("umockdev_ioctl_data_set_ptr", resolve(argument, 0, POINTER), c_size_t(0), self.urb)
        self.urb = None
        return 0


endpoint = Endpoint()


@ctypes.CFUNCTYPE(c_int, c_void_p, c_void_p, c_void_p)
def handle_ioctl(_, client, __):
    client = c_void_p(client)
    request = call("umockdev_ioctl_client_get_request", client, result=c_ulong)
    error = endpoint.answer(request & 0xFF, call("umockdev_ioctl_client_get_arg", client))
    call("umockdev_ioctl_client_complete", client, c_long(-1 if error else 0), error)
    return True


def plug(testbed, address, serial):
    node = f"bus/usb/001/{int(address):03}"
    attributes = {"busnum": 1, "devnum": address, "serial": serial, "bConfigurationValue": 1, "speed": 480}
    lines = [
        f"P: /devices/usb1/1-{address}",
        f"N: {node}={DESCRIPTORS.upper()}",
        f"H: descriptors={DESCRIPTORS.upper()}",
    ]
    lines += ["E: SUBSYSTEM=usb", "E: DEVTYPE=usb_device", f"E: DEVNAME=/dev/{node}"]
    lines += [f"A: {name}={value}\\n" for name, value in attributes.items()]
    assert call("umockdev_testbed_add_from_string", testbed, "\n".join(lines) + "\n", None, result=c_int)
    handler = call("umockdev_ioctl_base_new")
    call("g_signal_connect_data", handler, "handle-ioctl", handle_ioctl, None, None, 0)
    assert call("umockdev_testbed_attach_ioctl", testbed, f"/dev/{node}", handler, None, result=c_int)


def unplug(testbed, address):
    call("umockdev_testbed_uevent", testbed, f"/sys/devices/usb1/1-{address}", "remove")
    call("umockdev_testbed_remove_device", testbed, f"/sys/devices/usb1/1-{address}")


def main():
    testbed = call("umockdev_testbed_new")
    print(call("umockdev_testbed_get_root_dir", testbed, result=c_char_p).decode(), flush=True)
    for command, *words in map(str.split, sys.stdin):
        if command == "packet":
            endpoint.packets.append(bytes.fromhex(words[0]))
        else:
            {"plug": plug, "unplug": unplug}[command](testbed, *words)
        print("done", flush=True)
    call("g_object_unref", testbed)


if __name__ == "__main__":
    main()
