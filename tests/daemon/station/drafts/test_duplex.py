"""Fronts are paired with their own backs, or somebody is told."""

import os
import signal

from tests.daemon.station.bench import page
from tests.daemon.station.idle import idle_station, messages, write_page

DUPLEX = {"manual_duplex": True}


def test_a_reload_and_a_restart_between_the_passes_keep_the_document_together(station):
    station.reload(document=DUPLEX)
    station.scan(1, 3)
    station.reload(document=DUPLEX, output={"name": "changed"})
    station.end(signal.SIGTERM)
    station.start()
    assert station.status()["next_step"] == "2 fronts are in. Turn the stack over, and tap Scan."
    station.scan(4, 2)
    assert station.documents(1) == [[1, 2, 3, 4]] and station.notes() == ""


def test_backs_that_come_too_late_can_be_added_to_their_fronts(station):
    station.reload(document=DUPLEX | {"timeout": 2})
    station.scan(1, 3)
    assert station.documents(1) == [[1, 3]] and "No backs were scanned in time" in station.notes()
    station.scanner.load(*map(page, (4, 2)))
    station.ask("reopen")
    station.ask("scan")
    assert station.documents(2) == [[1, 3], [1, 2, 3, 4]]


def scan_pass(station, sheets, interruption=""):
    """Returns the job."""
    queued = station.desk.begin_press(None, station.settings)
    for _ in range(sheets):
        number = station.desk.reserve_number(queued)
        write_page(queued.job, number, press=queued.pages.press, feeder=True)
        station.desk.page_begun(queued, number)
        station.desk.page_ended(queued, number, whole=True)
    station.desk.end_press(queued, interruption, sheets)
    return queued


def time_out(station):
    station.desk._deadline = 0
    station.desk.close_if_due()


def outcome(queued):
    return [entry.number for entry in queued.pages.kept], " ".join(note.text for note in queued.pages.notes)


def test_late_backs_are_never_paired_with_later_fronts_without_a_word_not_even_after_a_restart(tmp_path):
    with idle_station(tmp_path, document=DUPLEX) as station:
        scan_pass(station, 2)
        time_out(station)
    with idle_station(tmp_path, document=DUPLEX) as station:
        scan_pass(station, 2)
        assert "may be the late backs" in messages(station, "duplex-doubtful")[0]
        assert "may belong to different stacks" in outcome(scan_pass(station, 2))[1]
        scan_pass(station, 2)  # that stack's backs: the passes are still out of step
        assert "may belong to different stacks" in outcome(scan_pass(station, 2))[1]
        scan_pass(station, 3)
        assert outcome(scan_pass(station, 3)) == ([1, 6, 2, 5, 3, 4], "")


def test_fronts_do_not_wait_for_backs_through_a_long_time_without_power(tmp_path):
    with idle_station(tmp_path, document=DUPLEX) as station:
        os.utime(scan_pass(station, 2).job.folder / "pages.json", (0, 0))
    with idle_station(tmp_path, document=DUPLEX) as station:
        assert station.desk.open is None and messages(station, "duplex-no-backs")


def test_unequal_passes_keep_every_page_in_its_order_and_say_so(tmp_path):
    with idle_station(tmp_path, document=DUPLEX) as station:
        scan_pass(station, 3)
        order, notes = outcome(scan_pass(station, 2))
        assert order == [1, 2, 3, 4, 5] and "with 3 and 2 pages" in notes and messages(station, "duplex-unequal")


def test_either_pass_goes_on_after_a_jam(tmp_path):
    with idle_station(tmp_path, document=DUPLEX) as station:
        for sheets, interruption in ((2, "a jam"), (1, ""), (1, "a jam"), (2, "")):
            queued = scan_pass(station, sheets, interruption)
        assert (queued.pages.stage, outcome(queued)[0]) == ("closed", [1, 6, 2, 5, 3, 4])


def test_finish_ends_a_pass_of_fronts_that_stopped_after_its_last_sheet(tmp_path):
    with idle_station(tmp_path, document=DUPLEX) as station:
        scan_pass(station, 2, "a jam")
        station.desk.finish()
        assert outcome(scan_pass(station, 2))[0] == [1, 4, 2, 3]
