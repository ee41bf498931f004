"""From glyphs to chains: stretches of a line with no gap wider than a narrow gutter.

Like glyphs first join into words. Each glyph then carries its word's *band* at that place, the median top and bottom
of the five glyphs around it, so that ascenders do not mislead and a curved line is followed. Words whose bands
continue each other make a chain. Accents, quotes and crumbs are left for later.
"""

from typing import NamedTuple

import numpy as np

from scanwright.engine.layout.boxes import Boxes, overlaps
from scanwright.engine.layout.components.glyphs import Glyphs, could_be_letters, like_neighbours
from scanwright.engine.layout.groups import Indices, connect, order_within, renumber
from scanwright.engine.records import Flags

_WORD_GAP = 1.0  # band heights: a wider gap may be a gutter
_SMALLEST = 0.22  # of the page's letter size
_GREATEST_RATIO = 2.4  # of two bands' heights: brackets around an x


class Chains(NamedTuple):
    """The glyphs that carry lines, each with its band and the number of its chain."""

    glyph: Indices
    band: Boxes
    label: Indices
    size: int
    """How many chains there are."""

    def only(self, kept: Flags) -> "Chains":
        """Return the chains for which `kept` is true."""
        members = kept[self.label]
        return Chains(self.glyph[members], self.band.at(members), *renumber(self.label[members]))


def continues(a: Boxes, b: Boxes) -> Flags:
    """Tell for each pair whether the two bands belong on one line."""
    lower, higher = np.minimum(a.height, b.height), np.maximum(a.height, b.height)
    centred = (np.abs(a.middle - b.middle) <= 0.42 * lower) & (higher <= _GREATEST_RATIO * lower)
    return centred | ((np.abs(a.bottom - b.bottom) <= 0.25 * lower) & (higher <= 1.9 * lower))


def _bands(boxes: Boxes, word: Indices) -> Boxes:
    order = order_within(word, boxes.centre)
    sizes = np.bincount(word)
    length, first = sizes[word[order]], (np.cumsum(sizes) - sizes)[word[order]]
    start = np.clip(np.arange(len(word)) - first - 2, 0, np.maximum(length - 5, 0))
    window = order[first[:, None] + (start[:, None] + np.arange(5)) % length[:, None]]
    top, bottom = np.empty(len(word)), np.empty(len(word))
    top[order], bottom[order] = np.sort(boxes.top[window])[:, 2], np.sort(boxes.bottom[window])[:, 2]
    return Boxes(boxes.left, top, boxes.right, bottom)


def _are_marks(band: Boxes, word: Indices, size: float) -> Flags:
    """Flag short runs of glyphs that are small beside a neighbour: dots, quotes, accents, indices, half letters."""
    length, height = np.bincount(word)[word], band.height
    short = np.flatnonzero(length <= 3)
    zones = Boxes(band.left - height, band.top - 0.8 * height, band.right + height, band.bottom + 0.5 * height)
    host, mark = overlaps(zones, band.at(short).points())
    mark = short[mark]
    off_baseline = np.abs(band.bottom[mark] - band.bottom[host]) > 0.25 * height[host]
    limit = np.where(off_baseline & (length[mark] <= 2), 0.85, 0.65)
    small = (height[mark] < limit * np.minimum(height[host], size)) & (height[host] < 3 * size)
    return np.bincount(word[mark[small]], minlength=len(word))[word] > 0


def find_chains(glyphs: Glyphs, size: float, walls: Boxes, barred: Flags) -> Chains:
    """Join glyphs into chains. `walls` are the vertical rules, which no chain crosses. `barred` glyphs carry none."""
    boxes = glyphs.boxes
    blot = (glyphs.area > 0.6 * boxes.width * boxes.height) & (boxes.width > 0.7 * boxes.height)
    dot_or_dash = (boxes.height < 0.45 * size) & blot
    large_enough = could_be_letters(boxes, glyphs.area) & (boxes.height >= _SMALLEST * size)
    glyph = np.flatnonzero(large_enough & ~dot_or_dash & ~barred)
    boxes = boxes.at(glyph)
    word, _ = connect(len(glyph), *unwalled(boxes, *like_neighbours(boxes), walls))
    band = _bands(boxes, word)
    carrying = ~_are_marks(band, word, size)
    glyph, band, (word, words) = glyph[carrying], band.at(carrying), renumber(word[carrying])
    first, second = overlaps(Boxes(band.left, band.middle, band.right + _WORD_GAP * band.height, band.middle), band)
    apart = word[first] != word[second]
    first, second = first[apart], second[apart]
    a, b = band.at(first), band.at(second)
    linked = continues(a, b) & (a.gap_across(b) <= 1.3 * _WORD_GAP * b.height)
    first, second = unwalled(band, first[linked], second[linked], walls)
    chain, chains = connect(words, word[first], word[second])
    return Chains(glyph, band, chain[word], chains)


def unwalled(boxes: Boxes, first: Indices, second: Indices, walls: Boxes) -> tuple[Indices, Indices]:
    """Return the links from left to right that cross no wall."""
    if not len(walls.left):
        return first, second
    a, b = boxes.at(first), boxes.at(second)
    path = Boxes(a.centre, a.middle, np.maximum(b.centre, a.centre), a.middle)
    free = np.bincount(overlaps(path, walls)[0], minlength=len(first)) == 0
    return first[free], second[free]
