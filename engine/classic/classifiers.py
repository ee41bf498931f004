"""The static and the adaptive classifier for one set of languages, and what they know of the page at hand."""

from collections.abc import Sequence

import numpy as np

from scanwright.engine.classic.glyph_lattice import Classes, lattice_of
from scanwright.engine.classic.line_ink import HeightClasses
from scanwright.engine.classic.ratings import Heights, Spans, rate, teach
from scanwright.engine.language.catalogue import LANGUAGES, Language
from scanwright.engine.records import Blobs
from scanwright.engine.search.lattice import Edges
from scanwright.engine.search.weights import ShapeWeights
from scanwright.engine.shapes.page_shapes import PageShapes
from scanwright.engine.shapes.pieces import Pieces
from scanwright.engine.shapes.table_file import PACK_TABLES, SHIPPED, letters_of, load_shapes
from scanwright.engine.shapes.tables import empty_tables

BORROWED_LETTERS = "éèüöäç"  # names bring these into every language that is written in Latin letters
SMALL_CAPITALS = "ABDEFGHIJKLMNPQRTUY"  # the others have the shape of their small letters anyway


class Classifiers:
    def __init__(self, languages: Sequence[Language], weights: ShapeWeights, adapt: bool) -> None:
        """Load the classes of those languages; with no language, all classes."""
        self.weights, self.adapt = weights, adapt
        letters = {letter for language in languages or LANGUAGES.values() for letter in letters_of(language)}
        letters |= set(BORROWED_LETTERS) if "e" in letters else set("IVX")
        packs = [language.pack / PACK_TABLES for language in languages if language.pack]
        path = next((path for path in packs if path.exists()), SHIPPED)
        trained = load_shapes(path, lambda name: not name.isalpha() or letters.issuperset(name))
        self.static, self.names = trained.tables, trained.names
        self.shape_of = {name: shape for shape, name in enumerate(self.names)}
        small = [self.shape_of.get(name.lower(), -1) if name in set(SMALL_CAPITALS) else -1 for name in self.names]
        self.classes = Classes(trained.statures, np.array(small, np.int32), np.char.isdigit(np.array(self.names)))
        self.height_classes = HeightClasses.of(self.names)
        self.forget()

    def forget(self) -> None:
        self._adaptive = empty_tables(len(self.names))
        self._has_learnt = False

    def start_page(self, shapes: PageShapes, blobs: Blobs) -> None:
        self._shapes, self._blobs = shapes, blobs
        self.votes = np.zeros((shapes.clusters.count + 1, len(self.names)), np.int32)
        self._lessons = [0] * len(self.names)

    def rate(self, ink: Pieces, spans: Spans, x_height: float, adapted: bool = True) -> None:
        adapted = adapted and self._has_learnt
        rate(self.static, self._adaptive, self._shapes.choices, ink, spans, x_height, adapted)

    def classify_clusters(self, ink: Pieces) -> None:
        """Have the choices for these pieces' clusters ready for `rate`."""
        self._shapes.classify(ink.pieces["cluster"], self._blobs)

    def lattice(self, ink: Pieces, spans: Spans, heights: Heights) -> Edges:
        return lattice_of(ink.pieces, spans, self.votes, self.classes, heights, self.weights)

    def learn(self, ink: Pieces, glyphs: Sequence[tuple[int, int, int]], x_height: float, most: int) -> None:
        """Take each (start, stop, class) as surely read. It votes in its cluster, and the adaptive tables are shown
        it, unless they have seen its cluster, or `most` of its class on this page."""
        if not self.adapt:
            return
        clusters, lessons = ink.pieces["cluster"].tolist(), []
        for start, stop, shape in glyphs:
            if stop == start + 1 and clusters[start] >= 0:
                self.votes[clusters[start], shape] += 1
                if self.votes[clusters[start], shape] > 1:
                    continue
            if self._lessons[shape] < most:
                self._lessons[shape] += 1
                lessons.append((start, stop, shape))
        if lessons:
            starts, stops, shapes = np.array(lessons, np.int32).T.copy()
            teach(self._adaptive, ink, starts, stops, shapes, x_height)
            self._has_learnt = True
