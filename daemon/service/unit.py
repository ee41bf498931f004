"""The systemd unit and the udev rule, fitted to this installation and its settings."""

import os
import re
import site
import sys
from collections.abc import Iterable
from pathlib import Path

from scanwright.daemon.settings.loading import SYSTEM_SETTINGS
from scanwright.daemon.settings.schema import Settings
from scanwright.daemon.settings.secrets import SERVICE_CREDENTIALS

PACKAGE = Path(__file__).resolve().parents[2]
"""The folder that holds `config` and `systemd`: the installed package, or the checkout."""
UNIT = Path("/etc/systemd/system/scanwright.service")
DROP_IN = Path("/etc/systemd/system/scanwright.service.d/folders.conf")
"""Where the unit is the Debian package's, this holds what depends on the settings."""
STATE_FOLDER = Path("/var/lib/scanwright")
HIDDEN = ("/home", "/root", "/run/user", "/tmp", "/var/tmp")
"""The unit shows the service empty folders in place of these."""
_WRITABLE = ("/srv", "/mnt", "/media", STATE_FOLDER)


def is_packaged() -> bool:
    return Path(sys.prefix) == Path("/usr/lib/scanwright")


def written_folders(settings: Settings) -> list[Path]:
    return sorted({*settings.drop_folders(), settings.state_dir, *filter(None, [settings.inbox.folder])})


def path_lines(settings: Settings) -> list[str]:
    """Return the lines that open the sandbox for the folders and files that the settings name."""
    lines = []
    for folder in _outermost(written_folders(settings)):
        if lies_under(folder, HIDDEN):
            lines.append(f"BindPaths=-{_quoted(folder)}")
        elif not lies_under(folder, _WRITABLE):
            lines.append(f"ReadWritePaths={_quoted(f'-{folder}')}")
    read = [path for path in settings.secret_files() if not path.is_relative_to(SERVICE_CREDENTIALS)]
    read += [each.ca_file for each in settings.destinations.values() if each.ca_file]
    for profile in map(settings.profile, settings.profile_names):
        named = [profile.words, profile.enhance, *profile.output.command[:1], *profile.language.split("+")]
        read += [Path(path) for path in named if path]
    return lines + _shown(read)


def unit_text(settings: Settings) -> str:
    template = (PACKAGE / "systemd/scanwright.service").read_text()
    start = f"ExecStart={_quoted(sys.executable)} -P -m scanwright.daemon.cli serve --config {SYSTEM_SETTINGS}"
    # An installation in somebody's home folder is shown to the service, without the rest of that folder.
    program = [Path(sys.prefix), Path(sys.base_prefix), PACKAGE, Path(os.path.realpath(sys.executable)).parent]
    lines = [start, *_shown(program), *path_lines(settings)]
    if site.ENABLE_USER_SITE and (own := site.getusersitepackages()) in sys.path:
        lines += [f"Environment={_quoted(f'PYTHONPATH={own}')}", *_shown([Path(own)])]
    return re.sub(r"(?m)^ExecStart=.*", lambda _: "\n".join(lines), template)


def drop_in_text(settings: Settings) -> str:
    heading = "# `scanwright install-service` and each upgrade write this afresh, from the settings."
    return "\n".join([heading, "[Service]", *path_lines(settings), ""])


def udev_rules(settings: Settings) -> str:
    template = (PACKAGE / "systemd/70-scanwright.rules").read_text()
    if not settings.usb.vendor:
        return template
    ids = {"idVendor": settings.usb.vendor, "idProduct": settings.usb.product}
    named = "".join(f'ATTR{{{key}}}=="{value}", ' for key, value in ids.items() if value)
    first_use = 'ENV{libsane_matched}!="yes"'
    return template.replace(first_use, f'{named}ENV{{libsane_matched}}="yes"\n{first_use}')


def _shown(paths: Iterable[Path]) -> list[str]:
    return [f"BindReadOnlyPaths=-{_quoted(path)}" for path in _outermost(paths) if lies_under(path, HIDDEN)]


def lies_under(path: Path, folders: Iterable[Path | str]) -> bool:
    return any(path.is_relative_to(folder) for folder in folders)


def _outermost(paths: Iterable[Path]) -> list[Path]:
    unique = set(paths)
    return sorted(path for path in unique if not lies_under(path, unique - {path}))


def _quoted(word: Path | str) -> str:
    """Return one word of a unit file, whatever it holds."""
    text = str(word).replace("%", "%%")
    if re.fullmatch(r"[\w/.%+=@-]+", text):
        return text
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'
