"""A piece of paper on the glass, or as much of one as is known so far: its outline, its print and its angle.

Lengths are pixels of a thumbnail.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from scanwright.engine.records import Flags
from scanwright.engine.sheet.line_angle import LineAngle, line_angle
from scanwright.engine.sheet.rectangles import Points, Rectangle, area_of, hull_of, off_square, points_in, shared_area
from scanwright.engine.sheet.thumbnail import MM, grown

MARGIN = 5 * MM  # that is kept round print whose paper does not show

_WORD_SPACE = 3 * MM  # marks nearer than this are one block; two slips' margins make more
_DUST = 1.6 * MM  # a 6 point digit is a little smaller, but seldom alone
_SHORTEST_LINE = 14 * MM  # that has an angle of its own
_BROAD = 20 * MM  # a narrower block may be a column of figures, whose digits stand in stripes too
_SAME_ANGLE, _WOBBLE = 0.4, 0.5 * MM  # degrees, and how far off a line's end may be measured
_WITHIN = 0.5  # of its area must lie in a slip for a block to be on it, whatever its angle
_SMALLEST_SLIP = (25 * MM, 8 * MM)  # the width and height of its print: two short lines


@dataclass(eq=False)
class Slip:
    """Some of what lies on the glass. It is never changed, as it keeps what it has worked out."""

    outline: Points
    marks: Points
    edge_angle: float | None = None
    """The angle of the paper's edges, if they have been seen."""
    overflows: bool = False
    """True if it has print beyond those edges, which may then be a box on a larger sheet."""

    @cached_property
    def lines(self) -> LineAngle | None:
        if len(self.marks) < _SHORTEST_LINE or abs(self.outline[:, None] - self.outline).max() < _SHORTEST_LINE:
            return None
        lines = line_angle(self.marks)
        return lines if lines.is_clear else None

    @property
    def is_edged(self) -> bool:
        return self.edge_angle is not None

    @property
    def is_bounded(self) -> bool:
        return self.is_edged and not self.overflows

    @cached_property
    def bounds(self) -> Rectangle:
        """The rectangle around the slip. Without edges, its width runs along its lines."""
        angle = self.edge_angle if self.edge_angle is not None else self.lines.degrees if self.lines else 0
        return Rectangle.around(self.outline, angle)

    @cached_property
    def stands_alone(self) -> bool:
        """Whether it may be an item by itself."""
        sides = self.bounds.width, self.bounds.height
        return self.is_edged or (self.lines is not None and all(np.greater(sides, _SMALLEST_SLIP)))

    def joined(self, *others: "Slip") -> "Slip":
        slips = (self, *others)
        outline = hull_of(np.concatenate([slip.outline for slip in slips]))
        edge_angle = next((slip.edge_angle for slip in slips if slip.is_edged), None)
        overflows = self.overflows or any(not (other.is_bounded or self.holds(other)) for other in others)
        return Slip(outline, np.concatenate([slip.marks for slip in slips]), edge_angle, overflows)

    def holds(self, other: "Slip") -> bool:
        corners = other.bounds.grown(1).corners
        return shared_area(self.bounds.corners, corners) > _WITHIN * area_of(corners)

    def touches(self, other: "Slip") -> bool:
        return shared_area(self.outline, other.outline) > _WORD_SPACE**2

    def lies_like(self, other: "Slip") -> bool:
        """Tell whether their angles allow them to be on one piece of paper."""
        if not all(slip.is_edged or slip.lines for slip in (self, other)):
            return True
        return self.is_square_to(other) and not self.is_sideways_to(other)

    def is_square_to(self, other: "Slip") -> bool:
        doubt = sum(math.degrees(_WOBBLE / max(slip.bounds.width, slip.bounds.height / 2)) for slip in (self, other))
        return abs(off_square(self.bounds.angle - other.bounds.angle)) <= _SAME_ANGLE + doubt

    def is_sideways_to(self, other: "Slip") -> bool:
        broad = [slip.lines for slip in (self, other) if min(slip.bounds.width, slip.bounds.height) > _BROAD]
        ways = [lines.degrees for lines in broad if lines and lines.knows_way]
        return len(ways) == 2 and abs((ways[0] - ways[1] + 90) % 180 - 90) > 45


def blocks_in(marks: Flags) -> list[Slip]:
    points = points_in(marks)
    labels = cv2.connectedComponents(grown(marks, _WORD_SPACE / 2).view(np.uint8))[1][marks]
    order = np.argsort(labels, kind="stable")
    groups = np.split(points[order], np.flatnonzero(np.diff(labels[order])) + 1)
    return [Slip(hull_of(own), own) for own in groups if len(own) and max(np.ptp(own.real), np.ptp(own.imag)) >= _DUST]
