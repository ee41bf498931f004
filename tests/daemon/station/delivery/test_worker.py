"""The outbox, without a scanner or a reader."""

import pytest

from scanwright.daemon.station.archive import Archive
from scanwright.daemon.station.delivery.destinations import command
from scanwright.daemon.station.delivery.destinations.folder import Folder
from scanwright.daemon.station.delivery.tasks import PROOF_OF_OUTAGE
from tests.daemon.station.idle import idle_station, messages
from tests.daemon.station.stored_documents import delivered, written
from tools.rig.scanner import wait_for


@pytest.mark.parametrize("damage", [b"", b'{"version": 1}', b'{"version": 1, "last": "7"}'])
def test_a_damaged_counter_is_named_and_goes_on_after_the_highest_number_that_is_known(tmp_path, damage):
    named = {"name": "{counter} {title}", "title": "Fees 2031"}
    delivered(tmp_path / "state", "a-1", file_name="0041 Fees 2031.pdf", **named)
    written(tmp_path / "state/outbox/a-2", **named)
    (tmp_path / "state/counter.json").write_bytes(damage)
    with idle_station(tmp_path, delivering=True) as station:
        wait_for((tmp_path / "drop/0042 Fees 2031.pdf").exists)
        (message,) = messages(station)
        assert "counter.json was damaged" in message and Archive(station).document("a-2").notes == (message,)


def test_a_failing_command_is_tried_again_then_given_up_and_runs_on_a_tap(tmp_path, monkeypatch):
    monkeypatch.setattr(command.Command, "pauses", (0.0, 0.0))
    script = 'echo "$1" >> "$0/runs"; test -e "$0/mended"'
    written(tmp_path / "state/outbox/a-1", destinations=["folder", "command"])
    with idle_station(tmp_path, delivering=True, output={"command": ["sh", "-c", script, str(tmp_path)]}) as station:
        archive = Archive(station)
        wait_for(lambda: archive.document("a-1").destinations[1].state == "refused")
        wait_for(lambda: "tried again" not in "".join(messages(station, "command-failed") or ["tried again"]))
        assert "failed with exit code 1" in archive.document("a-1").notes[0]
        (tmp_path / "mended").touch()
        station.retry()
        wait_for((tmp_path / "state/history/a-1").exists)
        assert (tmp_path / "runs").read_text() == f"{tmp_path}/drop/scan.pdf\n" * (command.MOST_ATTEMPTS + 1)
        assert messages(station) == [] and archive.document("a-1").notes == ()


def test_a_document_whose_record_is_damaged_is_told_of_and_holds_up_no_other(tmp_path):
    written(tmp_path / "state/outbox/a-1").folder.joinpath("parcel.json").write_text("{")
    written(tmp_path / "state/outbox/a-2")
    with idle_station(tmp_path, delivering=True) as station:
        wait_for((tmp_path / "drop/scan.pdf").exists)
        assert "its files are safe" in messages(station, "record-unusable")[0]


def test_a_document_that_waits_for_its_folder_can_be_downloaded_but_is_not_listed_as_delivered(tmp_path):
    written(tmp_path / "state/outbox/a-1")
    with idle_station(tmp_path, delivering=True, output={"folder": "/dev/null/scans"}) as station:
        archive = Archive(station)
        wait_for(lambda: messages(station))
        assert archive.documents() == [] and "Cannot deliver" in archive.documents(waiting_too=True)[0].notes[0]
        with archive.file("a-1", "pdf")[0] as file:
            assert file.read() == b"%PDF-a-1"


def test_a_place_that_is_down_is_not_tried_for_every_document_but_each_is_told_and_all_follow_at_once(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(Folder, "pauses", (3600.0, 3600.0))
    for number in range(10):
        written(tmp_path / f"state/outbox/a-{number}")
    (tmp_path / "drop").symlink_to("share")
    with idle_station(tmp_path, delivering=True) as station:
        wait_for(lambda: len(messages(station)) == 10)
        assert station.events.counters()["delivery_failures_total"] == PROOF_OF_OUTAGE
        (tmp_path / "share").mkdir()
        station.retry()
        wait_for(lambda: len(list(tmp_path.glob("share/*.pdf"))) == 10 and not messages(station))
