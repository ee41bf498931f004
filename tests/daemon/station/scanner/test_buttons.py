import pytest

from scanwright.daemon.station.scanner.buttons import Presses, actions, button_names


def count(name, values, named=()):
    presses = Presses(named)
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
    presses = Presses()
    presses.update({"scan-counter": 5, "button-count": 5})
    presses.after_scan()
    assert presses.update({"scan-counter": 6, "button-count": 6}) == ["button-count"]


def test_one_finger_on_two_sensors_is_one_action():
    sensors = {"scan": 1, "message": "Mail"}
    assert actions(["scan", "message"], sensors, {}) == ["default"]
    assert actions(["scan", "message"], sensors, {"message = mail": "letters"}) == ["letters"]
    assert actions(["scan", "message"], sensors, {"scan": "ignore"}) == ["default"]
    assert actions(["scan", "scan"], sensors, {"Scan": "finish"}) == ["finish", "finish"]
