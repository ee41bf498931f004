"""A real `scanwright serve` in a folder of its own, started and watched as systemd would."""

import contextlib
import os
import re
import signal
import socket
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from scanwright.daemon.station.control import ask
from tools.rig.scanner import RigScanner, wait_for
from tools.rig.web import WebClient

COMMAND = (sys.executable, "-m", "scanwright.daemon.cli")
START_SECONDS = 1200.0  # it may have to compile the kernels


class RigStation:
    def __init__(self, folder: Path, backend: Path, environment: Mapping[str, str] | None = None) -> None:
        self.folder = folder
        self.scanner = RigScanner(folder / "scanner", backend)
        self.drop, self.state_dir, self.config = folder / "drop", folder / "state", folder / "settings.yaml"
        self.notices: list[str] = []
        self._log = folder / "log"
        self._log.touch()
        self._systemd = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self._systemd.bind("")  # an abstract address of the kernel's choosing
        self._systemd.setblocking(False)
        self.environment = {**os.environ, **self.scanner.environment, **(environment or {})}
        self.environment |= {"XDG_RUNTIME_DIR": str(folder), "SCANWRIGHT_CONFIG": str(self.config)}
        self.process: subprocess.Popen[bytes] | None = None
        self.configure()

    def configure(self, **settings: Any) -> None:
        output = {"folder": str(self.drop)} | settings.pop("output", {})
        base = {"state_dir": str(self.state_dir), "output": output, "web": {"enabled": False}}
        self.config.write_text(yaml.safe_dump(base | settings))

    def start(self, wait: bool = True) -> None:
        self.heard()
        self.notices.clear()
        environment = self.environment | {"NOTIFY_SOCKET": "@" + os.fsdecode(self._systemd.getsockname()[1:])}
        environment["WATCHDOG_USEC"] = "60000000"
        with self._log.open("ab") as log:
            self.process = subprocess.Popen([*COMMAND, "serve"], env=environment, stdout=log, stderr=log)
        if wait:
            wait_for(lambda: "READY=1" in self.heard() or not self.is_running(), "READY=1", START_SECONDS)
            if not self.is_running():
                raise RuntimeError(f"the station did not start:\n{self.log()}")

    def heard(self) -> list[str]:
        """Return all that it has told systemd since it was started."""
        with contextlib.suppress(BlockingIOError):
            while True:
                self.notices += self._systemd.recv(4096).decode().splitlines()
        return self.notices

    def is_running(self) -> bool:
        self.heard()
        return self.process is not None and self.process.poll() is None

    def send(self, number: int) -> None:
        assert self.process is not None
        self.process.send_signal(number)

    def end(self, number: int = signal.SIGTERM) -> int:
        """End it with a signal, and return its exit code."""
        assert self.process is not None
        self.send(number)
        wait_for(lambda: not self.is_running(), "the station to end")
        return self.process.returncode

    def close(self) -> None:
        if self.is_running():
            self.end(signal.SIGKILL)
        self._systemd.close()

    def reload(self, **settings: Any) -> None:
        done = self.log().count("settings reloaded")
        self.configure(**settings)
        self.send(signal.SIGHUP)
        wait_for(lambda: self.log().count("settings reloaded") > done, "the settings to be reloaded", START_SECONDS)

    def run(self, *arguments: object) -> "subprocess.CompletedProcess[str]":
        """Run another command, beside the station."""
        words = [*COMMAND, *map(str, arguments)]
        return subprocess.run(words, env=self.environment, capture_output=True, text=True, timeout=START_SECONDS)

    def log(self) -> str:
        return self._log.read_text(errors="replace")

    def status(self) -> dict[str, Any]:
        return self.ask("status")

    def ask(self, command: str, **fields: Any) -> dict[str, Any]:
        return ask(self.state_dir, command, **fields)

    @property
    def web(self) -> WebClient:
        """Return a client of the web page that it has opened last."""
        return WebClient(int(re.findall(r"the web page is at \S+:(\d+)/", self.log())[-1]))

    def processes(self) -> dict[str, int]:
        """Return the ids of `main`, and of `scanner`, `reading` and `viewer` while they exist."""
        assert self.process is not None
        found = {"main": self.process.pid}
        for status in Path("/proc").glob("[0-9]*/stat"):
            with contextlib.suppress(OSError):
                if int(status.read_text().rpartition(")")[2].split()[1]) == self.process.pid:
                    command = status.with_name("cmdline").read_text()
                    found |= {
                        role: int(status.parent.name)
                        for role in ("scanner", "reading", "viewer")
                        if f"{role}.process" in command
                    }
        return found

    def usage(self) -> tuple[float, int, float]:
        """Return the megabytes (PSS), open descriptors and CPU seconds so far of all its processes together."""
        megabytes, descriptors, seconds = 0.0, 0, 0.0
        for process in (Path("/proc", str(number)) for number in self.processes().values()):
            with contextlib.suppress(OSError, IndexError):
                megabytes += int((process / "smaps_rollup").read_text().split("\nPss:")[1].split()[0]) * 1024 / 1e6
                descriptors += len(list((process / "fd").iterdir()))
                ticks = (process / "stat").read_text().rpartition(")")[2].split()[11:15]
                seconds += sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")
        return megabytes, descriptors, seconds
