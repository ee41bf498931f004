"""One file for a bug report: the versions, the scanner's options, and what its sensors did while keys were pressed.

docs/scanners.md describes its fields. `tools/rig/replay.py` makes a scanner of it again.
"""

import contextlib
import importlib.metadata
import json
import platform
import queue
import re
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from scanwright.daemon.doctor.masking import MASK, Mask
from scanwright.daemon.doctor.scanner import trace
from scanwright.daemon.errors import explain
from scanwright.daemon.settings.schema import Settings
from scanwright.daemon.station.control import borrowed
from scanwright.daemon.station.scanner.link import ScannerLink
from scanwright.drivers.errors import DriverError
from scanwright.drivers.sane.families import backend_of
from scanwright.drivers.scanner import DeviceInfo
from scanwright.drivers.usb.devices import UsbDevice, attached

REPORT_VERSION = 1
QUIET_SECONDS = 60.0
_DEBIAN_PACKAGES = ("libsane1", "sane-airscan", "libsane-hpaio", "ipp-usb", "scanbd")
Report = dict[str, Any]


def write_report(
    path: Path, settings: Settings, state_dir: Path, typed: "queue.SimpleQueue[str]", say: Callable[[str], object]
) -> None:
    """`typed` brings the owner's notes, and an empty one ends the trace. A scanner's failure is part of the report."""
    report: Report = {"version": REPORT_VERSION, "versions": _versions(), "buttons": settings.buttons, "trace": []}
    devices, on_bus = [], attached()
    if ":" in settings.device:
        devices.append(DeviceInfo(settings.device, "", "", ""))
    with path.open("a", encoding="utf-8") as file:  # a folder that cannot be written is found out before any pressing
        try:
            with borrowed(state_dir), ScannerLink(settings) as link:
                listed = link.devices()
                devices += listed
                report["listed"] = [device._asdict() for device in listed]
                _examine(link, state_dir, report, devices, typed, say)
        except KeyboardInterrupt:
            pass
        except DriverError as error:
            report["error"] = explain(error)[1]
            say(report["error"])
        report["usb"] = [_usb_id(device) for device in on_bus]
        file.truncate(0)
        json.dump(Mask(devices, on_bus)(report), file, indent=1)
        file.write("\n")


def _examine(
    link: ScannerLink,
    state_dir: Path,
    report: Report,
    devices: list[DeviceInfo],
    typed: "queue.SimpleQueue[str]",
    say: Callable[[str], object],
) -> None:
    found = link.connect_like_station(state_dir)
    devices.append(found.device)
    report |= {"device": found.device._asdict(), "backend": backend_of(found.device.name)}
    report |= {"device_usb": found.usb and _usb_id(found.usb), "held": found.held and found.held._asdict()}
    libraries, report["options"] = link.describe()
    report["versions"] |= libraries
    for option in report["options"]:
        if "serial" in option["name"].casefold():
            option["value"] = MASK if isinstance(option["value"], str) else 0
    began = heard = time.monotonic()
    for turn, moments in enumerate(trace(link, found)):
        if turn == 0:
            say(
                f"Watching {found.device.label}; nothing will be scanned. For each key: type its name, Enter, press it."
            )
            say("An empty line or Ctrl-C ends the report.")
        entries: list[Report] = [{"sensors": moment.sensors, "actions": moment.actions} for moment in moments]
        notes = [typed.get() for _ in range(typed.qsize())]
        entries[:0] = [{"note": note} for note in notes if note]
        report["trace"] += [{"seconds": round(time.monotonic() - began, 2), **entry} for entry in entries]
        for line in (line for moment in moments for line in moment.lines):
            say(line)
        heard = time.monotonic() if entries else heard
        if "" in notes or time.monotonic() - heard > QUIET_SECONDS:
            return


def _versions() -> dict[str, str]:
    versions = {"python": platform.python_version(), "kernel": platform.release(), "machine": platform.machine()}
    with contextlib.suppress(OSError):
        versions["system"] = platform.freedesktop_os_release()["PRETTY_NAME"]
    for package in ("scanwright", "python-sane", "pyusb"):
        with contextlib.suppress(importlib.metadata.PackageNotFoundError):
            versions[package] = importlib.metadata.version(package)
    with contextlib.suppress(OSError):  # a library's file name may lag behind its release, as in Debian 12
        listing = subprocess.run(["dpkg-query", "--show", *_DEBIAN_PACKAGES], capture_output=True, text=True).stdout
        versions |= {f"deb {name}": version for name, version in re.findall(r"(\S+)\t(\S+)", listing)}
    return versions


def _usb_id(device: UsbDevice) -> str:
    return f"{device.vendor}:{device.product}"
