"""What a line finder is: a page's ink goes in, and its lines come out, in no order yet."""

from collections.abc import Callable
from typing import NamedTuple

from scanwright.engine.layout.boxes import Boxes
from scanwright.engine.records import Blobs, Box, Bytes, Ink, TextLine


class FramedLines(NamedTuple):
    """What was found in the reading frame of one `turn`. The `rules` are the horizontal ones, levelled by `slope`."""

    turn: int
    slope: float
    lines: list[TextLine]
    rules: Boxes
    pictures: list[Box]


class FoundLines(NamedTuple):
    frames: list[FramedLines]
    """That of the upright page first."""
    skew: float
    grey: Bytes
    """The scan to read the lines from, with its halftone screens smoothed away."""
    blobs: Blobs
    """The page's own, turned upright."""


LineFinder = Callable[[Ink], FoundLines]
