"""What `Page.picture` holds for a page of an existing PDF. Importing this needs no PDF library."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from scanwright.engine.records import Page

Replaced = Literal["content", "images", "nothing"]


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
    """What the scan's picture takes the place of. Its text is added in any case."""
    cut_out: bool = False
    """True if the scan is only a part of what the page showed, and the page is to get its size."""
