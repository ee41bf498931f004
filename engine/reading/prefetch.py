"""Runs the networks on the top of a page while the rest of it is still being scanned.

Now and then lines are sought in the ink so far, and each network's output is cached under its input's pixels. After the
last scanline the lines are found afresh, and one that is cut out to the very same pixels is not recognised again. So
prefetching, whenever it happens, never changes the result.
"""

import time
from typing import NamedTuple

from scanwright.engine.detector.line_detector import BandCache
from scanwright.engine.network.models import in_alphabets
from scanwright.engine.reading.document import Document
from scanwright.engine.recognition.recogniser import StripCache
from scanwright.engine.records import Ink

ROWS_BETWEEN_ROUNDS = 256
IDLE_SHARE = 2.0
"""Times the last round's length that the scanner must have kept us waiting since. Else a round only delays."""


class PageCache(NamedTuple):
    bands: BandCache
    strips: StripCache


class Prefetcher:
    """Fills the cache of one page."""

    def __init__(self) -> None:
        self.cache = PageCache({}, {})
        self._rows_seen, self._idle_wanted = 0, 0.0

    def is_due(self, rows: int, idle: float) -> bool:
        """`idle` is the seconds for which the last band was waited for."""
        self._idle_wanted -= idle
        return self._idle_wanted <= 0 and rows >= self._rows_seen + ROWS_BETWEEN_ROUNDS

    def prefetch(self, ink: Ink, document: Document) -> None:
        if not document.library.detector:
            return
        began, found = time.monotonic(), document.alphabetic.find_lines(ink)
        if not document.languages or in_alphabets(document.languages):
            rows = [line for line in found.lines if line.turn % 2 == 0]
            document.alphabetic.recogniser.prefetch(rows, found.grey, self.cache.strips)
        document.library.detector.prefetch(ink.grey, found, self.cache.bands)
        self._rows_seen, self._idle_wanted = len(ink.dark), IDLE_SHARE * (time.monotonic() - began)
