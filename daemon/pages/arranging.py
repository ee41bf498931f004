"""From a row of pages to documents: blank pages are left out, and separators and items divide the rest.

The row is taken one page at a time, so a stack of any length can be written as it is read. This imports no engine.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeVar

Each = TypeVar("Each")


class Sorting(NamedTuple):
    """What the user wants done with a row of pages."""

    drop_blank: bool = False
    split: bool = False
    """Begin a new document at each separator sheet."""
    separate: bool = False
    """Make a document of each item on the glass."""


class Role(NamedTuple):
    """The part that one page plays in its row."""

    blank: bool = False
    separator: bool = False
    alone: bool = False
    """It is a document by itself."""
    first: bool = False
    """It begins a document."""


def documents(
    pages: Iterable[Each], role_of: Callable[[Each], Role], left_out: Callable[[Each], object] = lambda _: None
) -> Iterator[Iterator[Each]]:
    """Yield the pages of each document. If every page is blank or a separator, they all make one.

    A stack that went in face down must not vanish without a trace.
    """
    for _, run in itertools.groupby(_numbered(pages, role_of, left_out), key=lambda pair: pair[0]):
        yield (page for _, page in run)


def _numbered(
    pages: Iterable[Each], role_of: Callable[[Each], Role], left_out: Callable[[Each], object]
) -> Iterator[tuple[int, Each]]:
    """Yield each page that stays, with a number that it shares with the others of its document."""
    number, any_kept = 0, False
    dropped: list[Each] = []
    for page in pages:
        role = role_of(page)
        if role.separator or role.alone or role.first:
            number += 1
        if role.blank or role.separator:
            dropped.append(page)
        else:
            any_kept = True
            yield number, page
        if role.alone:
            number += 1
        while any_kept and dropped:
            left_out(dropped.pop(0))
    for page in dropped:
        yield 0, page
