"""Options that several commands take, spelt as forgivingly as in the settings file."""

import re
from pathlib import Path

import click

from scanwright.engine.formats.suffixes import SUFFIXES

FILE = click.Path(path_type=Path, readable=False)
"""Not checked by click: whoever opens it knows better what to say, and with which exit code."""


def _formats(context: click.Context, option: click.Parameter, values: tuple[str, ...]) -> tuple[str, ...]:
    names = [name.lstrip(".") for value in values for name in re.split(r"[\s,+]+", value.lower()) if name]
    names = ["txt" if name == "text" else name for name in names]
    for name in names:
        if name not in SUFFIXES:
            raise click.BadParameter(f"'{name}' is not one of {', '.join(SUFFIXES)}.")
    return tuple(dict.fromkeys(names))


config = click.option("--config", type=FILE, metavar="FILE", help="The settings file, if not in a usual place.")
formats = click.option(
    "-f",
    "--format",
    "formats",
    multiple=True,
    callback=_formats,
    metavar="LIST",
    help=f"Any of {', '.join(SUFFIXES)}, joined by commas.  [default: pdf]",
)
language = click.option(
    "-l", "--language", default="eng", show_default=True, help="Such as eng, eng+deu or de; auto; or a trained pack."
)
engine = click.option(
    "--engine",
    type=click.Choice(["auto", "classic", "network"], case_sensitive=False),
    default="auto",
    show_default=True,
    help="Which reader to use; auto lets both vote.",
)
enhance = click.option("--enhance", type=FILE, metavar="KERNELS.json", help="Filters made by `scanwright tune`.")
