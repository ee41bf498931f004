"""`doctor` against the test backend, through the real libsane."""

import signal
import socket
import subprocess

import pytest

from scanwright.daemon.doctor import machine, usb_access
from scanwright.daemon.errors import ExitCode
from scanwright.daemon.settings.schema import UsbSettings
from tools.rig.scanner import build_backend
from tools.rig.station import COMMAND, RigStation


@pytest.fixture(scope="module")
def backend(tmp_path_factory):
    return build_backend(tmp_path_factory.mktemp("backend"))


@pytest.fixture
def rig(tmp_path, backend):
    rig = RigStation(tmp_path, backend)
    yield rig
    rig.close()


def faults(done):
    return [line.removeprefix("FAULT  ") for line in done.stdout.splitlines() if line.startswith("FAULT")]


def test_a_sound_set_up_has_no_faults_and_is_left_as_it_was(rig):
    done = rig.run("doctor")
    assert (done.returncode, faults(done), done.stderr) == (0, [], "")
    assert "buttons: scan, email" in done.stdout
    assert not rig.drop.exists() and not rig.state_dir.exists()


def test_every_fault_is_named_with_its_remedy(rig):
    rig.drop.touch()
    with socket.create_server(("127.0.0.1", 0)) as taken:
        web = {"port": taken.getsockname()[1]}
        rig.configure(words="none.txt", output={"command": "no-such-program"}, buttons={"fax": "finish"}, web=web)
        done = rig.run("doctor")
    assert [fault.partition(":")[0] for fault in faults(done)] == ["words", "command", "folder", "buttons"]
    assert "web page: cannot listen" in done.stdout and done.stdout.count("to mend it") == 5
    assert done.returncode == ExitCode.INPUT


def test_bad_settings_do_not_hide_a_missing_scanner(rig):
    rig.config.write_text("langauge: eng")
    rig.scanner.set("devices", "")
    done = rig.run("doctor")
    settings, scanner = faults(done)
    assert "line 1" in settings and "no scanner found" in scanner and "scanimage -L" in done.stdout
    assert done.returncode == ExitCode.SETTINGS


def test_presses_are_shown_as_they_happen(rig):
    rig.configure(buttons={"scan": "finish"})
    with subprocess.Popen([*COMMAND, "doctor", "--watch"], env=rig.environment, stdout=subprocess.PIPE) as watching:
        assert watching.stdout.readline().startswith(b"Watching")
        rig.scanner.press()
        lines = [watching.stdout.readline(), watching.stdout.readline()]
        watching.send_signal(signal.SIGINT)
        assert watching.wait(60) == 0
    assert lines == [b"scan: 0 -> 1\n", b"a press, which means `finish`\n"]


def test_a_library_that_does_not_load_is_named(monkeypatch):
    monkeypatch.setattr(machine, "_CORE", ["json"])
    monkeypatch.setattr(machine, "_STATION", ["json", "no_such_sane"])
    (fault,) = [finding for finding in machine.check_libraries() if finding.fault]
    assert "no_such_sane does not load" in fault.text and "libsane-dev" in fault.remedy


def test_a_usb_scanner_that_may_not_be_opened_is_found_without_sane(tmp_path, monkeypatch):
    files = {"run/udev/data/c189:4": "E:libsane_matched=yes", "dev/bus/usb/001/005": "", "dev/bus/usb/001/006": ""}
    for number, vendor, model in [(5, "04a9", "LiDE"), (6, "046d", "Mouse")]:
        facts = {"idVendor": vendor, "idProduct": "190f", "product": model, "busnum": 1, "devnum": number}
        facts["dev"] = f"189:{number - 1}"
        files |= {f"sys/bus/usb/devices/1-{number}/{name}": f"{value}\n" for name, value in facts.items()}
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    (sound,) = usb_access.check_usb(UsbSettings(), None, tmp_path)
    assert not sound.fault and "04a9:190f" in sound.text
    monkeypatch.setattr(usb_access, "holds", lambda test, *_: test == "-e")  # root may open any file
    known, named = usb_access.check_usb(UsbSettings(vendor="046d"), None, tmp_path)
    assert known.fault and "adduser $USER scanner" in known.remedy
    assert named.fault and "install-service" in named.remedy
