"""A scanner that fails costs at most the sheet in it, and the next press works."""

import pytest

from scanwright.daemon.station.control import ask
from tests.daemon.station.bench import page
from tools.rig.scanner import wait_for

FAULTS = [
    ("read", "jam", "jammed"),
    ("start", "cover", "cover is open"),
    ("read", "busy", "busy"),
    ("read", "io", "I/O error"),
    ("read", "segfault", "crashed (Segmentation fault)"),
    ("read", "hang", "did not answer for 3 s"),
]


@pytest.mark.parametrize(("call", "kind", "words"), FAULTS)
def test_finished_pages_are_kept_and_the_next_press_goes_on_in_the_same_document(station, call, kind, words):
    if kind == "hang":
        station.reload(scan={"timeout": 3})
    station.scanner.fail(call, kind, skip=2)
    station.scan(1, 2, 3)
    station.await_problem(words)
    station.await_problem("The open document is safe, with 2 pages")
    assert len(station.scanner.log("open")) == 1
    for sheet in station.scanner.loaded():
        sheet.unlink()
    station.scan(3)
    assert station.documents(1) == [[1, 2, 3]]
    assert "was interrupted" in station.notes()
    assert station.status()["problems"] == []


def test_a_scanner_that_is_busy_for_a_moment_is_waited_for(station):
    station.scanner.fail("start", "busy")
    station.scan(1)
    assert station.documents(1) == [[1]]


@pytest.mark.parametrize("kind", ["io", "segfault", "hang"])
def test_a_fault_while_it_is_idle_costs_nothing(station, kind):
    if kind == "hang":
        station.reload(scan={"timeout": 1})
        station.scanner.await_poll(rounds=6)  # the watch in progress still has the old limit
    station.scanner.fail("sensor", kind)
    wait_for(lambda: station.scanner.log("open"))
    station.await_state("ready")
    station.scanner.press()
    assert station.documents(1) == [[0]]


@pytest.mark.parametrize("kind", ["busy", "segfault", "hang"])
def test_a_scanner_that_fails_to_open_is_tried_again(station, kind):
    if kind == "hang":
        station.reload(scan={"start_timeout": 3})
    ask(station.state_dir, "release")
    station.scanner.fail("open", kind)
    ask(station.state_dir, "take-back")
    station.await_state("ready")
    assert station.scanner.log("fault") == [f"open {kind}"]
    station.scan(1)
    assert station.documents(1) == [[1]]


def test_a_button_held_through_a_fault_is_still_one_press(station):
    station.scanner.fail("read", "jam", skip=1)
    station.scanner.load(page(1), page(2))
    station.scanner.set("email", 1)
    wait_for(lambda: station.scanner.log("open"))
    station.scanner.await_poll()
    station.ask("finish")
    assert station.documents(1) == [[1]]


def test_it_waits_for_a_scanner_that_has_gone(station):
    station.scanner.set("devices", "")
    station.await_state("no-scanner")
    station.scanner.set("devices", "two\n")
    station.await_state("ready")
    station.scan(1)
    assert station.documents(1) == [[1]]
    assert station.scanner.log("open") == ["two"]


def test_the_scanner_is_opened_afresh_after_the_computer_has_slept(station):
    station.scanner.set("slept")
    station.await_log("has been asleep")
    wait_for(lambda: station.scanner.log("open"))
    station.await_state("ready")
    station.scan(1)
    assert station.documents(1) == [[1]]
