import pytest

from scanwright.daemon.station.scanner.finding import find_scanner
from scanwright.drivers.errors import NoScannerError
from scanwright.drivers.scanner import DeviceInfo
from scanwright.drivers.usb.devices import Identity, UsbDevice


def test_another_scanner_does_not_stand_in_for_the_one_that_is_asleep():
    def find(last, **addresses):
        listed = [DeviceInfo(f"genesys:libusb:001:{at:03}", "Canon", "LiDE", "") for at in addresses.values()]
        attached = [UsbDevice(1, at, "04a9", "1905", serial) for serial, at in addresses.items()]
        return find_scanner(listed, attached, "auto", Identity(), last)

    first = find(None, ours=2, theirs=3)
    with pytest.raises(NoScannerError):
        find(first, theirs=3)
    assert find(first, theirs=3, ours=9).device.name.endswith("009")
    assert find(first, theirs=3, replacement=10).usb.serial == "replacement"
