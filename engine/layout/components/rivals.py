"""Lines that claim the same place: the weaker gives way, and its ink is shared out later like any loose ink.

A drop cap looks like such a rival, a lone glyph across several lines, so it is recognised here first.
"""

import numpy as np

from scanwright.engine.layout.boxes import Boxes, overlaps
from scanwright.engine.layout.components.chains import Chains
from scanwright.engine.layout.groups import cheapest, least, mean, order_within, total
from scanwright.engine.records import Flags

_DROP_CAP_HEIGHT = (2.3, 16)  # band heights of the text beside it
_DROP_CAP_WIDTH = 1.6  # band heights: two letters fused across lines are narrower
_TALL = 1.7  # band heights: a lone glyph this high spans two lines


def find_drop_caps(lines: Chains) -> Flags:
    sizes = np.bincount(lines.label, minlength=lines.size)
    boxes, heads = lines.band.merged(lines.label, lines.size), lines.band.at(cheapest(lines.label, lines.band.left))
    lone, long = np.flatnonzero(sizes == 1), np.flatnonzero(sizes >= 5)
    caps = boxes.at(lone)
    beside = Boxes(caps.centre, caps.top, caps.right + 0.6 * caps.height, caps.bottom)
    cap, line = overlaps(beside, heads.at(long).points())
    a, b = caps.at(cap), heads.at(long[line])
    fitting = (a.height > _DROP_CAP_HEIGHT[0] * b.height) & (a.height < _DROP_CAP_HEIGHT[1] * b.height)
    fitting &= ((a.width > _DROP_CAP_WIDTH * b.height) | (a.height > 6 * b.height)) & (a.width < 1.6 * a.height)
    close = fitting & (b.left - a.right < 2 * b.height)
    on_a_baseline = least(cap, np.abs(a.bottom - b.bottom) / b.height, len(lone)) < 0.5
    result = np.zeros(lines.size, np.bool_)
    result[lone] = (total(cap, close, len(lone)) >= 2) & on_a_baseline
    return result


def find_losers(lines: Chains) -> Flags:
    order = order_within(lines.label, lines.band.left)
    label, band = lines.label[order], lines.band.at(order)
    sizes, strength = np.bincount(label), total(label, band.width, lines.size)
    # Each band is drawn out to the next glyph of its line, so that a line covers its own spaces.
    following = np.where(np.diff(label, append=-1) == 0, np.roll(band.left, -1), band.right)
    covered = Boxes(band.left, band.top, np.maximum(following, band.right), band.bottom)
    weak, strong = overlaps(band, covered.grown(band.height, 0))
    rivals = strength[label[strong]] > strength[label[weak]]
    weak, strong = weak[rivals], strong[rivals]
    a, b = band.at(weak), covered.at(strong)
    inside = (a.gap_across(b) < 0) & (b.height < 3.5 * a.height)
    straddles = (sizes[label[weak]] <= 2) & (sizes[label[strong]] >= 4) & (a.height > _TALL * b.height)
    beaten = (inside | straddles) & (a.gap_down(b) < -0.35 * np.minimum(a.height, b.height))
    ratio = np.where(sizes[label[strong]] >= 4, 6, 2.5)
    beaten |= (sizes[label[weak]] <= 2) & (a.height < 0.8 * b.height) & (b.height < ratio * a.height)  # punctuation
    # An index is as high as an x, but raised or lowered, and close to its word.
    shifted = np.abs(a.middle - b.middle) > 0.3 * b.height
    snug = (a.gap_across(b) < 0.35 * b.height) & (a.gap_down(b) < -0.1 * b.height)
    beaten |= (sizes[label[weak]] <= 3) & shifted & snug & (a.height < 1.15 * b.height) & (b.height < 2 * a.height)
    return mean(label, np.bincount(weak[beaten], minlength=len(label)) > 0, lines.size) >= 0.5
