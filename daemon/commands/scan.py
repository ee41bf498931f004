"""Scan one document to a file now, whether the station runs or not."""

import logging
import signal
from pathlib import Path
from typing import TYPE_CHECKING

import click

from scanwright.daemon import options
from scanwright.daemon.errors import UsageError
from scanwright.engine.formats.suffixes import SUFFIXES, format_of

if TYPE_CHECKING:
    from scanwright.daemon.settings.schema import Profile


@click.command()
@click.option("-o", "--output", required=True, type=options.FILE, metavar="OUT", help="The suffix picks the format.")
@click.option("--device", metavar="NAME", help="A SANE name, or part of the model's name.")
@click.option("--profile", "profile_name", default="default", metavar="NAME", help="A profile of the settings.")
@click.option("-l", "--language", metavar="LIST", help="Such as eng or eng+deu.")
@click.option("--mode", metavar="MODE", help="grey, colour or auto.")
@click.option("--resolution", metavar="DPI", help="The nearest that the scanner offers is used.")
@click.option("--source", metavar="SOURCE", help="auto, flatbed, feeder or duplex.")
@options.config
def command(
    output: Path, device: str | None, profile_name: str, language: str | None, config: Path | None, **scan: str | None
) -> None:
    """Scan the glass, or all that is in the feeder, to one file. What is not given comes from the settings.

    A running station lends its scanner meanwhile. After a jam or Ctrl-C, the pages before it are still written.
    """
    from scanwright.daemon.service.journal import start_log
    from scanwright.daemon.settings.loading import load_settings
    from scanwright.daemon.settings.schema import UsbSettings
    from scanwright.daemon.settings.values import suggestion
    from scanwright.daemon.station.control import find_station
    from scanwright.daemon.station.single_scan import scan_to_file

    if (format_name := format_of(output)) is None or output.is_dir():
        raise UsageError(f"{output} must be a file name that ends in one of {', '.join(SUFFIXES.values())}")
    settings = load_settings(config)
    if profile_name not in settings.profile_names:
        raise UsageError(f"there is no profile `{profile_name}`; {suggestion(profile_name, settings.profile_names)}")
    if device:
        settings = settings.model_copy(update={"device": device, "usb": UsbSettings()})
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    start_log(logging.WARNING, plain=True)
    scan_to_file(
        settings, _changed(settings.profile(profile_name), format_name, language, scan), output, find_station(config)
    )


def _changed(profile: "Profile", format_name: str, language: str | None, scan: dict[str, str | None]) -> "Profile":
    from pydantic import ValidationError

    fields = profile.model_dump()
    fields["language"] = language or profile.language
    fields["scan"] |= {key: value for key, value in scan.items() if value}
    fields["output"]["formats"] = [format_name]
    fields["document"] |= {"split": False, "separate": False, "manual_duplex": False}
    try:
        return profile.model_validate(fields)
    except ValidationError as error:
        fault = error.errors()[0]
        raise UsageError(f"--{fault['loc'][-1]}: {fault['msg'].removeprefix('Value error, ')}") from None
