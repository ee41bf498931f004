"""`doctor --report`, and the rig's replay of what it wrote."""

import json
import subprocess
from pathlib import Path

import pytest

from scanwright.daemon.doctor.masking import Mask
from scanwright.drivers.scanner import DeviceInfo
from scanwright.drivers.usb.devices import UsbDevice
from tools.rig.canon import Lide
from tools.rig.desk import Desk
from tools.rig.replay import Replay
from tools.rig.station import COMMAND, RigStation


@pytest.fixture
def desk(tmp_path):
    desk = Desk(tmp_path / "desk")
    desk.station = RigStation(tmp_path, desk.folder, desk.environment)
    yield desk
    desk.station.close()
    desk.close()


def replayed(path, folder, monkeypatch):
    replay = Replay(path, folder)
    for name, value in replay.environment.items():
        monkeypatch.setenv(name, value)
    return [action for moment in replay.moments() for action in moment.actions]


def test_a_report_holds_the_options_and_the_presses_but_nothing_private_and_can_be_replayed(
    desk, tmp_path, monkeypatch
):
    lide = desk.bus.plug(Lide("5EC7E7"))
    desk.list_printer("Office [A1B2C3]")
    desk.station.configure(profiles={"letters": {}}, buttons={"pdf": "letters"})
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([*COMMAND, "doctor", "--report"], env=desk.station.environment, cwd=tmp_path, **pipes) as run:
        assert run.stdout.readline().startswith("Watching")
        for key in ("pdf", "copy", "finish"):
            print(key, file=run.stdin, flush=True)
            lide.press(key)
            assert f"of `{key}`" in next(line for line in run.stdout if line.startswith("a press"))
        assert "Wrote" in run.communicate("\n", timeout=60)[0]
    text = (tmp_path / "scanwright-report.json").read_text()
    assert [secret for secret in ("5EC7E7", "A1B2C3", "127.0.0.1") if secret in text] == []
    report = json.loads(text)
    assert (report["backend"], report["device"]["name"]) == ("pixma", "pixma:04A91912_xxx")
    assert {"scanwright", "libsane", "libsane-pixma"} <= report["versions"].keys()
    assert {"source", "gamma-table", "target"} <= {option["name"] for option in report["options"]}
    assert [entry["note"] for entry in report["trace"] if "note" in entry] == ["pdf", "copy", "finish"]
    assert replayed(tmp_path / "scanwright-report.json", tmp_path / "replay", monkeypatch) == [
        "letters",
        "default",
        "finish",
    ]


def test_without_a_scanner_the_report_says_what_failed(desk, tmp_path):
    desk.bus.plug(Lide()).holder = "another program"
    assert desk.station.run("doctor", "--report", tmp_path / "r.json").returncode == 0
    report = json.loads((tmp_path / "r.json").read_text())
    assert "busy" in report["error"] and report["usb"] == ["04a9:1912"]


@pytest.mark.parametrize("path", sorted(Path(__file__).with_name("reports").glob("*.json")), ids=lambda path: path.stem)
def test_each_kept_report_gives_the_actions_that_its_trace_lists(path, tmp_path, monkeypatch):
    expected = [action for entry in json.loads(path.read_text())["trace"] for action in entry.get("actions", ())]
    assert expected and replayed(path, tmp_path, monkeypatch) == expected


@pytest.mark.parametrize(
    ("name", "model", "masked"),
    [
        ("fujitsu:ScanSnap iX500:1203900", "ScanSnap iX500", "fujitsu:ScanSnap iX500:xxx"),
        ("genesys:libusb:001:007", "LiDE 220", "genesys:libusb:001:007"),
        ("net:attic:plustek:libusb:001:007", "N670U", "net:xxx:plustek:libusb:001:007"),
        ("net:[2001:db8::7]:pixma:04A91912_AB12", "LiDE 400", "net:[xxx]:pixma:04A91912_xxx"),
        ("pixma:MX920_attic", "PIXMA MX920 Series", "pixma:MX920_xxx"),
        ("hpaio:/usb/Envy_4500?serial=CN12345", "Envy_4500", "hpaio:/usb/Envy_4500?serial=xxx"),
        ("hpaio:/net/Envy_4500?ip=192.0.2.7", "Envy_4500", "hpaio:/net/Envy_4500?ip=xxx"),
        ("escl:https://attic.example:443", "", "escl:https://xxx"),
        ("airscan:e0:HP Envy [A1B2C3]", "HP Envy [A1B2C3]", "airscan:e0:HP Envy [xxx]"),
    ],
)
def test_a_name_keeps_only_its_backend_and_model(name, model, masked):
    assert Mask([DeviceInfo(name, "", model, "")], [])({"error": [f"`{name}` failed"]}) == {
        "error": [f"`{masked}` failed"]
    }


def test_serial_numbers_and_addresses_are_masked_in_any_text():
    mask = Mask([], [UsbDevice(1, 2, "0638", "0a30", "B04417")])
    text = "Serial: 99X12\nPad scans: 7, B04417 at ip=fe80::1%eth0, 00:1e:8f:aa:bb:cc"
    assert mask(text) == "Serial: xxx\nPad scans: 7, xxx at ip=xxx, xxx"
