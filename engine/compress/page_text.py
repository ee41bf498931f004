"""What the compressor is told about the reading of its page. Boxes are in the scan's pixels."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from scanwright.engine.records import Box, Bytes


class ReadLine(NamedTuple):
    """A line that gave words. Each cell of a table is a line of its own."""

    ascent: float
    words: Sequence[str]
    boxes: Sequence[Box]
    confidences: Sequence[float]


class PageText(NamedTuple):
    lines: Sequence[ReadLine] = ()
    unread: Sequence[Box] = ()
    read_back: Callable[[int, Bytes], list[str]] | None = None
    """Returns the words of the line with that number, as read from a grey page of the scan's size. None if the engine
    has no quick way to read a line again."""

    @property
    def boxes(self) -> list[Box]:
        """The boxes of all words."""
        return [box for line in self.lines for box in line.boxes]
