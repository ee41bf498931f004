"""Send files to the running station, as one document."""

from pathlib import Path

import click

from scanwright.daemon import options


@click.command()
@click.argument("files", nargs=-1, required=True, type=options.FILE, metavar="FILE...")
@click.option("--profile", metavar="NAME", help="A profile of the settings.")
@click.option("--draft", metavar="ID", help="Add them to this draft, as `scanwright status` lists it.")
@options.config
def command(files: tuple[Path, ...], profile: str | None, draft: str | None, config: Path | None) -> None:
    """Have the station make one document of these images, photographs and PDFs, and deliver it like a scan."""
    from scanwright.daemon.station.control import find_station, upload

    upload(find_station(config), files, profile=profile, draft=draft)
