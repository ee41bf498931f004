"""The station through the real libusb, on a bus that umockdev provides."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.daemon.station.bench import Bench, page
from tools.rig.scanner import wait_for


class Bus:
    def __init__(self, process):
        self.process, self.plugged = process, []
        self.folder = process.stdout.readline().strip()

    def tell(self, line):
        print(line, file=self.process.stdin, flush=True)
        assert self.process.stdout.readline() == "done\n"

    def plug(self, station, address, serial):
        self.plugged.append(address)
        self.tell(f"plug {address} {serial}")
        self._list(station)

    def unplug(self, station, address):
        self.plugged.remove(address)
        self.tell(f"unplug {address}")
        self._list(station)

    def _list(self, station):
        station.scanner.set("devices", "".join(f"libusb:001:{address:03}\n" for address in self.plugged))


@pytest.fixture(scope="module")
def on_usb(tmp_path_factory, libraries):
    folder = tmp_path_factory.mktemp("usb")
    words = ["umockdev-wrapper", sys.executable, Path(__file__).with_name("usb_bus.py"), folder / "scanner" / "wedged"]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        bus = Bus(process)
        station = Bench(folder, libraries, {"UMOCKDEV_DIR": bus.folder, "LD_PRELOAD": "libumockdev-preload.so.0"})
        station.scanner.set("devices", "")
        station.scanner.lay(page(0))
        try:
            station.start()
            yield station, bus
        finally:
            station.close()


@pytest.fixture
def usb(on_usb):
    station, bus = on_usb
    station.log_start = len(station.log())
    station.scanner.set("log")
    yield station, bus
    print(station.log()[station.log_start :])
    for address in list(bus.plugged):
        bus.unplug(station, address)
    station.await_state("no-scanner")
    for pdf in station.drop.glob("*"):
        pdf.unlink()


def test_unplugging_is_noticed_and_the_same_scanner_is_found_under_its_new_address(usb):
    station, bus = usb
    station.reload(usb={"vendor": "04a9", "product": "1905", "serial": "OURS1"})
    station.scanner.set("no-sensors")  # so that SANE gives no sign
    bus.plug(station, 2, "THEIRS")
    bus.plug(station, 3, "OURS1")
    station.await_state("ready")
    bus.unplug(station, 3)
    station.await_log("has been unplugged")
    station.await_state("no-scanner")
    station.scanner.clear("no-sensors")
    bus.plug(station, 4, "OURS1")
    station.await_state("ready")
    station.scan(1)
    assert station.documents(1) == [[1]]
    assert station.scanner.log("open") == ["libusb:001:003", "libusb:001:004"]


def test_a_wedged_scanner_is_reset(usb):
    station, bus = usb
    station.reload()
    bus.plug(station, 5, "OURS1")
    station.await_state("ready")
    station.scanner.set("wedged")
    station.await_log("was reset over USB")
    station.await_state("ready")
    station.scan(1)
    assert station.documents(1) == [[1]]


def test_a_button_is_read_from_an_interrupt_endpoint(usb):
    station, bus = usb
    station.reload(usb={"button_endpoint": "0x83", "button_byte": 1, "button_mask": "0x04"})
    station.scanner.set("no-sensors")
    bus.plug(station, 6, "OURS1")
    station.await_state("ready")
    assert len(station.scanner.log("open")) == len(station.scanner.log("close"))
    for presses in (1, 2):
        bus.tell("packet 0401")  # other bits
        bus.tell("packet 0004")
        station.pdfs(presses)
        wait_for(lambda: len(station.scanner.log("open")) == len(station.scanner.log("close")))
    assert station.documents(2) == [[0], [0]]
    station.scanner.clear("no-sensors")


def test_a_scanner_whose_name_tells_nothing_is_opened_afresh_when_anything_is_plugged_in(usb):
    station, bus = usb
    station.reload()
    station.scanner.set("devices", "nameless\n")
    station.await_state("ready")
    bus.plugged.append(7)
    bus.tell("plug 7 OURS1")
    wait_for(lambda: station.scanner.log("open") == ["nameless"] * 2)
    station.scan(1)
    assert station.documents(1) == [[1]]
