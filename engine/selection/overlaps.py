"""Which lines of the two finders claim the same ink. Lines that only cross, as a stamp crosses text, are no rivals."""

import math
from typing import NamedTuple

import numpy as np

from scanwright.engine.layout.groups import Indices, Reals, total
from scanwright.engine.layout.order.skew_groups import angles_and_lengths
from scanwright.engine.records import Flags, TextLine
from scanwright.engine.selection.tracks import meetings, tracks_of

SHARED = 1.3  # ascents, beyond which two lines along each other would give some letter twice
ALONG = math.radians(20)
SAME_ANGLE, UNSURE = math.radians(2), 0.2  # and ascents by which the ends of a baseline may be off
SAME_ENDS = 0.26  # ascents of a detected line that the blobs may lack: less than a full stop
SAME_SIZE = math.log(1.35)  # of their ascents
WIDEST_BLANK = 3.0  # ascents that a component line may have between or beside the detected ones


class Overlaps(NamedTuple):
    """The pairs of lines that overlap. Component lines are numbered first, and detected ones after them."""

    component: Indices
    detected: Indices
    """The two lines of each pair of rivals."""
    askew: Flags
    """Whether the two run at different angles, as a short component line does on a tilted slip."""
    length: Reals
    shared: Reals
    """Each line's length in ascents, and the part of it that its rivals claim."""
    heading: Reals
    """Each line's direction on the scan, in radians."""

    def rivals(self) -> list[list[int]]:
        rivals: list[list[int]] = [[] for _ in self.length]
        for one, other in zip(self.component.tolist(), self.detected.tolist(), strict=True):
            rivals[one].append(other)
            rivals[other].append(one)
        return rivals

    def confirmed(self, lines: list[TextLine]) -> Flags:
        """Flag the component lines in whose place the detector saw nothing else and nothing more."""
        component, detected, count = self.component, self.detected, len(self.length)
        met, spare = np.bincount(np.append(component, detected), minlength=count), self.length - self.shared
        left, right, ascent = np.array([(line.left, line.right, line.ascent) for line in lines]).T
        beyond = np.maximum(left[component] - left[detected], right[detected] - right[component]) / ascent[component]
        differs = (met[detected] > 1) | (beyond > SAME_ENDS)
        differs |= self.askew | (np.abs(np.log(ascent[component] / ascent[detected])) > SAME_SIZE)
        return (
            (np.bincount(component, minlength=count) > 0)
            & (total(component, differs, count) == 0)
            & (spare < WIDEST_BLANK * met)
        )


def find_overlaps(component: list[TextLine], detected: list[TextLine], width: int, height: int) -> Overlaps:
    lines, tracks = component + detected, (tracks_of(component, width, height), tracks_of(detected, width, height))
    length = np.concatenate([one.lengths for one in tracks])
    heading = angles_and_lengths(lines)[0] - np.array([line.turn for line in lines]) * math.pi / 2
    first, second, of_first, of_second = meetings(*tracks)
    second = second + len(component)
    along = np.abs(np.sin(heading[first] - heading[second])) < math.sin(ALONG)
    rival = (2 * of_first > length[first]) | (2 * of_second > length[second]) | along & (of_first > SHARED)
    # Blobs may also line up across sideways print.
    rival |= ~along & (2 * total(first, of_first * ~along, len(component)) > length[: len(component)])[first]
    shared = total(np.append(first[rival], second[rival]), np.append(of_first[rival], of_second[rival]), len(lines))
    angle = np.abs(np.angle(np.exp(1j * (heading[first] - heading[second]))))
    askew = angle > SAME_ANGLE + UNSURE / np.minimum(length[first], length[second]).clip(1)
    return Overlaps(first[rival], second[rival], askew[rival], length, shared, heading)
