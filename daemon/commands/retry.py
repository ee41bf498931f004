"""Make the running station try at once all that has failed."""

from pathlib import Path

import click

from scanwright.daemon import options


@click.command()
@options.config
def command(config: Path | None) -> None:
    """Try at once the deliveries, commands and jobs that have failed, also those that were given up."""
    from scanwright.daemon.station.control import ask, find_station

    ask(find_station(config), "retry")
