"""Whatever is wrong with a drop folder, documents are kept, scanning goes on, and nothing is overwritten."""

import json
import tempfile
from pathlib import Path

import pytest

from tests.daemon.station.bench import numbers_in, words_in
from tools.rig.scanner import wait_for


def test_a_full_folder_is_tried_again(station):
    station.scanner.set("folder-full")
    station.scan(1)
    station.await_problem("No space left")
    station.scan(2)
    assert not list(station.drop.glob("*.pdf"))
    station.scanner.clear("folder-full")
    assert sorted(station.documents(2)) == [[1], [2]]
    assert not any("deliver" in problem for problem in station.status()["problems"])


def test_a_full_spool_costs_neither_the_page_nor_its_text(station):
    station.scanner.set("spool-full")
    station.scan(1)
    station.await_problem("No space left")
    station.scanner.clear("spool-full")
    assert "harbour" in words_in(station.pdfs(1)[0])


def test_a_hanging_folder_holds_up_neither_scanning_nor_other_folders(station, tmp_path):
    station.reload(profiles={"other": {"output": {"folder": str(tmp_path)}}}, buttons={"email": "other"})
    station.scanner.set("folder-hangs")
    station.scan(1)
    station.scan(2)
    station.scanner.set("email", 1)
    assert numbers_in(*wait_for(lambda: list(tmp_path.glob("*.pdf")))) == [0]
    assert not list(station.drop.glob("*.pdf"))
    station.scanner.clear("folder-hangs")
    assert station.documents(2) == [[1], [2]]


def test_a_folder_that_cannot_be_made_is_waited_for(station):
    station.drop.symlink_to(station.folder / "share" / "scans")
    station.scan(1)
    station.await_problem(f"the folder is gone, as {station.drop} is a link to ")
    (station.folder / "share" / "scans").mkdir(parents=True)
    assert station.documents(1) == [[1]]
    station.drop.unlink()


def test_mending_the_settings_redirects_the_documents_that_wait(station):
    station.reload(output={"folder": "/dev/null/scans"})
    station.scan(1)
    station.await_problem("Cannot deliver to /dev/null/scans: /dev/null is a file, and no folder")
    station.reload()
    assert station.documents(1) == [[1]]


def test_a_folder_on_another_file_system_is_served_and_its_mount_remembered(station):
    with tempfile.TemporaryDirectory(dir="/dev/shm") as folder:
        assert Path(folder).stat().st_dev != station.state_dir.stat().st_dev
        station.reload(output={"folder": folder})
        station.scan(1)
        assert station.documents(1, folder) == [[1]]
    assert json.loads((station.state_dir / "mounts.json").read_text())["folders"][folder].endswith("/shm")


@pytest.mark.parametrize("switches", [[], ["folder-is-nfs"], ["folder-is-nfs", "folder-has-no-links"]])
def test_no_file_is_overwritten(station, switches):
    station.reload(output={"name": "scan", "formats": "pdf, txt"})
    for switch in switches:
        station.scanner.set(switch)
    station.drop.mkdir()
    (station.drop / "scan.txt").write_text("mine")
    station.scan(1)
    station.scan(2)
    assert {pdf.name: numbers_in(pdf) for pdf in station.pdfs(2)} == {"scan-2.pdf": [1], "scan-3.pdf": [2]}
    assert (station.drop / "scan.txt").read_text() == "mine"
