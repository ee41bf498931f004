"""Cuts doubtful phrases out at another scale, with a few letters to each side, and recognises them again."""

from collections.abc import Sequence

import numpy as np

from scanwright.engine.network.decoding import DecodedPhrase
from scanwright.engine.network.line_network import LineNetwork
from scanwright.engine.network.strip import Scale, cut_strip
from scanwright.engine.records import Bytes
from scanwright.engine.rescoring.decoded_lines import DecodedLine
from scanwright.engine.search.lattice import Edges

CONTEXT = 2.5  # ascents to each side: about four letters
REACH = 6  # frames beyond a phrase's first and last character in which another may have been missed


def _frames(phrase: DecodedPhrase) -> tuple[int, int]:
    """Return the frames of a placed phrase's leftmost and rightmost characters."""
    return min(token.first_origin for token in phrase.tokens), max(token.last_origin for token in phrase.tokens)


def _extent(read: DecodedLine, phrase: DecodedPhrase) -> tuple[float, float]:
    """Return the range of x in which the phrase has the line to itself."""
    first, last = _frames(phrase)
    others = [_frames(other) for other in read.phrases if other is not phrase]
    before = max((end for _, end in others if end <= first), default=-np.inf)
    after = min((begin for begin, _ in others if begin >= last), default=np.inf)
    start, stop = max((before + first) / 2, first - REACH), min((last + after) / 2, last + REACH)
    return read.strip.x_of(start), read.strip.x_of(stop)


def reread(
    network: LineNetwork, scale: Scale, grey: Bytes, read: DecodedLine, phrases: Sequence[DecodedPhrase]
) -> list[Edges]:
    """Return a lattice for each of those phrases of a line. Its origins are frames of the line's first strip."""
    line, extents = read.line, [_extent(read, phrase) for phrase in phrases]
    parts: list[tuple[float, float]] = []
    part_of = {}
    for start, stop in sorted(extents):
        left, right = max(start - CONTEXT * line.ascent, line.left), min(stop + CONTEXT * line.ascent, line.right)
        parts.append((parts.pop()[0] if parts and left < parts[-1][1] else left, right))
        part_of[start] = len(parts) - 1
    strips = [cut_strip(grey, line, part, *scale, read.recogniser.model.framing) for part in parts]
    outputs, lattices = network.read(strips), []
    for start, stop in extents:
        strip = strips[part := part_of[start]]
        first, end = (max(round(strip.frame_at(x) + 0.5), 0) for x in (start, stop))
        lattices.append(edges := read.recogniser.decoder.one_lattice(outputs[part][first:end]))
        edges["origin"] = read.strip.frame_at(strip.x_of(edges["origin"] + first)).round()
    return lattices
