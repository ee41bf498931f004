"""What the compressor is told about the reading of its page."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from scanwright.engine.records import Box, Bytes, Line

ReadBack = Callable[[Sequence[int], Bytes], list[str]]
"""Reads the lines with these numbers from a grey page of the scan's size, each by itself, and returns their texts."""


class PageText(NamedTuple):
    lines: Sequence[Line] = ()
    """The lines that gave words, in the scan's pixels. Each cell of a table is a line of its own."""
    unread: Sequence[Box] = ()
    read_back: ReadBack | None = None
    """None if the engine has no quick way to read a line again."""
