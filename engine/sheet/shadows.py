"""The edges of white paper on a white lid: long, straight and pale, a thin shadow or a step of a few grey levels.

A lamp that shines from one side shows only some of a sheet's edges. Two that meet in a corner are enough to span it.
A crease and a pale printed rule look the same as an edge, and are told apart only by making no corner.
"""

import itertools
from typing import NamedTuple

import cv2
import numpy as np

from scanwright.engine.records import Flags
from scanwright.engine.sheet.lid import Lid
from scanwright.engine.sheet.rectangles import Points, Rectangle, as_points, degrees_of, off_square
from scanwright.engine.sheet.thumbnail import MM, RIM, Thumbnail, grown, square

_GAIN = 8  # by which differences from the lid are raised, so that the detector sees a step of three grey levels
_SHORTEST_PIECE, _SHORTEST_EDGE = 5 * MM, 20 * MM
_DEEPEST = 0.5  # of the ground's brightness: a darker line is printed
_BUSY = 3.0  # grey levels to a pixel, in the direction where there are fewest: letters have more, a line has none
_BUSY_SHARE = 0.4  # of a piece's length, at most
_IN_LINE = 0.5 * MM  # for pieces to be one edge
_BREAKS = (1.25 * MM, 5 * MM)  # in an edge: at a corner, where a neighbour's may go on, and elsewhere, as at dust
_SQUARE = 2.5  # degrees
_CORNER = 4.5 * MM  # from where two edges would cross to their ends: a bank card's corner is rounded by 3 mm
_UNEVEN_CORNER = 1.5 * MM  # by which any other end may be nearer; with more, one of the edges is a neighbour's


class Edge(NamedTuple):
    start: complex
    end: complex

    @property
    def along(self) -> complex:
        return self.end - self.start

    def points(self) -> Points:
        return np.linspace(self.start, self.end, max(round(abs(self.along) / MM), 2))


def find_edges(thumbnail: Thumbnail, lid: Lid) -> tuple[list[Edge], Flags]:
    """Return the edges, and the marks that are not theirs."""
    raised = (cv2.GaussianBlur(thumbnail.tone.astype(np.float32), (0, 0), 0.8) - lid.tone) * _GAIN + 160
    found = cv2.createLineSegmentDetector().detect(raised.clip(0, 255).astype(np.uint8))[0]
    ends = as_points(np.empty(0) if found is None else found).reshape(-1, 2) + 0.5 + 0.5j
    busy = _busy(thumbnail)
    printed = grown(busy | (thumbnail.darkest < _DEEPEST * thumbnail.ground), 0.5 * MM)
    printed[:RIM] = printed[-RIM:] = printed[:, :RIM] = printed[:, -RIM:] = True
    pieces = [Edge(*pair) for pair in ends[abs(ends[:, 1] - ends[:, 0]) >= _SHORTEST_PIECE].tolist()]
    pieces = [piece for piece in pieces if _share_on(printed, piece.points()) <= _BUSY_SHARE]
    edges = [edge for edge in _joined(pieces) if abs(edge.along) >= _SHORTEST_EDGE]
    shaded = np.zeros(busy.shape, np.uint8)
    for start, end in edges:
        cv2.line(shaded, (int(start.real), int(start.imag)), (int(end.real), int(end.imag)), 1, 2 * MM)
    return edges, thumbnail.marks & (shaded == 0) & grown(printed, 0.5 * MM)


def _busy(thumbnail: Thumbnail) -> Flags:
    """Return where the tone changes in every direction."""
    tone = thumbnail.tone.astype(np.float32)
    x, y = (cv2.Sobel(tone, -1, *order, scale=1 / 8) for order in ((1, 0), (0, 1)))
    xx, xy, yy = (cv2.blur(product, square(1.5 * MM).shape) for product in (x * x, x * y, y * y))
    return ((xx + yy) / 2 - np.hypot((xx - yy) / 2, xy) > _BUSY**2) & thumbnail.marks


def _share_on(flags: Flags, points: Points) -> float:
    rows, columns = points.imag.clip(0, flags.shape[0] - 1), points.real.clip(0, flags.shape[1] - 1)
    return float(flags[rows.astype(np.intp), columns.astype(np.intp)].mean())


def _joined(pieces: list[Edge]) -> list[Edge]:
    """Join pieces into edges: the longest piece takes up those that continue it, and so on."""
    left = np.array(sorted(pieces, key=lambda piece: -abs(piece.along)), complex).reshape(-1, 2)
    everything, edges = left, []
    while len(left):
        edge, left = Edge(*left[0].tolist()), left[1:]
        while True:
            length = abs(edge.along)
            own = (left - edge.start) / edge.along * length
            fits = (abs(own.imag).max(1) < _IN_LINE) & ((own[:, 1] - own[:, 0]).real > 0)
            before, after = (_BREAKS[not _turns_at(end, edge, everything)] for end in edge)
            fits &= (own[:, 0].real < length + after) & (own[:, 1].real > -before)
            if not fits.any():
                break
            points, places = np.append(left[fits], edge), np.append(own[fits].real, (0, length))
            edge, left = Edge(points[places.argmin()], points[places.argmax()]), left[~fits]
        edges.append(edge)
    return edges


def _turns_at(end: complex, edge: Edge, pieces: Points) -> bool:
    near = pieces[abs(pieces - end).min(1) < _CORNER]
    turns = (near[:, 1] - near[:, 0]) / edge.along
    return bool((abs(turns.imag) > abs(turns.real)).any())


def spanned(edges: list[Edge]) -> list[Rectangle]:
    """Return a rectangle for each two edges that meet in a corner."""
    rectangles, ends = [], np.array(edges)
    for first, second in itertools.combinations(sorted(edges, key=lambda edge: -abs(edge.along)), 2):
        if abs(abs(degrees_of(second.along / first.along)) - 90) < _SQUARE:
            corner = first.start + first.along * ((second.start - first.start) / first.along).real
            farther = max(min(abs(end - corner) for end in edge) for edge in (first, second))
            if farther < min(_CORNER, abs(ends - corner).min() + _UNEVEN_CORNER):
                rectangles.append(Rectangle.around(np.array([*first, *second]), off_square(degrees_of(first.along))))
    return rectangles
