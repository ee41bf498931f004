"""Say what keeps the station from working, and how to mend it."""

import contextlib
import os
import pwd
import queue
import signal
import threading
from collections.abc import Iterator
from pathlib import Path

import click

from scanwright.daemon import options
from scanwright.daemon.doctor.finding import Finding, failure
from scanwright.daemon.errors import ExitCode, SettingsError, one_line


@click.command()
@options.config
@click.option("--watch", is_flag=True, help="Instead, show the scanner's sensors and button presses as they happen.")
@click.option(
    "--report",
    type=options.FILE,
    is_flag=False,
    flag_value="scanwright-report.json",
    metavar="[FILE]",
    help="Instead, write the scanner's options and key presses to a file for a bug report.",
)
def command(config: Path | None, watch: bool, report: Path | None) -> ExitCode:
    """Check the libraries, settings, folders, destinations, USB, scanner and buttons, and say how to mend faults.

    Run with sudo, it checks the system service's settings with that service's permissions. A running station lends
    its scanner for the check. The exit code is that of the first fault.
    """
    if report:
        return _report(config, report)
    if watch:
        return _watch(config)
    faults = []
    for finding in _findings(config):
        mark = ("FAULT", "red") if finding.fault else ("note", "yellow") if finding.remedy else ("ok", "green")
        click.echo(f"{click.style(mark[0].ljust(5), fg=mark[1])}  {finding.subject}: {one_line(finding.text)}")
        if finding.remedy:
            click.echo(f"       to mend it: {one_line(finding.remedy)}")
        if finding.fault:
            faults.append(finding.fault)
    return faults[0] if faults else ExitCode.OK


def _findings(config: Path | None) -> Iterator[Finding]:
    from scanwright.daemon.doctor.destinations import check_destinations
    from scanwright.daemon.doctor.machine import (
        check_folders,
        check_libraries,
        check_named_files,
        check_token,
        check_unit,
    )
    from scanwright.daemon.doctor.scanner import check_scanner, check_station
    from scanwright.daemon.doctor.usb_access import check_usb
    from scanwright.daemon.service.user import USER, settings_of_service
    from scanwright.daemon.settings.loading import SYSTEM_SETTINGS, find_settings, load_settings
    from scanwright.daemon.settings.schema import Settings
    from scanwright.daemon.station.control import SERVICE_STATE_DIR, find_station

    yield from check_libraries()
    file = find_settings(config)
    of_service = file == SYSTEM_SETTINGS
    user = USER if of_service and os.geteuid() == 0 and any(entry.pw_name == USER for entry in pwd.getpwall()) else None
    try:
        settings = settings_of_service(SYSTEM_SETTINGS) if of_service else load_settings(file)
    except SettingsError as error:
        yield failure("settings", error)
        settings, state_dir = Settings.model_validate({}), SERVICE_STATE_DIR  # the scanner can still be looked at
    else:
        state_dir = find_station(config)
        yield Finding("settings", str(file or "there is no file, so the defaults apply"))
        yield from check_named_files(settings)
        yield from check_token(settings.web)
        if of_service:
            yield from check_unit(settings)
        if of_service and not user:
            yield Finding("folder", "not checked, as the service has permissions of its own", "run this with sudo")
        else:
            yield from check_folders(settings, user)
        yield from check_destinations(settings, user)
    yield from check_station(settings, state_dir)
    yield from check_usb(settings.usb, user)
    yield from check_scanner(settings, state_dir)


def _watch(config: Path | None) -> ExitCode:
    from scanwright.daemon.doctor.scanner import watch_buttons
    from scanwright.daemon.settings.loading import load_settings
    from scanwright.daemon.station.control import find_station

    settings = load_settings(config)
    with contextlib.suppress(KeyboardInterrupt):
        for line in watch_buttons(settings, find_station(config)):
            click.echo(one_line(line))
    return ExitCode.OK


def _report(config: Path | None, path: Path) -> ExitCode:
    from scanwright.daemon.doctor.report import write_report
    from scanwright.daemon.settings.loading import load_settings
    from scanwright.daemon.station.control import find_station
    from scanwright.daemon.station.scanner.link import require_drivers

    def listen() -> None:
        # Unbuffered, since Python cannot end while a thread waits inside `sys.stdin`.
        with contextlib.suppress(OSError), open(0, "rb", buffering=0, closefd=False) as lines:
            for line in lines:
                typed.put(line.decode(errors="replace").strip())

    settings = load_settings(config)
    require_drivers(settings)
    typed: queue.SimpleQueue[str] = queue.SimpleQueue()
    threading.Thread(target=listen, daemon=True).start()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    write_report(path, settings, find_station(config), typed, lambda line: click.echo(one_line(line)))
    click.echo(
        f"Wrote {one_line(str(path))}. Serial numbers and addresses are masked; look it over before you post it."
    )
    return ExitCode.OK
