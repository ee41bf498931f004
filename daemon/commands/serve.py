"""Run the station: scan at each press of the button, and deliver to the drop folder."""

from pathlib import Path

import click

from scanwright.daemon import options


@click.command()
@options.config
def command(config: Path | None) -> None:
    """Run the station: scan at each press of the scanner's button, and deliver to the drop folder.

    It waits if there is no scanner yet. SIGHUP reloads the settings. SIGTERM or Ctrl-C stops it after the sheet at
    hand, and a second one stops it at once; unfinished documents are delivered at the next start.
    """
    from scanwright.daemon.service.journal import start_log
    from scanwright.daemon.service.running import Service

    start_log()
    Service(config).run()
