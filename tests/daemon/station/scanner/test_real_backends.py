"""What owners do, with Debian's own backends driving the rig's simulated scanners. A page is told by its words."""

import shutil

import pikepdf
import pytest

from scanwright.daemon.station.scanner.favourite import FILE_NAME
from tests.daemon.station.bench import Bench, words_in
from tools.rig.canon import Lide, Pixma
from tools.rig.desk import Desk
from tools.rig.scanner import wait_for
from tools.rig.scansnap import ScanSnap

SMALL = {"options": {"br-x": 40, "br-y": 12}}
LIDE, SCANSNAP, PRINTER = "CANON CanoScan LiDE 400", "FUJITSU ScanSnap iX500", "eSCL Office"


@pytest.fixture(scope="module")
def shared(tmp_path_factory, libraries):
    desk = Desk(tmp_path_factory.mktemp("desk"))
    station = Bench(tmp_path_factory.mktemp("station"), libraries, desk.environment)
    try:
        station.start()
        yield station, desk
    finally:
        station.close()
        desk.close()


@pytest.fixture
def desk(shared):
    return shared[1]


@pytest.fixture
def station(shared):
    """Running with an empty desk, and no memory of a scanner."""
    station, desk = shared
    station.log_start = len(station.log())
    station.reload(scan=SMALL)
    station.await_problem("No scanner found")
    yield station
    print(station.log()[station.log_start :])
    desk.bus.unplug()
    desk.list_printer(None)
    desk.printer.paper.scans.clear()
    (station.state_dir / FILE_NAME).unlink(missing_ok=True)
    station.reload(device="pixma:nothing")  # a change of `device` makes it choose afresh
    station.await_problem("does not list")
    shutil.rmtree(station.drop, ignore_errors=True)


def await_scanner(station, label):
    wait_for(lambda: (status := station.status())["scanner"] == label and status["state"] == "ready", label)


def plug(station, desk, scanner):
    wait_for(desk.bus.plug(scanner).watched.is_set, "the station to watch it")
    station.await_state("ready")
    return scanner


def press(scanner, words, *key):
    """Returns when the scan has begun."""
    scans = len(scanner.paper.scans)
    if isinstance(scanner, ScanSnap):
        scanner.paper.feeder.append(words)
        scanner.watched.clear()
        wait_for(scanner.watched.is_set)
        scanner.press(until_seen=True)
    else:
        scanner.paper.glass = words
        scanner.press(*key)
    wait_for(lambda: len(scanner.paper.scans) > scans, f"the scan of `{words}`")


def texts(station, count):
    return [" ".join(words_in(pdf)) for pdf in station.pdfs(count)]


def test_every_key_of_a_lide_works_every_time_and_finish_closes_a_document(station, desk):
    station.reload(scan=SMALL, profiles={"letters": {"document": {"collect": True}}}, buttons={"pdf": "letters"})
    lide = plug(station, desk, Lide())
    lide.press("finish")
    station.await_log("no document to finish")
    assert lide.paper.scans == []
    lide.paper.moving.clear()
    press(lide, "first", "auto")
    lide.paper.glass = "second"
    lide.press("pdf")  # during that scan
    lide.paper.moving.set()
    wait_for(lambda: len(lide.paper.scans) == 2)
    press(lide, "third", "pdf")
    lide.press("finish")
    assert texts(station, 2) == ["first", "second third"]
    assert len(lide.paper.scans) == 3 and "button pdf (button-1) pressed" in station.log()


def test_a_lide_that_is_replugged_at_once_keeps_the_press_made_before_it_is_open(station, desk):
    plug(station, desk, Lide())
    desk.bus.unplug()
    press(desk.bus.plug(Lide()), "early")
    assert texts(station, 1) == ["early"]


def test_a_scansnap_works_again_whenever_its_lid_was_closed(station, desk):
    scansnaps = [plug(station, desk, ScanSnap())]
    desk.bus.unplug()
    station.await_state("no-scanner")
    scansnaps.append(plug(station, desk, ScanSnap()))
    press(scansnaps[-1], "first")
    station.pdfs(1)
    desk.bus.unplug()
    scansnaps.append(plug(station, desk, ScanSnap()))  # before the station can have noticed
    scansnaps[-1].paper.moving.clear()
    press(scansnaps[-1], "torn")
    desk.bus.unplug()
    station.await_problem("The scan failed: the scanner has been unplugged")
    scansnaps.append(plug(station, desk, ScanSnap()))
    press(scansnaps[-1], "second")
    assert texts(station, 2) == ["first", "second"]
    assert [scansnap.resets for scansnap in scansnaps] == [0] * 4 and station.status()["problems"] == []


def test_a_press_during_a_scansnap_s_scan_does_no_harm(station, desk):
    scansnap = plug(station, desk, ScanSnap())
    scansnap.paper.moving.clear()
    press(scansnap, "first")
    scansnap.press()
    scansnap.paper.feeder.append("second")
    scansnap.paper.moving.set()
    assert texts(station, 1) == ["first second"]


def test_a_scansnap_s_states_start_no_scan_not_even_the_side_that_a_duplex_scan_ends_on(station, desk):
    station.reload(scan=SMALL | {"source": "duplex"}, document={"drop_blank": False})
    scansnap, scans = plug(station, desk, ScanSnap()), station.count("scans_total")
    press(scansnap, "sheet")
    assert texts(station, 1) == ["sheet sheet"]
    assert "buttons: send (email), scan;" in station.run("doctor").stdout
    assert station.count("scans_total") == scans + 1


def test_a_scanner_with_buttons_takes_over_from_a_printer_and_is_then_waited_for(station, desk):
    desk.list_printer("Office")
    station.reload(scan=SMALL)  # which makes it search at once
    await_scanner(station, PRINTER)
    press(plug(station, desk, ScanSnap()), "first")
    change = f"The scanner is now {SCANSNAP}, in place of {PRINTER}."
    assert texts(station, 1) == ["first"]
    assert (
        station.shown("scanner-changed") == [change]
        and change in station.status()["notices"]
        and change in station.log()
    )
    desk.bus.unplug()
    station.end()
    station.start()
    station.await_problem(f"{SCANSNAP}, which was used last, is away")
    press(plug(station, desk, ScanSnap()), "second")
    assert texts(station, 2) == ["first", "second"] and desk.printer.paper.scans == []


def test_of_two_scansnaps_the_one_that_was_used_stays_the_station_s(station, desk):
    ours = plug(station, desk, ScanSnap("1001"))
    theirs = desk.bus.plug(ScanSnap("2002"))
    press(ours, "first")
    station.pdfs(1)
    desk.bus.unplug(ours)
    # The other is new to the station, so it stands in, but only until ours is back.
    station.await_log("watching FUJITSU ScanSnap iX500 (fujitsu:ScanSnap iX500:2002)")
    ours = plug(station, desk, ScanSnap("1001"))
    press(ours, "second")
    station.pdfs(2)
    desk.bus.unplug(ours)
    station.await_problem("which was used last, is away")
    assert texts(station, 2) == ["first", "second"] and theirs.paper.scans == []
    assert station.log()[station.log_start :].count("The scanner is now") == 2


def test_a_pixma_asks_its_feeder_for_paper_instead_of_waiting_for_some(station, desk, monkeypatch):
    pixma = plug(station, desk, Pixma())
    sent, receive = [], pixma.receive
    monkeypatch.setattr(pixma, "receive", lambda data: sent.append(data[:2]) or receive(data))
    press(pixma, "glass")
    station.pdfs(1)
    assert sent.count(b"\xf3\x20") == 1  # waiting, the backend asks for the status eleven times
    pixma.paper.feeder += ["first", "second"]
    press(pixma, "glass", "black")
    assert texts(station, 2) == ["glass", "first second"]


def test_the_twin_of_a_scanner_that_ipp_usb_holds_scans_and_says_why_the_buttons_do_not(station, desk, tmp_path):
    lide = Lide()
    lide.holder = "ipp-usb"
    desk.bus.plug(lide)
    desk.list_printer("Canon LiDE 400 (USB)")
    station.await_problem("its buttons do nothing")
    assert station.run("scan", "-o", tmp_path / "a.txt").returncode == 0
    assert (tmp_path / "a.txt").read_text().split() == ["On", "the", "glass"]
    lide.holder = None
    desk.bus.plug(ScanSnap("0")).holder = "anything else"  # any plugging makes it look at once
    await_scanner(station, LIDE)
    assert not any("holds" in problem for problem in station.status()["problems"])


@pytest.mark.parametrize("name", ["escl:{url}", "airscan:escl:Office:{url}/eSCL"])
def test_a_name_that_sane_does_not_list_is_opened_and_a4_from_a_long_feeder_is_a4(desk, stopped, tmp_path, name):
    stopped.environment |= desk.environment
    stopped.configure(device=name.format(url=desk.printer.url), scan={"resolution": 75}, document={"crop": False})
    desk.printer.paper.feeder[:] = ["first", "second"]
    assert stopped.run("scan", "-o", tmp_path / "a.pdf").stderr == ""
    with pikepdf.open(tmp_path / "a.pdf") as pdf:
        assert [round(float(page.mediabox[3]) / 72 * 25.4) for page in pdf.pages] == [297, 297]


def test_a_sheet_longer_than_legal_is_cut_with_a_warning(desk, stopped, tmp_path):
    stopped.environment |= desk.environment
    stopped.configure(device=f"airscan:escl:Office:{desk.printer.url}/eSCL", scan={"resolution": 75})
    desk.printer.paper.feeder[:], desk.printer.paper.sheet_inches = ["till roll"], 20
    assert "page 1 stopped at its limit of 356 mm" in stopped.run("scan", "-o", tmp_path / "a.pdf").stderr
