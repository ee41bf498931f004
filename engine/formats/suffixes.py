"""The output formats and their file suffixes. This imports nothing heavy."""

from collections.abc import Iterable
from pathlib import Path, PurePath
from typing import Literal, get_args

Format = Literal["pdf", "txt", "hocr", "alto", "json", "md", "csv", "jpg", "png"]
PAGE_FORMATS = ("jpg", "png")
"""These hold the scan itself, in a file for each page."""

SUFFIXES: dict[str, str] = {name: f".{name}" for name in get_args(Format)}
_OTHER_SUFFIXES = {".html": "hocr", ".xml": "alto", ".jpeg": "jpg"}


def format_of(path: PurePath) -> str | None:
    """Return the format that a file name asks for, in any letter case."""
    return ({suffix: name for name, suffix in SUFFIXES.items()} | _OTHER_SUFFIXES).get(path.suffix.lower())


def needs_scan(formats: Iterable[str]) -> bool:
    """Return whether pages must be read with `keep_scan` to be written in these formats."""
    return any(name in PAGE_FORMATS for name in formats)


def page_files(target: Path, count: int) -> list[Path]:
    """Return the files of so many pages: the target itself for one, and `name-001.jpg` onwards for several."""
    if count == 1:
        return [target]
    digits = max(3, len(str(count)))
    return [target.with_name(f"{target.stem}-{number:0{digits}}{target.suffix}") for number in range(1, count + 1)]
