"""Read grey pages after thresholding them at 200 fixed levels, from nearly blank to nearly black.

    python -m tools.bench.sweep PAGE... [--engine classic]

This makes every degree of broken and clogged print, and fields of specks in between. The sweep fails if a page
crashes the engine, or takes ten times the median of its readable levels. Where a page has its truth beside it as
`.txt`, the word error at some levels is shown.
"""

import random
import statistics
import time
import traceback
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, get_args

import click
import numpy as np

from scanwright.engine import Reader
from scanwright.engine.records import Bytes, EngineName
from scanwright.engine.scoring import score
from tools.bench.page_sets import load_grey, truth_of

LEVELS = tuple(np.linspace(1, 255, 200).round().astype(int).tolist())
SLOW = 10  # times the median


class Trial(NamedTuple):
    level: int
    seconds: float
    text: str
    crash: str
    """The traceback, if there was one."""


def some_levels(count: int, seed: int) -> list[int]:
    """Return one level drawn from each of `count` equal stretches of the sweep."""
    draw = random.Random(seed)
    return [draw.choice(part.tolist()) for part in np.array_split(LEVELS, count)]


def sweep(reader: Reader, grey: Bytes, levels: Sequence[int]) -> Iterator[Trial]:
    for level in levels:
        page = (grey >= level).view(np.uint8) * np.uint8(255)
        reader.new_document()
        start, text, crash = time.process_time(), "", ""
        try:
            text = reader.read(page).text
        except Exception:
            crash = traceback.format_exc()
        yield Trial(level, time.process_time() - start, text, crash)


def usual_seconds(trials: Sequence[Trial]) -> float:
    """Return the median over the levels that leave any text; blank and black pages take no time."""
    return statistics.median([trial.seconds for trial in trials if trial.text] or [trial.seconds for trial in trials])


def faults(trials: Sequence[Trial]) -> list[str]:
    usual = usual_seconds(trials)
    crashes = [f"level {trial.level} crashed:\n{trial.crash}" for trial in trials if trial.crash]
    slow = [trial for trial in trials if trial.seconds >= SLOW * usual]
    return crashes + [f"level {trial.level} took {trial.seconds / usual:.1f} times the median" for trial in slow]


@click.command(help=__doc__)
@click.argument("pages", nargs=-1, required=True, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--engine", type=click.Choice(get_args(EngineName)), default="auto", show_default=True)
@click.option("--language", default="eng", show_default=True)
@click.option("--levels", type=click.IntRange(1, len(LEVELS)), default=len(LEVELS), help="Fewer make a seeded slice.")
@click.option("--seed", default=0)
def main(pages: tuple[Path, ...], engine: EngineName, language: str, levels: int, seed: int) -> None:
    reader, failed = Reader(language, engine=engine, compression=None), False
    reader.warm_up()
    for page in pages:
        trials = list(sweep(reader, load_grey(page).pixels, some_levels(levels, seed)))
        usual, slowest = usual_seconds(trials), max(trials, key=lambda t: t.seconds)
        click.echo(f"{page.name}: median {usual:.3f} CPU s, slowest {slowest.seconds:.3f} at level {slowest.level}")
        if page.with_suffix(".txt").is_file():
            shown = trials[:: max(len(trials) // 10, 1)]
            errors = (f"{trial.level}: {score(truth_of(page), trial.text).word_error:.1f}" for trial in shown)
            click.echo("  word error % by level  " + "  ".join(errors))
        for fault in faults(trials):
            click.echo(f"  {fault}")
            failed = True
    if failed:
        raise SystemExit(1)


if __name__ == "__main__":
    main()
