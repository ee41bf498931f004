"""The records that pass between the stages.

Coordinates are pixels of the scan: x to the right, y down, the origin at the top left corner of the first pixel.
Ranges are half open. The one exception is `TextLine`, which lies in the *reading frame* of its `turn`: the scan
turned that many quarter turns clockwise, `np.rot90(scan, -turn)`, so that its text runs left to right.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.line_breaks import joined_lines

Bytes = NDArray[np.uint8]
Ints = NDArray[np.int32]
Floats = NDArray[np.float32]
Flags = NDArray[np.bool_]
Pixels = Bytes
"""Scanlines, (height, width) grey or (height, width, 3) RGB; 0 is black."""
Point = tuple[float, float]
Dpi = tuple[float, float]
"""Pixels per inch across and down. It sizes the PDF page; text size is always measured from the ink."""

EngineName = Literal["auto", "classic", "network"]
Compression = Literal["faithful", "compact", "no-symbols", "original"]
BlockKind = Literal["text", "table", "picture"]


class Box(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int


def enclosing(boxes: Sequence[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


class Blobs(NamedTuple):
    """Connected pieces of ink. Blob i is the runs `first_run[i]:first_run[i + 1]`, sorted by row, then column."""

    left: Ints
    top: Ints
    right: Ints
    bottom: Ints
    area: Ints
    light: Flags
    """True for light ink on a dark ground; its runs are then the light pixels."""
    first_run: Ints
    run_y: Ints
    run_left: Ints
    run_right: Ints


class Outlines(NamedTuple):
    """Closed paths along pixel edges, with the ink on their right hand.

    Blob i has the outlines `first_outline[i]:first_outline[i + 1]`: its outer one, then those of its holes.
    Outline j turns at the corners `first_corner[j]:first_corner[j + 1]`.
    """

    first_outline: Ints
    first_corner: Ints
    x: Ints
    y: Ints


class Uncoloured(NamedTuple):
    """Some of a page's rows, as they would be without their coloured ink."""

    rows: Ints
    grey: Bytes


@dataclass
class Ink:
    """A whole page after the last scanline."""

    grey: Bytes
    dark: Bytes
    """The thresholded page, 1 where dark. Its 8-connected components are exactly the blobs that are not light."""
    blobs: Blobs
    cluster: Ints
    """Each blob's glyph cluster, or -1 for a blob too large or too small to be a glyph."""
    uncoloured: tuple[Uncoloured, ...] = ()


@dataclass(frozen=True, eq=False)
class TextLine:
    """One stretch of text on one baseline, as layout hands it to the readers. A table cell is a line of its own."""

    turn: int
    left: int
    right: int
    baseline_x: Floats
    baseline_y: Floats
    """The baseline (the lower edge of an x) sampled at ascending `baseline_x`, to be interpolated linearly."""
    x_height: float
    ascent: float
    """Height of capitals and ascenders above the baseline. Of the two heights, one not seen is estimated."""
    descent: float
    light: bool
    blobs: Blobs
    """The line's ink, accents and punctuation included and rules taken off, sorted by left edge."""
    source: Ints
    """Each blob's index in the page's `Ink`, or -1 for one that layout cut or made."""
    space_before: Floats
    """How likely a word space lies before each blob: 0 or 1 when sure, in between for a fuzzy space."""
    pitch: float = 0.0
    """The width of a character cell in fixed-pitch text; 0 for proportional text."""
    starts_paragraph: bool = False
    continues_row: bool = False
    """True when it goes on the previous line's row of output, as the next cell of a table does."""
    drop_cap: bool = False
    """True for a large initial, which belongs to the first word of the next line."""
    detector_score: float = 0.0
    """How sure the line detector is that this is text; 0 for a component line. A detected line's blobs are only those
    that lie free in it."""
    scan: Bytes | None = None
    """The pixels to read it from, if not the layout's, which may have a stamp in them or small print smoothed away."""
    strip_filter: Literal["sharpen", "smooth"] | None = None
    """The filter with which the network reads it better, if it is out of focus or lies on a screen of dots."""
    words: int = 0
    """About how many words it has."""
    vertical: bool = False
    """True for a column of upright characters. In its frame they lie on their sides, and its ascent is its width."""
    number: int = -1
    """In a `Layout`, the index that the line, or the one that it was cut from, had before it was ordered."""

    @property
    def is_detected(self) -> bool:
        return self.detector_score > 0

    @property
    def length(self) -> float:
        """The line's length in ascents."""
        return (self.right - self.left) / self.ascent

    @property
    def upright_turn(self) -> int:
        """The turn at which its characters stand upright."""
        return (self.turn + self.vertical) % 4


@dataclass
class Region:
    """A block that layout found, with its lines in reading order."""

    box: Box
    lines: list[TextLine] = field(default_factory=list)
    """A picture has none."""


@dataclass
class Layout:
    turn: int
    """Quarter turns clockwise that bring the page upright."""
    skew: float
    """Degrees by which the lines of the upright page fall to the right."""
    regions: list[Region]
    """The blocks, in reading order."""
    grey: Bytes
    """The scan, with any halftone screens smoothed away."""

    @property
    def lines(self) -> list[TextLine]:
        return [line for region in self.regions for line in region.lines]


@dataclass(frozen=True)
class Word:
    text: str
    box: Box
    confidence: float
    """The estimated chance that the text is right, from 0 to 1."""
    start: Point
    end: Point
    """Where the word's baseline begins and ends, in reading direction."""
    joined: bool = False
    """True where no space parts it from the word before, as in Chinese, Japanese and Thai."""


def text_of(words: Iterable[Word]) -> str:
    return "".join(word.text if word.joined else " " + word.text for word in words).removeprefix(" ")


@dataclass(frozen=True)
class Line:
    """A row of words; in a table, the whole row."""

    words: tuple[Word, ...]
    box: Box
    ascent: float
    descent: float
    starts_paragraph: bool = False

    @property
    def text(self) -> str:
        return text_of(self.words)


@dataclass(frozen=True)
class Cell:
    """A cell of a table that holds text. Rows and columns count from 0."""

    row: int
    column: int
    row_span: int
    column_span: int
    lines: tuple[Line, ...]
    """The cell's parts of the table's lines."""

    @property
    def box(self) -> Box:
        return enclosing([line.box for line in self.lines])

    @property
    def text(self) -> str:
        return joined_lines(line.text for line in self.lines)


@dataclass(frozen=True)
class Block:
    kind: BlockKind
    box: Box
    lines: tuple[Line, ...] = ()
    cells: tuple[Cell, ...] = ()
    """A table's cells, row by row. They hold the words of its lines once more."""


@dataclass(frozen=True)
class Page:
    """A page that has been read. It can be pickled, and is small unless it was to keep its scan."""

    width: int
    height: int
    dpi: Dpi
    blocks: tuple[Block, ...] = ()
    """The blocks, in reading order."""
    rotation: int = 0
    """Degrees clockwise that bring the page upright: 0, 90, 180 or 270."""
    skew: float = 0.0
    """Degrees by which the lines of the upright page fall to the right."""
    languages: tuple[str, ...] = ()
    crop: Box | None = None
    """The part that a PDF shows; None for all of it."""
    picture: object = None
    """The coded image for `DocumentWriter`, opaque to callers; None when the page was read for its text alone."""
    unread: tuple[Box, ...] = ()
    """Ink that looks like text, but gave no words."""
    straight: bool = False
    """True when a PDF is to turn the picture by `skew`, so that its lines are level."""
    missing_language: str = ""
    """The code of a language that was seen on the page and not read, since none that was named has its script."""
    scan: object = None
    """The scan without loss, for the formats jpg and png, opaque to callers; None unless the reader was to keep it."""

    @property
    def words(self) -> list[Word]:
        return [word for block in self.blocks for line in block.lines for word in line.words]

    @property
    def text(self) -> str:
        """A line of text for each line of the page, and an empty one between paragraphs."""
        rows = [
            ("\n" if number == 0 or line.starts_paragraph else "") + line.text + "\n"
            for block in self.blocks
            for number, line in enumerate(block.lines)
        ]
        return "".join(rows).removeprefix("\n")
