"""A page's glyph clusters with the static classifier's choices for each, made once and only when wanted."""

import numpy as np

from scanwright.engine.ink.blobs import select
from scanwright.engine.ink.outlines import trace_blobs
from scanwright.engine.records import Blobs, Ints
from scanwright.engine.shapes.clusters import GlyphClusters, distinct
from scanwright.engine.shapes.static import CHOICES, classify_blobs
from scanwright.engine.shapes.tables import Tables


class PageShapes:
    def __init__(self, tables: Tables) -> None:
        self.clusters = GlyphClusters()
        self.tables = tables
        self.choices = np.zeros(0, CHOICES)
        """Each cluster's choices; a count of 0 where it has not been classified."""

    def add(self, blobs: Blobs, classify_now: bool) -> None:
        """Take the page's next blobs."""
        first_cluster, first_blob = self.clusters.count, self.clusters.blob_count
        self.clusters.add(blobs)
        if self.clusters.count > len(self.choices):
            self.choices = np.concatenate([self.choices, np.zeros(self.clusters.count, CHOICES)])
        if classify_now and self.clusters.count > first_cluster:
            new = np.arange(first_cluster, self.clusters.count)
            self._classify(new, blobs, self.clusters.leaders(new) - first_blob)

    def upright(self, blobs: Blobs, turn: int, tables: Tables) -> "PageShapes":
        """Return the shapes of the page's blobs after `turn`, for those tables: these, if their work still applies."""
        if not turn and tables is self.tables:
            return self
        (shapes := PageShapes(tables)).add(blobs, classify_now=False)
        return shapes

    def classify(self, clusters: Ints, page_blobs: Blobs) -> None:
        """See that those clusters have their choices. -1 stands for no cluster."""
        clusters = clusters[clusters >= 0]
        if len(wanted := clusters[self.choices["count"][clusters] == 0]):
            wanted = distinct(wanted)
            self._classify(wanted, page_blobs, self.clusters.leaders(wanted))

    def _classify(self, clusters: np.ndarray, blobs: Blobs, leaders: Ints) -> None:
        self.choices[clusters] = classify_blobs(self.tables, trace_blobs(select(blobs, leaders)))

    @property
    def blobs_classified(self) -> int:
        clusters = self.clusters.of_blobs
        return int(np.count_nonzero(self.choices["count"][clusters[clusters >= 0]]))
