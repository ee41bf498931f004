"""Separates paper from ink strip by strip, as soon as a strip's scanlines and its thresholded rows have both arrived.

Strips lie at fixed places, so the result does not depend on how the page was cut into bands. The work is put
off for as long as the page is pure black and white: if it stays so, it is nothing but its mask.
"""

from collections import deque

import numpy as np

from scanwright.engine.compress.separation import BLOCK, WHITE, Layers, separate
from scanwright.engine.ink.threshold import is_bilevel
from scanwright.engine.records import Bytes, Pixels

STRIP = 8 * BLOCK
"""Rows of cells that are worked at once."""


class _RowQueue:
    def __init__(self) -> None:
        self._bands: deque[Bytes] = deque()
        self.rows = 0

    def put(self, band: Bytes) -> None:
        self._bands.append(band)
        self.rows += len(band)

    def take(self, count: int, leave: int = 0) -> Bytes:
        """Return the next `count` rows, of which the last `leave` stay in the queue."""
        parts, missing = [], count
        while missing:
            band = self._bands.popleft()
            parts.append(band[:missing])
            if len(band) > missing:
                self._bands.appendleft(band[missing:])
            missing -= len(parts[-1])
        rows = np.concatenate(parts) if len(parts) > 1 else parts[0]
        if leave:
            self._bands.appendleft(rows[count - leave :])
        self.rows -= count - leave
        return rows


class LayerStream:
    """It keeps the thresholded rows that it is fed until they are used, so they must not change."""

    def __init__(self, step: int) -> None:
        self.step = step
        self._pixels, self._dark = _RowQueue(), _RowQueue()
        self._strips: list[Layers] = []
        self._last_paper = WHITE
        self._blank: Bytes | None = None
        self._bilevel: list[Bytes] | None = []
        """The scanlines so far, eight pixels a byte, until one is not black and white."""

    def feed(self, band: Pixels) -> None:
        if self._bilevel is not None:
            if band.ndim == 2 and is_bilevel(band):
                self._bilevel.append(np.packbits(band, axis=1))
                return
            for packed in self._bilevel:
                self._pixels.put(np.unpackbits(packed, axis=1, count=band.shape[1])[..., None] * np.uint8(255))
                self._advance()
            self._bilevel = None
        self._pixels.put(np.atleast_3d(band).copy())
        self._advance()

    def feed_dark(self, rows: Bytes) -> None:
        if self._blank is None:
            self._blank = np.zeros_like(rows[:1])
            self._dark.put(self._blank)  # every strip looks at a row above it and a row below
        self._dark.put(rows)
        self._advance()

    def finish(self) -> Layers | None:
        """Return the layers, or None for a page of pure black and white."""
        if self._bilevel is not None:
            return None
        assert self._blank is not None
        self.feed_dark(self._blank)
        if self._pixels.rows:
            self._separate(self._pixels.rows)
        fields, self._strips = [*zip(*self._strips, strict=True)], []
        return Layers(*(np.concatenate(fields.pop(0)) for _ in Layers._fields))  # each one's strips are freed in turn

    def _advance(self) -> None:
        while min(self._pixels.rows, self._dark.rows - 2) >= STRIP * self.step:
            self._separate(STRIP * self.step)

    def _separate(self, rows: int) -> None:
        dark = self._dark.take(rows + 2, leave=2)
        strip, self._last_paper = separate(self._pixels.take(rows), dark, self.step, self._last_paper)
        self._strips.append(strip)
