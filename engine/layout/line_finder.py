"""What a line finder is: a page's ink goes in, and its lines come out, in no order yet."""

from collections.abc import Callable
from typing import NamedTuple

from scanwright.engine.layout.boxes import Boxes
from scanwright.engine.records import Blobs, Box, Bytes, Ink, TextLine


class FoundLines(NamedTuple):
    lines: list[TextLine]
    turn: int
    skew: float
    rules: Boxes
    """The horizontal ones of the upright page, in the level coordinates of `slope`, which is the skew's, rounded."""
    slope: float
    pictures: list[Box]
    grey: Bytes
    """The scan to read the lines from, with its halftone screens smoothed away."""
    blobs: Blobs
    """The page's own, turned upright."""


LineFinder = Callable[[Ink], FoundLines]
