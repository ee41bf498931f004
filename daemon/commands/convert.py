"""Make searchable PDFs or text from images, scanned PDFs and folders."""

import re
import signal
from pathlib import Path
from typing import TYPE_CHECKING

import click

from scanwright.daemon import options
from scanwright.daemon.batch.naming import Document, document_per_file, find_sources, one_document, with_numbered_names
from scanwright.daemon.batch.progress import Progress
from scanwright.daemon.batch.resuming import earlier_result, unfinished, without_results
from scanwright.daemon.errors import ExitCode, UsageError
from scanwright.daemon.pages.arranging import Sorting
from scanwright.daemon.settings.word_list import read_word_list
from scanwright.engine.formats.suffixes import needs_scan
from scanwright.engine.language.catalogue import parse_languages

if TYPE_CHECKING:
    from scanwright.daemon.dividing import Divide
    from scanwright.engine.records import Compression, EngineName


def _address(context: click.Context, option: click.Parameter, value: str | None) -> str | None:
    """Dask would take an address without a host for this machine's, and guess a missing port."""
    if value is None:
        return None
    parts = re.fullmatch(r"(?:(?:tcp|tls)://)?(?:[\w.-]+|\[[\w:.%]+\]):([0-9]{1,5})/?", value)
    if not parts or not 0 < int(parts[1]) < 1 << 16:
        raise click.BadParameter(f"'{value}' is no scheduler's address, such as tcp://HOST:8786 or tls://HOST:8786.")
    return value.removesuffix("/")


@click.command()
@click.argument("files", nargs=-1, required=True, type=options.FILE, metavar="FILE...")
@click.option("-o", "--output", type=options.FILE, metavar="OUT", help="One document; the suffix picks the format.")
@click.option("--out-dir", type=options.FILE, metavar="DIR", help="One document per file: DIR/<stem>.<format>.")
@options.formats
@options.language
@options.engine
@click.option(
    "--compression",
    type=click.Choice(["faithful", "compact", "no-symbols", "original"], case_sensitive=False),
    default="faithful",
    show_default=True,
    help="How a PDF stores the image.",
)
@click.option("--words", type=options.FILE, metavar="FILE", help="Names and terms to expect, one a line.")
@options.enhance
@click.option("--crop", is_flag=True, help="Show only the paper, without the lid; make a photographed sheet flat.")
@click.option(
    "--divide",
    type=click.Choice(["none", "items", "book"], case_sensitive=False),
    default="none",
    help="Make a page of each receipt or card on the glass, or two of an open book.",
)
@click.option("--separate", is_flag=True, help="With --divide items: a document for each, as <stem>-1 and so on.")
@click.option("--drop-blank", is_flag=True, help="Leave out pages that have no ink.")
@click.option("--split", is_flag=True, help="Begin a document at each PATCHT sheet, as <stem>-1 and so on.")
@click.option("--straighten", is_flag=True, help="Turn skewed pages until their lines are level.")
@click.option("--reread", is_flag=True, help="Read PDF pages that have text too, instead of keeping them as they are.")
@click.option("--skip-existing", is_flag=True, help="Resume a batch: make only the results that are not there yet.")
@click.option("--cluster", metavar="tcp://HOST:PORT", callback=_address, help="Read on this Dask cluster's workers.")
@click.option("-j", "--jobs", type=click.IntRange(min=1), metavar="N", help="Cores to use.  [default: all]")
@click.option("-q", "--quiet", is_flag=True, help="Print failures and warnings only.")
def command(
    files: tuple[Path, ...],
    output: Path | None,
    out_dir: Path | None,
    formats: tuple[str, ...],
    language: str,
    engine: "EngineName",
    compression: "Compression",
    words: Path | None,
    enhance: Path | None,
    crop: bool,
    divide: "Divide",
    separate: bool,
    drop_blank: bool,
    split: bool,
    straighten: bool,
    reread: bool,
    skip_existing: bool,
    cluster: str | None,
    jobs: int | None,
    quiet: bool,
) -> ExitCode:
    """Make searchable PDFs or text from images, scanned PDFs and folders of them.

    \b
    scanwright convert page1.jpg page2.jpg -o letter.pdf
    scanwright convert scans/ --out-dir read/ --format pdf,txt
    """
    parse_languages(language)  # a slip is reported before any work
    if separate and divide != "items":
        raise UsageError("--separate makes a document of each item, and needs `--divide items`")
    if cluster and (output or jobs):
        raise UsageError(
            "--cluster gives each file to a worker, so it takes `--out-dir DIR`, and neither -o nor --jobs"
        )
    if cluster:  # a missing extra is reported before a long list of files is made
        from scanwright.daemon.batch.cluster.client import convert_on
    own_words = read_word_list(words, language) if words else ()
    progress = Progress(quiet)
    other_inputs = [path for path in (words, enhance) if path]
    documents = _documents(files, output, out_dir, formats, other_inputs, skip_existing, separate or split, progress)
    if separate or split:
        documents = with_numbered_names(documents, [path for each in documents for path in each.files] + other_inputs)
    if skip_existing:
        documents = _left_to_do(documents, progress)

    from scanwright.daemon.batch.shares import divided, jobs_that_fit, survey

    shares, most_pixels = survey(documents, progress.failed)
    if not shares:
        return progress.exit_code
    cores = 1 if cluster else jobs or jobs_that_fit(most_pixels)
    shares = divided(shares, cores)
    jobs = min(cores, len(shares))

    from scanwright.daemon.batch.recipe import Recipe
    from scanwright.daemon.compiling import compiling_announced
    from scanwright.daemon.file_reading import Treatment
    from scanwright.engine.ink.enhance import load_kernels

    recipe = Recipe(
        language,
        engine,
        compression if any("pdf" in document.targets for document in documents) else None,
        own_words,
        load_kernels(enhance) if enhance else None,
        Treatment(crop, straighten, divide),
        reread,
        Sorting(drop_blank, split, separate),
        keep_scan=any(needs_scan(document.targets) for document in documents),
    )
    # Ending as on Ctrl-C removes half-written files and stops the workers.
    previous_handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        progress.start(sum(len(share.pages) for share in shares))
        if cluster:
            convert_on(cluster, recipe, shares, progress)
        else:
            with compiling_announced(progress.note):
                recipe.conversion(threads=min(cores, 2) if jobs == 1 else 1).run(shares, jobs, progress)
    finally:
        progress.stop()
        signal.signal(signal.SIGTERM, previous_handler)
    return progress.exit_code


def _left_to_do(documents: list[Document], progress: Progress) -> list[Document]:
    left = list(unfinished(documents))
    if done := len(documents) - len(left):
        progress.written += done  # so the exit code is that of a run which was never broken off
        progress.note(f"skipping {done} of {len(documents)}, whose results exist")
    return left


def _documents(
    files: tuple[Path, ...],
    output: Path | None,
    out_dir: Path | None,
    formats: tuple[str, ...],
    other_inputs: list[Path],
    resuming: bool,
    numbered: bool,
    progress: Progress,
) -> list[Document]:
    if (output is None) == (out_dir is None):
        raise UsageError("give either `-o OUT.pdf` for one document, or `--out-dir DIR` for one document per file")
    sources = find_sources(files, out_dir, progress.failed)
    if resuming and out_dir:
        sources = without_results(sources, out_dir)
    inputs = [source.path for source in sources] + other_inputs
    if output is not None:
        return [one_document(sources, output, formats, inputs)]
    assert out_dir is not None
    if out_dir.exists() and not out_dir.is_dir():
        raise UsageError(f"{out_dir} is a file; use -o for one document, or name a folder after --out-dir")

    def existing(targets: dict[str, Path]) -> Path | None:
        return earlier_result(targets, numbered) if resuming else None

    documents = document_per_file(sources, out_dir, formats or ("pdf",), inputs, existing)
    for document in documents:
        if document.renamed:
            progress.note(f"{document.files[0]} goes to {next(iter(document.targets.values()))}, as its name is taken")
    return documents
