"""What `Page.picture` holds for a page of an existing PDF. Importing this needs no PDF library."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from scanwright.engine.formats.facts import Note
from scanwright.engine.records import Page

Replaced = Literal["content", "images", "text", "nothing"]


@dataclass(frozen=True)
class SourcePage:
    """The file must stay in place until the document is closed."""

    path: Path
    index: int
    """Counting from 0."""
    scan: Page | None = None
    """What was read from it, with the coded picture. None for a page that is kept as it is."""
    matrix: tuple[float, ...] = ()
    """From the scan's unit square to the page's user space."""
    replaces: Replaced = "content"
    """What the scan's picture takes the place of; or "text" if its text does. That is added in any case."""
    cut_out: bool = False
    """True if the scan is only a part of what the page showed, and the page is to get its size."""
    note: Note | None = None
    """What the user should know about this page."""
    shown: Page | None = None
    """For jpg and png, where the scan is not all that the page shows: a page with all of that as its scan."""
