"""Lines that the network reads while the rest of their page is still being scanned.

Now and then the ink so far is laid out as if it were the page. What the network makes of each line is kept under the
line's pixels. After the last scanline the page is laid out afresh, and a line that is cut out to the very same pixels
is not read again. So a look, whenever it is taken, never changes the result.
"""

import time

from scanwright.engine.intake import Intake
from scanwright.engine.layout.page import find_layout
from scanwright.engine.network.decoding import Lattices
from scanwright.engine.recognition import Recogniser, strips_of

ROWS_BETWEEN_LOOKS = 256
IDLE_SHARE = 2.0
"""Times the last look's length that the scanner must have kept us waiting since. When it is ahead, looks only delay."""


class EarlyLines:
    def __init__(self, recogniser: Recogniser) -> None:
        self.recogniser = recogniser
        self.lattices: dict[bytes, Lattices] = {}
        self._rows_seen, self._idle_wanted = 0, 0.0

    def look(self, intake: Intake, idle: float) -> None:
        """Read the new lines if it is time. `idle` is the seconds for which the last band was waited for."""
        self._idle_wanted -= idle
        rows = len(intake.read.stream.dark)
        if not self.recogniser.voting or self._idle_wanted > 0 or rows < self._rows_seen + ROWS_BETWEEN_LOOKS:
            return
        began, ink = time.monotonic(), intake.read.ink
        layout = find_layout(ink, self.recogniser.classifiers.misfit)
        across = [line for region in layout.regions for line in region.lines if line.turn % 2 == 0]
        self.recogniser.read_ahead(strips_of(across, ink.grey if layout.grey is None else layout.grey), self.lattices)
        self._rows_seen, self._idle_wanted = rows, IDLE_SHARE * (time.monotonic() - began)
