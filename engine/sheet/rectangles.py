"""Rectangles at any angle. Points are complex, x + iy with y downwards, and (0, 0) is a picture's top left corner."""

import cmath
import math
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from scanwright.engine.records import Flags

Points = NDArray[np.complexfloating]


class Rectangle(NamedTuple):
    """A rectangle whose bounds are in its own frame: the picture turned back by `angle` about the origin."""

    angle: float
    """Degrees by which its top side falls to the right."""
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, points: Points, angle: float) -> "Rectangle":
        own = points / heading(angle)
        return cls(angle, own.real.min(), own.imag.min(), own.real.max(), own.imag.max())

    @classmethod
    def least_around(cls, points: Points) -> "Rectangle":
        return cls.around(points, off_square(cv2.minAreaRect(as_pairs(points))[2]))

    @property
    def middle(self) -> complex:
        return complex(self.left + self.right, self.top + self.bottom) / 2 * heading(self.angle)

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def corners(self) -> Points:
        """The corners in the picture, clockwise from the top left."""
        xs, ys = (self.left, self.right, self.right, self.left), (self.top, self.top, self.bottom, self.bottom)
        return (np.array(xs) + 1j * np.array(ys)) * heading(self.angle)

    def grown(self, by: float) -> "Rectangle":
        return Rectangle(self.angle, self.left - by, self.top - by, self.right + by, self.bottom + by)

    def nearest(self, point: complex) -> complex:
        own = point / heading(self.angle)
        inside = complex(min(max(own.real, self.left), self.right), min(max(own.imag, self.top), self.bottom))
        return point if inside == own else inside * heading(self.angle)

    def gaps_to(self, points: Points) -> tuple[float, float]:
        """Return the gaps to the points' bounds in this frame, across and down. A gap below 0 is an overlap."""
        other = Rectangle.around(points, self.angle)
        across = max(self.left, other.left) - min(self.right, other.right)
        return across, max(self.top, other.top) - min(self.bottom, other.bottom)


def heading(degrees: float) -> complex:
    return cmath.rect(1, math.radians(degrees))


def degrees_of(direction: complex) -> float:
    return math.degrees(cmath.phase(direction))


def off_square(degrees: float) -> float:
    """Return what is left of an angle without its quarter turns, from -45 to 45."""
    return (degrees + 45) % 90 - 45


def as_pairs(points: Points) -> NDArray[np.float32]:
    """Return the points as pairs of x and y, for OpenCV."""
    return np.stack([points.real, points.imag], -1).astype(np.float32)


def as_points(pairs: NDArray[np.generic]) -> Points:
    return np.asarray(pairs, np.float64).reshape(-1, 2) @ np.array([1, 1j])


def points_in(mask: Flags) -> Points:
    """Return the middles of the pixels that are set."""
    rows, columns = np.nonzero(mask)
    return columns + 0.5 + 1j * (rows + 0.5)


def hull_of(points: Points) -> Points:
    """Return the convex hull, clockwise."""
    return as_points(cv2.convexHull(as_pairs(points)))


def area_of(polygon: Points) -> float:
    return abs(float((polygon.conj() * np.roll(polygon, -1)).imag.sum())) / 2


def shared_area(first: Points, second: Points) -> float:
    """Return the area that two convex polygons share."""
    return max(float(cv2.intersectConvexConvex(as_pairs(first), as_pairs(second))[0]), 0.0)


def filled(polygon: Points, shape: tuple[int, ...]) -> Flags:
    mask = np.zeros(shape[:2], np.uint8)
    cv2.fillConvexPoly(mask, np.round(16 * (as_pairs(polygon) - 0.5)).astype(np.int32), 1, shift=4)
    return mask.view(np.bool_)
