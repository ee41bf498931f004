"""Reloading, lending the scanner, the web page's view, and the commands beside the station."""

import io
import json
import re
import signal
import socket
import subprocess
import urllib.request
from pathlib import Path

import pytest
from PIL import Image

from scanwright.daemon.service import journal
from tests.daemon.station.bench import numbers_in, page, python_path, words_in
from tools.rig.scanner import wait_for
from tools.rig.station import COMMAND


def assert_one_line(result, code, words):
    assert (result.returncode, result.stderr.count("\n")) == (code, 1), result.stderr
    assert words in result.stderr


def test_systemd_hears_that_it_is_alive(station):
    before = station.heard().count("WATCHDOG=1")
    wait_for(lambda: station.heard().count("WATCHDOG=1") > before)


def test_a_listener_that_has_stopped_listening_blocks_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("NOTIFY_SOCKET", str(tmp_path / "n"))
    monkeypatch.setattr(journal, "NOTIFY_SECONDS", 1e-4)
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as deaf:
        deaf.bind(str(tmp_path / "n"))
        for _ in range(600):  # more than the kernel queues
            journal.notify("WATCHDOG=1")
        assert deaf.recv(100) == b"WATCHDOG=1"


def test_only_the_reading_process_loads_the_engine(station):
    maps = {role: Path(f"/proc/{pid}/maps").read_text() for role, pid in station.processes().items()}
    assert [role for role in maps if "llvmlite" in maps[role]] == ["reading"]
    assert [role for role in maps if "libsane" in maps[role]] == ["scanner"]


@pytest.mark.parametrize(
    "wrong", [{"langauge": "deu"}, {"words": "/no/such/list"}, {"enhance": __file__}, {"state_dir": "/elsewhere"}]
)
def test_bad_new_settings_leave_the_old_ones_running(station, wrong, tmp_path):
    station.configure(output={"folder": str(tmp_path)}, **wrong)
    station.send(signal.SIGHUP)
    station.await_log("The old settings stay in force")
    station.scan(1)
    assert station.documents(1) == [[1]]


def test_a_short_token_gets_a_warning(station):
    station.reload(web={"port": 0, "token": "a"})
    assert "can be guessed" in station.await_event("weak-token") and "can be guessed" in station.run("status").stdout
    station.reload(web={"port": 0, "token": "a" * 32})
    assert not station.shown("weak-token")


def test_a_second_station_is_refused(station):
    assert_one_line(station.run("serve"), 9, "already running")


def test_the_scanner_can_be_released_and_taken_back(station):
    scanimage = ["scanimage", "--device", "rig:one", "--dont-scan", "--format", "pnm"]
    assert subprocess.run(scanimage, env=station.environment, capture_output=True).returncode != 0
    assert station.run("release").returncode == 0
    assert subprocess.run(scanimage, env=station.environment, capture_output=True).returncode == 0
    station.scanner.press()  # meant for the other program
    assert station.run("take-back").returncode == 0
    station.await_state("ready")
    station.scan(1)
    assert station.documents(1) == [[1]]


def test_a_borrower_that_is_killed_gives_the_scanner_back(station):
    words = [*COMMAND, "release", "cat"]
    with subprocess.Popen(words, env=station.environment, stdin=subprocess.PIPE) as borrower:
        station.await_state("released")
        borrower.kill()
    station.await_state("ready")


def test_scan_works_beside_the_station_without_its_settings_and_keeps_pages_before_a_jam(station, tmp_path):
    station.scanner.load(page(1), page(2), page(3))
    station.scanner.fail("read", "jam", skip=2)
    environment = station.environment | {"SCANWRIGHT_CONFIG": str(tmp_path / "empty.yaml"), "HOME": str(tmp_path)}
    (tmp_path / "empty.yaml").touch()
    words = [*COMMAND, "scan", "-o", tmp_path / "new" / "out.pdf", "--device", "test rig"]
    result = subprocess.run(words, env=environment, capture_output=True, text=True)
    assert result.returncode == 5 and "jammed" in result.stderr
    (pdf,) = (tmp_path / "new").iterdir()
    assert numbers_in(pdf) == [1, 2] and "harbour" in words_in(pdf)
    station.await_state("ready")


def test_the_web_page_sees_the_scan_and_a_taken_port_does_not_stop_it(station):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        station.reload(web={"port": taken.getsockname()[1]})
        station.await_problem("no web page")
        station.scan(1)
    station.reload(web={"port": 0})
    url = re.findall(r"the web page is at (\S+)", station.log())[-1]
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def get(path, data=None):
        with opener.open(urllib.request.Request(url + path, data, {"Content-Type": "application/json"})) as answer:
            return answer.read()

    station.scanner.lay(page(2, "The winter garden opens\nat nine in the evening"))
    station.scanner.set("hold")
    get("api/v1/scan", b"{}")
    wait_for(lambda: Image.open(io.BytesIO(get("api/v1/preview"))).width == 302 and station.scanner.log("holding"))
    station.scanner.clear("hold")
    _, second = station.pdfs(2)
    (found,) = json.loads(get("api/v1/documents?search=Winter+evening"))["documents"]
    assert "winter garden" in found["excerpt"]
    assert Image.open(io.BytesIO(get(f"api/v1/documents/{found['id']}/thumbnail"))).format == "JPEG"
    assert get(f"api/v1/documents/{found['id']}/files/pdf") == second.read_bytes()


def test_scan_keeps_the_finished_pages_when_it_is_interrupted(stopped, tmp_path):
    stopped.scanner.load(page(1), page(2))
    stopped.scanner.fail("read", "hang", skip=1)
    with subprocess.Popen([*COMMAND, "scan", "-o", tmp_path / "out.txt"], env=stopped.environment) as scan:
        wait_for(lambda: stopped.scanner.log("fault"))
        scan.terminate()
    assert (scan.returncode, (tmp_path / "out.txt").read_text().count("harbour")) == (130, 1)


def test_devices_lists_the_scanner(stopped):
    assert stopped.run("devices").stdout == "rig:one\tScanwright Test Rig\tflatbed scanner\n"


def test_what_is_missing_gets_one_line(stopped, tmp_path):
    out = tmp_path / "out" / "scan.pdf"
    assert_one_line(stopped.run("scan", "-o", out, "--device", "lide"), 5, "no scanner matches `lide`; found: rig:one")
    assert_one_line(stopped.run("scan", "-o", out, "--mode", "sepia"), 2, "--mode")
    assert_one_line(stopped.run("scan", "-o", "scan.doc"), 2, ".pdf")
    stopped.scanner.set("devices", "")
    assert_one_line(stopped.run("scan", "-o", out), 5, "no scanner found")
    assert_one_line(stopped.run("devices"), 5, "no scanner found")
    assert not any(out.parent.iterdir())
    assert_one_line(stopped.run("take-back", "--config", stopped.config), 9, "no station is running")
    assert_one_line(stopped.run("serve", "--config", tmp_path / "absent.yaml"), 3, "absent.yaml")
    stopped.configure(words="/no/such/list")
    assert_one_line(stopped.run("serve"), 3, "/no/such/list")
    stopped.configure(state_dir="/dev/null/state")
    assert_one_line(stopped.run("serve"), 9, "state_dir")
    stopped.configure(colour="yes")
    assert_one_line(stopped.run("serve"), 3, "colour")


def test_the_demo_needs_no_sane_and_serve_says_what_to_install(stopped, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import sys\nsys.modules.update(dict.fromkeys(['sane', '_sane', 'usb', 'systemd']))"
    )
    stopped.environment["PYTHONPATH"] = python_path(tmp_path)
    assert_one_line(stopped.run("serve"), 7, "station")
    result = stopped.run("demo", "--out-dir", tmp_path / "demo")
    (pdf,) = (tmp_path / "demo").iterdir()
    assert result.returncode == 0, result.stderr
    assert all(words in result.stdout for words in (str(pdf), "as a JPEG", "last scanline", "station is working"))
    assert "lighthouse." in words_in(pdf)
