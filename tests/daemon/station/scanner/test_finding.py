import pytest

from scanwright.daemon.station.scanner.favourite import FILE_NAME, Favourite, recall, remember
from scanwright.daemon.station.scanner.finding import Candidate, candidates, survey
from scanwright.drivers.errors import NoScannerError
from scanwright.drivers.scanner import DeviceInfo
from scanwright.drivers.usb.devices import UsbDevice

PRINTER = Candidate(DeviceInfo("airscan:e0:Office", "eSCL", "Office", "ip=192.0.2.7"))
OTHER_PRINTER = Candidate(DeviceInfo("airscan:e0:Hall", "eSCL", "Hall", "ip=192.0.2.8"))


def lides(**addresses):
    listed = [DeviceInfo(f"genesys:libusb:001:{at:03}", "Canon", "LiDE", "") for at in addresses.values()]
    return survey(listed, [UsbDevice(1, at, "04a9", "1905", serial) for serial, at in addresses.items()])


@pytest.mark.parametrize("wanted", ["auto", "lide"])
def test_another_scanner_does_not_stand_in_for_the_one_that_is_asleep(wanted):
    ours, theirs = lides(ours=2, theirs=3)
    used = Favourite(ours.known, True, (theirs.known,))
    with pytest.raises(NoScannerError, match="used last"):
        candidates(lides(theirs=3), wanted, used)
    assert candidates(lides(theirs=3, ours=9), wanted, used)[0].device.name.endswith("009")
    assert candidates(lides(theirs=3, replacement=10), wanted, used)[0].usb.serial == "replacement"


def test_a_printer_is_known_under_another_number_and_not_swapped_for_the_next_one():
    used, moved = Favourite(PRINTER.known, False), Candidate(PRINTER.device._replace(name="airscan:e1:Office"))
    assert candidates([OTHER_PRINTER, moved], "auto", used) == [moved]
    with pytest.raises(NoScannerError):
        candidates([OTHER_PRINTER], "auto", used)


def test_an_unknown_backend_s_scanner_without_buttons_is_found_again_and_may_be_replaced():
    before, after, new = (
        Candidate(DeviceInfo(f"brother4:bus1;dev{number}", "Brother", model, "USB scanner"))
        for number, model in enumerate(["DCP-1", "DCP-1", "MFC-2"])
    )
    for present in (after, new):
        assert candidates([PRINTER, present], "auto", Favourite(before.known, False)) == [present]


def test_a_name_that_tells_nothing_is_tied_to_a_usb_device_only_if_there_is_no_doubt():
    scansnap = [DeviceInfo("fujitsu:ScanSnap iX500:1203900", "FUJITSU", "ScanSnap iX500", "scanner")]
    one, two = (UsbDevice(1, address, "04c5", "132b", None) for address in (2, 3))
    assert (survey(scansnap, [one])[0].usb, survey(scansnap, [one, two])[0].usb) == (one, None)


def test_the_record_of_the_last_scanner_comes_back_and_a_bad_one_does_no_harm(tmp_path):
    used = Favourite(lides(ours=2)[0].known, True, (PRINTER.known,))
    for damaged in ("\0", '{"version": 1, "scanners": 7}'):
        (tmp_path / FILE_NAME).write_text(damaged)
        assert recall(tmp_path) is None
        remember(tmp_path, used)
        assert recall(tmp_path) == used
    (tmp_path / FILE_NAME).write_text('{"version": 2}')
    remember(tmp_path, used)
    assert (recall(tmp_path), (tmp_path / FILE_NAME).read_text()) == (None, '{"version": 2}')
