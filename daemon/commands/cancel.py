"""Stop the scan that the running station is making."""

from pathlib import Path

import click

from scanwright.daemon import options


@click.command()
@options.config
def command(config: Path | None) -> None:
    """Stop the scan under way, and drop those that wait. The pages before it stay in the open document."""
    from scanwright.daemon.station.control import ask, find_station

    ask(find_station(config), "cancel")
