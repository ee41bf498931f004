"""Writes the service's files and starts it. It can be run again at any time: settings and folders that exist stay."""

import json
import re
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path

from scanwright.daemon.errors import NotInstalledError, StationError, UsageError
from scanwright.daemon.service.unit import (
    DROP_IN,
    PACKAGE,
    STATE_FOLDER,
    UNIT,
    drop_in_text,
    is_packaged,
    udev_rules,
    unit_text,
    written_folders,
)
from scanwright.daemon.service.user import USER, holds, how_to_open, settings_of_service
from scanwright.daemon.settings.loading import SYSTEM_SETTINGS
from scanwright.daemon.settings.schema import Settings

DEFAULT_FOLDER = Path("/srv/scans")
_SYSUSERS = Path("/etc/sysusers.d/scanwright.conf")
_RULES = Path("/etc/udev/rules.d/70-scanwright.rules")
_SHARED_WITH_GROUP = 0o2775
"""Whoever is in the group can take documents out of the drop folder."""

Say = Callable[[str], object]


def write_files(root: Path, folder: Path | None, say: Say) -> Settings:
    """Everything that is only a file, under `root`."""

    def write(path: Path, text: str, mode: int = 0o644) -> None:
        target = root / path.relative_to("/")
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(text, encoding="utf-8")
        target.chmod(mode)
        say(f"wrote {target}")

    settings_file = root / SYSTEM_SETTINGS.relative_to("/")
    if not settings_file.exists():
        write(SYSTEM_SETTINGS, _first_settings(folder or DEFAULT_FOLDER), 0o640)  # it may come to hold the web token
    settings = settings_of_service(settings_file)
    if folder and folder != settings.output.folder:
        raise UsageError(f"{settings_file} is kept as it is; set output.folder there, and run this without --folder")
    if not is_packaged():
        write(_SYSUSERS, (PACKAGE / "systemd/scanwright.sysusers").read_text())
        write(_RULES, udev_rules(settings))
        write(UNIT, unit_text(settings))
        return settings
    write(DROP_IN, drop_in_text(settings))
    if settings.usb.vendor:
        write(_RULES, udev_rules(settings))
    else:  # it would hide the package's
        (root / _RULES.relative_to("/")).unlink(missing_ok=True)
    return settings


def check_systemd() -> None:
    if not Path("/run/systemd/system").is_dir():
        raise NotInstalledError("systemd is not running here; start `scanwright serve` from your own init system")


def prepare_service(settings: Settings, say: Say) -> None:
    """Make the user and the missing folders, and apply the udev rule."""
    if not is_packaged():
        _run("systemd-sysusers", str(_SYSUSERS))
    shutil.chown(SYSTEM_SETTINGS, group=USER)
    for folder in written_folders(settings):
        if folder.is_relative_to(STATE_FOLDER):
            continue  # systemd makes it
        if not folder.exists():
            folder.mkdir(parents=True)
            shutil.chown(folder, USER, USER)
            folder.chmod(_SHARED_WITH_GROUP)
            say(f"made {folder}")
        elif not holds("-w", folder, USER):
            say(f"the service may not write to {folder}: {how_to_open(folder)}")
    if Path("/run/udev/control").exists():  # not in a container
        _run("udevadm", "control", "--reload")
        _run("udevadm", "trigger", "--action=add", "--subsystem-match=usb", "--attr-match=idVendor")


def start_service(settings: Settings, say: Say) -> None:
    """Or restart it."""
    prepare_service(settings, say)
    _run("systemctl", "daemon-reload")
    _run("systemctl", "enable", UNIT.name)
    slow = "" if is_packaged() else "; the first time, it compiles the engine, which takes a few minutes"
    say(f"starting the service{slow}")
    _run("systemctl", "restart", UNIT.name)


def _first_settings(folder: Path) -> str:
    """Return the commented example, with folders that suit a service."""
    text = (PACKAGE / "config/settings.yaml").read_text(encoding="utf-8")
    for key, path in (("  folder", folder), ("state_dir", STATE_FOLDER)):
        value = str(path) if re.fullmatch(r"[\w/.-]+", str(path)) else json.dumps(str(path), ensure_ascii=False)
        before, after = re.split(rf"(?m)^{key}: ~\S*", text, maxsplit=1)
        text = f"{before}{key}: {value}{after}"
    return text


def _run(*command: str) -> None:
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        cause = " ".join(done.stderr.split())
        raise StationError(f"`{' '.join(command)}` failed ({cause}); see `journalctl -u scanwright`")
