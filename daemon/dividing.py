"""From one scan to the pages that are wanted of it: its items, a book's two pages, or a photographed sheet made flat.

Each is cut out and read as a scan of its own. OpenCV is loaded only when one of them is asked for.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Literal, NamedTuple

from scanwright.engine.language.cjk import count_in
from scanwright.engine.records import Dpi, Page, Pixels, Word
from scanwright.engine.sheet.straighten import straightened

if TYPE_CHECKING:  # the station delivers pages as images even if the engine cannot be loaded
    from scanwright.engine.reading.reader import Reader

Divide = Literal["none", "items", "book"]

_SURE, _SHORTEST_WORD = 0.8, 3
"""The confidence and the letters of a word that wood grain or a tablecloth does not give."""
_CLEAR = 0.96
"""The mean confidence of a photograph that needs no refocusing."""
_BETTER = 1.02
"""Times as many letters must be likely right, for the refocused picture to take the place of the true one."""
_AS_GOOD = 0.98
"""Of the photograph's likely right letters must the flat sheet have. Two readings of one text differ by less."""


class Piece(NamedTuple):
    page: Page
    pixels: Pixels | None = None
    """The pixels that it was read from, if they are not the scan's."""
    is_item: bool = False


def read_divided(
    pixels: Pixels, dpi: Dpi, reader: "Reader", divide: Divide, heartbeat: Callable[[], object]
) -> list[Piece]:
    """Return the pieces in reading order, upright and level. There are none if the scan is to stay whole."""
    if divide == "none":
        return []
    _use_one_thread()
    from scanwright.engine.sheet.book import find_pages
    from scanwright.engine.sheet.items import find_items
    from scanwright.engine.structure.directions import reads_from_the_right

    parts, pieces = (find_items if divide == "items" else find_pages)(pixels, dpi), []
    for part in parts:
        heartbeat()
        pieces.append(Piece(straightened(reader.read(part.pixels, dpi), part.pixels), part.pixels, divide == "items"))
    if divide == "items" or not parts:
        return pieces
    # The fuller page of a book says which way is up, also for a blank one or a table that is printed sideways.
    across = parts[1].middle - parts[0].middle
    ways = (0, 180) if abs(across.real) > abs(across.imag) else (90, 270)
    rotation = max(ways, key=lambda way: sum(len(piece.page.words) for piece in pieces if piece.page.rotation == way))
    pieces = [
        piece if piece.page.words else piece._replace(page=replace(piece.page, rotation=rotation)) for piece in pieces
    ]
    left_first = (across * 1j ** (rotation // 90)).real > 0
    return pieces[::-1] if left_first == reads_from_the_right(piece.page for piece in pieces) else pieces


def read_photographed(pixels: Pixels, dpi: Dpi, reader: "Reader", heartbeat: Callable[[], object]) -> Piece | None:
    """Return the flat sheet, or None if no printed sheet is seen or the photograph has words that the sheet lacks.

    Those beside the sheet may be on the same paper. And the edges of curled paper do not tell how its print runs.
    """
    _use_one_thread()
    from scanwright.engine.sheet.flattening import flattened
    from scanwright.engine.sheet.photographed import find_sheet
    from scanwright.engine.sheet.refocusing import refocused

    if not (sheet := find_sheet(pixels)):
        return None
    flat, flat_dpi = flattened(pixels, dpi, sheet)
    page = reader.read(flat, flat_dpi)
    if not (page.words or page.unread):
        return None
    heartbeat()
    taken = reader.read(pixels, dpi)
    if any(_is_sure(word) and not sheet.holds(word.box) for word in taken.words):
        return None
    is_clear = not page.unread and _likely_right(page) > _CLEAR * sum(len(word.text) for word in page.words)
    if not is_clear and (sharp := refocused(flat)) is not None:
        heartbeat()
        other = reader.read(sharp, (flat_dpi[0] * len(sharp) / len(flat),) * 2)
        if _likely_right(other) > _BETTER * _likely_right(page):
            page, flat = other, sharp
    return Piece(straightened(page, flat), flat) if _likely_right(page) >= _AS_GOOD * _likely_right(taken) else None


def _is_sure(word: Word) -> bool:
    return word.confidence >= _SURE and count_in(word.text, str.isalnum) >= _SHORTEST_WORD


def _likely_right(page: Page) -> float:
    return math.fsum(len(word.text) * word.confidence for word in page.words)


def _use_one_thread() -> None:
    """Turn OpenCV's threads off.

    The number of cores is the user's choice, and OpenCV's own threads do not survive a fork.
    """
    import cv2

    cv2.setNumThreads(0)
