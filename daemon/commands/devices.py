"""List the scanners that SANE finds."""

from pathlib import Path

import click

from scanwright.daemon import options
from scanwright.daemon.errors import one_line


@click.command()
@options.config
def command(config: Path | None) -> None:
    """List the scanners that SANE finds: name, model and kind, separated by tabs."""
    from scanwright.daemon.settings.loading import load_settings
    from scanwright.daemon.station.control import borrowed, find_station
    from scanwright.daemon.station.scanner.link import ScannerLink
    from scanwright.drivers.sane.names import fitting_devices

    # Many backends leave out a scanner that another program has open.
    with borrowed(find_station(config)), ScannerLink(load_settings(config)) as link:
        devices = link.devices()
    for device in devices:
        click.echo("\t".join(map(one_line, (device.name, device.label, device.kind))))
    fitting_devices(devices)  # raises if none of them is a scanner
