"""Drop the last page of the running station's open document."""

from pathlib import Path

import click

from scanwright.daemon import options


@click.command()
@options.config
def command(config: Path | None) -> None:
    """Drop the last page of the open document. `scanwright pages restore` brings it back."""
    from scanwright.daemon.station.control import ask, find_station

    click.echo(ask(find_station(config), "undo")["next_step"])
