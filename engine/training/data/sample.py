"""What a line network learns from."""

from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple

from scanwright.engine.records import Bytes, Floats


class Sample(NamedTuple):
    pixels: Bytes
    """A strip."""
    text: Sequence[str]
    """The text in the network's classes, from the left."""
    kind: str = ""
    """Words by which reports group the sample, such as its process and language."""
    spans: Floats | None = None
    """The frames between which each character lies. Only synthetic lines know them."""


LineSource = Callable[[Random], Sample]
