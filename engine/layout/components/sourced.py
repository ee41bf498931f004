"""Blobs that remember where in the page's ink they came from, while layout drops, cuts and remakes them."""

from typing import NamedTuple

import numpy as np

from scanwright.engine.ink.blobs import concatenate, select
from scanwright.engine.layout.groups import Indices
from scanwright.engine.records import Blobs, Flags, Ints


class Sourced(NamedTuple):
    blobs: Blobs
    source: Ints
    """Each blob's index in the page's ink, or -1."""

    def only(self, chosen: Flags | Indices) -> "Sourced":
        return Sourced(select(self.blobs, chosen), self.source[chosen])

    def adding(self, made: list[Blobs]) -> "Sourced":
        blobs = concatenate([self.blobs, *made]) if made else self.blobs
        return Sourced(blobs, np.append(self.source, np.full(len(blobs.left) - len(self.source), -1, np.int32)))
