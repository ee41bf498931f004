"""The service's own user: the settings as it reads them, and what it may write to."""

import os
import pwd
import shlex
import subprocess
from pathlib import Path
from typing import Any

from scanwright.daemon.service.unit import HIDDEN, STATE_FOLDER, lies_under
from scanwright.daemon.settings.loading import load_settings
from scanwright.daemon.settings.schema import Settings

USER = "scanwright"
_ANSWER_SECONDS = 10


def settings_of_service(file: Path) -> Settings:
    """Load the settings with `~` standing for the service's home folder instead of ours."""
    home = os.environ.get("HOME")
    os.environ["HOME"] = str(STATE_FOLDER)
    try:
        return load_settings(file)
    finally:
        if home is None:
            del os.environ["HOME"]
        else:
            os.environ["HOME"] = home


def holds(test: str, path: Path, user: str | None = None) -> bool:
    """Ask test(1) about a path, as `user` if one is named, which only root can do.

    The question is put by another process, since a dead network share never answers: that is a `TimeoutError`.
    """
    identity: dict[str, Any] = {}
    if user:
        entry = pwd.getpwnam(user)
        identity = {"user": entry.pw_uid, "group": entry.pw_gid, "extra_groups": os.getgrouplist(user, entry.pw_gid)}
        if lies_under(path, HIDDEN) and holds("-d", path):
            # The unit mounts such a folder by itself, so the permissions of those above it do not count.
            identity["cwd"], path = path, Path()
    asking = subprocess.Popen(["test", test, path], **identity)
    try:
        return asking.wait(_ANSWER_SECONDS) == 0
    except subprocess.TimeoutExpired:
        asking.kill()
        raise TimeoutError(f"{path} does not answer") from None


def how_to_open(folder: Path) -> str:
    return f"run `sudo setfacl -m u:{USER}:rwx {shlex.quote(str(folder))}`; for a share, mount it with uid={USER}"
