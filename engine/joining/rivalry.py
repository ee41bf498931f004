"""Which lines of the two finders claim the same ink. Lines that only cross, as a stamp crosses text, are no rivals."""

import math
from typing import NamedTuple

import numpy as np

from scanwright.engine.joining.tracks import meetings, tracks_of
from scanwright.engine.layout.groups import Indices, Reals, total
from scanwright.engine.layout.order.sheets import angles_and_lengths
from scanwright.engine.records import Flags, TextLine

SHARED = 1.3  # ascents, beyond which two lines along each other would give some letter twice
ALONG = math.radians(20)
SAME_ANGLE, UNSURE = math.radians(2), 0.2  # and ascents by which the ends of a baseline may be off
SAME_ENDS = 0.26  # ascents of a learned line that the blobs may lack: less than a full stop
SAME_SIZE = math.log(1.35)  # of their ascents
WIDEST_BLANK = 3.0  # ascents that a line of blobs may have between or beside the learned ones


class Rivalry(NamedTuple):
    """The lines of blobs are numbered first, and the learned ones after them."""

    made: Indices
    learned: Indices
    """The two lines of each pair of rivals."""
    askew: Flags
    """Whether they run at different angles, as a short line of blobs does on a tilted slip."""
    length: Reals
    shared: Reals
    """For each line, in ascents: all of it, and what its rivals claim."""
    heading: Reals
    """Radians, on the scan."""

    def lists(self) -> list[list[int]]:
        rivals: list[list[int]] = [[] for _ in self.length]
        for one, other in zip(self.made.tolist(), self.learned.tolist(), strict=True):
            rivals[one].append(other)
            rivals[other].append(one)
        return rivals

    def confirmed(self, lines: list[TextLine]) -> Flags:
        """The lines of blobs in whose place the network saw nothing else and nothing more."""
        made, learned, count = self.made, self.learned, len(self.length)
        met, spare = np.bincount(np.append(made, learned), minlength=count), self.length - self.shared
        left, right, ascent = np.array([(line.left, line.right, line.ascent) for line in lines]).T
        beyond = np.maximum(left[made] - left[learned], right[learned] - right[made]) / ascent[made]
        differs = (met[learned] > 1) | (beyond > SAME_ENDS)
        differs |= self.askew | (np.abs(np.log(ascent[made] / ascent[learned])) > SAME_SIZE)
        return (
            (np.bincount(made, minlength=count) > 0) & (total(made, differs, count) == 0) & (spare < WIDEST_BLANK * met)
        )


def rivalry_of(made: list[TextLine], learned: list[TextLine], width: int, height: int) -> Rivalry:
    lines, tracks = made + learned, (tracks_of(made, width, height), tracks_of(learned, width, height))
    length = np.concatenate([one.lengths for one in tracks])
    heading = angles_and_lengths(lines)[0] - np.array([line.turn for line in lines]) * math.pi / 2
    first, second, of_first, of_second = meetings(*tracks)
    second = second + len(made)
    along = np.abs(np.sin(heading[first] - heading[second])) < math.sin(ALONG)
    rival = (2 * of_first > length[first]) | (2 * of_second > length[second]) | along & (of_first > SHARED)
    # Blobs may also line up across sideways print.
    rival |= ~along & (2 * total(first, of_first * ~along, len(made)) > length[: len(made)])[first]
    shared = total(np.append(first[rival], second[rival]), np.append(of_first[rival], of_second[rival]), len(lines))
    angle = np.abs(np.angle(np.exp(1j * (heading[first] - heading[second]))))
    askew = angle > SAME_ANGLE + UNSURE / np.minimum(length[first], length[second]).clip(1)
    return Rivalry(first[rival], second[rival], askew[rival], length, shared, heading)
