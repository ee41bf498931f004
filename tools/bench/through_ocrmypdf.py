"""Compares OCRmyPDF with our engine, OCRmyPDF with Tesseract, and `convert`.

    python -m tools.bench.through_ocrmypdf PAGES

The pages of the folder are joined into one PDF, which each reads with one job. Times are CPU seconds of the whole
command and its children. Word error is that of the text that comes with the result, and of the result's own text as
`pdftotext` gives it. Options after `--` go to OCRmyPDF.
"""

import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import click
import img2pdf

from scanwright.engine.scoring import score, together
from tools.bench.page_sets import find_sets, truth_of


def _cpu_seconds(command: list[str], folder: str) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    environment = os.environ | {"OMP_THREAD_LIMIT": "1", "OPENBLAS_NUM_THREADS": "1"}
    subprocess.run(command, cwd=folder, env=environment, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def _word_error(images: list[Path], text: str) -> float:
    pages = zip(images, text.split("\f"), strict=False)
    return together(score(truth_of(image), page) for image, page in pages).word_error


@click.command(help=__doc__)
@click.argument("pages", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("options", nargs=-1)
@click.option("--language", default="eng")
def main(pages: Path, options: tuple[str, ...], language: str) -> None:
    images = [image for images in find_sets(pages).values() for image in images]
    ocrmypdf = [sys.executable, "-m", "ocrmypdf", "-q", "-j1", "-l", language, *options, "--sidecar", "out.txt"]
    convert = [str(Path(sys.executable).with_name("scanwright")), "convert", "--jobs", "1", "--language", language]
    commands = {
        "convert": [*convert, "--format", "txt", "in.pdf", "-o", "out.pdf"],
        "OCRmyPDF with Scanwright": [*ocrmypdf, "--plugin", "ocrmypdf_scanwright", "in.pdf", "out.pdf"],
        "OCRmyPDF with Tesseract": [*ocrmypdf, "in.pdf", "out.pdf"],
    }
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.pdf").write_bytes(img2pdf.convert(list(map(str, images))))
        for name, command in commands.items():
            seconds = _cpu_seconds(command, folder)
            layer = subprocess.check_output(["pdftotext", "-raw", "out.pdf", "-"], cwd=folder, encoding="utf-8")
            text, pdf = (_word_error(images, one) for one in (Path(folder, "out.txt").read_text("utf-8"), layer))
            click.echo(f"{name}: {seconds:.1f} s; word error {text:.2f} % in the text, {pdf:.2f} % in the PDF")


if __name__ == "__main__":
    main()
