"""Measures the PDFs of any folder of pages: their size beside JPEG and cjb2, and how true they are to the scans.

    python -m tools.bench.compression PAGES [--set NAME] [--mode compact] [--damage blur] [--keep DIR]

Each subfolder is a set. Figures are means per page. *Images* are the bytes of a PDF's image streams and symbol
dictionaries; *shared* is the same when all the set's pages are in one file. cjb2 (djvulibre-bin) is run on sets that
are black and white. PSNR is of the grey page as PDFium renders it at the scan's size. Where pages have a
truth, the last columns are our word error in % on the scans and on those renderings, and its largest rise on a page.
"""

import io
import statistics
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple, get_args

import click
import numpy as np
import pikepdf
import pypdfium2
from PIL import Image, ImageFilter

from scanwright.drivers.images.files import ImageFile
from scanwright.drivers.images.kinds import SUFFIXES
from scanwright.drivers.images.pages import Scan
from scanwright.engine.formats.document import DocumentWriter
from scanwright.engine.reading.reader import Reader
from scanwright.engine.records import Compression
from scanwright.engine.scoring import score, together
from tools.bench.page_sets import truth_of

BLUR_INCHES = 1 / 150
HIGHEST_PSNR = 99.0
"""Stands for the infinite PSNR of an exact page, so that means exist."""


class Figures(NamedTuple):
    pdf: float
    images: float
    jpeg: float
    cjb2: float
    psnr: float


def image_bytes(path: Path) -> int:
    with pikepdf.open(path) as pdf:
        images = [item for item in pdf.objects if isinstance(item, pikepdf.Stream) and item.get("/Subtype") == "/Image"]
        dictionaries = [image.DecodeParms.get("/JBIG2Globals") for image in images if "/DecodeParms" in image]
        streams = {stream.objgen: stream for stream in [*images, *dictionaries] if stream is not None}
        return sum(len(stream.read_raw_bytes()) for stream in streams.values())


def rendered(path: Path, size: tuple[int, int]) -> Image.Image:
    """The first page, as the scan lay."""
    with pypdfium2.PdfDocument(path) as pdf:
        page = pdf[0]
        page.set_rotation(0)
        # Just under the true scale, since PDFium rounds the size up.
        image: Image.Image = page.render(scale=(size[0] - 0.01) / page.get_width()).to_pil().convert("RGB")
    return image.resize(size)


def cjb2_bytes(scan: Image.Image, scratch: Path) -> float:
    grey = np.asarray(scan.convert("L"))
    if np.any((grey > 0) & (grey < 255)):
        return float("nan")
    Image.fromarray(grey > 0).save(scratch / "page.pbm")
    subprocess.run(["cjb2", "-lossless", scratch / "page.pbm", scratch / "page.djvu"], check=True)
    return (scratch / "page.djvu").stat().st_size


def figures_of(scan: Image.Image, pdf: Path, shown: Image.Image, scratch: Path) -> Figures:
    jpeg = io.BytesIO()
    scan.save(jpeg, "JPEG", quality=75)
    error = np.mean(np.square(np.asarray(scan.convert("L"), np.float32) - np.asarray(shown.convert("L"))))
    psnr = 10 * np.log10(255**2 / error) if error else HIGHEST_PSNR
    return Figures(pdf.stat().st_size, image_bytes(pdf), jpeg.tell(), cjb2_bytes(scan, scratch), float(psnr))


def damaged(scan: Scan, damage: str | None) -> Scan:
    """Return the scan blurred, faded or reduced to a resolution, with a little grain."""
    if damage is None:
        return scan
    image, dpi = Image.fromarray(scan.pixels), scan.dpi
    if damage == "blur":
        image = image.filter(ImageFilter.GaussianBlur(BLUR_INCHES * dpi[0]))
    elif damage == "fade":
        image = image.filter(ImageFilter.GaussianBlur(0.8)).point(lambda level: 175 + level // 4)
    else:
        size = round(image.width * int(damage) / dpi[0]), round(image.height * int(damage) / dpi[1])
        image, dpi = image.resize(size, Image.Resampling.BOX), (float(damage), float(damage))
    grain = np.random.default_rng(0).normal(0, 2, image.size[::-1] + (1,) * (scan.pixels.ndim - 2))
    return Scan(np.clip(np.asarray(image) + grain, 0, 255).round().astype(np.uint8), dpi)


def measure(scans: Iterable[tuple[Path, Scan]], mode: Compression, language: str, folder: Path, scratch: Path) -> str:
    reader, text_reader = Reader(language, compression=mode), Reader(language, compression=None)
    figures, on_scans, on_pdfs = [], [], []
    with DocumentWriter({"pdf": scratch / "all.pdf"}) as whole_set:
        for path, scan in scans:
            reader.new_document()
            page, pdf = reader.read(scan.pixels, scan.dpi, scan.jpeg), folder / f"{path.stem}.pdf"
            with DocumentWriter({"pdf": pdf}) as alone:
                alone.add(page)
            whole_set.add(page)
            shown = rendered(pdf, (page.width, page.height)).convert("L" if scan.pixels.ndim == 2 else "RGB")
            figures.append(figures_of(Image.fromarray(scan.pixels), pdf, shown, scratch))
            if path.with_suffix(".txt").is_file():
                text_reader.new_document()
                again = page if np.array_equal(np.asarray(shown), scan.pixels) else text_reader.read(np.array(shown))
                on_scans.append(score(truth := truth_of(path), page.text, ignore_case=truth.isupper()))
                on_pdfs.append(score(truth, again.text, ignore_case=truth.isupper()))
    mean = Figures(*map(statistics.fmean, zip(*figures, strict=True)))
    row = f"{len(figures):5} {mean.pdf:9,.0f} {mean.pdf / mean.jpeg:6.3f} {mean.images:9,.0f}"
    row += f" {image_bytes(scratch / 'all.pdf') / len(figures):9,.0f} {mean.images / mean.cjb2:6.3f} {mean.psnr:5.1f}"
    if on_scans:
        worst = max(after.word_error - before.word_error for before, after in zip(on_scans, on_pdfs, strict=True))
        row += f" {together(on_scans).word_error:6.2f} {together(on_pdfs).word_error:6.2f} {worst:+6.1f}"
    return row.replace("nan", "  -")


def first_page(path: Path) -> Scan:
    with ImageFile(path, reread=True) as file:
        scan = file.page(0)
    assert isinstance(scan, Scan)  # with `reread`, every page is pixels
    return scan


@click.command(help=__doc__)
@click.argument("pages", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--set", "sets", multiple=True, help="Only this set; may be repeated.")
@click.option("--mode", "modes", type=click.Choice(get_args(Compression)), multiple=True, default=["faithful"])
@click.option("--language", "languages", multiple=True, metavar="SET=CODE", help="For sets that are not in English.")
@click.option("--damage", type=click.Choice(["blur", "fade", "100", "150", "200"]), help="Do this to each scan first.")
@click.option("--keep", type=click.Path(file_okay=False, path_type=Path), help="Keep the PDFs in DIR/MODE/SET.")
def main(
    pages: Path,
    sets: tuple[str, ...],
    modes: tuple[Compression, ...],
    languages: tuple[str, ...],
    damage: str | None,
    keep: Path | None,
) -> None:
    language_of = dict(pair.partition("=")[::2] for pair in languages)
    click.echo(f"{'set':12} {'mode':10} pages       PDF  /JPEG    images    shared  /cjb2  PSNR   scan    PDF  worst")
    for place in [pages, *sorted(path for path in pages.iterdir() if path.is_dir())]:
        name, paths = (
            place.resolve().name,
            [path for path in sorted(place.iterdir()) if path.suffix.lower() in SUFFIXES],
        )
        if not paths or (sets and name not in sets):
            continue
        for mode in modes:
            with tempfile.TemporaryDirectory() as scratch:
                folder = (keep or Path(scratch)) / mode / name
                scans = ((path, damaged(first_page(path), damage)) for path in paths)
                row = measure(scans, mode, language_of.get(name, "eng"), folder, Path(scratch))
            click.echo(f"{name:12} {mode:10} {row}")


if __name__ == "__main__":
    main()
