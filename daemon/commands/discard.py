"""Throw away the running station's open document."""

from pathlib import Path

import click

from scanwright.daemon import options


@click.command()
@options.config
def command(config: Path | None) -> None:
    """Throw away the open document, or else the latest that waits for review. Its pages are deleted."""
    from scanwright.daemon.station.control import ask, find_station

    ask(find_station(config), "discard")
