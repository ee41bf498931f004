"""Close the document that the running station is collecting."""

from pathlib import Path

import click

from scanwright.daemon import options


@click.command()
@options.config
def command(config: Path | None) -> None:
    """Close the document that the running station is collecting, or else release the latest from review."""
    from scanwright.daemon.station.control import ask, find_station

    ask(find_station(config), "finish")
