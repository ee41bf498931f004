"""Draw what each stage of the engine decided about a page."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from scanwright.daemon import options
from scanwright.daemon.errors import UsageError, one_line

if TYPE_CHECKING:
    from scanwright.engine.records import EngineName


@click.command()
@click.argument("file", type=options.FILE)
@click.option("-o", "--output", type=options.FILE, metavar="OUT.html", help="[default: <stem>.inspect.html]")
@click.option("--page", "number", type=click.IntRange(min=1), default=1, metavar="N", help="Of a TIFF or a PDF.")
@options.language
@options.engine
@options.enhance
def command(
    file: Path, output: Path | None, number: int, language: str, engine: "EngineName", enhance: Path | None
) -> None:
    """Write one HTML page with a picture of each stage: threshold, blobs, clusters, blocks, baselines, chops, words."""
    from scanwright.drivers.images.files import ImageFile
    from scanwright.drivers.images.pages import Scan

    output = output or Path(f"{file.stem}.inspect.html")
    with ImageFile(file, reread=True) as pages:
        if number > len(pages):
            raise UsageError(f"{file} has no page {number}; its last is {len(pages)}")
        scan = pages.page(number - 1, "colour" if enhance else "grey")
    assert isinstance(scan, Scan)
    if output.is_dir() or (output.exists() and output.samefile(file)):
        raise UsageError(f"{output} is a folder or the input itself; name an HTML file after -o")

    from scanwright.daemon.batch.progress import Progress
    from scanwright.daemon.compiling import compiling_announced
    from scanwright.engine.inspection.report import inspection_page
    from scanwright.engine.inspection.trace import trace
    from scanwright.engine.reading.reader import Reader

    with compiling_announced(Progress(quiet=False).note):
        reader = Reader(language, engine=engine, compression=None, enhance=enhance)
        html = inspection_page(one_line(file.name), *trace(reader, scan.pixels, scan.dpi))
    output.parent.mkdir(parents=True, exist_ok=True)
    output.write_text(html, encoding="utf-8")
    click.echo(output)
