"""What the classic reader and the line networks both take and give: a page's lines, and the phrases of each."""

from typing import NamedTuple, Protocol

from scanwright.engine.records import Blobs, Bytes, Ints, TextLine
from scanwright.engine.search.tokens import Readings, Token
from scanwright.engine.shapes.page_shapes import PageShapes


class PageLines(NamedTuple):
    """The lines in reading order, and the page's ink. Its blobs and their shapes stand as they do after `turn`."""

    lines: list[TextLine]
    grey: Bytes
    turn: int
    blobs: Blobs
    shapes: PageShapes

    def clusters_for(self, line: TextLine) -> Ints | None:
        return self.shapes.clusters.of_blobs if line.turn == self.turn else None


class ReadPhrase(Protocol):
    tokens: list[Token]
    """The words that were chosen, with their boxes. Junk is among them."""

    @property
    def readings(self) -> Readings:
        """The lattice, and its best paths."""
