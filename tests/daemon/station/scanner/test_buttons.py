import pytest

from scanwright.daemon.station.scanner.buttons import Presses, actions, button_names
from scanwright.drivers.sane.families import Family, family_of
from scanwright.drivers.scanner import DeviceInfo

UNKNOWN = Family()


def family_named(name, model=""):
    return family_of(DeviceInfo(name, "", model, ""))


def count(name, values, named=(), family=UNKNOWN):
    presses = Presses(family, named)
    return sum(len(presses.update({name: value})) for value in values)


@pytest.mark.parametrize(
    ("values", "presses"),
    [
        ([0, 1, 1, 1, 0, 1], 2),
        ([1, 1, 0], 0),  # held or latched before we looked
        ([41, 42, 42, 44], 3),
        ([254, 255, 0, 1], 3),
        ([0, 4, 0, 2], 2),  # key codes
        ([7, 0], 0),  # a counter that starts afresh
        (["", "scan", "scan", "None", "scan", "copy"], 3),
    ],
)
def test_one_press_counts_once(values, presses):
    assert count("anything", values) == presses


@pytest.mark.parametrize(
    "name", ["scan", "file", "extra", "button 3", "power-button", "message", "upload", "transparency"]
)
def test_a_button_may_have_any_name(name):
    assert count(name, [0, 1]) == 1


@pytest.mark.parametrize("name", ["page-loaded", "cover-open", "power-save", "top-edge", "function", "roller-counter"])
def test_a_state_is_no_button_unless_the_settings_say_so(name):
    assert (count(name, [0, 1]), count(name, [0, 1], button_names({name.upper(): "default"}))) == (0, 1)


def test_a_counter_of_scans_does_not_start_the_next_scan():
    presses = Presses(UNKNOWN)
    presses.update({"scan-counter": 5, "button-count": 5})
    presses.after_scan()
    assert presses.update({"scan-counter": 6, "button-count": 6}) == ["button-count"]


def test_one_finger_on_two_sensors_is_one_action():
    sensors = {"scan": 1, "message": "Mail"}
    assert actions(["scan", "message"], sensors, {}, UNKNOWN) == ["default"]
    assert actions(["scan", "message"], sensors, {"message = mail": "letters"}, UNKNOWN) == ["letters"]
    assert actions(["scan", "message"], sensors, {"scan": "ignore"}, UNKNOWN) == ["default"]
    assert actions(["scan", "scan"], sensors, {"Scan": "finish"}, UNKNOWN) == ["finish", "finish"]


@pytest.mark.parametrize(
    ("device", "sensor", "values"),
    [
        ("avision:libusb:001:002", "nvram-values", ["Pad scans: 7", "Pad scans: 8"]),
        ("avision:libusb:001:002", "message", ["", "1", "2"]),  # the digit on its display
        ("canon_dr:libusb:001:002", "counter", [0, 1]),
        ("canon_dr:libusb:001:002", "bypassmode", [0, 1]),
        ("net:[::1]:canon_dr:libusb:001:002", "newfile", [0, 1]),
        ("hp3900:libusb:001:002", "opt_scancount", [7, 8]),
    ],
)
def test_a_status_of_a_known_backend_is_no_press_whatever_its_name(device, sensor, values):
    assert count(sensor, values, family=family_named(device)) == 0 < count(sensor, values)


def test_an_avision_message_is_one_press_of_the_key_that_it_names():
    avision = family_named("avision:libusb:001:002")
    assert count("message", ["3", "3:duplex", "3"], family=avision) == 1
    assert actions(["message"], {"message": "3:duplex"}, {"duplex": "both", "simplex": "one"}, avision) == ["both"]


def test_a_key_that_a_known_backend_has_gained_since_is_a_button():
    assert count("cloud", [0, 1], family=family_named("genesys:libusb:001:002")) == 1


@pytest.mark.parametrize(
    ("sensor", "target", "buttons", "expected"),
    [
        ("button-1", 5, {}, ["default"]),
        ("button-1", 5, {"PDF": "letters", "button-1": "photos"}, ["letters"]),
        ("button-1", 1, {"pdf": "letters", "button-1": "photos"}, ["photos"]),
        ("button-1", 5, {"pdf": "ignore"}, []),
        ("button-1", 5, {"target=5": "letters"}, ["letters"]),
        ("button-2", 6, {}, ["finish"]),
        ("button-2", 6, {"button-2": "letters"}, ["letters"]),
    ],
)
def test_a_lide_s_keys_go_by_their_own_names_and_by_the_raw_ones(sensor, target, buttons, expected):
    lide = family_named("pixma:04A91912_4C7E21")
    presses, sensors = Presses(lide, button_names(buttons)), {"button-1": 0, "button-2": 0, "target": 0}
    presses.update(sensors)
    sensors |= {sensor: 1, "target": target}
    assert actions(presses.update(sensors), sensors, buttons, lide) == expected


def test_a_key_that_is_up_at_first_sight_counts_only_on_a_known_scanner_that_has_just_arrived():
    fujitsu, sensors = family_named("fujitsu:ScanSnap iX500:1"), {"scan": 1, "page-loaded": 1}
    assert Presses(fujitsu, {"page-loaded"}, just_arrived=True).update(sensors) == ["scan"]
    assert Presses(fujitsu).update(sensors) == Presses(UNKNOWN, just_arrived=True).update(sensors) == []
