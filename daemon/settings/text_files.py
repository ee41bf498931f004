"""Text files as editors on any system save them."""

import codecs
import re
from collections.abc import Callable, Sequence
from pathlib import Path

from scanwright.engine.language.catalogue import Language
from scanwright.engine.language.code_pages import decode_legacy

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f]")
_UTF8_ACCENT = re.compile(rb"[a-z][\xc3-\xc5][\x80-\xbf][\0-\x7f]|[\0-\x7f][\xc3-\xc5][\x80-\xbf][a-z]")

Languages = Sequence[Language] | Callable[[bytes], Sequence[Language]]
"""That a file may be in; or, if it names them itself, what finds them in its bytes."""


class TextFileError(Exception):
    """The message names the file and the cause."""


def read_text(path: Path, most_bytes: int, languages: Languages = ()) -> str:
    """UTF-8, UTF-16 or UTF-32, or else a code page of the languages or Windows-1252. Lines end in a line feed alone."""
    try:
        with path.open("rb") as stream:
            data = stream.read(most_bytes + 1)
    except OSError as error:
        raise TextFileError(f"{path}: {(error.strerror or str(error)).lower()}") from error
    if len(data) > most_bytes:
        raise TextFileError(f"{path}: too large; the limit is {most_bytes >> 20} MB")
    try:
        text = _decoded(data, languages)
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        cause = "the encoding is mixed, or a code page that the language does not settle"
        raise TextFileError(f"{path}, line {line}: {cause}; save it as UTF-8") from error
    # Joining files leaves byte-order marks inside, and DOS tools end a file with Ctrl-Z.
    text = re.sub(r"\r*\n|\r", "\n", text.replace("\ufeff", "")).rstrip("\x1a\x00")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise TextFileError(f"{path}, line {line}: not plain text (it holds {control[0]!a}); save it as UTF-8 text")
    return text


def _decoded(data: bytes, languages: Languages) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    if len(data) % 2 == 0 and b"\0" in data.rstrip(b"\0"):
        # UTF-16 without a mark: spaces and line ends, at least, have a zero in their high byte.
        return data.decode("utf-16-le" if data[1::2].count(0) >= data[::2].count(0) else "utf-16-be")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # UTF-8 with a stray byte, all of whose accents a code page would garble. In a script that has every letter
        # beyond ASCII, a few pairs of bytes look like UTF-8 by chance.
        beyond = sum(byte > 127 for byte in data)
        whole = sum(len(letter.encode()) for letter in data.decode("utf-8", "ignore") if not letter.isascii())
        if 3 * whole >= 2 * beyond or _UTF8_ACCENT.search(data):
            raise
    return decode_legacy(data, languages(data) if callable(languages) else languages)
