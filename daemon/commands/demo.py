"""See it work without a scanner: press a virtual one's button, get a PDF."""

import io
import logging
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from scanwright.daemon import options
from scanwright.daemon.errors import StationError

if TYPE_CHECKING:
    from scanwright.daemon.station.controls import Controls
    from scanwright.daemon.station.station import Station

JPEG_QUALITY = 75  # the usual default of scanning programs
LINES_SHOWN = 5


@click.command()
@click.option("--out-dir", type=options.FILE, default="scanwright-demo", show_default=True, help="The drop folder.")
def command(out_dir: Path) -> None:
    """Run the station on a built-in virtual scanner, press its button, and show what comes out.

    It needs no hardware and no SANE, and ignores your settings.
    """
    from scanwright.daemon.service.journal import start_log
    from scanwright.daemon.settings.schema import Settings
    from scanwright.daemon.station.controls import Controls
    from scanwright.daemon.station.reading.worker import await_engine
    from scanwright.daemon.station.station import Station
    from scanwright.drivers.scanner import VIRTUAL_PREFIX

    start_log(logging.WARNING, plain=True)
    with tempfile.TemporaryDirectory(prefix="scanwright-") as state_dir:
        wanted = {"device": VIRTUAL_PREFIX + state_dir, "scan": {"mode": "colour"}, "output": {"folder": out_dir}}
        settings = Settings.model_validate(wanted | {"state_dir": Path(state_dir)})
        settings.output.folder.mkdir(parents=True, exist_ok=True)
        station = Station(settings)
        controls = Controls(station)
        try:
            click.echo("Starting the station on a virtual scanner.")
            await_engine(station.start())
            _wait_for(station.has_searched_for_scanner, station, controls)
            click.echo("Pressing its button: an A4 page in colour at 300 dpi, which takes five seconds to scan.")
            Path(state_dir, "press").touch()
            _wait_for(lambda: controls.counters()["documents_delivered_total"] > 0, station, controls)
            _report(controls, settings.output.folder)
        finally:
            station.stop(hurry=lambda: True)


def _wait_for(condition: Callable[[], bool], station: "Station", controls: "Controls") -> None:
    while not condition():
        station.tend()
        if problems := controls.status().problems:
            raise StationError(f"the demo failed: {problems[0]}")
        time.sleep(0.05)


def _report(controls: "Controls", folder: Path) -> None:
    from PIL import Image

    from scanwright.drivers.sample_page import sample_page

    if controls.counters()["pages_unread_total"]:
        raise StationError("the demo failed: the page could not be read")
    (document,) = controls.archive.documents()
    pdf, jpeg = folder / document.files["pdf"], io.BytesIO()
    Image.fromarray(sample_page(colour=True)).save(jpeg, "JPEG", quality=JPEG_QUALITY)
    size, jpeg_size = pdf.stat().st_size / 1000, jpeg.tell() / 1000
    lines = [line for line in controls.archive.text(document.id).splitlines() if line]
    click.echo(f"\nPDF:   {pdf}")
    click.echo(
        f"Size:  {size:.0f} kB; the same scan as a JPEG is {jpeg_size:.0f} kB, {jpeg_size / size:.0f} times that"
    )
    click.echo(
        f"Wait:  {controls.counters()['last_wait_seconds']:.2f} s from the last scanline to the file in the folder"
    )
    click.echo("Read:  " + "\n       ".join(lines[:LINES_SHOWN]))
