"""Give the scanner back to the running station after `release`."""

from pathlib import Path

import click

from scanwright.daemon import options


@click.command()
@options.config
def command(config: Path | None) -> None:
    """Give the scanner back to the running station after `scanwright release`."""
    from scanwright.daemon.station.control import ask, find_station

    ask(find_station(config), "take-back")
