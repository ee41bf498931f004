"""Make the running station scan, as its scanner's button would."""

from pathlib import Path

import click

from scanwright.daemon import options


@click.command()
@click.option("--profile", metavar="NAME", help="A profile of the settings.  [default: the open document's]")
@options.config
def command(profile: str | None, config: Path | None) -> None:
    """Queue a scan. It goes on with the open document, as after a jam, or else begins one."""
    from scanwright.daemon.station.control import ask, find_station

    ask(find_station(config), "scan", profile=profile)
