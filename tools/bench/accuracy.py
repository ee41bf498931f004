"""Word error, character error and CPU time on a folder of pages with truth, beside Tesseract's.

    python -m tools.bench.accuracy PAGES --language french=fra --ignore-case receipts --worst 3

PAGES holds images with a `.txt` of the same name, or folders of such, each of which is a set. Every page is a document
of its own. Both engines get one thread, and their times include decoding the image. Ours leaves out loading the
engine, which a station does once; Tesseract's includes its start.
"""

import os
import resource
import shutil
import subprocess
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple, get_args

import click

from scanwright.engine import Reader
from scanwright.engine.records import EngineName
from scanwright.engine.scoring import Score, score, together
from tools.bench.page_sets import find_sets, load_grey, truth_of


class Result(NamedTuple):
    scores: dict[str, Score]
    seconds: float
    """The CPU seconds for each page."""

    def __str__(self) -> str:
        total = together(self.scores.values())
        return f"{total.word_error:9.2f}{total.character_error:9.2f}{self.seconds:9.3f}"


def _cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def read_ours(reader: Reader, image: Path) -> str:
    scan = load_grey(image)
    reader.new_document()
    return reader.read(scan.pixels, scan.dpi).text


def read_tesseract(language: str, image: Path) -> str:
    command = ["tesseract", str(image.resolve()), "stdout", "-l", language]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"OMP_THREAD_LIMIT": "1"})
    if done.returncode:
        raise click.ClickException(f"tesseract failed on {image}: {' '.join(done.stderr.split())}")
    return done.stdout


def measure(read: Callable[[Path], str], pages: list[Path], ignore_case: bool, keep: Path | None) -> Result:
    start = _cpu_seconds()
    texts = [read(page) for page in pages]
    seconds = (_cpu_seconds() - start) / len(pages)
    scores = {}
    for page, text in zip(pages, texts, strict=True):
        scores[page.name] = score(truth_of(page), text, ignore_case=ignore_case)
        if keep:
            keep.mkdir(parents=True, exist_ok=True)
            (keep / f"{page.stem}.txt").write_text(text, encoding="utf-8")
    return Result(scores, seconds)


@click.command(help=__doc__)
@click.argument("folder", metavar="PAGES", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--engine", type=click.Choice(get_args(EngineName)), default="auto", show_default=True)
@click.option("--adaptation/--no-adaptation", default=True, help="Learn each page's fonts and names.")
@click.option("--language", "languages", multiple=True, metavar="[SET=]CODES", help="For one set or all; default eng.")
@click.option("--ignore-case", multiple=True, metavar="SET", help="A set whose truth is all in one case.")
@click.option("--set", "chosen", multiple=True, metavar="SET", help="Only these sets.")
@click.option("--tesseract/--no-tesseract", default=True, help="Run Tesseract on the same pages.")
@click.option("--worst", default=0, help="List so many of each set's worst pages.")
@click.option("--keep", type=click.Path(file_okay=False, path_type=Path), help="Write our texts into this folder.")
def main(
    folder: Path,
    engine: EngineName,
    adaptation: bool,
    languages: tuple[str, ...],
    ignore_case: tuple[str, ...],
    chosen: tuple[str, ...],
    tesseract: bool,
    worst: int,
    keep: Path | None,
) -> None:
    sets = find_sets(folder)
    language_of = dict(choice.rpartition("=")[::2] for choice in languages)
    if not sets:
        raise click.UsageError(f"{folder} holds no image with a .txt beside it")
    if unknown := {*chosen, *ignore_case, *language_of} - {*sets, ""}:
        raise click.UsageError(f"no set is named {', '.join(sorted(unknown))}; there are {', '.join(sets)}")
    if tesseract and not shutil.which("tesseract"):
        raise click.UsageError("tesseract is not installed; install tesseract-ocr, or pass --no-tesseract")
    columns = f"{'word %':>9}{'char %':>9}{'CPU s':>9}"
    click.echo(f"{'':18}{'Scanwright':>27}" + (f"{'Tesseract':>27}" if tesseract else ""))
    click.echo(f"{'set':12}{'pages':>6}{columns}" + (columns if tesseract else ""))
    for name in chosen or sets:
        pages, language = sets[name], language_of.get(name, language_of.get("", "eng"))
        reader = Reader(language, engine=engine, compression=None, adapt=adaptation)
        reader.warm_up()
        ours = measure(partial(read_ours, reader), pages, name in ignore_case, keep and keep / name)
        theirs = measure(partial(read_tesseract, language), pages, name in ignore_case, None) if tesseract else ""
        click.echo(f"{name:12}{len(pages):6}{ours}{theirs}")
        for page, result in sorted(ours.scores.items(), key=lambda item: -item[1].unmatched)[:worst]:
            click.echo(f"{'':18}{result.word_error:9.2f}{result.character_error:9.2f}  {page}")


if __name__ == "__main__":
    main()
