"""After a kill or a stop, every page that was fully scanned is delivered exactly once."""

import json
import os
import shutil
import signal
from pathlib import Path

import pytest
from PIL import Image

from tests.daemon.station.bench import numbers_in, page, width, words_in
from tools.rig.scanner import wait_for


def is_gone(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except OSError:
        return True


def test_a_kill_loses_nothing_that_was_waiting_being_read_or_being_collected(station, tmp_path):
    station.reload(
        profiles={"pile": {"document": {"collect": True}}},
        buttons={"email": "pile"},
        inbox={"folder": str(tmp_path), "settle": 0.2},
    )
    station.scanner.set("folder-hangs")
    station.scanner.set("reader-fault", f"stall {width(2)}")
    station.scan(1)
    wait_for(lambda: list(station.drop.glob(".*")))
    station.scan(2)
    station.scanner.load(page(3), page(4))
    station.scanner.set("email", 1)
    wait_for(lambda: len(station.scanner.log("end")) == 4 and station.status()["state"] == "ready")
    station.scanner.set("hold")
    station.scanner.set("email", 0)
    station.scanner.await_poll()
    station.scanner.set("email", 1)
    wait_for(lambda: station.scanner.log("holding"))
    Image.fromarray(page(5)).save(tmp_path / "page.part", "PNG", dpi=(300, 300))
    (tmp_path / "page.part").rename(tmp_path / "page.png")
    station.await_log("converting")
    processes = station.processes()
    assert len(processes) == 3
    station.end(signal.SIGKILL)
    wait_for(lambda: all(map(is_gone, processes.values())), "the children to die with it")
    station.scanner.clear("folder-hangs", "reader-fault", "hold")
    station.start()
    station.await_problem("was cut off")
    assert station.status()["open_pages"] == 2
    wait_for(lambda: len(list(station.drop.glob("*.pdf"))) == 3)
    station.ask("finish")
    assert station.documents(4) == [[1], [2], [5], [3, 4]]


@pytest.mark.parametrize("moment", ["die-before-rename", "die-after-rename"])
def test_a_kill_at_the_moment_of_delivery_doubles_nothing_though_the_file_is_consumed(station, moment):
    station.scanner.set(moment)
    station.scanner.press()
    wait_for(lambda: not station.is_running())
    consumed = [numbers_in(pdf) for pdf in station.drop.glob("*.pdf")]
    for pdf in station.drop.glob("*.pdf"):
        pdf.unlink()
    station.start()
    assert consumed + station.documents(0) == [[0]]


def test_sigterm_finishes_the_sheet_at_hand_and_the_next_press_goes_on_with_the_rest(station):
    station.scanner.set("hold")
    station.scanner.load(page(1), page(2))
    station.scanner.press()
    wait_for(lambda: station.scanner.log("holding"))
    station.heard()
    station.send(signal.SIGTERM)
    station.await_log("stopping")
    station.scanner.clear("hold")
    wait_for(lambda: not station.is_running())
    assert station.process.returncode == 0
    assert "STOPPING=1" in station.heard()
    assert len(station.scanner.loaded()) == 1
    assert station.scanner.log("close")
    station.start()
    assert "The scan stopped after page 1" in station.status()["next_step"]
    station.scan()
    assert station.documents(1) == [[1, 2]]


def test_a_stop_does_not_wait_for_a_hanging_folder_and_an_unmounted_share_is_not_written_under(station):
    station.scanner.set("folder-hangs")
    station.scan(1)
    wait_for(lambda: list(station.drop.glob(".*")))
    station.send(signal.SIGTERM)
    station.await_log("stopping")
    assert station.end() == 0
    station.scanner.clear("folder-hangs")
    shutil.rmtree(station.drop)
    mounts = {"version": 1, "folders": {str(station.drop): str(station.folder)}}
    (station.state_dir / "mounts.json").write_text(json.dumps(mounts))
    station.scanner.set("devices", "")
    station.start()
    assert station.status()["state"] == "no-scanner"
    station.await_problem("nothing is mounted")
    assert not station.drop.exists()
    station.drop.mkdir()
    (station.drop / "on the share").touch()
    assert station.documents(1) == [[1]]


def test_a_reader_that_is_killed_reads_that_page_again_and_no_other(station):
    read = station.count("pages_read_total")
    station.scanner.set("reader-fault", f"stall {width(2)}")
    station.scan(1, 2)
    wait_for(lambda: [path for path in station.state_dir.glob("spool/*/page-00002.strikes") if path.stat().st_size])
    os.kill(station.processes()["reading"], signal.SIGKILL)
    station.scanner.clear("reader-fault")
    (pdf,) = station.pdfs(1)
    assert words_in(pdf).count("harbour") == 2
    assert station.count("pages_read_total") == read + 2


def test_a_reader_that_died_while_idle_costs_no_reload(station):
    os.kill(station.processes()["reading"], signal.SIGKILL)
    station.reload(output={"name": "again"})
    assert not station.shown("reader-failed") and not station.shown("settings-refused")
