"""Parts the lines that run across a gutter. It may be as narrow as a wide word space, but is the same in each row."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from scanwright.engine.ink.blobs import stretch
from scanwright.engine.layout.boxes import Boxes, overlaps, touches
from scanwright.engine.layout.groups import connect, mean
from scanwright.engine.records import TextLine

# In ascents:
_NARROWEST = 0.65
_FLUSH = 0.3  # by which the lines of a column may differ in where they begin
_REACH = 7.0  # to the next line that is flush, past indented ones
_COLUMN = 6.0  # of text on each side; the parts of a list's item or a table's row do no harm together
_NARROWEST_IN_CELLS = 1.5  # typewritten spaces stand under each other by chance
_FEWEST_ROWS = 6


def parted_at_gutters(lines: list[TextLine], slope: float) -> list[TextLine]:
    wide = [number for number, line in enumerate(lines) if line.right - line.left > 2 * _COLUMN * line.ascent]
    if not (blanks := [(number, *blank) for number in wide for blank in _blanks(lines[number])]):
        return lines
    owner, blob, left, right = np.array(blanks).T
    x0, x1, y0, y1, ascents = np.array(
        [(one.left, one.right, one.baseline_y[0], one.baseline_y[-1], one.ascent) for one in lines], np.float64
    ).T
    # Each line is taken as a stretch, with holes where its blanks are.
    shift, level = slope * (y0 + y1) / 2, (y0 + y1 - slope * (x0 + x1)) / 2
    shifts = np.append(shift, shift[owner])
    starts, ends = np.append(x0, right) + shifts, np.append(x1, left) + shifts
    line = np.append(np.arange(len(lines)), owner)
    starts, ends, line = starts[np.lexsort((starts, line))], ends[np.lexsort((ends, line))], np.sort(line)
    ascent, parts = ascents[line], Boxes(starts, (level - ascents)[line], ends, level[line])

    below = Boxes(starts - _FLUSH * ascent, parts.bottom, starts + _FLUSH * ascent, parts.bottom + _REACH * ascent)
    upper, lower = overlaps(below, Boxes(starts, parts.middle, starts, parts.middle))
    edge, size = np.minimum(starts[upper], starts[lower]), ascent[upper]
    strips = Boxes(edge - _NARROWEST * size + 1, parts.middle[upper], edge - 1, parts.middle[lower])
    clear = ~touches(strips, parts)
    stop, stops = connect(len(line), upper[clear], lower[clear])
    begins_column = mean(stop, (x1 + shift)[line] - starts > _COLUMN * ascent, stops) > 0.5
    in_gutter = clear & ((np.bincount(stop) >= _FEWEST_ROWS) & begins_column)[stop[upper]]
    strips = strips.at(in_gutter)
    strips = Boxes(strips.centre, strips.top, strips.centre, strips.bottom).grown(0, 2.5 * size[in_gutter])
    holes = Boxes(left + shift[owner], (level - ascents)[owner], right + shift[owner], level[owner])
    cut = touches(holes, strips)
    far = left - x0[owner] > _COLUMN * ascents[owner]
    cut &= far | touches(holes.grown(0, _REACH * ascents[owner]), holes.at(cut & far))
    cuts = {number: blob[cut & (owner == number)].tolist() for number in set(owner[cut].tolist())}
    return [
        part for number, one in enumerate(lines) for part in (_parts(one, cuts[number]) if number in cuts else [one])
    ]


def _blanks(line: TextLine) -> list[tuple[int, int, int]]:
    """Return the blob after each wide blank, and the blank's two ends."""
    lefts, reached = line.blobs.left[1:], np.maximum.accumulate(line.blobs.right[:-1])
    wide = lefts - reached > max(_NARROWEST * line.ascent, _NARROWEST_IN_CELLS * line.pitch)
    places = np.flatnonzero(wide & (line.space_before[1:] > 0) if line.is_detected else wide).tolist()
    return [(place + 1, reached[place], lefts[place]) for place in places]


def _parts(line: TextLine, cuts: list[int]) -> list[TextLine]:
    parts = []
    for start, stop in pairwise([0, *cuts, len(line.source)]):
        blobs, spaces = stretch(line.blobs, start, stop), np.append(np.float32(0), line.space_before[start + 1 : stop])
        left = int(blobs.left[0]) if start else line.left
        right = int(blobs.right.max()) if stop < len(line.source) else line.right
        x = np.linspace(left - line.ascent / 2, right + line.ascent / 2, len(line.baseline_x), dtype=np.float32)
        y, words = np.interp(x, line.baseline_x, line.baseline_y).astype(np.float32), 1 + int((spaces > 0.5).sum())
        part = replace(line, blobs=blobs, source=line.source[start:stop], space_before=spaces, words=words)
        parts.append(replace(part, left=left, right=right, baseline_x=x, baseline_y=y))
    return parts
