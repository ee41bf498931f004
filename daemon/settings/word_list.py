"""The user's own words: names, part numbers and jargon that no dictionary has."""

import re
import unicodedata
from pathlib import Path

from scanwright.daemon.errors import InputError
from scanwright.daemon.settings.text_files import TextFileError, read_text
from scanwright.engine.language.catalogue import parse_languages

_MOST_BYTES = 32 << 20
_COMMENT = re.compile(r"^\s*#.*", re.MULTILINE)
_SEPARATOR = re.compile(r'[\s;،؛，、；"\u200b]+|(?<!\d),|,(?!\d)')
"""A comma between digits belongs to a number."""


def read_word_list(path: Path, language: str = "eng") -> tuple[str, ...]:
    """Words one a line, or between spaces, commas or semicolons. A line that starts with # is a comment."""
    try:
        text = read_text(path, _MOST_BYTES, lambda _: parse_languages(language))
    except TextFileError as error:
        raise InputError(str(error)) from error
    words = _SEPARATOR.split(unicodedata.normalize("NFC", _COMMENT.sub("", text)))
    return tuple(dict.fromkeys(word for word in words if word))
