"""A page's lines, in no order yet, with what the reading order must know of the page."""

from typing import NamedTuple

from scanwright.engine.layout.boxes import Boxes
from scanwright.engine.records import Blobs, Box, Bytes, TextLine


class FoundLines(NamedTuple):
    lines: list[TextLine]
    turn: int
    skew: float
    rules: Boxes
    """The horizontal rules of the upright page, in the level coordinates of `slope`, which is the skew's, rounded."""
    slope: float
    pictures: list[Box]
    grey: Bytes
    """The scan to read the lines from, with its halftone screens smoothed away."""
    blobs: Blobs
    """The page's blobs, turned upright."""
