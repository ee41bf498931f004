"""Checks of the libraries, and of the files and folders that the settings name."""

import ctypes
import importlib
import shutil
import socket
from collections.abc import Iterator
from pathlib import Path

from scanwright.daemon.doctor.finding import Finding, failure
from scanwright.daemon.errors import HOW_TO_INSTALL, ExitCode, InputError, SettingsError
from scanwright.daemon.service.unit import DROP_IN, UNIT, is_packaged, path_lines, written_folders
from scanwright.daemon.service.user import holds, how_to_open
from scanwright.daemon.settings.exposure import SHORTEST_TOKEN, has_weak_token
from scanwright.daemon.settings.schema import Settings, WebSettings
from scanwright.daemon.settings.word_list import read_word_list
from scanwright.engine.errors import EngineError

_CORE = (
    *("numpy", "numba", "PIL.Image", "cv2", "onnxruntime"),
    *("pikepdf", "pypdfium2", "zxingcpp", "babel", "flask", "waitress", "inotify_simple", "httpx", "webdav4"),
)
_STATION = ("sane", "usb.core", "systemd.daemon")
_LITTLE_ROOM = 500_000_000
"""Bytes: the spool of twenty colour pages."""


def check_libraries() -> Iterator[Finding]:
    for subject, modules, remedy in (
        ("libraries", _CORE, "install Scanwright again, into a new environment"),
        ("station libraries", _STATION, f"scanners need the extra `station`: {HOW_TO_INSTALL['station']}"),
    ):
        if faults := [fault for module in modules if (fault := _import_fault(module))]:
            yield Finding(subject, "; ".join(faults), remedy, ExitCode.NOT_INSTALLED)
        else:
            yield Finding(subject, ", ".join(module.partition(".")[0] for module in modules))
    try:
        ctypes.CDLL("libusb-1.0.so.0")
    except OSError:
        yield Finding("libusb", "it is missing, so plugging goes unnoticed", "run `sudo apt install libusb-1.0-0`")


def _import_fault(module: str) -> str | None:
    try:
        importlib.import_module(module)
    except (ImportError, OSError) as error:
        return f"{module} does not load ({error})"
    return None


def check_folders(settings: Settings, user: str | None) -> Iterator[Finding]:
    for folder in written_folders(settings):
        try:
            yield _check_folder(folder, user)
        except TimeoutError as error:
            yield Finding("folder", str(error), "check the network share, and mount it again", ExitCode.OUTPUT)


def _check_folder(folder: Path, user: str | None) -> Finding:
    existing = next(path for path in (folder, *folder.parents) if holds("-e", path))
    if not holds("-d", existing):
        return Finding("folder", f"{existing} is not a folder", "name a folder in the settings", ExitCode.OUTPUT)
    if not (holds("-w", existing, user) and holds("-x", existing, user)):
        who = f"the user {user}" if user else "you"
        if existing != folder:
            text = f"{folder} is missing, and {who} may not make it"
            return Finding("folder", text, "make it or mount its share", ExitCode.OUTPUT)
        remedy = how_to_open(folder) if user else "change its permissions, or name another folder in the settings"
        return Finding("folder", f"{who} may not write to {folder}", remedy, ExitCode.OUTPUT)
    free = shutil.disk_usage(existing).free
    text = f"{folder} {'is writable' if existing == folder else 'will be made'}, with {free / 1e9:.1f} GB free"
    return Finding("folder", text, "make room there" if free < _LITTLE_ROOM else "")


def check_named_files(settings: Settings) -> Iterator[Finding]:
    profiles = [settings.profile(name) for name in settings.profile_names]
    for words, language in sorted({(profile.words, profile.language) for profile in profiles if profile.words}):
        try:
            yield Finding("words", f"{words} has {len(read_word_list(words, language))} words")
        except InputError as error:
            yield failure("words", error, "mend the file, or `words` in the settings")
    for kernels in sorted({profile.enhance for profile in profiles if profile.enhance}):
        from scanwright.engine.ink.enhance import load_kernels

        try:
            load_kernels(kernels)
        except EngineError as error:
            yield failure("enhance", error, "mend `enhance` in the settings")
    for program in sorted({profile.output.command[0] for profile in profiles if profile.output.command}):
        if not shutil.which(program):
            remedy = "give its whole path in output.command, and make it executable"
            yield Finding("command", f"`{program}` cannot be run", remedy, ExitCode.SETTINGS)


def check_unit(settings: Settings) -> Iterator[Finding]:
    unit = DROP_IN if is_packaged() else UNIT
    if unit.exists() and (missing := set(path_lines(settings)) - set(unit.read_text().splitlines())):
        text = f"its sandbox lacks {', '.join(sorted(missing))}"
        yield Finding("service", text, "run `sudo scanwright install-service` again")


def check_token(web: WebSettings) -> Iterator[Finding]:
    try:
        if has_weak_token(web):
            text = f"a token has fewer than {SHORTEST_TOKEN} characters, so it can be guessed"
            yield Finding("web page", text, "`openssl rand -hex 16` makes a good one")
    except SettingsError as error:
        yield failure("web page", error)


def check_port(web: WebSettings) -> Iterator[Finding]:
    """Check that the port is free. While a station is running, this would find the station's own page."""
    if web.enabled:
        address = web.address.strip("[]")
        try:
            socket.create_server(
                (address, web.port), family=socket.AF_INET6 if ":" in address else socket.AF_INET
            ).close()
        except OSError as error:
            text = f"cannot listen on {address} port {web.port} ({error.strerror}); scanning works without it"
            yield Finding("web page", text, "set another web.port or web.address")
