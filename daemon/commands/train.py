"""Train a pack for your own fonts and words."""

from pathlib import Path

import click

from scanwright.daemon import options
from scanwright.daemon.errors import InputError, UsageError
from scanwright.engine.language.catalogue import parse_languages

FONT_SUFFIXES = (".ttf", ".otf", ".ttc", ".pfb", ".pcf", ".pcf.gz", ".bdf")


def _font_files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    files = sorted(file for file in path.rglob("*") if file.name.lower().endswith(FONT_SUFFIXES))
    if not (files := [file for file in files if not file.name.startswith(".")]):
        raise InputError(f"{path} holds no font files ({', '.join(FONT_SUFFIXES)}).")
    return files


@click.command()
@click.argument("fonts", nargs=-1, type=options.FILE)
@click.option("-o", "--output", type=options.FILE, required=True, metavar="PACK", help="The folder to make.")
@click.option("--words", type=options.FILE, metavar="FILE", help="A word list: names, jargon, part numbers.")
@click.option(
    "-l", "--language", default="eng", show_default=True, help="What the pages are in, such as deu or eng+fra."
)
@click.option(
    "--minutes",
    type=click.FloatRange(min=0, min_open=True, max=100_000),
    default=5,
    show_default=True,
    metavar="N",
    help="How long to train the network.",
)
@click.option("--seed", type=click.IntRange(min=0), default=0, metavar="N", help="Picks the training lines.")
def command(
    fonts: tuple[Path, ...], output: Path, words: Path | None, language: str, minutes: float, seed: int
) -> None:
    """Train a pack from FONTS (files, or folders of them) and a word list; either alone will do.

    Use it with `convert --language PACK`, or as the setting `language`. Training needs the extra `train`; using a pack
    does not.
    """
    languages = parse_languages(language)
    if not languages or any(one.pack for one in languages):
        raise UsageError("Name the language that the pack builds on, such as eng; not auto, nor another pack.")
    if not fonts and not words:
        raise UsageError("There is nothing to train on: give font files, or --words FILE, or both.")

    from tqdm import tqdm

    from scanwright.daemon.settings.word_list import read_word_list
    from scanwright.engine.training.data.font_files import FontError
    from scanwright.engine.training.pack import ordinary_fonts, train_pack

    files = list(dict.fromkeys(file for path in fonts for file in _font_files(path)))
    listed = read_word_list(words, language) if words else ()
    if words and not listed:
        raise InputError(f"{words} holds no words.")
    if files and not ordinary_fonts():
        notice = "no ordinary fonts are installed, so the pack will read little but its own. Install fonts-liberation."
        click.echo(f"scanwright: {notice}", err=True)

    with tqdm(total=1, bar_format="{desc} {percentage:3.0f}% |{bar}| {elapsed}", leave=False, disable=None) as bar:

        def show(stage: str, share: float) -> None:
            bar.set_description_str(f"Training the {stage}", refresh=False)
            bar.n = share
            bar.refresh()

        try:
            train_pack(output, files, listed, languages, 60 * minutes, seed, show)
        except FontError as error:
            raise InputError(str(error)) from error
    click.echo(f"Wrote the pack (fonts: {len(files)}, words: {len(listed)}). Use it with --language {output.resolve()}")
