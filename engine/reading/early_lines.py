"""Lines that the network reads while the rest of their page is still being scanned.

Now and then lines are sought in the ink so far. What the network makes of each is kept under the line's pixels. After
the last scanline the lines are found afresh, and one that is cut out to the very same pixels is not read again. So a
look, whenever it is taken, never changes the result.
"""

import time

from scanwright.engine.finder.learned_finder import LearnedFinder
from scanwright.engine.reading.intake import Intake
from scanwright.engine.reading.recogniser import Recogniser

ROWS_BETWEEN_LOOKS = 256
IDLE_SHARE = 2.0
"""Times the last look's length that the scanner must have kept us waiting since. When it is ahead, looks only delay."""


class EarlyLines:
    def __init__(self, recogniser: Recogniser, finder: LearnedFinder | None) -> None:
        self._find_lines, self._network, self._finder = recogniser.find_lines, recogniser.network, finder
        self._rows_seen, self._idle_wanted = 0, 0.0
        if self._network:
            self._network.ahead = {}  # of a page that was dropped

    def look(self, intake: Intake, idle: float) -> None:
        """Read the new lines if it is time. `idle` is the seconds for which the last band was waited for."""
        self._idle_wanted -= idle
        if not self._network or self._idle_wanted > 0 or (rows := intake.rows) < self._rows_seen + ROWS_BETWEEN_LOOKS:
            return
        began, found = time.monotonic(), self._find_lines(ink := intake.ink)
        self._network.read_ahead([line for line in found.lines if line.turn % 2 == 0], found.grey)
        if self._finder:
            self._finder.look_ahead(ink.grey, found)
        self._rows_seen, self._idle_wanted = rows, IDLE_SHARE * (time.monotonic() - began)
