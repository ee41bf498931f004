"""Mends the detector's lines of CJK characters. It measures them small, and breaks them anywhere."""

from dataclasses import replace

import numpy as np

from scanwright.engine.layout.line_pieces import join_pieces, part_of, resized
from scanwright.engine.network.strip import ASCENT, BASELINE, Framing, cut_strip
from scanwright.engine.records import Bytes, TextLine

# In ascents:
WIDEST_BREAK = 1.3  # between two pieces of a column, where a stop leaves most of its square bare
WIDEST_IN_ROW = 0.3  # between two pieces of a row
SHORTEST_FITTED = 2.5
RULE_CLEARANCE = 0.35
OVERVIEW = Framing(0.85, -0.02, 0.5)
"""Shows the line in the middle of the strip, with room on both sides."""
EDGE_INK = 0.3  # of what the line's middle rows have
INK_SHARE = 0.944  # of the ascent, as the network learnt it
RULE_INK = 36  # of 255, all across the strip


def mend(lines: list[TextLine], grey: Bytes, framing: Framing) -> list[TextLine]:
    whole = join_pieces([line for line in lines if not line.vertical], WIDEST_IN_ROW)
    whole += join_pieces([line for line in lines if line.vertical], WIDEST_BREAK)
    return [part for line in whole for part in _parted_at_rules(_fitted(line, grey), grey, framing)]


def _fitted(line: TextLine, grey: Bytes) -> TextLine:
    """Give the line the height of its ink. A line whose ink runs into its neighbours' stays as it is."""
    if line.right - line.left < SHORTEST_FITTED * line.ascent:
        return line
    ink = cut_strip(grey, replace(line, vertical=False), framing=OVERVIEW).pixels.mean(axis=1)
    middle, step = round(BASELINE - OVERVIEW.size * ASCENT / 2), line.ascent / OVERVIEW.size / ASCENT
    level = ink.min() + EDGE_INK * (ink[middle - 4 : middle + 4].mean() - ink.min())
    above, below = np.flatnonzero(ink[: middle - 3] < level), middle + 3 + np.flatnonzero(ink[middle + 3 :] < level)
    if not (len(above) and len(below)):
        return line
    top = np.interp(level, ink[above[-1] : above[-1] + 2], (above[-1] + 0.5, above[-1] + 1.5))
    foot = np.interp(level, ink[below[0] : below[0] - 2 : -1], (below[0] + 0.5, below[0] - 0.5))
    ascent = float(foot - top - 0.5) * step / INK_SHARE
    if not 1 / 1.1 < ascent / line.ascent < 1.5:
        return line
    lowered = (foot - 0.25 - BASELINE + OVERVIEW.rise * ASCENT) * step
    return replace(resized(line, ascent), baseline_y=line.baseline_y + np.float32(lowered))


def _parted_at_rules(line: TextLine, grey: Bytes, framing: Framing) -> list[TextLine]:
    """A newspaper's tiers of columns have only a hairline between them, and the detector runs on across it."""
    if not line.vertical:
        return [line]
    strip = cut_strip(grey, replace(line, vertical=False), framing=framing)
    widened = np.maximum.reduce([np.roll(strip.pixels, shift, axis=1) for shift in (-1, 0, 1)])
    ruled = strip.left + strip.step * (np.flatnonzero(np.sort(widened, axis=0)[1] > RULE_INK) + 0.5)
    clear = RULE_CLEARANCE * line.ascent
    ends = zip(np.append(line.left, ruled + clear), np.append(ruled - clear, line.right), strict=True)
    return [part_of(line, round(left), round(right)) for left, right in ends if right - left > line.ascent / 2]
