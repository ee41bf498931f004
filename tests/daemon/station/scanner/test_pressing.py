"""From a press to a document, through the running station and the real libsane."""

import re

import pikepdf
import pytest

from tests.daemon.station.bench import page, words_in
from tests.pages import PROSE, render, tinted
from tools.rig.scanner import wait_for


def test_a_press_delivers_a_searchable_pdf_and_reading_began_before_the_last_scanline(station):
    station.scanner.lay(render(f"{PROSE}\n{PROSE}"))
    station.scanner.set("pace", 700)
    station.scanner.set("hold")
    station.scanner.press()
    wait_for(lambda: station.scanner.log("holding"))
    # The page is in the spool, but for its last line; the reader has caught up when it stops using the processor.
    (spooled,) = station.state_dir.glob("spool/*/page-*.pnm")
    wait_for(lambda: spooled.stat().st_size > 0.99 * render(f"{PROSE}\n{PROSE}").size)
    station.await_reader_asleep()
    assert not list(station.drop.glob("*"))
    station.scanner.clear("hold")
    (pdf,) = station.pdfs(1)
    assert {"harbour", "morning,", "building", "January"} <= set(words_in(pdf))
    assert int(re.findall(r"(\d+) blobs were classified before", station.log())[-1]) > 200
    assert re.fullmatch(r"\d{4}-\d\d-\d\d_\d\d-\d\d-\d\d\.pdf", pdf.name)


def test_the_document_is_delivered_before_the_carriage_is_home(station):
    station.scanner.set("carriage")
    station.scanner.press()
    wait_for(lambda: list(station.drop.glob("*.pdf")))
    assert station.status()["state"] == "scanning"
    station.scanner.clear("carriage")
    assert station.documents(1) == [[0]]


def test_a_held_button_is_one_scan(station):
    for presses in (1, 2):
        station.scanner.set("email", 1)
        station.pdfs(presses)
        station.scanner.await_poll()
        station.scanner.set("email", 0)
        station.scanner.await_poll()
    assert station.documents(2) == [[0], [0]]


@pytest.mark.parametrize(("sensor", "values"), [("button-count", [1, 2]), ("message", ["scan", "copy"])])
def test_counters_and_strings_are_buttons(station, sensor, values):
    for presses, value in enumerate(values, 1):
        station.scanner.set(sensor, value)
        station.pdfs(presses)
    station.scanner.clear(sensor)
    station.scanner.await_poll()
    assert station.documents(2) == [[0], [0]]


def test_paper_and_dials_are_no_buttons(station):
    station.scanner.load(page(1))
    station.scanner.set("function", 3)
    station.scanner.await_poll()
    assert station.scanner.log("start") == []


def test_a_latched_press_during_a_scan_is_the_next_scan(station):
    station.scanner.set("hold")
    station.scanner.press()
    wait_for(lambda: station.scanner.log("holding"))
    station.scanner.press()
    station.scanner.clear("hold")
    assert station.documents(2) == [[0], [0]]


def test_each_button_has_its_profile(station, tmp_path):
    letters = {"scan": {"mode": "colour", "resolution": 250, "options": {"Brightness": "20%"}}}
    letters["output"] = {"folder": str(tmp_path), "formats": ["txt", "pdf"], "name": "{profile}"}
    station.reload(profiles={"letters": letters}, buttons={"message=mail": "letters", "email": "ignore"})
    station.scanner.lay(tinted(page(3)))
    station.scanner.set("email", 1)
    station.scanner.await_poll()
    station.scanner.set("message", "mail")
    assert station.documents(1, tmp_path) == [[3]]
    assert "harbour" in (tmp_path / "letters.txt").read_text()
    station.scan()
    assert station.documents(1) == [[3]]
    assert [line.partition(" ")[2] for line in station.scanner.log("start")] == [
        "source=FlatBed;mode=24bit Color;dpi=300;length=297;brightness=20",
        "source=FlatBed;mode=True Gray;dpi=300;length=297;brightness=0",
    ]


@pytest.mark.parametrize(
    ("scan", "expected"),
    [
        ({"paper": "A4"}, "source=ADF Front;mode=True Gray;dpi=300;length=297"),
        ({"source": "duplex", "resolution": 1200}, "source=ADF Duplex;mode=True Gray;dpi=600;length=356"),
    ],
)
def test_a4_is_not_cut_to_letter_in_the_feeder(station, scan, expected):
    station.reload(scan=scan)
    station.scan(1, 2)
    with pikepdf.open(station.pdfs(1)[0]) as pdf:
        assert len(pdf.pages) == 2
    assert all(expected in line for line in station.scanner.log("start"))


@pytest.mark.parametrize("switch", ["empty-at-read", "unknown-length", "nothing"])
def test_a_feeder_batch_is_one_document_and_an_empty_feeder_means_the_glass(station, switch):
    station.scanner.set(switch)
    station.scan(1, 2, 3)
    station.scan()
    assert station.documents(2) == [[1, 2, 3], [0]]


def test_an_empty_feeder_is_reported_and_makes_no_document(station):
    station.reload(scan={"source": "feeder"})
    station.scan()
    station.await_problem("no paper")
    station.scan(4)
    assert station.documents(1) == [[4]]
    assert station.status()["problems"] == []


def test_a_misspelt_raw_option_is_named(station):
    station.reload(scan={"options": {"brightnes": 1}})
    station.scan()
    station.await_problem("did you mean `brightness`?")
