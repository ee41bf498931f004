"""Scanlines in, finished blobs out, while the rest of the page is still to come.

Rows are worked in slabs of a fixed height at fixed places, whatever bands they arrived in, so the result cannot
depend on the cut. A row is final at most SLAB + CONTEXT rows after it was fed.
"""

from typing import NamedTuple

import numpy as np

from scanwright.engine.ink.blobs import concatenate, no_blobs
from scanwright.engine.ink.components import Components, find_runs
from scanwright.engine.ink.nesting import with_light_blobs
from scanwright.engine.ink.threshold import CONTEXT, Threshold
from scanwright.engine.records import Blobs, Bytes

SLAB = 256  # rows: enough to outweigh the context that is measured twice, and 2 cm of the head's travel at 300 dpi


class InkBatch(NamedTuple):
    blobs: Blobs
    """The blobs that were completed. A page's blobs are numbered in the order in which they come out."""
    dark: Bytes
    """The thresholded rows that became final."""


class InkStream:
    """The ink of one page. After `finish`, `grey`, `dark` and `blobs` hold all of it."""

    def __init__(self, width: int) -> None:
        rows = min(2 * width, 8192)  # any sheet of paper; memory that is never touched costs nothing
        self._grey, self._dark = np.empty((rows, width), np.uint8), np.empty((rows, width), np.uint8)
        self._fed = self._final = 0
        self._threshold = Threshold()
        self._components = Components()
        self._parts: list[Blobs] = []
        self._nothing = no_blobs()

    @property
    def grey(self) -> Bytes:
        return self._grey[: self._fed]

    @property
    def dark(self) -> Bytes:
        return self._dark[: self._final]

    @property
    def blobs(self) -> Blobs:
        if len(self._parts) != 1:
            self._parts = [concatenate(self._parts)]
        return self._parts[0]

    def feed(self, band: Bytes) -> InkBatch:
        width = self._grey.shape[1]
        end = self._fed + len(band)
        if end > len(self._grey):
            grey, dark = np.empty((2 * end, width), np.uint8), np.empty((2 * end, width), np.uint8)
            grey[: self._fed], dark[: self._final] = self.grey, self.dark
            self._grey, self._dark = grey, dark
        self._grey[self._fed : end] = band
        self._fed = end
        return self._advance((end - CONTEXT) // SLAB * SLAB, last=False)

    def finish(self) -> InkBatch:
        return self._advance(self._fed, last=True)

    def _advance(self, end: int, last: bool) -> InkBatch:
        start, parts = self._final, []
        for top in range(start, end, SLAB):
            self._final = min(top + SLAB, end)
            rows = self._dark[top : self._final]
            self._threshold.apply(self.grey, top, rows)
            open_row = end if last and self._final == end else self._final - 1
            parts.append(with_light_blobs(self._components.add(find_runs(rows, top), open_row), self.dark))
        if not parts:
            return InkBatch(self._nothing, self.dark[start:])
        self._parts.append(parts[0] if len(parts) == 1 else concatenate(parts))
        return InkBatch(self._parts[-1], self.dark[start:])
