"""A lattice of possible readings, and the beam search for the best ones under the word sources.

Both readers speak this form. An edge leads from one node to a later one, and reads as a label: a string, which may be
a space or empty. Edges are sorted by the node that they leave; paths run from node 0 to the last edge's end.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.kernels.decorators import inlined, kernel, whole
from scanwright.engine.records import Ints
from scanwright.engine.search.sources import PROGRESS, Sources, advance, family_of, may_split, mixed_in, outlook

Edges = NDArray[np.void]
EDGE = np.dtype(
    [
        ("start", np.int32),
        ("stop", np.int32),
        ("label", np.int32),
        ("cost", np.float32),
        ("origin", np.int32),  # the reader's own reference to the ink that it stands for
        ("misfit", np.float32),  # how badly the ink fits the label, on the reader's own scale
    ]
)
NOTHING, SPACE = 0, 1
"""Every reader's first two labels: "" and " "."""

BEAM = 12  # readings kept at each node
BEAM_MARGIN = 14.0  # nats behind the best one at which a reading is given up
WITHIN_FAMILY = 0.15  # of what another change costs

_PARTIAL = np.dtype(
    [
        ("progress", PROGRESS),
        ("text", np.int64),  # a hash
        ("ink_cost", np.float32),
        ("outlook", np.float32),
        ("edge", np.int32),
        ("parent", np.int32),  # its place in the beam of the node that the edge leaves
    ],
    align=True,
)
PATH = np.dtype([("ink_cost", np.float32), ("source_cost", np.float32), ("state", np.int32), ("steps", np.int32)])


class Paths(NamedTuple):
    """The best readings of a lattice, best first, no two with the same text."""

    summary: NDArray[np.void]
    codes: Ints
    """The text's code points by [path, place], padded with zeros."""
    edges: Ints
    """The edges that read as something, by [path, step]."""
    sources: Ints
    """The source of the word that ends at each [path, step]: at a space, and one step past the end. Where one ends
    without a space, its source plus `PARTED`."""


@inlined
def _either(one: float, other: float) -> float:
    """Return the cost of one way or the other: their probabilities add up."""
    least, apart = min(one, other), abs(one - other)
    return least - math.log1p(math.exp(-apart)) if apart < BEAM_MARGIN else least


@inlined
def _offer(beam: NDArray[np.void], count: int, spare: NDArray[np.void]) -> int:
    """Put the reading `spare[0]` in its place in the sorted beam, unless it is outdone. Return the new count."""
    new = spare[0]
    if count and new.outlook > beam[0].outlook + BEAM_MARGIN:
        return count
    freed = count
    for place in range(count):
        old = beam[place]
        if old.text == new.text and old.progress.node == new.progress.node:
            joint = _either(old.ink_cost, new.ink_cost)
            if (old.progress.has_parts or new.progress.has_parts) and old.progress.settled != new.progress.settled:
                # It is the same ink, cut into other words.
                joint = old.ink_cost if old.outlook < new.outlook else new.ink_cost
            if old.outlook < new.outlook:
                spare[0] = old
            new.outlook, new.ink_cost = new.outlook + joint - new.ink_cost, joint
            freed = place
            break
    if freed == BEAM:
        if beam[BEAM - 1].outlook <= new.outlook:
            return count
        freed -= 1
    count = max(count, freed + 1)
    while freed and beam[freed - 1].outlook > new.outlook:
        beam[freed] = beam[freed - 1]
        freed -= 1
    beam[freed] = new
    return count


@inlined
def _extend(sources: Sources, new: np.record, first: int, stop: int, split: bool, ends_line: bool) -> None:
    """Step a reading over the characters of one label."""
    for place in range(first, stop):
        character = sources.characters[place]
        advance(sources, new.progress, character, split and place == first, ends_line)
        new.text = mixed_in(new.text, character.code)
    new.outlook = new.ink_cost + outlook(sources, new.progress)


@kernel
def search(sources: Sources, edges: Edges, state: int, prefix: Ints, ends_line: bool) -> Paths:
    """Return the best paths, from a `patterns.State`. `prefix` is the labels of a word's start on the line before."""
    last = edges[-1].stop
    beams, counts = np.empty((last + 2, BEAM), _PARTIAL), np.zeros(last + 2, np.int32)
    first_character = sources.first_character
    new = np.zeros(1, _PARTIAL)
    new[0].progress.state = state
    for label in prefix:
        _extend(sources, new[0], first_character[label], first_character[label + 1], False, False)
    beams[0, 0], counts[0] = new[0], 1
    for number in range(len(edges) + 1):
        if number < len(edges):
            start, stop, label, cost = edges[number].start, edges[number].stop, edges[number].label, edges[number].cost
        else:  # a closing space settles every reading's last word
            start, stop, label, cost = last, last + 1, SPACE, 0.0
        first, end = first_character[label], first_character[label + 1]
        beam = beams[stop]
        for parent in range(counts[start]):
            old = beams[start, parent]
            if counts[stop] and old.outlook + cost > beam[0].outlook + BEAM_MARGIN:
                break
            for split in range(1 + (first < end and may_split(sources, old.progress, sources.characters[first]))):
                new[0] = old
                new[0].edge, new[0].parent, new[0].ink_cost = number, parent, old.ink_cost + cost
                _extend(sources, new[0], first, end, split == 1, ends_line)
                counts[stop] = _offer(beam, counts[stop], new)
    return _trace_back(sources, edges, beams, whole(counts[last + 1]))


@kernel
def _trace_back(model: Sources, edges: Edges, beams: NDArray[np.void], count: int) -> Paths:
    last = len(beams) - 2
    summary = np.zeros(count, PATH)
    taken, sources = np.zeros((count, last + 1), np.int32), np.zeros((count, last + 1), np.int32)
    longest = 1
    for path in range(count):
        length = 0
        final = beams[last + 1, path]
        step, node, place = last, last, final.parent
        sources[path, step] = final.progress.ended_source
        while node:
            partial = beams[node, place]
            if edges[partial.edge].label != NOTHING:
                step -= 1
                taken[path, step], sources[path, step] = partial.edge, partial.progress.ended_source
                label = edges[partial.edge].label
                length += model.first_character[label + 1] - model.first_character[label]
            node, place = edges[partial.edge].start, partial.parent
        for to in range(last + 1 - step):
            taken[path, to], sources[path, to] = taken[path, step + to], sources[path, step + to]
        row = summary[path]
        row.ink_cost, row.source_cost = final.ink_cost, final.progress.settled
        row.state, row.steps = final.progress.state, last - step
        longest = max(longest, length)
    codes = np.zeros((count, longest), np.int32)
    for path in range(count):
        length = 0
        for edge in taken[path, : summary[path].steps]:
            label = edges[edge].label
            for character in model.characters[model.first_character[label] : model.first_character[label + 1]]:
                codes[path, length] = character.code
                length += 1
    return Paths(summary, codes, taken, sources)


@kernel
def _forced_cost(sources: Sources, edges: Edges, text: Ints, families: Ints, missing: float) -> float:
    """Return the least ink cost of reading the lattice as the code points `text`, whose `family_of` are `families`.

    Each character that must be put in, left out or changed costs `missing`. A change within a family costs little,
    since a shortlist of classes has room for only some of a letter's accented forms.
    """
    costs = np.full((edges[-1].stop + 1, len(text) + 1), np.inf, np.float32)
    for place in range(len(text) + 1):
        costs[0, place] = place * missing
    for edge in edges:
        first = sources.first_character[edge.label]
        length = sources.first_character[edge.label + 1] - first
        before, after = costs[edge.start], costs[edge.stop]
        for place in range(len(text) + 1):
            best = before[place] + missing * length
            if 0 < length <= place:
                changed = 0.0
                for offset in range(length):
                    character, at = sources.characters[first + offset], place - length + offset
                    if character.code != text[at]:
                        changed += WITHIN_FAMILY if character.family == families[at] else 1.0
                best = min(best, before[place - length] + missing * changed)
            after[place] = min(after[place], best + edge.cost)
            if place:
                after[place] = min(after[place], after[place - 1] + missing)
    return costs[-1, -1]


def cost_of_text(sources: Sources, edges: Edges, text: str, missing: float, lenient: bool) -> float:
    """Return the `_forced_cost` of a string. Families count only if `lenient`."""
    codes = np.array([*map(ord, text)], np.int32)
    families = np.array([family_of(character) if lenient else -1 for character in text], np.int32)
    return _forced_cost(sources, edges, codes, families, missing)
