import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from scanwright.daemon import cli
from scanwright.daemon.commands import install_service
from scanwright.daemon.service import installing
from scanwright.daemon.service.unit import PACKAGE
from scanwright.daemon.settings.loading import load_settings

SETTINGS, UNIT = "etc/scanwright/settings.yaml", "etc/systemd/system/scanwright.service"


def install(root, *options):
    return cli.run(["install-service", "--root", str(root), *options])


def analyse(*arguments):
    return subprocess.run(["systemd-analyze", *arguments], capture_output=True, text=True)


@pytest.mark.parametrize("folder", [None, "/home/ada/My Scans 100%", "/data/Reçus #2"])
def test_the_unit_is_valid_and_hardened_and_opens_the_drop_folder(tmp_path, folder):
    assert install(tmp_path, *(["--folder", folder] if folder else [])) == 0
    settings, unit = load_settings(tmp_path / SETTINGS), (tmp_path / UNIT).read_text()
    assert (settings.output.folder, settings.state_dir) == (Path(folder or "/srv/scans"), Path("/var/lib/scanwright"))
    assert (folder or "/srv").replace("%", "%%") in " ".join(re.findall(r"(?m)^(?:Bind|ReadWrite)Paths=.*", unit))
    assert f"ExecStart={sys.executable} " in unit and "DeviceAllow=char-usb_device rw" in unit
    verdict = analyse("verify", tmp_path / UNIT)
    assert verdict.returncode == 0 and "scanwright" not in verdict.stderr
    assert analyse("security", "--offline=true", "--threshold=30", tmp_path / UNIT).returncode == 0


def test_the_shipped_unit_is_valid_as_it_is():
    assert analyse("verify", PACKAGE / "systemd/scanwright.service").returncode == 0


def test_the_user_is_made_and_may_use_scanners(tmp_path):
    install(tmp_path)
    trial = subprocess.run(["systemd-sysusers", "--dry-run", f"--root={tmp_path}"], capture_output=True, text=True)
    assert trial.returncode == 0
    assert re.search("group '?scanner", trial.stderr) and re.search("user '?scanwright", trial.stderr)


def test_installing_again_keeps_the_settings_and_follows_them(tmp_path):
    install(tmp_path)
    assert (tmp_path / SETTINGS).stat().st_mode & 0o007 == 0
    own = "output: {folder: ~/out}\ninbox: {folder: /home/ada/in}\nwords: /home/ada/w.txt\n"
    own += "usb: {vendor: 04a9, product: 190f}"
    (tmp_path / SETTINGS).write_text(own)
    assert install(tmp_path) == 0
    assert install(tmp_path, "--folder", "/srv/other") == 2
    assert (tmp_path / SETTINGS).read_text() == own
    unit = (tmp_path / UNIT).read_text()
    assert "\nBindPaths=-/home/ada/in\n" in unit and "\nBindReadOnlyPaths=-/home/ada/w.txt\n" in unit
    assert "/out\n" not in unit  # the service's home is its state folder, which is open already
    rules = (tmp_path / "etc/udev/rules.d/70-scanwright.rules").read_text()
    assert '\nATTR{idVendor}=="04a9", ATTR{idProduct}=="190f", ENV{libsane_matched}="yes"\n' in rules


def test_starting_makes_the_user_before_its_folder_and_reloads_before_it_restarts(tmp_path, monkeypatch):
    steps = []
    monkeypatch.setattr(installing, "_run", lambda *command: steps.append(" ".join(command[:2])))
    monkeypatch.setattr(installing.shutil, "chown", lambda path, *_, **__: steps.append(path.name))
    installing.start_service(installing.write_files(tmp_path, tmp_path / "new/drop", print), print)
    assert [step for step in steps if not step.startswith("udevadm")] == [
        "systemd-sysusers /etc/sysusers.d/scanwright.conf",
        "settings.yaml",
        "drop",
        "systemctl daemon-reload",
        "systemctl enable",
        "systemctl restart",
    ]
    assert (tmp_path / "new/drop").stat().st_mode & 0o777 == 0o775


def test_without_the_extra_or_without_root_it_says_so(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    assert cli.run(["install-service"]) == 2
    assert "sudo" in capsys.readouterr().err
    monkeypatch.setattr(install_service, "find_spec", lambda module: None)
    assert install(tmp_path) == 7
    assert "[station]" in capsys.readouterr().err and not any(tmp_path.iterdir())


def test_the_package_gets_only_what_depends_on_the_settings(tmp_path, monkeypatch):
    def files():
        return {path.name: path.read_text() for path in tmp_path.rglob("*") if path.is_file()}

    monkeypatch.setattr(sys, "prefix", "/usr/lib/scanwright")
    assert install(tmp_path, "--folder", "/home/ada/scans") == 0
    assert set(files()) == {"settings.yaml", "folders.conf"}
    assert files()["folders.conf"].endswith("\n[Service]\nBindPaths=-/home/ada/scans\n")
    (tmp_path / SETTINGS).write_text("usb: {vendor: 04a9}")
    assert install(tmp_path) == 0 and '=="04a9"' in files()["70-scanwright.rules"]
    (tmp_path / SETTINGS).write_text("language: deu")
    assert install(tmp_path) == 0 and set(files()) == {"settings.yaml", "folders.conf"}
