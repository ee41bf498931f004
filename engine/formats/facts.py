"""What every format says about a document, and the one rule for characters that files cannot hold."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

RELEASE = "0.1.0"
"""The package's version. Asking `importlib.metadata` for it would take as long as writing a PDF of several pages."""

_UNWRITABLE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;"})


@dataclass(frozen=True)
class Facts:
    title: str | None
    created: datetime
    """With its time zone, in whole seconds."""


@dataclass(frozen=True)
class Note:
    """What the user should know about a document that was written, in a sentence or two."""

    text: str
    warning: bool = False
    """True if something of the original is not in the result."""
    source: Path | None = None
    """The input that it concerns, if only one."""
    partial: bool = False
    """True if a page could not be read, and was kept as it was."""


def language_tag(code: str) -> str:
    """Return the BCP 47 tag of one of the engine's language codes; any other code is taken to be a tag already."""
    from scanwright.engine.language.catalogue import LANGUAGES

    return LANGUAGES[code].bcp47 if code in LANGUAGES else code


def unread_language(code: str, named: Sequence[str], pages: Sequence[int]) -> Note:
    from scanwright.engine.language.catalogue import LANGUAGES

    where = f"page {pages[0]}" if len(pages) == 1 else f"{len(pages)} pages, from page {pages[0]} on,"
    what = f"The {LANGUAGES[code].name} text on {where} was not read, and a search will not find it."
    remedy = (
        f"Read it again with the language {'+'.join([code, *named])} or auto (--language, or the setting `language`)."
    )
    return Note(f"{what} {remedy}", warning=True)


def writable(text: str) -> str:
    """Replace control characters and lone surrogates, which come with file names that are not UTF-8."""
    return _UNWRITABLE.sub("\ufffd", text)


def xml_escaped(text: str) -> str:
    """Return the text escaped for element content, and for attributes in double quotes."""
    return writable(text).translate(_ESCAPES)
