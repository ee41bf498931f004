import pytest

from scanwright.drivers.errors import NoScannerError
from scanwright.drivers.sane.names import fitting_devices, is_twin
from scanwright.drivers.scanner import DeviceInfo

WEBCAM = DeviceInfo("v4l:/dev/video0", "Noname", "Integrated Camera", "virtual device")
NETWORK = DeviceInfo("airscan:e0:LiDE", "eSCL", "Canon LiDE 400", "ip=127.0.0.1")
LOCAL = DeviceInfo("genesys:libusb:001:007", "Canon", "LiDE 220", "flatbed scanner")


def test_a_scanner_is_chosen_by_name_model_or_good_sense():
    devices = [WEBCAM, NETWORK, LOCAL]
    assert fitting_devices(devices)[0] == LOCAL
    assert fitting_devices(devices, "lide 400")[0] == NETWORK
    assert fitting_devices(devices, "genesys:libusb:001:004")[0] == LOCAL
    with pytest.raises(NoScannerError):
        fitting_devices([WEBCAM])


def test_a_twin_is_the_same_model_on_this_machine():
    assert is_twin("CanoScan LiDE 400", NETWORK)
    assert not is_twin("CanoScan LiDE 300", NETWORK)
    assert not is_twin("CanoScan LiDE 400", NETWORK._replace(kind="ip=192.0.2.7"))
