"""Opening scanners. Those of unknown backends show only then whether they have buttons."""

from types import SimpleNamespace

import pytest

from scanwright.daemon.station.scanner import process
from scanwright.daemon.station.scanner.finding import Candidate, candidates
from scanwright.daemon.station.scanner.opening import open_first
from scanwright.drivers.errors import ScanError
from scanwright.drivers.scanner import DeviceInfo
from scanwright.drivers.usb.devices import Identity, UsbDevice

SENSORS = {"plain": ("cover-open",), "other": (), "keyed": ("cover-open", "scan")}


def chosen(*models):
    def open_scanner(candidate):
        if candidate.device.model == "broken":
            raise ScanError("it is broken")
        return SimpleNamespace(sensor_names=lambda: SENSORS[candidate.device.model])

    present = [Candidate(DeviceInfo(f"unknown:{model}", "", model, "")) for model in models]
    return open_first(candidates(present, "auto", None), present, None, open_scanner).device.model


def test_the_first_with_buttons_is_taken_and_else_the_first():
    assert (chosen("plain", "keyed"), chosen("plain", "other"), chosen("plain", "broken")) == (
        "keyed",
        "plain",
        "plain",
    )


def test_a_fault_of_the_first_is_reported_and_not_covered_by_another():
    with pytest.raises(ScanError, match="broken"):
        chosen("broken", "plain")


def test_a_scanner_that_is_plugged_in_during_the_search_is_tied_to_its_usb_device(monkeypatch):
    lide, bus = UsbDevice(1, 2, "04a9", "1912", None), []
    monkeypatch.setattr(process.usb, "attached", bus.copy)
    monkeypatch.setattr(process, "list_devices", lambda: bus.append(lide) or [DeviceInfo("pixma:04A91912", "", "", "")])
    monkeypatch.setattr(process, "SaneScanner", lambda *_: SimpleNamespace(sensor_names=tuple))
    assert process.ScannerHost(SimpleNamespace(heartbeat=None)).connect("auto", Identity(), None, None).usb == lide
