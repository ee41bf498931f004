"""A folder on anything that rclone reaches: SFTP, SMB, S3 and the cloud drives. Secrets stay in rclone's file."""

import contextlib
import json
import os
import re
import subprocess
from pathlib import Path, PurePosixPath
from typing import Any

from scanwright.daemon.settings.destinations import DestinationSettings
from scanwright.daemon.station.delivery.destinations.destination import UnavailableError
from scanwright.daemon.station.delivery.destinations.remote_folder import RemoteFolder

_NOT_FOUND = (3, 4)  # rclone's exit codes for a folder and for a file
_SLOWEST_BYTES_PER_SECOND = 10_000
_LOG_PREFIX = re.compile(r"^[\d/]+ [\d:]+ ((ERROR|NOTICE|CRITICAL) ?: )?")
_QUOTED_LINE = re.compile(r"(could not parse line|key-value delimiter not found).*", re.DOTALL)


class Rclone(RemoteFolder):
    def files(self, secret: str) -> contextlib.AbstractContextManager["_Files"]:
        return contextlib.nullcontext(_Files(self.settings))


class _Files:
    def __init__(self, settings: DestinationSettings) -> None:
        self._settings = settings
        # The path follows the first colon that neither begins a backend's name nor is in quotes.
        parts = re.fullmatch(r"""(:?(?:[^:"']|"[^"]*"|'[^']*')*:)(.*)""", settings.remote)
        self._remote, path = parts.groups() if parts else (settings.remote, "")
        self.base = PurePosixPath(path)

    def size(self, path: PurePosixPath) -> int | None:
        found = self._stat(path)
        # An object store calls every name that it lacks a folder.
        return None if found is None or found["IsDir"] else found["Size"]

    def has_folder(self, path: PurePosixPath) -> bool:
        return bool((self._stat(path) or {}).get("IsDir"))

    def make_folders(self, path: PurePosixPath) -> None:
        """Do nothing, as rclone makes them when it copies."""

    def upload(self, source: Path, path: PurePosixPath) -> None:
        seconds = source.stat().st_size / _SLOWEST_BYTES_PER_SECOND
        self._run("copyto", "--no-check-dest", "--", str(source), self._named(path), further_seconds=seconds)

    def rename(self, source: PurePosixPath, target: PurePosixPath) -> bool:
        if (
            self._run("moveto", "--ignore-existing", "--", self._named(source), self._named(target), may_lack=True)
            is None
        ):
            raise FileNotFoundError
        return self.size(source) is None

    def delete(self, path: PurePosixPath) -> None:
        try:
            self._run("deletefile", "--", self._named(path))
        except UnavailableError:
            if self.size(path) is not None:  # releases of rclone differ in how they say that it is not there
                raise

    def _stat(self, path: PurePosixPath) -> dict[str, Any] | None:
        output = self._run("lsjson", "--stat", "--no-modtime", "--no-mimetype", "--", self._named(path), may_lack=True)
        return None if output is None else json.loads(output)

    def _named(self, path: PurePosixPath) -> str:
        return self._remote + ("" if path == PurePosixPath() else str(path))

    def _run(self, *arguments: str, may_lack: bool = False, further_seconds: float = 0) -> str | None:
        """Return rclone's output, or None if it `may_lack` the file and does."""
        settings = self._settings
        options = {"RETRIES": 1, "LOW_LEVEL_RETRIES": 1, "ASK_PASSWORD": "false", "INPLACE": "true"}
        options |= {"CONTIMEOUT": f"{settings.timeout}s", "TIMEOUT": f"{settings.timeout}s"}
        options |= {"CONFIG": settings.config_file, "CA_CERT": settings.ca_file}
        try:
            if settings.config_file:  # rclone would go on without it
                settings.config_file.open("rb").close()
            done = subprocess.run(
                ["rclone", *arguments],
                env=os.environ | {f"RCLONE_{name}": str(value) for name, value in options.items() if value},
                stdin=subprocess.DEVNULL,
                capture_output=True,
                encoding="utf-8",
                errors="replace",
                timeout=2 * settings.timeout + further_seconds,
                start_new_session=True,
            )
        except subprocess.TimeoutExpired:
            raise UnavailableError("it did not answer in time", "check the server and the network") from None
        except OSError as error:
            remedy = "run `sudo apt install rclone`" if error.filename == "rclone" else "mend `config_file`"
            raise UnavailableError(f"{error.filename} cannot be used ({error.strerror})", remedy) from None
        if may_lack and done.returncode in _NOT_FOUND:
            return None
        if done.returncode:
            raise UnavailableError(f"rclone says: {_last_words(done.stderr)}", f"try `rclone lsd {self._remote}`")
        return done.stdout


def _last_words(log: str) -> str:
    """Return rclone's last message, without a line of its file that it may quote, which may hold a secret."""
    lines = _QUOTED_LINE.sub(r"\1", log).strip().splitlines() or ["nothing"]
    return _LOG_PREFIX.sub("", next((line for line in reversed(lines) if _LOG_PREFIX.match(line)), lines[-1]))
