"""Set the station up as a systemd service, and start it."""

import os
from importlib.util import find_spec
from pathlib import Path

import click

from scanwright.daemon import options
from scanwright.daemon.errors import UsageError, missing_extra


@click.command("install-service")
@click.option(
    "--folder", type=options.FILE, metavar="DIR", help="The drop folder, for new settings.  [default: /srv/scans]"
)
@click.option("--root", type=options.FILE, metavar="DIR", help="Only write the files, under DIR, and start nothing.")
def command(folder: Path | None, root: Path | None) -> None:
    """Set the station up as a systemd service, and start it.

    This writes a hardened unit, a udev rule and commented settings, and makes the user `scanwright` and the drop
    folder. Run it again after moving the installation, or after naming other folders in the settings, which it keeps.
    """
    from scanwright.daemon.service.installing import check_systemd, start_service, write_files
    from scanwright.daemon.service.user import USER

    for module in ("sane", "usb", "systemd"):
        if not find_spec(module):
            raise missing_extra("station", module)
    folder = folder and folder.expanduser().resolve()
    if root:
        write_files(root, folder, click.echo)
        return
    if os.geteuid() != 0:
        raise UsageError("only root can install a service; run this with sudo, or see its files with `--root DIR`")
    check_systemd()
    umask = os.umask(0o022)  # the service must be able to enter the folders that are made for it
    try:
        settings = write_files(Path("/"), folder, click.echo)
        start_service(settings, click.echo)
    finally:
        os.umask(umask)
    click.echo(f"The station is running. Press the scanner's button, and look in {settings.output.folder}.")
    click.echo(f"To manage those files and use `scanwright scan`, run `sudo adduser $USER {USER}` and log in again.")
