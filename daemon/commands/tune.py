"""Learn a preprocessor from samples of pages that read badly."""

import sys
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

import click

from scanwright.daemon import options
from scanwright.daemon.errors import UsageError
from scanwright.engine.language.catalogue import parse_languages

if TYPE_CHECKING:
    from scanwright.engine.records import EngineName
    from scanwright.engine.tuning.tuner import Method


@click.command()
@click.argument("folder", type=options.FILE, metavar="SAMPLES")
@click.option("-o", "--output", type=options.FILE, required=True, metavar="KERNELS.json", help="Where the result goes.")
@click.option(
    "--seconds",
    type=click.IntRange(min=1),
    default=120,
    show_default=True,
    metavar="N",
    help="About how long to search.",
)
@options.language
@options.engine
@click.option(
    "--method",
    type=click.Choice(["cma", "td3"], case_sensitive=False),
    default="cma",
    show_default=True,
    help="The search: CMA-ES, or an actor-critic that needs the extra `train`.",
)
@click.option("--seed", type=click.IntRange(0, 2**31), default=0, metavar="N", help="Picks the samples to hold out.")
def command(
    folder: Path, output: Path, seconds: int, language: str, engine: "EngineName", method: "Method", seed: int
) -> None:
    """Learn a preprocessor from a folder of images (lines or pages), each with its text beside it as .txt.

    A quarter of the samples is held out, and KERNELS.report.html shows them before and after. Use the result with
    `convert --enhance KERNELS.json`, or as the setting `enhance`.
    """
    parse_languages(language)
    if output.suffix.lower() != ".json" or output.is_dir():
        raise UsageError(f"{output}: name a file that ends in .json after -o")

    from tqdm import tqdm

    from scanwright.daemon.compiling import compiling_announced
    from scanwright.daemon.sample_folder import read_samples
    from scanwright.engine.tuning.report import report_page, summary
    from scanwright.engine.tuning.tuner import engine_reading, load_search, tune

    search = load_search(method)
    samples = read_samples(folder)
    output.parent.mkdir(parents=True, exist_ok=True)
    # Made now, so that a folder that cannot be written is found out before the search, not after it.
    with tempfile.TemporaryDirectory(prefix=".tune-", dir=output.parent) as staging:
        with compiling_announced(lambda notice: print(f"scanwright: {notice}", file=sys.stderr)):
            read = engine_reading(language, engine)
        with tqdm(total=1, bar_format="Tuning {percentage:3.0f}% |{bar}| {elapsed}", leave=False, disable=None) as bar:
            outcome = tune(samples, read, search, seconds, seed=seed, progress=lambda share: bar.update(share - bar.n))
        report = output.with_suffix(".report.html")
        for path, text in ((output, outcome.kernels.to_json()), (report, report_page(outcome))):
            (staged := Path(staging, path.name)).write_text(text, encoding="utf-8", errors="replace")
            staged.replace(path)
    click.echo(f"{summary(outcome)}\nWrote {output}; the pictures are in {report}")
