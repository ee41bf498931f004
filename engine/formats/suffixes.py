"""The output formats and their file suffixes. This imports nothing heavy."""

from pathlib import PurePath
from typing import Literal, get_args

Format = Literal["pdf", "txt", "hocr", "alto", "json", "md", "csv"]

SUFFIXES: dict[str, str] = {name: f".{name}" for name in get_args(Format)}
_OTHER_SUFFIXES = {".html": "hocr", ".xml": "alto"}


def format_of(path: PurePath) -> str | None:
    """The format that a file name asks for, in any letter case."""
    return ({suffix: name for name, suffix in SUFFIXES.items()} | _OTHER_SUFFIXES).get(path.suffix.lower())
