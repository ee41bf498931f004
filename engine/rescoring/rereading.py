"""Cuts doubtful phrases out at another scale, with a few letters to each side, and recognises them again."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from scanwright.engine.network.decoding import DecodedPhrase
from scanwright.engine.network.line_network import LineNetwork
from scanwright.engine.network.strip import cut_strip
from scanwright.engine.records import Bytes
from scanwright.engine.rescoring.decoded_lines import DecodedLine
from scanwright.engine.search.lattice import Edges

CONTEXT = 2.5  # ascents to each side: about four letters
REACH = 6  # frames beyond a phrase's first and last character in which another may have been missed


class Cut(NamedTuple):
    """How much larger than in the first pass the print is, and how much wider besides."""

    size: float
    width: float


SMALLER, WIDER, LARGER = Cut(0.87, 1.15), Cut(1.0, 1.25), Cut(1.15, 1.0)
"""The first brings accents and tails into the strip; the others give crowded letters more frames."""


def _extent(read: DecodedLine, phrase: DecodedPhrase) -> tuple[float, float]:
    """Return the range of x in which the phrase has the line to itself."""
    place = next(number for number, other in enumerate(read.phrases) if other is phrase)
    first, last = phrase.tokens[0].first_origin, phrase.tokens[-1].last_origin
    before = read.phrases[place - 1].tokens[-1].last_origin if place else -np.inf
    after = read.phrases[place + 1].tokens[0].first_origin if place + 1 < len(read.phrases) else np.inf
    start, stop = max((before + first) / 2, first - REACH), min((last + after) / 2, last + REACH)
    return read.strip.x_of(start), read.strip.x_of(stop)


def reread(
    network: LineNetwork, cut: Cut, grey: Bytes, read: DecodedLine, phrases: Sequence[DecodedPhrase]
) -> list[Edges]:
    """Return a lattice for each of those phrases of a line. Its origins are frames of the line's first strip."""
    line, extents = read.line, [_extent(read, phrase) for phrase in phrases]
    parts: list[tuple[float, float]] = []
    part_of = []
    for start, stop in extents:
        left, right = max(start - CONTEXT * line.ascent, line.left), min(stop + CONTEXT * line.ascent, line.right)
        parts.append((parts.pop()[0] if parts and left < parts[-1][1] else left, right))
        part_of.append(len(parts) - 1)
    strips = [cut_strip(grey, line, part, *cut, read.recogniser.model.framing) for part in parts]
    outputs, lattices = network.read(strips), []
    for (start, stop), part in zip(extents, part_of, strict=True):
        strip = strips[part]
        first, end = (max(round(strip.frame_at(x) + 0.5), 0) for x in (start, stop))
        lattices.append(edges := read.recogniser.decoder.one_lattice(outputs[part][first:end]))
        edges["origin"] = read.strip.frame_at(strip.x_of(edges["origin"] + first)).round()
    return lattices
